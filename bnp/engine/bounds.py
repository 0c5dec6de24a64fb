"""The two bounds of a solve: the best solution, and what no solution can cost less than."""

import math
import time
from collections.abc import Sequence

import numpy as np

from bnp.engine.cost_units import TooCoarse
from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.status import Limit, relative_gap
from bnp.engine.tolerances import FEASIBLE, RELATIVE, SAME_COST
from bnp.engine.tuning import Tuning
from bnp.master import Formulation, Point, Routing
from bnp.pricing.budget import Budget
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ragged

_CHECKER_ERROR = 1e-9  # relative; the checker adds the user's own numbers, in another order


class Bounds:
    """The best solution and the lower bound. Values are in the engine's units.

    Attributes:
        cutoff: Only solutions that cost at most this are still of interest.
        standing: The lower bound in the user's units and the best solution, as one value for another thread to read.
        lp_bound, root_bound: The root's LP value when pricing first ends and after its cuts, in the user's units.
        ceiling: If the units are too coarse to prove the best solution optimal: the ceiling for finer ones.
        start: When the solve began, on the clock of ``time.monotonic``.
    """

    def __init__(self, formulation: Formulation, model: ScaledMaster, settings: Tuning, start: float) -> None:
        self._formulation, self._model, self._gap, self._start = formulation, model, settings.gap, start
        self.best: Routing | None = None
        self.best_paths: list[Path] = []
        self.best_cost = self.cutoff = self._elsewhere = math.inf
        self.lower = -math.inf
        self.ceiling: float | None = None
        self.standing: tuple[float | None, Routing | None] = None, None
        self.lp_bound: float | None = None
        self.root_bound: float | None = None
        self.history: list[list[float | None]] = []
        if settings.upper_bound is not None:
            given = model.from_user(settings.upper_bound)
            self.cutoff = -model.round_up(-given) if model.step else given + model.tolerance

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def excludes(self, bound: float) -> bool:
        """Whether no solution of interest has this lower bound."""
        return bound == math.inf or bound - self._model.margin(bound) > self.cutoff

    def check_units(self) -> None:
        if self.ceiling is not None:
            raise TooCoarse(self.ceiling)

    def set_aside(self, elsewhere: float) -> None:
        """Takes note of the least bound of the open nodes other than the one being solved."""
        self._elsewhere = elsewhere

    def raise_lower(self, bound: float) -> None:
        """Takes note of the bound of the node being solved."""
        lower = min(self._model.round_up(min(bound, self._elsewhere)), self.best_cost)
        if self.lower < lower < math.inf and not (self.best is None and self.excludes(lower)):
            self.lower = lower
            self._record()

    def note_root(self, lp_bound: float | None, root_bound: float | None = None) -> None:
        """Keeps the first LP bound and the last root bound."""
        self.lp_bound = lp_bound if self.lp_bound is None else self.lp_bound
        self.root_bound = self.root_bound if root_bound is None else root_bound

    def is_solution(self, paths: Sequence[Path]) -> bool:
        model, arcs, ones = self._model, Ragged.of(paths), np.ones(len(paths))
        flow = model.terms(arcs).T @ ones
        if not (all(row.violation(flow) <= FEASIBLE for row in model.rows) and all(map(model.is_route, paths))):
            return False
        usable = np.ones(model.network.num_arcs, dtype=bool)
        return not model.broken_lazy_rows(Point(model.network, arcs, ones, flow, usable, 0, (), None, Budget()))

    def offer(self, paths: Sequence[Path]) -> bool:
        """Makes the paths the best solution, if they are a solution and of interest."""
        model = self._model
        cheapest = [model.assemble(model.master.tour(path)) or path for path in paths]
        if model.has_resources:  # `assemble` may know nothing of what they charge
            return self._offer(cheapest) | self._offer(paths)
        return self._offer(cheapest) or (model.master.has_side_constraints and self._offer(paths))

    def _offer(self, paths: Sequence[Path]) -> bool:
        model, arcs = self._model, Ragged.of(paths)
        cost = float(model.costs_of(arcs).sum())
        if cost - RELATIVE * abs(cost) > self.cutoff or not self.is_solution(paths):
            return False
        routing = self._formulation.routing(paths)
        allowed = SAME_COST + _CHECKER_ERROR * abs(cost) + RELATIVE * abs(routing.cost * model.scale)
        if abs(model.from_user(routing.cost) - cost) > allowed:
            raise RuntimeError(f"the master prices a solution at {model.to_user(cost)}, its check at {routing.cost}")
        self.best, self.best_paths, self.best_cost = routing, list(paths), cost
        self.cutoff = cost - model.resolution(cost)
        size = float(np.abs(model.units.costs[arcs.items]).sum() + model.charges(arcs).sum())
        self.ceiling = None if model.units.suit(size, model.tolerance) else size
        self.lower = min(self.lower, cost)
        self._record()
        return True

    def _record(self) -> None:
        model, objective = self._model, None if self.best is None else self.best.cost
        proven = min(self.lower, self.cutoff) - (0 if model.step else model.margin(self.lower))
        lower = model.to_user(proven) if math.isfinite(proven) else None
        if objective is not None and self.ceiling is None and self.excludes(self.lower):
            lower = objective
        self.standing = lower, self.best
        self.history.append([self.seconds, lower, objective])
        gap = relative_gap(objective, lower)
        if gap is not None and 0 < gap <= self._gap:
            raise Limit("gap_limit")
