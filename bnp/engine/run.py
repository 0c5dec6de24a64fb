"""The state of one solve: its limits, its two bounds, and its statistics."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from bnp.engine.model import Model
from bnp.master import Formulation, Routing
from bnp.pricing.brute_force import violation
from bnp.pricing.budget import Budget, Spent
from bnp.pricing.protocol import Path, Priced, PricingProblem
from bnp.pricing.ragged import Ragged
from bnp.result import Status, relative_gap
from bnp.settings import Settings


@dataclass(frozen=True)
class Round:
    """A round of exact pricing. No solution with a path of reduced cost ``r`` costs less than ``(value + r) / scale``,
    provided that no reduced cost is negative."""

    problem: PricingProblem
    priced: Priced
    value: float
    scale: float
    node: int


class Limit(Spent):
    """A limit other than those of the budget."""

    def __init__(self, status: Status) -> None:
        self.status: Status = status


class Run:
    """Values are in the engine's units.

    Attributes:
        cutoff: Only solutions that cost at most this are still of interest.
        elsewhere: The least bound of the open nodes other than the one being solved.
        standing: The lower bound in the user's units and the best solution, as one value for another thread to read.
        effort: The work done so far in each phase. Decisions go by it and never by the clock, so that runs repeat.
    """

    def __init__(
        self,
        formulation: Formulation,
        settings: Settings,
        budget: Budget,
        start: float,
        on_round: Callable[[Round], None] | None,
    ) -> None:
        self.formulation, self.settings, self.budget, self.on_round = formulation, settings, budget, on_round
        self.model = model = Model(formulation.master)
        self._start = start
        self.best: Routing | None = None
        self.best_paths: list[Path] = []
        self.best_cost = self.cutoff = self.elsewhere = math.inf
        self.lower = -math.inf
        self.standing: tuple[float | None, Routing | None] = None, None
        self.lp_bound: float | None = None
        self.root_bound: float | None = None
        self.nodes, self.phase = 0, "start"
        self.history: list[list[float | None]] = []
        self.counts: Counter[str] = Counter()
        self.effort: Counter[str] = Counter()
        self.seconds: defaultdict[str, float] = defaultdict(float)
        if settings.upper_bound is not None:
            given = model.from_user(settings.upper_bound)
            self.cutoff = -model.round_up(-given) if model.step else given + model.tolerance

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        """Times the phase, less the phases inside it."""
        outer, self.phase, begin = self.phase, phase, time.perf_counter()
        try:
            yield
        finally:
            spent, self.phase = time.perf_counter() - begin, outer
            self.seconds[phase] += spent
            self.seconds[outer] -= spent

    @property
    def affordable_round(self) -> int:
        """The effort that an exact round may take. A long run can afford more."""
        return max(self.settings.pricing_effort, sum(self.effort.values()) // 200)

    def excludes(self, bound: float) -> bool:
        """Whether no solution of interest has this lower bound."""
        return bound == math.inf or bound - self.model.margin(bound) > self.cutoff

    def raise_lower(self, bound: float) -> None:
        """Takes note of the bound of the node being solved."""
        lower = min(self.model.round_up(min(bound, self.elsewhere)), self.best_cost)
        if self.lower < lower < math.inf and not (self.best is None and self.excludes(lower)):
            self.lower = lower
            self._record()

    def offer(self, paths: Sequence[Path]) -> bool:
        """Makes the paths the best solution, if they are a solution and of interest."""
        model, network = self.model, self.model.network
        if (assemble := model.master.assemble) is not None:
            paths = [assemble(network.tasks_of(path)) or path for path in paths]
        packed = Ragged.of(paths)
        cost = float(packed.sums(model.costs).sum())
        if cost - 1e-12 * abs(cost) > self.cutoff:
            return False
        flow, problem = model.terms(packed).T @ np.ones(len(paths)), PricingProblem(network, model.costs)
        if any(row.violation(flow) > 1e-6 for row in model.rows):
            return False
        if any(violation(problem, path, relaxation=False) for path in paths):
            return False
        routing = self.formulation.routing(paths)
        if abs(model.from_user(routing.cost) - cost) > 1e-3 + 1e-9 * abs(cost) + 1e-12 * abs(
            routing.cost * model.scale
        ):
            raise RuntimeError(f"the master prices a solution at {model.to_user(cost)}, its check at {routing.cost}")
        self.best, self.best_paths, self.best_cost = routing, list(paths), cost
        self.cutoff = cost - (model.step or model.tolerance)
        self.lower = min(self.lower, cost)
        self._record()
        return True

    def _record(self) -> None:
        lower = self.model.to_user(self.lower) if math.isfinite(self.lower) else None
        objective = None if self.best is None else self.best.cost
        if objective is not None and self.excludes(self.lower):
            lower = objective
        self.standing = lower, self.best
        self.history.append([time.monotonic() - self._start, lower, objective])
        gap = relative_gap(objective, lower)
        if gap is not None and 0 < gap <= self.settings.gap:
            raise Limit("gap_limit")
