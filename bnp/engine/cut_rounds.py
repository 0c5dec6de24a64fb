"""Which cuts to separate when, and when to stop."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.tolerances import VIOLATED
from bnp.master import Point, Rank1Cut, Separator
from bnp.master.cuts.rank1 import Rank1Cuts
from bnp.master.cuts.search import payments
from bnp.master.rows import Cut

BESIDE_PRICING = 400_000  # the effort of a round that does not grow with the cuts
_LONG_ROUTE = 14  # tasks
_MOST_RANK1 = 1_000
_RANK1_PER_TASK = 0.5  # in one round, on large instances
_PROGRESS, _RANK1_PROGRESS = 0.05, 0.025  # the share of the gap that a round must close
_WORTH_OF_GROWTH = 0.2  # where branching is as good: the share to close if pricing gets e times as slow
_MOST_ROUNDS = 200
_LARGEST_GAP = 0.02  # of the LP's value; a larger one says more about the solution than about the bound
_ROUND_EFFORT = 800_000


class CutRounds:
    """The rounds of cuts at one node. Rank-1 cuts make pricing harder, so they wait until the others tail off.

    Attributes:
        was_futile: Whether the last round gained too little to be worth the harder pricing.
    """

    def __init__(self, separators: Sequence[Separator], rank1_rows: int) -> None:
        self._separators, self._rank1_rows = separators, rank1_rows
        self._values: list[float] = []
        self._stalls = self._pricing_effort = 0
        self._rank1 = self.has_stalled = self.was_futile = False

    def find(self, routes: RouteSpace, point: Point, value: float, pricing_effort: int = 0) -> list[Cut]:
        """For an LP with this solution and value, whose last exact round took this effort."""
        context, node = routes.context, routes.node
        model, settings = context.model, context.settings
        held = {cut.key for cut in point.cuts}  # the LP may miss these by its own tolerance
        if lazy := [row for row in model.broken_lazy_rows(point) if row.key not in held]:
            context.meter.counts["lazy_rows"] += len(lazy)
            self.was_futile = False
            return [*lazy]
        if (node.depth and not settings.tree_cuts) or len(self._values) > _MOST_ROUNDS:
            return []
        is_hasty = context.branches_early
        may_rank1 = self._rank1_rows > 0 and (not routes.can_tighten or affords_tightening(routes, pricing_effort))
        if self._values and (self._rank1_rows or node.depth):
            largest = _LARGEST_GAP * abs(model.to_user(value)) * model.scale
            gap = min(context.bounds.cutoff + model.step - self._values[-1], largest)
            growth = (pricing_effort + BESIDE_PRICING) / (self._pricing_effort + BESIDE_PRICING)
            due = _WORTH_OF_GROWTH * math.log(growth) if is_hasty and self._rank1 else -math.inf
            progress = max(_RANK1_PROGRESS if self._rank1 else _PROGRESS, due)
            stalled = value - self._values[-1] < progress * gap
            if stalled and may_rank1 and not self._rank1:
                self._rank1 = True
            elif stalled:
                self._stalls += 1
                self.was_futile = due > 0 and value - self._values[-1] < due * gap
        self._values.append(value)
        self._pricing_effort = pricing_effort
        self.has_stalled = self._stalls >= (1 if is_hasty else 2 if node.depth else 3)
        if self.has_stalled:
            return []
        self._rank1 |= node.depth > 0 and not is_hasty
        with context.meter.timed("separation"):
            cuts = [cut for separator in self._separators for cut in separator.separate(point)]
            cuts = list({cut.key: cut for cut in cuts if _violation(cut, point) > VIOLATED}.values())
            self._rank1 |= not cuts
            if may_rank1 and self._rank1 and sum(isinstance(cut, Rank1Cut) for cut in point.cuts) < _MOST_RANK1:
                most = min(max(Rank1Cuts.most, int(_RANK1_PER_TASK * model.network.num_tasks)), _MOST_RANK1 // 4)
                cuts += Rank1Cuts(self._rank1_rows, _memory(routes, point), most).separate(point)
        context.meter.effort["separation"] += _ROUND_EFFORT
        return cuts


def affords_tightening(routes: RouteSpace, pricing_effort: int) -> bool:
    """Whether pricing is quick enough for more rank-1 cuts and larger memories."""
    return pricing_effort < min(routes.context.affordable_round, routes.node.tighten_below)


def _memory(routes: RouteSpace, point: Point) -> Literal["all", "tasks", "pairs"]:
    if not (routes.settings.limited_memory and routes.model.tasks_at_vertices):
        return "all"
    return "pairs" if point.network.num_tasks > _LONG_ROUTE * point.values.sum() else "tasks"


def _violation(cut: Cut, point: Point) -> float:
    if not isinstance(cut, Rank1Cut):
        return cut.violation(point.flow)
    paid = payments(point.network.num_tasks, point.tasks, [cut.subset])
    return float(np.dot(paid.lengths, point.values)) - cut.upper
