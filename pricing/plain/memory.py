"""What a label remembers of its tasks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bnp.pricing.plain.holes import LoopRule
from bnp.pricing.relaxation import Relaxation


class Memory(NamedTuple):
    """All that decides which tasks may come next.

    Attributes:
        recent, recent_seconds: The latest tasks of either task set, as far back as loop elimination looks.
        barred: The elementary tasks that are done, and the tasks that the ng-memory keeps in mind.
        lacks_task: Whether the path still needs its first task.
    """

    recent: tuple[int, ...] = ()
    recent_seconds: tuple[int, ...] = ()
    barred: frozenset[int] = frozenset()
    lacks_task: bool = False


class TaskRules:
    """A relaxation, as a rule that updates memories."""

    def __init__(self, relaxation: Relaxation, num_tasks: int, clashes: Iterable[Sequence[int]] = ()) -> None:
        self.loops = LoopRule(relaxation.loop, relaxation.second_loop, clashes)
        self._elementary = frozenset(relaxation.elementary_tasks(num_tasks))
        self._kept = None
        if relaxation.neighbours is not None:
            self._kept = [self._elementary.union(row.nonzero()[0].tolist()) for row in relaxation.neighbours]

    def after(self, memory: Memory, tasks: Sequence[int], second_tasks: Sequence[int]) -> Memory | None:
        """The memory once the tasks are done, or ``None`` if one of them is a forbidden repetition."""
        recent, recent_seconds, barred, lacks_task = memory
        for task in tasks:
            if task in barred or task in recent:
                return None
            if self._kept is not None:
                barred = barred & self._kept[task] | {task}
            if task in self._elementary:
                barred = barred | {task}
            elif self.loops.length:
                recent = (*recent, task)[-self.loops.length :]
        for task in second_tasks:
            if any(task in self.loops.rivals(earlier) for earlier in recent_seconds):
                return None
            if self.loops.second_length:
                recent_seconds = (*recent_seconds, task)[-self.loops.second_length :]
        return Memory(recent, recent_seconds, barred, lacks_task and not tasks)
