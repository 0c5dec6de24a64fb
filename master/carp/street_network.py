"""The street map as a network with service arcs and deadheading arcs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bnp.master.carp.streets import Streets
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ints, Ragged


class StreetNetwork:
    """Arc ``s - 1`` serves stop ``s``. Two deadheading arcs per edge follow, then the arcs from source and to sink."""

    def __init__(self, streets: Streets) -> None:
        self.streets = streets
        services, size = len(streets.task) - 1, streets.num_vertices
        self.deadheads = services + np.arange(2 * len(streets.ends))
        task = np.concatenate([streets.task[1:], np.full(len(self.deadheads) + 2, -1)])
        self.network = Network(
            np.concatenate([streets.enters[1:], streets.ends.ravel(), [size, streets.depot]]),
            np.concatenate([streets.leaves[1:], streets.ends[:, ::-1].ravel(), [streets.depot, size + 1]]),
            np.append(streets.loads.demand, 0)[task],
            lower=np.zeros(size + 2),
            upper=np.full(size + 2, streets.loads.capacity),
            source=size,
            sink=size + 1,
            tasks=Ragged.singles(task),
            needs_task=True,
            mirror=np.arange(len(task)) ^ 1,
        )

    def along(self, vertices: Sequence[int]) -> list[int]:
        """The deadheading arcs along a walk."""
        walk: Ints = np.array(vertices)
        edges = self.streets.edge_between(walk[:-1], walk[1:])
        arcs: list[int] = self.deadheads[2 * edges + (walk[:-1] > walk[1:])].tolist()
        return arcs

    def assemble(self, tasks: Sequence[int]) -> Path:
        path, last = [self.network.num_arcs - 2], self.network.num_arcs - 1
        for before, stop in pairwise([0, *self.streets.stops_of(tasks), 0]):
            path += [*self.along(self.streets.deadheading(before, stop)), stop - 1 if stop else last]
        return tuple(path)
