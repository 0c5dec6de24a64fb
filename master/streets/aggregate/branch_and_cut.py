"""Branch-and-cut in SCIP on the aggregated relaxation. For one vehicle it solves the postman problem.

Parity is a row for each vertex, with a whole variable for half its degree. Balance rows come with the relaxation, and
the border cuts are lazy.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from pyscipopt import Model, Variable
from scipy.sparse import csr_array

from bnp.master.protocols import Reporter
from bnp.master.rows import Row
from bnp.master.streets.aggregate.circuits import Circuits
from bnp.master.streets.aggregate.cut_first import inequality
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.master.streets.borders import Search
from bnp.pricing.mip.program import Inequality, Program, Values
from bnp.pricing.ragged import Floats

_LEAST_VIOLATION = 1e-3  # a cut that is missed by less hardly moves the LP

_PATIENCE = 0.02  # times the tasks squared and the tasks in a route to the fourth: labeling suffers from long routes
_LEAST_PATIENCE, _MOST_PATIENCE = 2_000_000, 20_000_000_000
_GOOD_PACE = 0.25  # of the gap, closed in the second half of the effort so far

_PARAMETERS = {
    "misc/allowweakdualreds": False,
    # Most of the bound comes from cuts, so long strong branching does not pay.
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 20,
    "branching/relpscost/inititer": 50,
}


class Progress:
    """Passes on what the relaxation finds, and says when labeling is the better use of the time."""

    def __init__(self, aggregate: Aggregate, reporter: Reporter) -> None:
        self._aggregate, self._reporter, streets = aggregate, reporter, aggregate.streets
        tasks = len(streets.served)
        patience = _PATIENCE * tasks**2 * (tasks / max(1, streets.fleet.minimum)) ** 4
        self._patience = math.inf if streets.is_postman else min(max(patience, _LEAST_PATIENCE), _MOST_PATIENCE)
        self._efforts, self._bounds = [0], [-math.inf]

    @property
    def cutoff(self) -> float:
        return self._reporter.cutoff

    def bound(self, value: float) -> None:
        self._bounds[-1] = max(self._bounds[-1], value)
        self._reporter.bound(value)

    def solution(self, values: Floats) -> None:
        """Takes whole values that break no cut that was found."""
        tours, effort = Circuits(self._aggregate, values).routes(len(self._efforts))
        self._reporter.routes(tours)
        if self._aggregate.value(float(self._aggregate.cost @ values)) <= self.cutoff:
            self._reporter.search_from(tours)
        self._reporter.worked(effort)

    def goes_on_after(self, effort: int) -> bool:
        self._reporter.worked(effort)
        total, bound = self._efforts[-1] + effort, self._bounds[-1]
        self._efforts.append(total)
        self._bounds.append(bound)
        halfway = self._bounds[bisect_left(self._efforts, total // 2) - 1]
        return total < self._patience or bound - halfway >= _GOOD_PACE * (self.cutoff - halfway)


class DeadheadProgram(Program):
    """The aggregate's variables, and then for each vertex half of the deadheading at it, rounded down."""

    def __init__(self, aggregate: Aggregate, cuts: Sequence[Row], progress: Progress) -> None:
        self._aggregate, self._progress = aggregate, progress
        self._columns = np.arange(len(aggregate.cost))
        self._effort = 0  # of separation, since the last round
        self._accepted: set[bytes] = set()
        self._found: list[Row] = []  # while checking a solution, when no row can be added

        streets, links = aggregate.streets, aggregate.links
        where = links.ravel(), np.arange(len(links)).repeat(2)
        touches = csr_array((np.ones(links.size), where), shape=(streets.num_vertices, len(links)))
        vertices = np.unique(links)
        rows = [inequality(row) for row in aggregate.rows if len(row.terms)]
        for half, vertex in enumerate(vertices.tolist(), len(aggregate.cost)):
            part, parity = slice(*touches.indptr[vertex : vertex + 2]), int(streets.parity[vertex])
            columns, coefficients = np.append(touches.indices[part], half), np.append(touches.data[part], -2)
            rows.append(Inequality(columns, coefficients, parity, parity))
        cost = np.append(aggregate.cost, np.zeros(len(vertices)))
        upper = np.append(aggregate.upper, (touches @ aggregate.upper[: len(links)])[vertices])
        super().__init__(cost, np.zeros(len(cost)), upper, rows, [inequality(row) for row in cuts])
        self.least_cost = aggregate.least_cost

    @property
    def cutoff(self) -> float:
        return self._progress.cutoff

    def configure(self, scip: Model, variables: Sequence[Variable]) -> None:
        scip.setParams(_PARAMETERS)

    def separate(self, values: Values, is_root: bool) -> list[Inequality]:
        return self._with_found(self._violated(values, Search.THOROUGH if is_root else Search.QUICK))

    def enforce(self, values: Values) -> list[Inequality]:
        return self._with_found(self._violated(values, Search.UTMOST))

    def is_feasible(self, values: Values) -> bool:
        rows = self._violated(values, Search.UTMOST)
        self._found += rows
        return not rows

    def on_solution(self, values: Values) -> None:
        self._progress.solution(values(self._columns))

    def on_round(self, bound: float, pivots: int, rows: int) -> bool:
        self._progress.bound(bound)
        effort, self._effort = self._effort + pivots * self._aggregate.pivot_effort(rows), 0
        return self._progress.goes_on_after(effort)

    def _violated(self, values: Values, how: Search) -> list[Row]:
        cuts, flow = self._aggregate.cuts, values(self._columns)
        if (key := (flow.round(3) + 0.0).tobytes()) in self._accepted:
            return []
        found, effort = cuts.violated(flow, how)
        self._effort += effort
        rows = [row for row in map(cuts.row, found) if row.violation(flow) > _LEAST_VIOLATION]
        if how is Search.UTMOST and not rows:
            self._accepted.add(key)
        return rows

    def _with_found(self, rows: list[Row]) -> list[Inequality]:
        distinct, self._found = {row.key: row for row in rows + self._found}, []
        return [inequality(row) for row in distinct.values()]
