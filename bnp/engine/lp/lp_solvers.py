"""The two solvers of the side LP, behind one interface: the kernel's dense simplex, and SoPlex."""

import math
from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.master._kernel import Simplex
from bnp.pricing.ragged import Bools, Floats, Ints

OPTIMAL, INFEASIBLE, UNFINISHED, FAILED = range(4)
AT_LOWER, BASIC = 0, 1
_SLICE = 0.5  # seconds between looks at the budget
_DENSE_SLICE = 3e8  # the same in iterations times rows squared


class DenseSimplex:
    """The kernel's simplex. It can hold its duals in a box, and keeps its inverse when columns leave."""

    is_dense = True

    def __init__(self, lp: Simplex | None = None) -> None:
        self._lp = lp = lp or Simplex()
        self.add_columns, self.add_rows, self.solve = lp.add_columns, lp.add_rows, lp.solve
        self.set_lower, self.set_basis, self.set_box = lp.set_lower, lp.set_basis, lp.set_box
        self.statuses, self.values, self.reduced_costs, self.duals = lp.statuses, lp.values, lp.reduced_costs, lp.duals
        self.artificials = lp.artificials

    def iterations_at_once(self, rows: int) -> int:
        return int(_DENSE_SLICE // (rows + 100) ** 2)

    def kept(self, columns: Bools, rows: Bools) -> "DenseSimplex":
        return DenseSimplex(self._lp.kept(columns, rows))

    def trial(self, table: Floats, lower: Floats, upper: Floats, iterations: int) -> tuple[int, float, int]:
        """Solves with more rows, and is then as before."""
        copy = Simplex(self._lp)
        copy.add_rows(table, lower, upper)
        return copy.solve(iterations)


class Soplex:
    """SoPlex. Its first column is fixed at zero and hidden, because it refuses an LP without columns."""

    is_dense = False

    def __init__(self) -> None:
        self._lp = lp = LP()
        self._entries, self._dual, self._infeasible = 0, False, False
        lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        lp.setIntParam(SCIP_LPPARAM.SCALING, 0)
        lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, 1e-7)
        lp.setRealParam(SCIP_LPPARAM.FEASTOL, 1e-7)
        lp.setRealParam(SCIP_LPPARAM.LPTILIM, _SLICE)
        lp.addCol([], ub=0.0)

    def add_columns(self, table: Floats, costs: Floats) -> None:
        self._lp.addCols(self._lists(table, 0), costs.tolist())
        self._dual = False

    def add_rows(self, table: Floats, lower: Floats, upper: Floats) -> None:
        infinity = self._lp.infinity()
        sides = np.maximum(lower, -infinity).tolist(), np.minimum(upper, infinity).tolist()
        self._lp.addRows(self._lists(table, 1), *sides)
        self._dual = True

    def set_lower(self, column: int, lower: float) -> None:
        self._lp.chgBound(column + 1, lower, self._lp.infinity())
        self._dual = True

    def set_basis(self, columns: Ints, rows: Ints) -> None:
        if np.count_nonzero(columns == BASIC) + np.count_nonzero(rows == BASIC) == len(rows):
            self._lp.setBase([AT_LOWER, *columns.tolist()], rows.tolist())
            self._dual = True

    def set_box(self, low: Floats, high: Floats, most: float) -> None:
        """It has none."""

    def artificials(self) -> Floats:
        return np.zeros(self._lp.nrows())

    def iterations_at_once(self, rows: int) -> int:
        return 10**9  # it goes by the clock

    def kept(self, columns: Bools, rows: Bools) -> None:
        """It has to be loaded anew."""

    def trial(self, table: Floats, lower: Floats, upper: Floats, iterations: int) -> tuple[int, float, int]:
        columns, rows = self.statuses(False), self.statuses(True)
        self.add_rows(table, lower, upper)
        answer = self.solve(iterations)
        self._lp.delRows(len(rows), self._lp.nrows() - 1)
        self.set_basis(columns, rows)
        return answer

    def solve(self, iterations: int) -> tuple[int, float, int]:
        """The outcome, the value, and the effort. After numerical trouble it starts anew with the other method."""
        lp = self._lp
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, iterations)
        for attempt in range(4):
            lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, attempt > 0)
            try:
                value = lp.solve(self._dual)
            except Exception:  # the binding has no narrower class
                value = math.nan
            self._infeasible = not lp.isOptimal() and lp.getDualRay() is not None
            if lp.isOptimal() or self._infeasible or (lp.getNIterations() and not math.isnan(value)):
                outcome = OPTIMAL if lp.isOptimal() else INFEASIBLE if self._infeasible else UNFINISHED
                return outcome, value, (lp.getNIterations() + 10) * (1_000 + self._entries // 10)
            self._dual = not self._dual
        return FAILED, math.nan, 0

    def statuses(self, of_rows: bool) -> Ints:
        columns, rows = self._lp.getBase()
        return np.array(rows if of_rows else columns[1:], dtype=np.int64)

    def values(self) -> Floats:
        return np.array(self._lp.getPrimal()[1:])

    def reduced_costs(self) -> Floats:
        return np.array(self._lp.getRedcost()[1:])

    def duals(self) -> Floats:
        return np.array(self._lp.getDualRay() if self._infeasible else self._lp.getDual())

    def _lists(self, table: Floats, first: int) -> list[list[tuple[int, float]]]:
        lines, indices = np.nonzero(table)
        entries = list(zip((indices + first).tolist(), table[lines, indices].tolist(), strict=True))
        self._entries += len(entries)
        return [entries[a:b] for a, b in pairwise(np.searchsorted(lines, np.arange(len(table) + 1)).tolist())]
