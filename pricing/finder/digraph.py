"""A user's digraph, with costs, resources and tasks."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bnp.pricing.ragged import Floats

if TYPE_CHECKING:
    import networkx as nx


class Digraph:
    """Any digraph: parallel arcs and loops are allowed, and costs and uses may have either sign.

    A path starts with the resources ``lower[source]``. An arc turns ``value`` into ``max(lower[head], value + use)``,
    which may not exceed ``upper[head]``.

    Args:
        tail, head: The ends of each arc, numbered from 0.
        cost: Of each arc; infinite for an arc that may not be used.
        use: Arcs by resources, or one number per arc for a single resource.
        lower, upper: Vertices by resources, or one number per resource, or one for all. With a single resource, also
            one number per vertex.
        vertex_tasks, arc_tasks: The tasks, under any names, of each vertex and each arc. If neither is given, each
            vertex is its own task.
        vertices, arcs: The names by which they are asked for and reported; by default their numbers.
    """

    def __init__(
        self,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike,
        use: ArrayLike | None = None,
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        vertex_tasks: Sequence[Iterable[Hashable]] | None = None,
        arc_tasks: Sequence[Iterable[Hashable]] | None = None,
        vertices: Iterable[Hashable] | None = None,
        arcs: Iterable[Hashable] | None = None,
    ) -> None:
        self.cost = np.array(cost, dtype=float)
        uses = np.zeros((self.cost.size, 0)) if use is None else np.array(use, dtype=float)
        self.use = uses[:, None] if uses.ndim == 1 else uses
        if self.use.ndim != 2 or not np.shape(tail) == np.shape(head) == self.cost.shape == (len(self.use),):
            raise ValueError("tail, head, cost and use need one entry per arc")
        ends = np.array([tail, head], dtype=float)
        self.vertices = list(range(int(ends.max(initial=-1)) + 1) if vertices is None else vertices)
        self.arcs = list(range(len(self.cost)) if arcs is None else arcs)
        if not np.isin(ends, np.arange(len(self.vertices))).all():
            raise ValueError("tail and head must hold the numbers of vertices")
        self.tail, self.head = ends.astype(np.int64)
        self.lower, self.upper = self._limits(lower, "lower"), self._limits(upper, "upper")
        if not (self.cost > -math.inf).all() or not np.isfinite(self.use).all() or not np.isfinite(self.lower).all():
            raise ValueError("use and lower must be finite, and no cost may be NaN or minus infinity")

        if vertex_tasks is None:
            vertex_tasks = [[vertex] if arc_tasks is None else [] for vertex in self.vertices]
        self.tasks: dict[Hashable, int] = {}
        self.vertex_tasks = [self._numbered(tasks) for tasks in vertex_tasks]
        self.arc_tasks = [
            self._numbered(tasks) for tasks in ([()] * len(self.cost) if arc_tasks is None else arc_tasks)
        ]
        self._numbers = {name: number for number, name in enumerate(self.vertices)}
        if not len(self._numbers) == len(self.vertices) == len(self.vertex_tasks):
            raise ValueError("each vertex needs a name of its own, and one entry in vertex_tasks")
        if not len(self.cost) == len(self.arcs) == len(self.arc_tasks):
            raise ValueError("arcs and arc_tasks need one entry per arc")

    @classmethod
    def from_networkx(
        cls, graph: "nx.DiGraph[Any]", cost: str = "cost", limits: Mapping[str, float] | None = None
    ) -> "Digraph":
        """Reads a ``DiGraph`` or a ``MultiDiGraph``. Arcs keep their names, ``(u, v)`` or ``(u, v, key)``.

        Args:
            cost: The attribute that every edge has its cost in.
            limits: For each resource, say ``"time"``, its upper limit. Edges hold their use in the attribute of that
                name, and so may nodes, which use it on arrival. A node's ``time_window`` is a pair of limits of its
                own. If any node or edge has a list of ``tasks``, these are the tasks.
        """
        if not graph.is_directed():
            raise ValueError("the graph must be directed: pass graph.to_directed()")
        limits, nodes = limits or {}, dict(graph.nodes(data=True))
        edges: dict[Any, dict[str, Any]] = dict(graph.edges.items())
        if missing := [edge for edge, data in edges.items() if cost not in data]:
            raise ValueError(f"the edge {missing[0]} has no attribute {cost!r}")
        number = {node: index for index, node in enumerate(nodes)}
        use = [[data.get(r, 0) + nodes[edge[1]].get(r, 0) for r in limits] for edge, data in edges.items()]
        windows = [[data.get(f"{r}_window", (0, math.inf)) for r in limits] for data in nodes.values()]
        lower, upper = np.array(windows, dtype=float).reshape(len(nodes), len(limits), 2).transpose(2, 0, 1)
        has_tasks = any("tasks" in data for data in [*nodes.values(), *edges.values()])
        return cls(
            [number[edge[0]] for edge in edges],
            [number[edge[1]] for edge in edges],
            [data[cost] for data in edges.values()],
            np.reshape(use, (len(edges), len(limits))),
            lower=lower,
            upper=np.minimum(upper, list(limits.values())),
            vertex_tasks=[data.get("tasks", ()) for data in nodes.values()] if has_tasks else None,
            arc_tasks=[data.get("tasks", ()) for data in edges.values()] if has_tasks else None,
            vertices=nodes,
            arcs=edges,
        )

    def vertex_number(self, name: Hashable) -> int:
        if name not in self._numbers:
            raise ValueError(f"the graph has no vertex {name!r}")
        return self._numbers[name]

    def task_number(self, name: Hashable) -> int:
        if name not in self.tasks:
            raise ValueError(f"the graph has no task {name!r}")
        return self.tasks[name]

    def _numbered(self, names: Iterable[Hashable]) -> tuple[int, ...]:
        return tuple(self.tasks.setdefault(name, len(self.tasks)) for name in names)

    def _limits(self, values: ArrayLike, name: str) -> Floats:
        array, shape = np.array(values, dtype=float), (len(self.vertices), self.use.shape[1])
        if array.ndim == shape[1] == 1:
            array = array[:, None]
        if np.isnan(array).any() or array.shape not in ((), (1, 1), shape[1:], shape):
            raise ValueError(f"{name} must be a number, one for each resource, or a table of vertices by resources")
        return np.broadcast_to(array, shape)
