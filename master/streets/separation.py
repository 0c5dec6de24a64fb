"""Searches for the vertex sets whose border cuts are violated."""

import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from bnp.master import _kernel
from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, as_flags, short_borders, varied
from bnp.master.model.resources.load import Load
from bnp.master.point import WHOLE
from bnp.master.streets.streets import Streets
from bnp.pricing.ragged import Bools, Floats, Ints

_CREEP = 1e-5  # a flow on unused streets: of equal cuts, the one across the fewest is the hardest to evade
_STEPS_PER_EFFORT = 4
_TABU_EFFORT = 1_200_000  # the most that `short_borders` takes
_LEAST_PATH_VIOLATION = 0.1  # these rows are dense, so they must gain more


class Support:
    """The links that a solution deadheads along, together with the tasks.

    Attributes:
        effort: Of the searches so far, in the units of pricing.
    """

    def __init__(self, streets: Streets, links: Ints, flow: Floats) -> None:
        used = np.flatnonzero(flow[: len(links)] > WHOLE)
        self._streets, self._links, self._flow = streets, links[used], flow[used]
        is_away = np.ones(streets.num_vertices, dtype=bool)
        is_away[streets.depots] = False
        self._vertex = np.cumsum(is_away) * is_away  # all depots are vertex 0, which the searches keep outside
        self._size = int(is_away.sum()) + 1
        self.effort = 0

    def odd_sets(self) -> list[Bools]:
        """Exact. No violated cut separates the ends of a link that is used once or more, so those are merged."""
        streets, whole = self._streets, self._links[self._flow >= 1 - LEAST_VIOLATION]
        graph = csr_array((np.ones(len(whole)), (whole[:, 0], whole[:, 1])), shape=(streets.num_vertices,) * 2)
        size, merged = connected_components(graph, directed=False)
        is_odd = np.bincount(merged, streets.parity, size) % 2 == 1
        edges = _kernel.Edges(merged[self._links].astype(np.int64), self._flow, np.zeros(len(self._flow), int))
        sets, steps = edges.odd_sets(is_odd, 1 - LEAST_VIOLATION)
        self.effort += steps // _STEPS_PER_EFFORT
        return list(as_flags(sets, size)[:, merged])

    def cut_off_sets(self) -> list[Bools]:
        """Exact: sets with tasks and no depot, whose border is crossed less than twice."""
        is_needed = np.bincount(self._vertex[self._streets.served.ravel()], minlength=self._size) > 0
        edges = self._edges(np.zeros(len(self._streets.served), dtype=np.int64), per_task=2)
        sets, steps = edges.cut_off_sets(is_needed, 2 - LEAST_VIOLATION)
        self.effort += steps // _STEPS_PER_EFFORT
        return list(as_flags(sets, self._size)[:, self._vertex])

    def heavy_sets_by_tabu(self, measure: Load) -> list[Bools]:
        streets, (demand, capacity) = self._streets, measure.coarse()
        roads = streets.roads.ends
        sets = short_borders(
            self._size,
            self._vertex[np.concatenate([roads, self._links, streets.served])],
            np.concatenate([np.zeros(len(roads)), self._flow, np.ones(len(demand))]),
            np.concatenate([np.zeros(len(roads) + len(self._flow), dtype=np.int64), demand]),
            capacity,
        )
        self.effort += min(self._size**3, _TABU_EFFORT)
        return [inside[self._vertex] for inside in sets]

    def heavy_sets_by_flows(self, measure: Load, runs: int) -> tuple[list[Bools], list[Bools]]:
        """Those whose capacity cut is violated, and those where it is nearly tight. Equal flows give equal sets."""
        (demand, capacity), seed = measure.coarse(), zlib.crc32(self._flow.round(3).tobytes()) + runs
        short, full, steps = self._edges(demand).heavy_sets(self._size, capacity, 2 * LEAST_VIOLATION, runs, seed)
        self.effort += steps // _STEPS_PER_EFFORT
        violated, tight = (list(as_flags(sets, self._size)[:, self._vertex]) for sets in (short, full))
        return varied(violated, MOST_CUTS), tight if len(tight) <= 2 * runs else varied(tight, 2 * runs)

    def loads_on_the_way(self, measure: Load, sets: Sequence[Bools]) -> Iterator[tuple[Bools, Ints]]:
        """For each set whose disjoint-path cut is violated, the potentials of that cut."""
        demand, capacity = measure.coarse()
        edges = self._edges(demand)
        for inside in sets:
            merged = np.bincount(self._vertex[inside], minlength=self._size) > 0
            loads, steps = edges.loads_on_the_way(capacity, merged, _LEAST_PATH_VIOLATION)
            self.effort += steps // _STEPS_PER_EFFORT
            if len(loads):
                yield inside, loads[self._vertex]

    def _edges(self, demand: Ints, per_task: float = 1) -> _kernel.Edges:
        ends, flow = self._deadheading
        return _kernel.Edges(
            self._vertex[np.concatenate([ends, self._streets.served])],
            np.append(flow, np.full(len(demand), per_task)),
            np.append(np.zeros(len(flow), dtype=np.int64), demand),
        )

    @cached_property
    def _deadheading(self) -> tuple[Ints, Floats]:
        unused = self._streets.optional_roads
        creep = np.full(len(unused), _CREEP / max(1, len(unused) / 1000))  # all of it stays below the least violation
        return np.concatenate([self._links, unused]), np.append(self._flow, creep)
