"""SoPlex through SCIP's LP interface, with the methods of the kernel's ``Simplex``."""

import math
from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.pricing.ragged import Floats, Ints

OPTIMAL, INFEASIBLE, UNFINISHED, FAILED = range(4)
AT_LOWER, BASIC = 0, 1
_SLICE = 0.5  # seconds between looks at the budget


class Soplex:
    """Its first column is fixed at zero and hidden, because SoPlex refuses an LP without columns."""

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

    def drop_rows_from(self, first: int) -> None:
        self._lp.delRows(first, self._lp.nrows() - 1)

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
        lines, places = np.nonzero(table)
        entries = list(zip((places + first).tolist(), table[lines, places].tolist(), strict=True))
        self._entries += len(entries)
        return [entries[a:b] for a, b in pairwise(np.searchsorted(lines, np.arange(len(table) + 1)).tolist())]
