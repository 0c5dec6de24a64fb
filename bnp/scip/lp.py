"""The restricted master as an LP of SCIP's LP interface.

It stands beside SCIP's tree and not in it, because a column that a pricer plug-in adds can never leave SCIP's own LP
again, and a cut that makes pricing too slow cannot be taken back.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.engine.rows import Rows
from bnp.master.rows import Cut
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

Basis = tuple[Ints, Ints]
"""The status of each column and of each row."""

AT_LOWER, BASIC = 0, 1
_SLICE = 0.5  # seconds between looks at the budget
_NO_LIMIT = 2**31 - 1


class MasterLP:
    """
    Attributes:
        value: After a solve that found the LP feasible.
        effort: Of all solves since it was last reset, in the units of pricing.
    """

    def __init__(self, rows: Rows, paths: Ragged, budget: Budget, basis: Basis | None = None) -> None:
        self.rows, self.paths, self._budget = rows, Ragged.of([]), budget
        self.value, self.effort = math.inf, 0
        self._entries = 0
        self._known: set[bytes] = set()
        self._lp = lp = LP()
        for name, value in (("PRESOLVING", 0), ("SCALING", 0), ("PRICING", 5)):
            lp.setIntParam(getattr(SCIP_LPPARAM, name), value)
        lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, 1e-7)
        lp.setRealParam(SCIP_LPPARAM.FEASTOL, 1e-7)
        lp.setRealParam(SCIP_LPPARAM.LPTILIM, _SLICE)
        lp.addCol([], ub=0.0)  # the solver refuses an LP without columns
        lp.addRows([[] for _ in rows.rows], *self._sides(rows))
        self._add(paths, rows.coefficients(paths))
        if basis is not None and np.count_nonzero(np.concatenate(basis) == BASIC) == len(rows):
            lp.setBase([AT_LOWER, *basis[0].tolist()], basis[1].tolist())
        self._dual = basis is not None

    def is_new(self, paths: Ragged) -> Bools:
        return np.array([key not in self._known for key in _keys(paths)], dtype=bool)

    def add_columns(self, paths: Ragged, coefficients: Floats) -> None:
        self._add(paths, coefficients)
        self._dual = False

    def add_rows(self, cuts: Sequence[Cut]) -> None:
        self._append(Rows(self.rows.model, cuts))
        self.rows = Rows(self.rows.model, [*self.rows.rows, *cuts])

    def fix(self, column: int) -> None:
        self._lp.chgBound(column + 1, 1.0, self._lp.infinity())
        self._dual = True

    def kept(self, columns: Bools | None = None, rows: Bools | None = None) -> "MasterLP":
        """A new LP with some of the columns and rows, which starts from this basis if that is still one."""
        column_status, row_status = self.basis()
        places = np.arange(len(self.paths)) if columns is None else np.flatnonzero(columns)
        left = self.rows
        if rows is not None and not rows.all():
            left, row_status = Rows(left.model, [left.rows[i] for i in np.flatnonzero(rows)]), row_status[rows]
        return MasterLP(left, self.paths.take(places), self._budget, (column_status[places], row_status))

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        lp, failures = self._lp, 0
        while True:
            self._budget.check()
            try:
                self.value = self._run(self._dual)
            except Exception:  # the binding has no narrower class for numerical trouble
                self.value = math.nan
            if lp.isOptimal() or lp.getDualRay() is not None:
                lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 0)
                return bool(lp.isOptimal())
            if math.isnan(self.value) or not lp.getNIterations():
                if (failures := failures + 1) > 3:
                    raise RuntimeError("the LP solver fails on the master problem")
                self._dual = not self._dual
                lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 1)
            else:
                lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 0)

    def estimate(self, sides: Sequence[Sequence[Cut]], iterations: int) -> list[float]:
        """The value with each set of extra rows, after few iterations and no pricing: no bound. Solve again after."""
        lp, values, basis = self._lp, [], self._lp.getBase()
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, iterations)
        for cuts in sides:
            self._budget.check()
            entries = self._entries
            self._append(Rows(self.rows.model, cuts))
            value = self._run(dual=True)
            values.append(value if lp.getDualRay() is None else math.inf)
            lp.delRows(len(self.rows), len(self.rows) + len(cuts) - 1)
            lp.setBase(*basis)
            self._entries = entries
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, _NO_LIMIT)
        return values

    def values(self) -> Floats:
        return np.array(self._lp.getPrimal()[1:])

    def reduced_costs(self) -> Floats:
        return np.array(self._lp.getRedcost()[1:])

    def duals(self) -> Floats:
        return self.rows.signed(np.array(self._lp.getDual()))

    def ray(self) -> Floats:
        """Farkas multipliers, scaled so that they prove infeasibility by 100."""
        ray = np.array(self._lp.getDualRay())
        ray = self.rows.signed(ray / np.abs(ray).max())
        return ray * (100 / max(self.rows.value(ray), 1e-4))

    def basis(self) -> Basis:
        columns, rows = self._lp.getBase()
        return np.array(columns[1:], dtype=np.int64), np.array(rows, dtype=np.int64)

    def _run(self, dual: bool) -> float:
        value = float(self._lp.solve(dual))
        self.effort += (self._lp.getNIterations() + 10) * (1_000 + self._entries // 6)
        return value

    def _add(self, paths: Ragged, coefficients: Floats) -> None:
        if len(paths):
            self._lp.addCols(self._lists(coefficients), paths.sums(self.rows.model.costs).tolist())
            self._known.update(_keys(paths))
            self.paths += paths

    def _append(self, rows: Rows) -> None:
        self._lp.addRows(self._lists(rows.coefficients(self.paths).T, first=1), *self._sides(rows))
        self._dual = True

    def _lists(self, table: Floats, first: int = 0) -> list[list[tuple[int, float]]]:
        lines, places = np.nonzero(table)
        entries = list(zip((places + first).tolist(), table[lines, places].tolist(), strict=True))
        self._entries += len(entries)
        self.effort += 25 * len(entries)
        return [entries[a:b] for a, b in pairwise(np.searchsorted(lines, np.arange(len(table) + 1)).tolist())]

    def _sides(self, rows: Rows) -> tuple[list[float], list[float]]:
        infinity = self._lp.infinity()
        return np.maximum(rows.lower, -infinity).tolist(), np.minimum(rows.upper, infinity).tolist()


def _keys(paths: Ragged) -> list[bytes]:
    items = paths.items.tobytes()
    return [items[begin:end] for begin, end in pairwise((8 * paths.start).tolist())]
