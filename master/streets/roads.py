"""The streets that are worth deadheading along, and the shortest paths on them."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats, Ints

_ORIGINS_AT_ONCE = 64  # between two looks at the budget


class Roads:
    """An *arc* is a direction in which a street may be driven: no loop, and of parallel ones the shortest.

    An *edge* is a pair of vertices with an arc in one direction or in both.

    Args:
        streets: The two ends of each street.
        lengths: Of each street in both directions; infinite against a one-way street.

    Attributes:
        tail, head, length, edge: Of each arc. The arcs of an edge are neighbours, the one from its lower end first.
        ends, edge_length: Of each edge: the lower end first, and the length of its shorter arc.
        is_symmetric: Whether every edge has two arcs of one length.
    """

    def __init__(self, num_vertices: int, streets: Ints, lengths: Floats) -> None:
        self._size = num_vertices
        tail, head, length = streets.ravel(), streets[:, ::-1].ravel(), lengths.ravel()
        by_length = np.argsort(length, kind="stable")
        by_length = by_length[(np.isfinite(length) & (tail != head))[by_length]]
        self._codes, first = np.unique(self._code(tail, head)[by_length], return_index=True)
        self.tail, self.head, self.length = (each[by_length[first]] for each in (tail, head, length))

        edges, self.edge = np.unique(self._codes // 2, return_inverse=True)
        self.ends = np.column_stack(np.divmod(edges, num_vertices))
        self.edge_length = np.full(len(edges), np.inf)
        np.minimum.at(self.edge_length, self.edge, self.length)
        self.is_symmetric = np.array_equal(self.length, self.edge_length.repeat(2))
        self._graph = csr_array((self.length, (self.tail, self.head)), shape=(num_vertices,) * 2)

    def arcs_between(self, tails: Ints, heads: Ints) -> Ints:
        """The arcs must exist."""
        arcs: Ints = np.searchsorted(self._codes, self._code(tails, heads))
        return arcs

    def distances(self, vertices: Ints, budget: Budget) -> Floats:
        """From each of the vertices to each."""
        parts = []
        for begin in range(0, len(vertices), _ORIGINS_AT_ONCE):
            budget.check()
            parts.append(dijkstra(self._graph, True, vertices[begin : begin + _ORIGINS_AT_ONCE])[:, vertices])
        distance = np.concatenate(parts)
        return np.minimum(distance, distance.T) if self.is_symmetric else distance  # sums depend on their order

    def predecessors(self, origins: Ints, reach: float = np.inf) -> Ints:
        """Origins by vertices: the vertex before each on a shortest path, as far as the reach."""
        return dijkstra(self._graph, True, origins, True, limit=reach * (1 + 1e-9))[1].astype(np.int64)

    def successors(self, target: int) -> Ints:
        """The vertex after each on a shortest path to the target."""
        return dijkstra(self._graph.T, True, np.array([target]), True)[1].astype(np.int64).ravel()

    def _code(self, tail: Ints, head: Ints) -> Ints:
        codes: Ints = 2 * (np.minimum(tail, head) * self._size + np.maximum(tail, head)) + (tail > head)
        return codes


def follow(tree: Ints, vertex: int, root: int) -> list[int]:
    """The vertices from one of them to the root of a tree of predecessors or successors."""
    vertices = [vertex]
    while vertices[-1] != root:
        vertices.append(int(tree[vertices[-1]]))
    return vertices
