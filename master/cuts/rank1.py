"""Rank-1 cuts on up to five rows (Jepsen et al. 2008; Pecin et al. 2017)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bnp.master import _kernel
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Rank1Cut
from bnp.pricing.compiled import arrays, compiled_subset
from bnp.pricing.penalty import Subset
from bnp.pricing.ragged import Ints, Ragged

_LEAST_VIOLATION = 0.03
_MOST_CANDIDATES = 3000


@dataclass(frozen=True)
class Rank1Cuts:
    """Their separator.

    Attributes:
        rows: 3 gives the subset-row cuts.
        memory: What a cut remembers: everything, or the least ``tasks`` or ``pairs`` of successive tasks that keep it
            as violated as it is. A cut that is in the LP already comes back with more memory.
        most, most_per_task: Limits for one round.
    """

    rows: int = 5
    memory: Literal["all", "tasks", "pairs"] = "all"
    most: int = 80
    most_per_task: int = 8

    def separate(self, point: Point) -> Sequence[Rank1Cut]:
        fractional = np.flatnonzero((point.values < 1 - WHOLE) & (point.tasks.lengths > 0))
        routes, tasks = point.tasks.take(fractional), point.network.num_tasks
        known = {cut.key: cut.subset for cut in point.cuts if isinstance(cut, Rank1Cut)}
        cuts: list[Rank1Cut] = []
        uses: Counter[int] = Counter()
        values = point.values[fractional]
        found = _kernel.separate_rank1(tasks, arrays(routes), values, self.rows, _LEAST_VIOLATION, _MOST_CANDIDATES)
        for members, numerators, denominator in found:  # the most violated first
            subset = Subset(tuple(members), tuple(numerators), denominator)
            if len(cuts) < self.most and all(uses[task] < self.most_per_task for task in subset.tasks):
                uses.update(subset.tasks)
                old = known.get(Rank1Cut(subset).key, subset)
                cuts.append(Rank1Cut(replace(subset, memory=self._memory(tasks, routes, old))))
        return cuts

    def _memory(self, tasks: int, routes: Ragged, subset: Subset) -> Ints | None:
        if self.memory == "all":
            return None
        pairs = _kernel.least_memory(tasks, arrays(routes), compiled_subset(subset))  # with those that it has
        if self.memory == "pairs":
            return pairs
        members = np.unique(pairs // tasks)
        return (members[:, None] * tasks + members).ravel()
