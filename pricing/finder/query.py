"""One question to a digraph, in the forms that the kernel and the plain labeling take."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from operator import add, gt

import numpy as np

from bnp.pricing.finder.digraph import Digraph
from bnp.pricing.network import LARGEST, Network
from bnp.pricing.plain import Arc, Model, Resources
from bnp.pricing.protocol import Path

NamedExtension = Callable[[Hashable, float, Resources], tuple[float, Resources] | None]
"""Like the plain labeling's ``Extension``, but it is given the arc's name."""


class Query:
    """The graph with a source and a sink of its own. The graph's arcs keep their numbers; then come an arc from the
    new source and, if there is a target, one to the new sink. If the target is the source, the arcs into it lead to
    the sink in its place, so that a tour does the source's tasks once.

    Args:
        with_tasks: Without, no arc has a task.
        extend, start: An extension function and the first resources, in place of the graph's costs, uses and windows.
    """

    def __init__(
        self,
        graph: Digraph,
        source: int,
        target: int | None,
        with_tasks: bool,
        extend: NamedExtension | None,
        start: Sequence[float],
    ) -> None:
        self.graph, self.origin = graph, source
        self.source, self.sink = len(graph.vertices), len(graph.vertices) + 1
        self._custom = extend
        self._start = tuple(graph.lower[source].tolist() if extend is None else start)
        self._heads: list[int] = graph.head.tolist()
        self._costs, self._uses = graph.cost.tolist(), graph.use.tolist()
        self._lower, self._upper = graph.lower.tolist(), graph.upper.tolist()

        heads = [self.sink if head == source == target else head for head in self._heads]
        self._arcs = list(map(Arc, graph.tail.tolist(), heads, graph.arc_tasks if with_tasks else [()] * len(heads)))
        self._arcs.append(Arc(self.source, source))
        if target is not None and target != source:
            self._arcs.append(Arc(target, self.sink))
        self._vertex_tasks = dict(enumerate(graph.vertex_tasks)) if with_tasks else {}
        self._end = source if target is None else target

    @cached_property
    def model(self) -> Model:
        return Model(self._arcs, self.source, self._start, self._extend, len(self.graph.tasks), self._vertex_tasks)

    @cached_property
    def network(self) -> Network | None:
        """``None`` unless all resources are whole numbers that never fall."""
        graph, count = self.graph, len(self._arcs)
        windows = [*range(len(graph.vertices)), self.origin, self._end]
        use = np.vstack([graph.use, np.zeros((count - len(graph.use), graph.use.shape[1]))])
        tables = [use, graph.lower[windows], np.floor(np.minimum(graph.upper[windows], LARGEST))]
        if self._custom or any(((table < 0) | (table > LARGEST) | (table % 1 != 0)).any() for table in tables):
            return None
        use, lower, upper = (table if use.shape[1] else np.zeros(len(table)) for table in tables)
        tail, head = [arc.tail for arc in self._arcs], [arc.head for arc in self._arcs]
        tasks = [self.tasks_of([arc]) for arc in range(count)]
        return Network(tail, head, use, lower, upper, self.source, self.sink, tasks, num_tasks=len(graph.tasks))

    @cached_property
    def costs(self) -> list[float]:
        return [*self._costs, *[0.0] * (len(self._arcs) - len(self._costs))]

    def tasks_of(self, path: Sequence[int]) -> list[int]:
        arcs = (self._arcs[arc] for arc in path)
        return [task for arc in arcs for task in (*arc.tasks, *self._vertex_tasks.get(arc.head, ()))]

    def own_arcs(self, path: Path) -> list[int]:
        return [arc for arc in path if arc < len(self._heads)]

    def resources_of(self, path: Path) -> Resources:
        """At the end of a feasible path, by the graph's uses and windows."""
        resources = self._start
        for arc in self.own_arcs(path):
            resources = self._arrival(arc, resources)
        return resources

    def _extend(self, arc: int, cost: float, resources: Resources) -> tuple[float, Resources] | None:
        if arc >= len(self._heads):
            closed = self._custom is None and any(map(gt, self._start, self._upper[self.origin]))
            return None if closed else (cost, resources)
        if self._costs[arc] == math.inf:
            return None
        if self._custom is not None:
            reached = self._custom(self.graph.arcs[arc], cost, resources)
            return None if reached is None else (reached[0], tuple(reached[1]))
        resources = self._arrival(arc, resources)
        return None if any(map(gt, resources, self._upper[self._heads[arc]])) else (cost + self._costs[arc], resources)

    def _arrival(self, arc: int, resources: Resources) -> Resources:
        return tuple(map(max, self._lower[self._heads[arc]], map(add, resources, self._uses[arc])))
