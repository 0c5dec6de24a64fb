"""The roads that a table's distances were measured on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from bnp.instances.model.validation import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# An arc's weight is its centimetres times this, plus its tenths of a second. Sums of these are exact in floats up to
# 10,000 km and 230 hours, so one search finds the shortest way and its time, and the quicker of two equally short ones.
_TICKS = 2**23
# The searches from so many stops at once fill a few hundred megabytes on the largest map.
_SEARCHES = 64


@dataclass(frozen=True, eq=False, repr=False)
class RoadNetwork:
    """A directed graph in which each vertex reaches every other, with a vertex for each stop.

    Stops are known by their longitude and latitude, so the network stays right if an instance drops or reorders them.

    Attributes:
        tails, heads, metres, seconds: Of each arc.
        points: The points of all streets, one street after another.
        spans: For each arc, the indices of its first and its last point. They fall if it leads against its street.
        stops: The vertex of each stop's position.
        credit: Whom a picture of the roads must credit.
        source, notes, not_considered: The map's file, and what its reader had to say.
    """

    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    metres: Floats
    seconds: Floats
    points: Floats
    spans: NDArray[np.int64]
    stops: dict[tuple[float, float], int]
    credit: str | None
    source: Path
    notes: tuple[str, ...]
    not_considered: tuple[str, ...]

    def matrices(self, positions: Sequence[tuple[float, float]]) -> tuple[Floats, Floats]:
        """The kilometres of the shortest way between each two stops, to the metre, and its minutes, to a hundredth."""
        from scipy.sparse.csgraph import dijkstra

        graph, _ = self._graph
        vertices = np.array([self.stops[position] for position in positions])
        batches = (vertices[start : start + _SEARCHES] for start in range(0, len(vertices), _SEARCHES))
        weights = np.vstack([dijkstra(graph, indices=batch)[:, vertices] for batch in batches])
        centimetres, ticks = np.divmod(weights, _TICKS)
        return np.rint(centimetres / 100) / 1000, np.rint(ticks / 6) / 100

    def course(self, trip: Floats) -> Floats:
        """The points of the way that ``matrices`` measures for ``[start, end]``. Unknown stops get a straight line."""
        from scipy.sparse.csgraph import dijkstra

        graph, arcs = self._graph
        start, end = (self.stops.get((east, north)) for east, north in trip.tolist())
        if start is None or end is None:
            return trip
        first = self._shape(arcs[graph.indptr[start]])[:1]
        pieces = []
        (before,) = dijkstra(graph, indices=[start], return_predecessors=True)[1]
        while end != start:
            tail = int(before[end])
            leaving = slice(graph.indptr[tail], graph.indptr[tail + 1])
            pieces.append(self._shape(arcs[leaving][graph.indices[leaving] == end][0])[1:])
            end = tail
        return np.vstack([first, *(pieces[::-1] or [first])])

    def streets(self) -> list[Floats]:
        """The points of each street, once."""
        return [self.points[first : last + 1] for first, last in self.spans.tolist() if first < last]

    def _shape(self, arc: int) -> Floats:
        first, last = self.spans[arc]
        return self.points[first : last + 1] if first < last else self.points[last : first + 1][::-1]

    @cached_property
    def _graph(self) -> "tuple[csr_array[np.float64], NDArray[np.intp]]":
        """With the best of each set of parallel arcs, which SciPy would add up; and the arc of each of its entries."""
        from scipy.sparse import csr_array

        weights = np.rint(100 * self.metres) * _TICKS + np.rint(10 * self.seconds)
        order = np.lexsort((weights, self.heads, self.tails))
        arcs = order[np.append(True, (np.diff(self.tails[order]) != 0) | (np.diff(self.heads[order]) != 0))]
        size = int(self.tails.max()) + 1
        starts = np.searchsorted(self.tails[arcs], np.arange(size + 1)).astype(np.int32)
        return csr_array((weights[arcs], self.heads[arcs], starts), shape=(size, size)), arcs
