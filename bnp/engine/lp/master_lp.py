"""The restricted master as an LP on the side of SCIP's, which columns can leave and from which cuts can be taken back.

Where the pricer works on SCIP's own LP, this one holds a copy of SCIP's optimum, and no solver is ever loaded.
"""

import copy
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.lp_solvers import BASIC, FAILED, INFEASIBLE, OPTIMAL, UNFINISHED, DenseSimplex, Soplex
from bnp.engine.tolerances import IN_USE
from bnp.master.rows import Cut
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

Basis = tuple[Ints, Ints]
"""The status of each column and of each row."""

_MOST_DENSE_ROWS = 2_000  # the inverse then has 32 MB
_MOST_ITERATIONS_PER_ROW = 100
_COLUMNS_AT_ONCE = 2_000  # their dense table must stay small
_WRONG_SIGN = 1e3  # the weight of a column that a Farkas ray does not hold for
_REMEMBERED_SOLVES = 10


class Optimum:
    """An optimal solution that was found elsewhere. It is read as a solver is."""

    def __init__(self, value: float, values: Floats, reduced_costs: Floats, duals: Floats) -> None:
        self.value = value
        self.values, self.reduced_costs, self.duals = values.copy, reduced_costs.copy, duals.copy

    def statuses(self, of_rows: bool) -> Ints:
        return BASIC * (self.duals() == 0 if of_rows else self.values() > IN_USE).astype(np.int64)

    def kept(self, columns: Bools, rows: Bools) -> "Optimum | None":
        """``None`` if it does not stay optimal."""
        if self.statuses(False)[~columns].any() or not self.statuses(True)[~rows].all():
            return None
        return Optimum(self.value, self.values()[columns], self.reduced_costs()[columns], self.duals()[rows])


