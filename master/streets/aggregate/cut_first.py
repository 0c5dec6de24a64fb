"""Cut first (Bode and Irnich 2012): the LP of the aggregated relaxation, solved by cutting planes."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.master.rows import Row
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.master.streets.borders import Border
from bnp.pricing.budget import Budget
from bnp.pricing.mip.objective import cost_unit, dual_bound
from bnp.pricing.mip.program import Inequality

_MOST_ROUNDS, _MOST_EFFORT = 300, 2_000_000_000  # branch-and-cut goes on from wherever this ends
_STALLED_ROUNDS, _LEAST_GAIN = 12, 1e-4  # it stops when so many rounds raise the deadheading's cost by less
_IDLE_ROUNDS = 5  # a cut that has been slack for so long leaves the LP
_PIVOTS_AT_ONCE = 300  # between two looks at the budget
_LARGEST_COST = 1e12  # SoPlex does not compute with more; bounds are taken with the true costs


class CutFirst:
    """The cutting-plane loop, and its latest solution.

    Attributes:
        bound: In the master's units. It comes from the duals alone, so an inaccurate LP cannot make it wrong.
        values: Of the variables.
        duals: Of the aggregate's own rows, in the master's units.
        binding: The borders whose cuts have a dual, with that dual.
    """

    def __init__(self, aggregate: Aggregate, budget: Budget) -> None:
        self._aggregate, self._budget = aggregate, budget
        self.bound = -math.inf
        self.values = np.zeros(len(aggregate.cost))
        self.duals = np.zeros(len(aggregate.rows))
        self.binding: list[tuple[Border, float]] = []
        sizes = np.abs(aggregate.cost)
        size = max(aggregate.least_cost, sizes[sizes > 0].min(initial=sizes.max(initial=0)))  # about a solution's cost
        self._unit, _ = cost_unit(np.minimum(sizes, size), size)
        costs = np.clip(aggregate.cost / self._unit, -_LARGEST_COST, _LARGEST_COST)
        self._lp = LP()
        self._lp.addCols([[] for _ in costs], costs.tolist(), None, aggregate.upper.tolist())
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, _PIVOTS_AT_ONCE)
        self._rows: list[Inequality] = []
        self._borders: list[Border] = []
        self._idle = np.zeros(0, dtype=np.int64)
        self._effort = 0
        self._add(aggregate.rows)

    def rounds(self) -> Iterator[int]:
        """Improves the attributes round by round, and yields the effort of each."""
        aggregate, history, reported = self._aggregate, [], self._effort
        while self._solve():
            history.append(self._read_solution())
            yield self._effort - reported
            reported = self._effort
            gain = history[-1] - history[-1 - _STALLED_ROUNDS] if len(history) > _STALLED_ROUNDS else math.inf
            if len(history) > _MOST_ROUNDS or gain <= _LEAST_GAIN * abs(history[-1]):
                return
            found, effort = aggregate.cuts.violated(self.values)
            self._effort += effort
            cuts = {row.key: (row, border) for border in found if len((row := aggregate.cuts.row(border)).terms)}
            if not cuts:
                return
            self._drop_idle_cuts()
            self._add([row for row, _ in cuts.values()])
            self._borders += [border for _, border in cuts.values()]
            self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=np.int64))

    def _add(self, rows: Sequence[Row]) -> None:
        entries = [list(zip(row.terms.tolist(), row.coefficients.tolist(), strict=True)) for row in rows]
        infinity = self._lp.infinity()
        lower, upper = [max(row.lower, -infinity) for row in rows], [min(row.upper, infinity) for row in rows]
        self._lp.addRows(entries, lower, upper)
        self._rows += map(inequality, rows)

    def _drop_idle_cuts(self) -> None:
        first = len(self._aggregate.rows)
        for cut in np.flatnonzero(self._idle >= _IDLE_ROUNDS)[::-1].tolist():
            self._lp.delRows(first + cut, first + cut)
            del self._rows[first + cut], self._borders[cut]
        self._idle = self._idle[self._idle < _IDLE_ROUNDS]

    def _solve(self) -> bool:
        lp, pivots = self._lp, _PIVOTS_AT_ONCE
        while pivots >= _PIVOTS_AT_ONCE and not self._budget.spent and self._effort < _MOST_EFFORT:
            lp.solve()
            pivots = lp.getNIterations()
            self._effort += self._aggregate.pivot_effort(len(self._rows)) * (pivots + 1)
            if lp.isOptimal():
                return True
        return False

    def _read_solution(self) -> float:
        """Returns the LP's value."""
        aggregate, first = self._aggregate, len(self._aggregate.rows)
        self.values = np.array(self._lp.getPrimal())
        duals = np.array(self._lp.getDual())
        sides = np.array([row.lower if dual > 0 else row.upper for row, dual in zip(self._rows, duals, strict=True)])
        duals[np.isinf(sides) | (np.abs(duals) < 1e-9)] = 0
        duals *= self._unit
        bound, _ = dual_bound(aggregate.cost, np.zeros(len(aggregate.cost)), aggregate.upper, self._rows, duals)
        self.bound = max(self.bound, aggregate.value(bound))
        self.duals = duals[:first]
        self.binding = [(self._borders[cut], duals[first + cut]) for cut in np.flatnonzero(duals[first:])]
        slack = np.array(self._lp.getActivity()[first:]) - [row.lower for row in self._rows[first:]]
        self._idle = np.where(slack > 1e-6, self._idle + 1, 0)
        return float(aggregate.cost @ self.values)


def inequality(row: Row) -> Inequality:
    return Inequality(row.terms, row.coefficients, row.lower, row.upper)
