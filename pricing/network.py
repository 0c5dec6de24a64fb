"""The network on which constrained shortest paths are sought."""

from collections.abc import Iterable, Sequence, Sized

import numpy as np
from numpy.typing import ArrayLike

from bnp.pricing.ragged import Ints, Ragged, whole_numbers
from bnp.pricing.resource import Resource

BLANK = -1
"""A second task that takes a position in the sequence and clashes with nothing."""

LARGEST = 2**60
"""No resource value may exceed this, so that sums of three stay within 64 bits."""

TaskLists = Ragged | Iterable[Sequence[int]]


class Network:
    """A digraph with integer resources and a sequence of tasks on each arc. Treat it as immutable.

    A path is a sequence of arcs from ``source`` to ``sink``. It starts with the resources ``lower[source]``; an arc
    turns ``value`` into ``max(lower[head], value + use[arc])``, which may not exceed ``upper[head]``. Resource 0 is
    the main one, along which labels are ordered. Parallel arcs and loops are allowed.

    Args:
        tail, head: The ends of each arc. No arc enters the source or leaves the sink.
        use: Arcs by resources. Only the main resource may not fall.
        lower, upper: Vertices by resources, not negative. A vertex with an empty window is never visited.
        tasks: For each arc its tasks, numbered from 0.
        second_tasks: For each arc its tasks in the second task set, which may include ``BLANK``.
        clashes: Pairs of different second tasks that count as a repetition of each other.
        num_tasks: The number of tasks, if some are on no arc.
        needs_task: Whether a path must have at least one task.
        mirror: For each arc, the arc that a path uses when it is driven the other way round. Only a hint: labeling
            verifies it, with each round's costs, before it searches one direction in place of two.
        longest_duration: A limit on the time from the source to the sink, waiting included, where time is resource 0.
            A path may leave at any time in the source's window. The attribute is ``None`` if no path can break it.
        resources: Further ones, given as functions. They may refuse a path, and add to its cost. ``num_resources`` does
            not count them.
    """

    def __init__(
        self,
        tail: ArrayLike,
        head: ArrayLike,
        use: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        source: int,
        sink: int,
        tasks: TaskLists | None = None,
        *,
        second_tasks: TaskLists | None = None,
        clashes: ArrayLike = (),
        num_tasks: int | None = None,
        needs_task: bool = False,
        mirror: ArrayLike | None = None,
        longest_duration: int | None = None,
        resources: Iterable[Resource] = (),
    ) -> None:
        self.tail, self.head = whole_numbers(tail, "tail"), whole_numbers(head, "head")
        self.use, self.lower, self.upper = _table(use, "use"), _table(lower, "lower"), _table(upper, "upper")
        self.source, self.sink = int(source), int(sink)
        nothing = Ragged.singles(np.full(self.num_arcs, -1))
        self.tasks = nothing if tasks is None else Ragged.of(tasks)
        self.second_tasks = nothing if second_tasks is None else Ragged.of(second_tasks)
        self.clashes = whole_numbers(clashes, "clashes").reshape(-1, 2)
        self.num_tasks = int(self.tasks.items.max(initial=-1)) + 1 if num_tasks is None else num_tasks
        self.needs_task = needs_task
        self.mirror = None if mirror is None else whole_numbers(mirror, "mirror")
        self.resources = tuple(resources)
        if not self.num_arcs:
            self.use = self.use.reshape(0, self.num_resources)
        self._validate()
        self.longest_duration = None if longest_duration is None else self._if_binding(longest_duration)

    @property
    def num_vertices(self) -> int:
        return len(self.lower)

    @property
    def num_arcs(self) -> int:
        return len(self.tail)

    @property
    def num_resources(self) -> int:
        return int(self.lower.shape[1])

    def tasks_of(self, path: Iterable[int]) -> list[int]:
        """The tasks along a sequence of arcs."""
        return [task for arc in path for task in self.tasks[arc]]

    def _if_binding(self, longest_duration: int) -> int | None:
        longest = int(whole_numbers(min(longest_duration, LARGEST), "longest_duration").item())
        if longest < 0:
            raise ValueError("longest_duration may not be negative")
        return longest if longest < self.upper[self.sink, 0] - self.lower[self.source, 0] else None

    def _validate(self) -> None:
        ends = np.concatenate([self.tail.ravel(), self.head.ravel(), [self.source, self.sink]])
        per_arc: list[Sized] = [
            self.head,
            self.use,
            self.tasks,
            self.second_tasks,
            self.tail if self.mirror is None else self.mirror,
        ]
        faults = {
            "head, use, tasks and mirror need one entry per arc": any(len(x) != self.num_arcs for x in per_arc),
            "use, lower and upper need the same resources, at least one": self.lower.shape != self.upper.shape
            or not 0 < self.num_resources == self.use.shape[1],
            "an arc, the source or the sink names a vertex that has no window": _outside(ends, 0, self.num_vertices),
            "the source and the sink must differ": self.source == self.sink,
            "no arc may enter the source or leave the sink": self.source in self.head or self.sink in self.tail,
            "resource uses and windows must lie between 0 and 2**60": any(
                _outside(x, 0, LARGEST + 1) for x in (self.use[:, :1], abs(self.use), self.lower, self.upper)
            ),
            "tasks must be numbered from 0 and below num_tasks": _outside(self.tasks.items, 0, self.num_tasks),
            "second tasks must be numbered from 0": _outside(self.second_tasks.items, BLANK, 2**31)
            or _outside(self.clashes, 0, 2**31),
            "mirror names an arc that does not exist": self.mirror is not None
            and _outside(self.mirror, 0, self.num_arcs),
            "resources must be of the class Resource, and their least_use arcs by places of the state": not all(
                isinstance(each, Resource) and _fits(each, self.num_arcs) for each in self.resources
            ),
        }
        for message, wrong in faults.items():
            if wrong:
                raise ValueError(message)


def _fits(resource: Resource, arcs: int) -> bool:
    use, size = resource.least_use, len(resource.start)
    if use is None or resource.arcs is not None:
        return True
    return use.shape[:1] == (arcs,) and use.size == arcs * size and not _outside(abs(use), 0, LARGEST + 1)


def _outside(values: Ints, begin: int, end: int) -> bool:
    return bool(values.size and (values.min() < begin or values.max() >= end))


def _table(values: ArrayLike, name: str) -> Ints:
    array = whole_numbers(values, name)
    return array[:, None] if array.ndim == 1 else array