class MasterLP:
    """Solved by the kernel's dense simplex if the settings allow, and by SoPlex if that fails or the LP is large.

    Attributes:
        value: After a solve; infinite if the LP is infeasible.
        mean_effort: Of the last solves, in the units of pricing.
    """

    def __init__(self, context: Context, cuts: Sequence[Cut], paths: Ragged, basis: Basis | None = None) -> None:
        self._context, self.paths, self._first_basis = context, paths, basis
        self.rows = Rows(context.model, [*context.model.rows, *cuts])
        self.value, self.mean_effort = math.inf, 0
        self._known = set(path_keys(paths))
        self._fixed: dict[int, float] = {}
        self._loaded: DenseSimplex | Soplex | None = None
        self._given: Optimum | None = None

    @property
    def cuts(self) -> list[Cut]:
        return self.rows.rows[len(self._context.model.rows) :]

    @property
    def is_given(self) -> bool:
        return self._given is not None

    @property
    def takes_box(self) -> bool:
        return self._given is None and self._solver.is_dense

    def take(self, optimum: Optimum | None, paths: Ragged | None = None) -> None:
        """Answers from this optimum over these paths for as long as it stays one. ``None`` makes it solve again."""
        if paths is not None:
            self.paths, self._known = paths, set(path_keys(paths))
        self._given, self._loaded, self._first_basis = optimum, None, None
        self.value = math.inf if optimum is None else optimum.value

    def is_new(self, paths: Ragged) -> Bools:
        return np.array([key not in self._known for key in path_keys(paths)], dtype=bool)

    def add_columns(self, paths: Ragged, coefficients: Floats) -> None:
        if self._loaded:
            self._loaded.add_columns(coefficients, self.rows.model.costs_of(paths))
        self._given = self._first_basis = None
        self._known.update(path_keys(paths))
        self.paths += paths

    def add_new(self, paths: Ragged) -> None:
        new = paths.take(np.flatnonzero(self.is_new(paths)))
        self.add_columns(new, self.rows.coefficients(new))

    def add_rows(self, cuts: Sequence[Cut]) -> None:
        if self._loaded:
            self._loaded.add_rows(*self._table(cuts))
        self._given = self._first_basis = None
        self.rows = Rows(self.rows.model, [*self.rows.rows, *cuts])

    def fix(self, column: int, times: float = 1.0) -> None:
        self._solver.set_lower(column, times)
        self._fixed[column] = times

    def set_box(self, low: Floats, high: Floats, most: float) -> None:
        """Holds the duals in these ranges, as long as artificial variables of ``most`` for each row suffice."""
        self._solver.set_box(low, high, most)

    def artificials(self) -> Floats:
        """After a solve: what the box adds to each row."""
        return self._solver.artificials()

    def keep(self, columns: Bools, rows: Bools | None = None) -> None:
        """Drops the other columns and rows, and goes on from this basis. No column may be fixed."""
        rows = np.ones(len(self.rows), dtype=bool) if rows is None else rows
        if self._given:
            self.take(self._given.kept(columns, rows))
        else:
            left = self._loaded.kept(columns, rows) if self._loaded else None
            basis = None if left else self.basis()
            self._loaded, self._first_basis = left, basis and (basis[0][columns], basis[1][rows])
        self.paths = self.paths.take(np.flatnonzero(columns))
        self._known, self._fixed = set(path_keys(self.paths)), {}
        if not rows.all():
            self.rows = Rows(self.rows.model, [self.rows.rows[i] for i in np.flatnonzero(rows)])

    def kept(self, columns: Bools, rows: Bools | None = None) -> "MasterLP":
        """The same on a copy."""
        (left := copy.copy(self)).keep(columns, rows)
        return left

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        outcome, done, effort, rows = OPTIMAL if self._given else UNFINISHED, 0, 0, len(self.rows)
        with self._context.meter.timed("lp"):
            while outcome not in (OPTIMAL, INFEASIBLE):
                self._context.budget.check()
                is_slow = rows > _MOST_DENSE_ROWS or done > _MOST_ITERATIONS_PER_ROW * rows
                if self._solver.is_dense and (outcome == FAILED or is_slow):
                    self._load(False, None if outcome == FAILED else self.basis())
                elif outcome == FAILED:
                    raise RuntimeError("the LP solver fails on the master problem")
                iterations = self._solver.iterations_at_once(rows)
                outcome, value, spent = self._solver.solve(iterations)
                self.value, effort, done = value if outcome == OPTIMAL else math.inf, effort + spent, done + iterations
        self._context.meter.effort["lp"] += effort
        self.mean_effort += (effort - self.mean_effort) // _REMEMBERED_SOLVES
        return outcome == OPTIMAL

    def start_over(self) -> bool:
        """For an answer that does not hold up: hands the LP to SoPlex, unless that has it already."""
        if is_dense := self._solver.is_dense:
            self._load(False, None)
        return is_dense

    def estimate(self, cuts: Sequence[Cut], iterations: int) -> float:
        """After a solve: the value with more rows, after few iterations and no pricing. It is no bound."""
        self._context.budget.check()
        outcome, value, effort = self._solver.trial(*self._table(cuts), iterations)
        self._context.meter.effort["lp"] += effort
        return math.inf if outcome == INFEASIBLE else self.value if outcome == FAILED else value

    def values(self) -> Floats:
        return self._solution.values()

    def reduced_costs(self) -> Floats:
        return self._solution.reduced_costs()

    def duals(self) -> Floats:
        return self.rows.signed(self._solution.duals())

    def ray(self) -> Floats:
        """After an infeasible solve: Farkas multipliers."""
        ray, rows = self._solver.duals(), self.rows
        if not self._solver.is_dense:  # SoPlex's ray may have either sign
            table, ray = rows.coefficients(self.paths), ray / np.abs(ray).max()
            signs = rows.signed(ray), rows.signed(-ray)
            ray = max(signs, key=lambda each: rows.value(each) - _WRONG_SIGN * (table @ each).max(initial=0))
        return rows.scaled_ray(ray)

    def basic_columns(self) -> Bools:
        basic: Bools = self._solution.statuses(False) == BASIC
        return basic

    def slack_rows(self) -> Bools:
        slack: Bools = self._solution.statuses(True) == BASIC
        return slack

    def basis(self) -> Basis | None:
        return (self._loaded.statuses(False), self._loaded.statuses(True)) if self._loaded else self._first_basis

    @property
    def _solution(self) -> Optimum | DenseSimplex | Soplex:
        return self._given or self._solver

    @property
    def _solver(self) -> DenseSimplex | Soplex:
        return self._loaded or self._load(self._context.settings.dense_simplex, self._first_basis)

    def _load(self, dense: bool, basis: Basis | None) -> DenseSimplex | Soplex:
        rows, paths = self.rows, self.paths
        self._loaded = solver = DenseSimplex() if dense and len(rows) <= _MOST_DENSE_ROWS else Soplex()
        solver.add_rows(np.zeros((len(rows), 0)), rows.lower, rows.upper)
        for begin in range(0, len(paths), _COLUMNS_AT_ONCE):
            part = paths.take(np.arange(begin, min(begin + _COLUMNS_AT_ONCE, len(paths))))
            solver.add_columns(rows.coefficients(part), rows.model.costs_of(part))
        for column, times in self._fixed.items():
            solver.set_lower(column, times)
        if basis is not None:
            solver.set_basis(*basis)
        return solver

    def _table(self, cuts: Sequence[Cut]) -> tuple[Floats, Floats, Floats]:
        added = Rows(self.rows.model, cuts)
        return np.ascontiguousarray(added.coefficients(self.paths).T), added.lower, added.upper


def path_keys(paths: Ragged) -> list[bytes]:
    items = paths.items.tobytes()
    return [items[begin:end] for begin, end in pairwise((8 * paths.start).tolist())]
