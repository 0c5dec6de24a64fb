"""Shortest paths over the streets of a CARP, for checking and drawing. The solver has its own."""

from collections import defaultdict
from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from bnp.instances.model.carp import CARP, Flags
from bnp.instances.model.validation import Floats

# On a map with more vertices, a search first looks only as far as a few streets, since most deadheading is short.
_LARGE_MAP = 1000
_FIRST_RADIUS_IN_STREETS = 8
_BUILT: "WeakKeyDictionary[CARP, StreetMap]" = WeakKeyDictionary()


class StreetMap:
    """The steps that a vehicle may take, each from a vertex to a neighbour.

    Attributes:
        cheapest: The least cost of each step.
        street: The street that has this cost, as an index in ``edges``.
    """

    def __init__(self, instance: CARP) -> None:
        from scipy.sparse import csr_array

        edge, backward = np.nonzero(np.isfinite(instance.directed_cost))
        dearest_first = np.argsort(instance.directed_cost[edge, backward], kind="stable")[::-1]
        edge, backward = edge[dearest_first], backward[dearest_first]
        steps = list(
            zip(instance.edges[edge, backward].tolist(), instance.edges[edge, 1 - backward].tolist(), strict=True)
        )
        self.cheapest: dict[tuple[int, int], float] = dict(
            zip(steps, instance.directed_cost[edge, backward].tolist(), strict=True)
        )
        self.street: dict[tuple[int, int], int] = dict(zip(steps, edge.tolist(), strict=True))
        tails, heads = np.array(list(self.cheapest), dtype=np.int32).reshape(-1, 2).T
        costs = np.array(list(self.cheapest.values()), dtype=np.float64)
        self.graph = csr_array((costs, (tails, heads)), shape=(instance.num_vertices,) * 2)

    @classmethod
    def of(cls, instance: CARP) -> "StreetMap":
        """The instance's map, which is built once, since a solve checks many solutions."""
        if instance not in _BUILT:
            _BUILT[instance] = cls(instance)
        return _BUILT[instance]

    def distances(self, vertex: int, backward: bool = False) -> Floats:
        """The least cost from the vertex to every other, or with ``backward`` from every other to it."""
        from scipy.sparse.csgraph import dijkstra

        return np.ravel(dijkstra(self.graph.T if backward else self.graph, indices=[vertex]))

    def paths(self, pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], list[int]]:
        """The vertices of a shortest path between each pair that has one."""
        paths = {}
        targets = defaultdict(set)
        for source, target in pairs:
            if source == target:
                paths[source, target] = [source]
            else:
                targets[source].add(target)
        for source, wanted in targets.items():
            reached, before = self._search(source, list(wanted))
            for target in filter(reached.__getitem__, wanted):
                path = [target]
                while path[-1] != source:
                    path.append(int(before[path[-1]]))
                paths[source, target] = path[::-1]
        return paths

    def _search(self, source: int, wanted: list[int]) -> tuple[Flags, np.ndarray]:
        """Which vertices a search has reached when it has all that it can of the wanted ones, and from where."""
        from scipy.sparse.csgraph import dijkstra

        whole = self.graph.data.sum()
        large = self.graph.shape[0] > _LARGE_MAP and whole > 0
        radius = _FIRST_RADIUS_IN_STREETS * self.graph.data.mean() if large else np.inf
        while True:
            (distance,), (before,) = dijkstra(self.graph, indices=[source], limit=radius, return_predecessors=True)
            reached = np.isfinite(distance)
            if reached[wanted].all() or radius > whole:
                return reached, before
            radius *= 3
