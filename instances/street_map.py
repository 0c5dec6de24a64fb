"""Shortest paths over the streets of a CARP, for checking and drawing. The solver has its own."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from bnp.instances.carp import CARP


class StreetMap:
    """The street network. ``cheapest`` holds the least cost between two neighbours, under both orders of the pair."""

    def __init__(self, instance: CARP) -> None:
        from scipy.sparse import csr_array

        order = np.argsort(-instance.cost)
        self.cheapest: dict[tuple[int, int], float] = {}
        for (tail, head), cost in zip(instance.edges[order].tolist(), instance.cost[order].tolist(), strict=True):
            self.cheapest[tail, head] = self.cheapest[head, tail] = cost
        tails, heads = np.array(list(self.cheapest), dtype=np.int32).reshape(-1, 2).T
        costs = np.array(list(self.cheapest.values()), dtype=np.float64)
        self.graph = csr_array((costs, (tails, heads)), shape=(instance.num_vertices,) * 2)

    def components(self) -> list[int]:
        """A number for each vertex that it shares with the vertices it can reach."""
        from scipy.sparse.csgraph import connected_components

        return [int(component) for component in connected_components(self.graph, directed=False)[1]]

    def paths(self, pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], list[int]]:
        """The vertices of a shortest path between each pair that has one."""
        from scipy.sparse.csgraph import dijkstra

        component = self.components()
        paths = {}
        targets = defaultdict(set)
        for source, target in pairs:
            if source == target:
                paths[source, target] = [source]
            elif component[source] == component[target]:
                targets[source].add(target)
        for source, wanted in targets.items():
            # Most deadheading is short, so a large map is searched only as far as needed.
            radius = 8 * self.graph.data.mean() if len(component) > 1000 else np.inf
            while True:
                distance, before = dijkstra(self.graph, indices=[source], limit=radius, return_predecessors=True)
                if np.isfinite(distance[0, list(wanted)]).all():
                    break
                radius = 3 * radius or np.inf
            for target in wanted:
                path = [target]
                while path[-1] != source:
                    path.append(int(before[0, path[-1]]))
                paths[source, target] = path[::-1]
        return paths
