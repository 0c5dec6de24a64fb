"""Routes that nothing limits, by branch-and-cut in SCIP (Dantzig, Fulkerson and Johnson 1954).

Labeling needs a resource that keeps routes short. Without one, as for a travelling salesman, connectivity is the only
rule. With ``x`` on the links between stops, and ``y = 1`` at a customer that is served::

    x(links at i) = 2 y[i]                       for each customer i, half of it inward if the links are one-way
    x(links inside S) <= y(S) - y[k]             for each set S of customers, and any k in it
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, Variable

from bnp.instances import Fleet
from bnp.master.kinds import Tour
from bnp.master.model.activity_network import ActivityNetwork
from bnp.master.protocols import Reporter
from bnp.pricing.budget import Budget
from bnp.pricing.min_cut import min_cut, undirected
from bnp.pricing.mip.program import Inequality, Program, Values
from bnp.pricing.mip.search import search
from bnp.pricing.ragged import Bools, Floats, Ints

_LEAST_VIOLATION = 1e-3  # a cut that is missed by less hardly moves the LP


@dataclass(frozen=True, eq=False)
class FreeRoutes:
    """The subtour model as a method for ``Master.direct``. The stops are the customers.

    Attributes:
        costs: Of the arcs of ``stops``.
        prize: What it costs to leave each task out; infinite if it must be done.
        kind: The index of these vehicles among the master's kinds.
    """

    stops: ActivityNetwork
    costs: Floats
    prize: Floats
    fleet: Fleet
    kind: int
    budget: Budget

    def __call__(self, reporter: Reporter) -> None:
        reporter.bound(search(_SubtourProgram(self, reporter), self.budget).bound)


class _Links:
    """The arcs, or one link for both ways where they cost the same. A route to one customer drives that link twice."""

    def __init__(self, stops: ActivityNetwork, costs: Floats) -> None:
        mirror = stops.network.mirror
        self.two_way = mirror is not None
        kept = stops.tail < stops.head if self.two_way else stops.tail != stops.head
        self.tail, self.head = stops.tail[kept], stops.head[kept]
        self.costs = (costs if mirror is None else (costs + costs[mirror]) / 2)[kept]
        self.most: Ints = 1 + (self.two_way & (self.tail == 0))

    def loose_sets(self, flow: Floats, served: Floats) -> list[tuple[Bools, int]]:
        """Sets that are entered less often than one of their customers is served, each with that customer."""
        used = flow > 1e-9
        capacities = undirected(len(served), np.column_stack([self.tail[used], self.head[used]]), flow[used])
        found, covered = [], {0}
        for stop in np.argsort(-served, kind="stable").tolist():
            if stop not in covered and (cut := min_cut(capacities, stop, 0, 2 * served[stop] - _LEAST_VIOLATION)):
                covered |= cut[1]
                found.append((np.isin(np.arange(len(served)), list(cut[1])), stop))
        return found

    def routes(self, flow: Floats) -> list[list[int]]:
        """The tasks of each route of a whole, connected flow."""
        ahead: dict[int, list[int]] = {0: []}
        for link in np.repeat(np.arange(len(flow)), np.rint(flow).astype(int)).tolist():
            tail, head = int(self.tail[link]), int(self.head[link])
            ahead.setdefault(tail, []).append(head)
            if self.two_way:
                ahead.setdefault(head, []).append(tail)
        routes = []
        while ahead[0]:
            stops = [0]
            while len(stops) == 1 or stops[-1]:
                stops.append(ahead[stops[-1]].pop())
                if self.two_way:
                    ahead[stops[-1]].remove(stops[-2])
            routes.append([stop - 1 for stop in stops[1:-1]])
        return routes


class _SubtourProgram(Program):
    """The variables are the links, then at the depot the number of routes, and at each customer ``1 - y``."""

    def __init__(self, routes: FreeRoutes, reporter: Reporter) -> None:
        self._reporter, self._kind = reporter, routes.kind
        self._links = links = _Links(routes.stops, routes.costs)
        fleet, is_optional = routes.fleet, routes.prize < math.inf
        self._driven = np.arange(len(links.costs))
        self._stops = len(links.costs) + np.arange(1 + len(routes.prize))
        most_routes = max(fleet.minimum, len(routes.prize)) if fleet.maximum is None else fleet.maximum
        cost = np.concatenate([links.costs, [0], np.where(is_optional, routes.prize, 0)])
        upper = np.concatenate([links.most, [most_routes], is_optional], dtype=float)
        lower = np.zeros(len(cost))
        lower[self._stops[0]] = fleet.minimum
        rows = []
        for stop, variable in enumerate(self._stops.tolist()):
            routes.budget.check()
            sides = [links.tail == stop, links.head == stop]
            for side, times in [(sides[0] | sides[1], 2)] if links.two_way else [(side, 1) for side in sides]:
                weight, total = (times, times) if stop else (-times, 0)
                columns = np.append(np.flatnonzero(side), variable)
                rows.append(Inequality(columns, np.append(np.ones(side.sum()), weight), total, total))
        super().__init__(cost, lower, upper, rows, [])

    @property
    def cutoff(self) -> float:
        return self._reporter.cutoff

    def configure(self, scip: Model, variables: Sequence[Variable]) -> None:
        """SCIP's general cuts do the work of combs; those from aggregated rows take longer than they save."""
        scip.setSeparating(SCIP_PARAMSETTING.DEFAULT)
        scip.setParams({"separating/aggregation/freq": -1, "conflict/enable": True})

    def separate(self, values: Values, is_root: bool) -> list[Inequality]:
        return self.enforce(values)

    def enforce(self, values: Values) -> list[Inequality]:
        links, rows = self._links, []
        served = np.append(1, 1 - values(self._stops[1:]))
        for inside, chosen in links.loose_sets(values(self._driven), served):
            others = self._stops[inside & (np.arange(len(inside)) != chosen)]
            columns = np.append(np.flatnonzero(inside[links.tail] & inside[links.head]), others)
            rows.append(Inequality(columns, np.ones(len(columns)), upper=len(others)))
        return rows

    def on_solution(self, values: Values) -> None:
        self._reporter.routes([Tour(tasks, self._kind) for tasks in self._links.routes(values(self._driven))])

    def on_round(self, bound: float, pivots: int, rows: int) -> bool:
        self._reporter.bound(bound)
        return True
