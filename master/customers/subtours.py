"""Routes that nothing limits, by branch-and-cut in SCIP (Dantzig, Fulkerson and Johnson 1954).

Labeling needs a resource that keeps routes short. Without one, as for a travelling salesman, connectivity is the only
rule. With ``x`` on the links between stops, and ``y = 1`` at a customer that is served::

    x(links at i) = 2 y[i]                       for each customer i, half of it inward if the links are one-way
    x(links inside S) <= y(S) - y[k]             for each set S of customers, and any k in it
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, Variable, quicksum

from bnp.instances import Fleet
from bnp.master.kinds import Tour
from bnp.master.model.stops import StopNetwork
from bnp.master.protocols import Reporter
from bnp.pricing.budget import Budget
from bnp.pricing.min_cut import min_cut, undirected
from bnp.pricing.ragged import Bools, Floats, Ints

_LEAST_VIOLATION = 1e-3
_TYPICAL_COST = 1e3, 1e7  # the range in which SCIP's absolute tolerances are neither too coarse nor too fine
_CUTOFF_ROOM = 1e-2  # a solution at the cutoff must not be lost to those tolerances
_PARAMETERS = {
    "misc/catchctrlc": False,
    "misc/scaleobj": False,
    "misc/usesymmetry": 0,  # SCIP sees the degrees only, which have symmetries that the subtour rows do not
    "separating/aggregation/freq": -1,
}


@dataclass(frozen=True, eq=False)
class FreeRoutes:
    """For ``Master.direct``. The stops are the customers.

    Attributes:
        costs: Of the arcs of ``stops``.
        prize: What it costs to leave each task out; infinite if it must be done.
        kind: The place of these vehicles among the master's kinds.
    """

    stops: StopNetwork
    costs: Floats
    prize: Floats
    fleet: Fleet
    kind: int
    budget: Budget

    def __call__(self, reporter: Reporter) -> None:
        typical = float(np.median(self.costs[self.costs > 0])) if self.costs.any() else 1.0
        unit = 2.0 ** round(math.log2(typical / np.clip(typical, *_TYPICAL_COST)))
        links = _Links(self.stops, self.costs / unit)
        model = Model()
        model.hideOutput()
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(_PARAMETERS)
        driven, skipped = self._build(model, links, self.prize / unit)
        handler = _Connected(links, driven, skipped, self.budget, lambda bound: reporter.bound(bound * unit))
        model.includeConshdlr(
            handler, "connected", "no subtours", sepapriority=1, enfopriority=-1, chckpriority=-1, sepafreq=1
        )
        model.addPyCons(model.createCons(handler, "connected"))
        if reporter.cutoff < math.inf:
            handler.cutoff = reporter.cutoff / unit + _CUTOFF_ROOM + 1e-8 * abs(reporter.cutoff / unit)
            model.setObjlimit(handler.cutoff)
        model.setParam("limits/time", min(max(self.budget.seconds_left, 0), model.infinity()))
        model.optimize()
        if model.getNSols():
            best = model.getBestSol()
            reporter.routes([Tour(tasks, self.kind) for tasks in links.routes(_values(model, best, driven))])
        if handler.error:
            raise handler.error
        if model.getStatus() in ("optimal", "infeasible"):
            reporter.bound(model.getObjVal() * unit if model.getStatus() == "optimal" else math.inf)

    def _build(self, model: Model, links: "_Links", prize: Floats) -> tuple[list[Variable], list[Variable]]:
        """The variables of the links, and for each stop the one that is ``1 - y``."""
        driven = []
        for most, cost in zip(links.most.tolist(), links.costs.tolist(), strict=True):
            self.budget.check()
            driven.append(model.addVar(vtype="I" if most > 1 else "B", ub=most, obj=cost))
        skipped = [
            model.addVar(vtype="B", ub=int(cost < math.inf), obj=cost if cost < math.inf else 0)
            for cost in [math.inf, *prize.tolist()]
        ]
        routes = model.addVar(vtype="I", lb=self.fleet.minimum, ub=self.fleet.maximum)
        for stop, skip in enumerate(skipped):
            self.budget.check()
            visits, sides = 1 - skip if stop else routes, [links.tail == stop, links.head == stop]
            for side, times in [(sides[0] | sides[1], 2)] if links.two_way else [(side, 1) for side in sides]:
                model.addCons(quicksum(driven[link] for link in np.flatnonzero(side)) == times * visits)
        return driven, skipped


class _Links:
    """The arcs, or one link for both ways where they cost the same. A route to one customer drives that link twice."""

    def __init__(self, stops: StopNetwork, costs: Floats) -> None:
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


class _Connected(Conshdlr):
    """Separates and enforces the subtour rows. An exception in a callback stops SCIP, and is kept in ``error``."""

    def __init__(
        self,
        links: _Links,
        driven: list[Variable],
        skipped: list[Variable],
        budget: Budget,
        on_bound: Callable[[float], None],
    ) -> None:
        self.error: BaseException | None = None
        self.cutoff = math.inf
        self._links, self._driven, self._skipped = links, driven, skipped
        self._budget, self._on_bound = budget, on_bound

    def conssepalp(self, constraints: Any, nusefulconss: int) -> dict[str, Any]:
        return self._guarded(lambda: self._cut(SCIP_RESULT.DIDNOTFIND), SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> dict[str, Any]:
        return self._guarded(lambda: self._cut(SCIP_RESULT.FEASIBLE), SCIP_RESULT.CUTOFF)

    def consenfops(self, constraints: Any, nusefulconss: int, *flags: bool) -> dict[str, Any]:
        return self._guarded(lambda: self._verdict(None), SCIP_RESULT.CUTOFF)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> dict[str, Any]:
        return self._guarded(lambda: self._verdict(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        for variable in (*self._driven, *self._skipped):
            self.model.addVarLocksType(self.model.getTransformedVar(variable), locktype, nlocksneg, nlockspos)

    def _guarded(self, work: Callable[[], Any], on_error: Any) -> dict[str, Any]:
        try:
            if self.error is None:
                return {"result": work()}
        except BaseException as error:
            self.error = error
            self.model.setParam("limits/time", 0)
        return {"result": on_error}

    def _loose_sets(self, solution: Any) -> list[tuple[Bools, int]]:
        flow, skipped = (_values(self.model, solution, part) for part in (self._driven, self._skipped))
        return self._links.loose_sets(flow, 1 - skipped)

    def _verdict(self, solution: Any) -> Any:
        return SCIP_RESULT.INFEASIBLE if self._loose_sets(solution) else SCIP_RESULT.FEASIBLE

    def _cut(self, result: Any) -> Any:
        model, links = self.model, self._links
        self._budget.check()
        self._on_bound(min(model.getDualbound(), self.cutoff))
        for inside, chosen in self._loose_sets(None):
            row = model.createEmptyRowUnspec("subtour", lhs=None, rhs=int(inside.sum()) - 1, local=False)
            model.cacheRowExtensions(row)
            for link in np.flatnonzero(inside[links.tail] & inside[links.head]).tolist():
                model.addVarToRow(row, self._driven[link], 1)
            for stop in np.flatnonzero(inside).tolist():
                if stop != chosen:
                    model.addVarToRow(row, self._skipped[stop], 1)
            model.flushRowExtensions(row)
            is_infeasible = model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
            if is_infeasible:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result


def _values(model: Model, solution: Any, variables: list[Variable]) -> Floats:
    return np.array([model.getSolVal(solution, variable) for variable in variables])
