"""Which cuts to separate when, and when to stop."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from bnp.engine.lp import BASIC
from bnp.engine.workspace import Workspace
from bnp.master import Point, Rank1Cut, Separator
from bnp.master.cuts.rank1 import Rank1Cuts
from bnp.master.cuts.search import payments
from bnp.master.rows import Cut

_VIOLATED = 1e-4
_LONG_ROUTE = 14  # tasks
_MOST_RANK1 = 500
_PROGRESS, _RANK1_PROGRESS, _HASTY_PROGRESS = 0.05, 0.025, 0.1  # the share of the gap that a round must close
_MOST_ROUNDS = 200
_KEEP = 8  # columns per row


class Cutting:
    """The rounds of cuts at one node. Rank-1 cuts make pricing harder, so they wait until the others tail off.

    Attributes:
        was_futile: Whether the last round gained too little to be worth the harder pricing.
    """

    def __init__(self, separators: Sequence[Separator], rank1_rows: int) -> None:
        self._separators, self._rank1_rows = separators, rank1_rows
        self._values: list[float] = []
        self._stalls = 0
        self._rank1 = self.has_stalled = self.was_futile = False

    def find(self, work: Workspace, point: Point) -> list[Cut]:
        run, node, value = work.run, work.node, work.lp.value
        if (node.depth and not run.settings.tree_cuts) or len(self._values) > _MOST_ROUNDS:
            return []
        is_hasty = run.settings.early_branching and run.model.master.branches_well and not run.settings.root_only
        may_rank1 = self._rank1_rows > 0 and (work.may_harden or work.pool is not None)
        if self._values and (self._rank1_rows or node.depth):
            gap = min(
                run.cutoff + run.model.step - self._values[-1], 0.02 * abs(run.model.to_user(value)) * run.model.scale
            )
            progress = _PROGRESS if not self._rank1 else _HASTY_PROGRESS if is_hasty else _RANK1_PROGRESS
            stalled = value - self._values[-1] < progress * gap
            if stalled and may_rank1 and not self._rank1:
                self._rank1 = True
            elif stalled:
                self._stalls += 1
                self.was_futile = is_hasty and self._rank1
        self._values.append(value)
        self.has_stalled = self._stalls >= (1 if is_hasty else 2 if node.depth else 3)
        if self.has_stalled:
            return []
        self._rank1 |= node.depth > 0 and not is_hasty
        with run.timed("separation"):
            cuts = [cut for separator in self._separators for cut in separator.separate(point)]
            cuts = list({cut.key: cut for cut in cuts if _violation(cut, point) > _VIOLATED}.values())
            self._rank1 |= not cuts
            if may_rank1 and self._rank1 and len(work.lp.rows.subsets) < _MOST_RANK1:
                cuts += Rank1Cuts(self._rank1_rows, _memory(work, point)).separate(point)
        run.effort["separation"] += 800_000
        return cuts


def add_cuts(work: Workspace, cuts: Sequence[Cut]) -> None:
    """Slack cuts and dear columns leave. A rank-1 cut with more memory takes the place of the one that it extends."""
    keys = {cut.key for cut in cuts if isinstance(cut, Rank1Cut)}
    with work.run.timed("lp"):
        rows = work.binding_rows() & (
            (work.lp.basis()[1] != BASIC) | [row.key not in keys for row in work.lp.rows.rows]
        )
        columns = work.promising_columns(_KEEP)
        if not rows.all() or columns.mean() < 0.7:
            work.lp = work.lp.kept(columns, rows)
        work.lp.add_rows(cuts)
    work.run.counts["cuts"] += len(cuts)


def with_full_memory(cuts: Sequence[Cut]) -> list[Cut]:
    """For a pool of routes, where memory costs nothing."""
    full = {cut.key: Rank1Cut(replace(cut.subset, memory=None)) for cut in cuts if isinstance(cut, Rank1Cut)}
    return [*(cut for cut in cuts if not isinstance(cut, Rank1Cut)), *full.values()]


def _memory(work: Workspace, point: Point) -> Literal["all", "tasks", "pairs"]:
    if work.pool is not None or not (work.run.settings.limited_memory and work.run.model.tasks_at_vertices):
        return "all"
    return "pairs" if point.network.num_tasks > _LONG_ROUTE * point.values.sum() else "tasks"


def _violation(cut: Cut, point: Point) -> float:
    if not isinstance(cut, Rank1Cut):
        return cut.violation(point.flow)
    paid = payments(point.network.num_tasks, point.tasks, [cut.subset])
    return float(np.dot(paid.lengths, point.values)) - cut.upper
