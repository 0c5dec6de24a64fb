"""The restricted master as an LP.

It stands beside SCIP's tree and not in it, because a column that a pricer plug-in adds can never leave SCIP's own LP
again, and a cut that makes pricing too slow cannot be taken back.
"""

import copy
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bnp.engine.rows import Rows
from bnp.master._kernel import Simplex
from bnp.master.rows import Cut
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged
from bnp.scip.soplex import BASIC, FAILED, INFEASIBLE, OPTIMAL, UNFINISHED, Soplex

__all__ = ["BASIC", "Basis", "MasterLP"]

Basis = tuple[Ints, Ints]
"""The status of each column and of each row."""

_MOST_DENSE_ROWS = 900
_SLICE = 3e8  # iterations times rows squared, between looks at the budget
_MOST_ITERATIONS_PER_ROW = 100


class MasterLP:
    """Solved by the kernel's dense simplex if ``dense`` allows, and by SoPlex if that fails or the LP is large.

    Attributes:
        value: After a solve; infinite if the LP is infeasible.
        effort: Of all solves since it was last reset, in the units of pricing.
    """

    def __init__(self, rows: Rows, paths: Ragged, budget: Budget, dense: bool, basis: Basis | None = None) -> None:
        self.rows, self.paths, self._budget = rows, paths, budget
        self.value, self.effort = math.inf, 0
        self._known = set(_keys(paths))
        self._fixed: list[int] = []
        self._load(dense, basis)

    def is_new(self, paths: Ragged) -> Bools:
        return np.array([key not in self._known for key in _keys(paths)], dtype=bool)

    def add_columns(self, paths: Ragged, coefficients: Floats) -> None:
        self._solver.add_columns(coefficients, paths.sums(self.rows.model.costs))
        self._known.update(_keys(paths))
        self.paths += paths

    def add_rows(self, cuts: Sequence[Cut]) -> None:
        added = Rows(self.rows.model, cuts)
        self._solver.add_rows(np.ascontiguousarray(added.coefficients(self.paths).T), added.lower, added.upper)
        self.rows = Rows(self.rows.model, [*self.rows.rows, *cuts])

    def fix(self, column: int) -> None:
        self._fixed.append(column)
        self._solver.set_lower(column, 1.0)

    def kept(self, columns: Bools, rows: Bools | None = None) -> "MasterLP":
        """A new LP with some of the columns and rows, which starts from this basis. No column may be fixed."""
        left, rows = copy.copy(self), np.ones(len(self.rows), dtype=bool) if rows is None else rows
        left.paths, left._fixed = self.paths.take(np.flatnonzero(columns)), []
        left._known = set(_keys(left.paths))
        if not rows.all():
            left.rows = Rows(self.rows.model, [self.rows.rows[i] for i in np.flatnonzero(rows)])
        if isinstance(self._solver, Simplex):
            left._solver = self._solver.kept(columns, rows)
        else:
            column_status, row_status = self.basis()
            left._load(False, (column_status[columns], row_status[rows]))
        return left

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        outcome, done = UNFINISHED, 0
        while outcome not in (OPTIMAL, INFEASIBLE):
            self._budget.check()
            dense, rows = isinstance(self._solver, Simplex), len(self.rows)
            if dense and (outcome == FAILED or rows > _MOST_DENSE_ROWS or done > _MOST_ITERATIONS_PER_ROW * rows):
                self._load(False, None if outcome == FAILED else self.basis())
            elif outcome == FAILED:
                raise RuntimeError("the LP solver fails on the master problem")
            iterations = int(_SLICE // (rows + 100) ** 2) if isinstance(self._solver, Simplex) else 10**9
            outcome, value, effort = self._solver.solve(iterations)
            self.effort, done = self.effort + effort, done + iterations
        self.value = value if outcome == OPTIMAL else math.inf
        return outcome == OPTIMAL

    def start_over(self) -> bool:
        """For an answer that does not hold up: hands the LP to SoPlex, unless that has it already."""
        is_dense = isinstance(self._solver, Simplex)
        if is_dense:
            self._load(False, None)
        return is_dense

    def estimate(self, cuts: Sequence[Cut], iterations: int) -> float:
        """After a solve: the value with more rows, after few iterations and no pricing. It is no bound."""
        self._budget.check()
        added, solver = Rows(self.rows.model, cuts), self._solver
        basis = self.basis()
        trial = Simplex(solver) if isinstance(solver, Simplex) else solver
        trial.add_rows(np.ascontiguousarray(added.coefficients(self.paths).T), added.lower, added.upper)
        outcome, value, effort = trial.solve(iterations)
        self.effort += effort
        if isinstance(trial, Soplex):
            trial.drop_rows_from(len(self.rows))
            trial.set_basis(*basis)
        return math.inf if outcome == INFEASIBLE else self.value if outcome == FAILED else value

    def values(self) -> Floats:
        return self._solver.values()

    def reduced_costs(self) -> Floats:
        return self._solver.reduced_costs()

    def duals(self) -> Floats:
        return self.rows.signed(self._solver.duals())

    def ray(self) -> Floats:
        """Farkas multipliers, scaled so that they prove infeasibility by 100."""
        ray = self._solver.duals()
        ray /= np.abs(ray).max()
        if isinstance(self._solver, Soplex):  # its ray may have either sign
            table, rows = self.rows.coefficients(self.paths), self.rows
            ray = max(
                rows.signed(ray), rows.signed(-ray), key=lambda r: rows.value(r) - 1e3 * (table @ r).max(initial=0)
            )
        ray = self.rows.signed(ray)
        return ray * (100 / max(self.rows.value(ray), 1e-2))

    def basis(self) -> Basis:
        return self._solver.statuses(False), self._solver.statuses(True)

    def _load(self, dense: bool, basis: Basis | None) -> None:
        rows, paths = self.rows, self.paths
        self._solver: Simplex | Soplex = Simplex() if dense and len(rows) <= _MOST_DENSE_ROWS else Soplex()
        self._solver.add_rows(np.zeros((len(rows), 0)), rows.lower, rows.upper)
        for begin in range(0, len(paths), 2_000):
            part = paths.take(np.arange(begin, min(begin + 2_000, len(paths))))
            self._solver.add_columns(rows.coefficients(part), part.sums(rows.model.costs))
        for column in self._fixed:
            self._solver.set_lower(column, 1.0)
        if basis is not None:
            self._solver.set_basis(*basis)


def _keys(paths: Ragged) -> list[bytes]:
    items = paths.items.tobytes()
    return [items[begin:end] for begin, end in pairwise((8 * paths.start).tolist())]
