"""The restricted master as an LP on the side of SCIP's, which columns can leave and from which cuts can be taken back.

Where the pricer works on SCIP's own LP, this one holds a copy of SCIP's optimum, and no solver is ever loaded.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.soplex import BASIC, FAILED, INFEASIBLE, OPTIMAL, UNFINISHED, Soplex
from bnp.engine.tolerances import IN_USE
from bnp.master._kernel import Simplex
from bnp.master.rows import Cut
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

__all__ = ["BASIC", "Basis", "MasterLP"]

Basis = tuple[Ints, Ints]
"""The status of each column and of each row."""

_MOST_DENSE_ROWS = 2_000  # the inverse then has 32 MB
_SLICE = 3e8  # iterations times rows squared, between looks at the budget
_MOST_ITERATIONS_PER_ROW = 100
_COLUMNS_AT_ONCE = 2_000  # their dense table must stay small
_WRONG_SIGN = 1e3  # the weight of a column that a Farkas ray does not hold for


@dataclass(frozen=True)
class Optimum:
    """An optimal solution that was found elsewhere."""

    value: float
    values: Floats
    reduced_costs: Floats
    duals: Floats


class MasterLP:
    """Solved by the kernel's dense simplex if ``dense`` allows, and by SoPlex if that fails or the LP is large.

    Attributes:
        value: After a solve; infinite if the LP is infeasible.
        effort: Of all solves since it was last reset, in the units of pricing.
    """

    def __init__(self, rows: Rows, paths: Ragged, budget: Budget, dense: bool, basis: Basis | None = None) -> None:
        self.rows, self.paths, self._budget, self._dense, self._first_basis = rows, paths, budget, dense, basis
        self.value, self.effort = math.inf, 0
        self._known = set(path_keys(paths))
        self._fixed: list[int] = []
        self._loaded: Simplex | Soplex | None = None
        self._given: Optimum | None = None

    def take(self, optimum: Optimum | None) -> None:
        """Answers from this optimum for as long as it stays one. ``None`` makes it solve for itself again."""
        self._given, self._loaded, self._first_basis = optimum, None, None
        self.value = math.inf if optimum is None else optimum.value

    @property
    def is_given(self) -> bool:
        return self._given is not None

    def is_new(self, paths: Ragged) -> Bools:
        return np.array([key not in self._known for key in path_keys(paths)], dtype=bool)

    def add_columns(self, paths: Ragged, coefficients: Floats) -> None:
        if self._loaded:
            self._loaded.add_columns(coefficients, paths.sums(self.rows.model.costs))
        self._given = self._first_basis = None
        self._known.update(path_keys(paths))
        self.paths += paths

    def add_rows(self, cuts: Sequence[Cut]) -> None:
        if self._loaded:
            self._add_rows(self._loaded, cuts)
        self._given = self._first_basis = None
        self.rows = Rows(self.rows.model, [*self.rows.rows, *cuts])

    def fix(self, column: int) -> None:
        self._solver.set_lower(column, 1.0)
        self._fixed.append(column)

    @property
    def takes_box(self) -> bool:
        return self._given is None and isinstance(self._solver, Simplex)

    def set_box(self, low: Floats, high: Floats, most: float) -> None:
        """Holds the duals in these ranges, as long as stand-ins of ``most`` for each row suffice."""
        if isinstance(self._solver, Simplex):
            self._solver.set_box(low, high, most)

    def stand_ins(self) -> Floats:
        """After a solve: what the box adds to each row."""
        return self._solver.artificials() if isinstance(self._solver, Simplex) else np.zeros(len(self.rows))

    def kept(self, columns: Bools, rows: Bools | None = None) -> "MasterLP":
        """A new LP with some of the columns and rows, which starts from this basis. No column may be fixed."""
        left, rows = copy.copy(self), np.ones(len(self.rows), dtype=bool) if rows is None else rows
        left.paths, left._fixed = self.paths.take(np.flatnonzero(columns)), []
        left._known = set(path_keys(left.paths))
        if not rows.all():
            left.rows = Rows(self.rows.model, [self.rows.rows[i] for i in np.flatnonzero(rows)])
        if (given := self._given) is not None:
            stays = not (self.basic_columns() & ~columns).any() and self.slack_rows()[~rows].all()
            optimum = Optimum(given.value, given.values[columns], given.reduced_costs[columns], given.duals[rows])
            left.take(optimum if stays else None)
        elif isinstance(self._loaded, Simplex):
            left._loaded = self._loaded.kept(columns, rows)
        else:
            basis = self.basis()
            left._loaded, left._first_basis = None, basis and (basis[0][columns], basis[1][rows])
        return left

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        if self._given:
            return True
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
        solver = self._solver
        basis = solver.statuses(False), solver.statuses(True)
        trial = Simplex(solver) if isinstance(solver, Simplex) else solver
        self._add_rows(trial, cuts)
        outcome, value, effort = trial.solve(iterations)
        self.effort += effort
        if isinstance(trial, Soplex):
            trial.drop_rows_from(len(self.rows))
            trial.set_basis(*basis)
        return math.inf if outcome == INFEASIBLE else self.value if outcome == FAILED else value

    def values(self) -> Floats:
        return self._given.values if self._given else self._solver.values()

    def reduced_costs(self) -> Floats:
        return self._given.reduced_costs if self._given else self._solver.reduced_costs()

    def duals(self) -> Floats:
        return self.rows.signed(self._given.duals if self._given else self._solver.duals())

    def ray(self) -> Floats:
        """After an infeasible solve: Farkas multipliers."""
        ray, rows = self._solver.duals(), self.rows
        if isinstance(self._solver, Soplex):  # its ray may have either sign
            table, ray = rows.coefficients(self.paths), ray / np.abs(ray).max()
            signs = rows.signed(ray), rows.signed(-ray)
            ray = max(signs, key=lambda each: rows.value(each) - _WRONG_SIGN * (table @ each).max(initial=0))
        return rows.scaled_ray(ray)

    def basic_columns(self) -> Bools:
        return self._given.values > IN_USE if self._given else self._solver.statuses(False) == BASIC

    def slack_rows(self) -> Bools:
        slack: Bools = self.duals() == 0 if self._given else self._solver.statuses(True) == BASIC
        return slack

    def basis(self) -> Basis | None:
        return (self._loaded.statuses(False), self._loaded.statuses(True)) if self._loaded else self._first_basis

    @property
    def _solver(self) -> Simplex | Soplex:
        return self._loaded or self._load(self._dense, self._first_basis)

    def _load(self, dense: bool, basis: Basis | None) -> Simplex | Soplex:
        rows, paths = self.rows, self.paths
        self._loaded = solver = Simplex() if dense and len(rows) <= _MOST_DENSE_ROWS else Soplex()
        solver.add_rows(np.zeros((len(rows), 0)), rows.lower, rows.upper)
        for begin in range(0, len(paths), _COLUMNS_AT_ONCE):
            part = paths.take(np.arange(begin, min(begin + _COLUMNS_AT_ONCE, len(paths))))
            solver.add_columns(rows.coefficients(part), part.sums(rows.model.costs))
        for column in self._fixed:
            solver.set_lower(column, 1.0)
        if basis is not None:
            solver.set_basis(*basis)
        return solver

    def _add_rows(self, solver: Simplex | Soplex, cuts: Sequence[Cut]) -> None:
        added = Rows(self.rows.model, cuts)
        solver.add_rows(np.ascontiguousarray(added.coefficients(self.paths).T), added.lower, added.upper)


def path_keys(paths: Ragged) -> list[bytes]:
    items = paths.items.tobytes()
    return [items[begin:end] for begin, end in pairwise((8 * paths.start).tolist())]
