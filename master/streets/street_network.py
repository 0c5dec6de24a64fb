"""The street map as the network of one kind of vehicle, with service arcs and deadheading arcs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bnp.master.model.assumptions import Assumption
from bnp.master.model.routing_model import VehicleType
from bnp.master.streets.streets import Streets
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats, Ints, Ragged


class StreetNetwork:
    """Arc ``s - 1`` serves stop ``s``. The arcs of the roads follow, the one from the source, and those to the sink.

    Attributes:
        deadheads, start, finishes: Those last three kinds of arc. The finishes are in the order of the returns.
    """

    def __init__(self, streets: Streets, vehicle: VehicleType) -> None:
        self.streets, self._vehicle = streets, vehicle
        roads, size = streets.roads, streets.num_vertices
        self._lasts = np.unique(streets.leaves[1:]) if vehicle.end is None else np.array([vehicle.end])
        self.deadheads = len(streets.task) - 1 + np.arange(len(roads.tail))
        self.start = len(streets.task) - 1 + len(roads.tail)
        self.finishes = self.start + 1 + np.arange(len(self._lasts))
        task = np.concatenate([streets.task[1:], np.full(len(roads.tail) + 1 + len(self._lasts), -1)])

        length = np.concatenate([streets.length[1:], roads.length, np.zeros(1 + len(self._lasts))])
        resources = [each.on_streets(task, length) for each in vehicle.resources]
        mirror = None
        if vehicle.is_symmetric and Assumption.REVERSIBLE in vehicle.keeps:
            turned = self.deadheads.reshape(-1, 2)[:, ::-1].ravel()
            mirror = np.concatenate([streets.opposite[1:] - 1, turned, [self.start + 1, self.start]])
        self.network = Network(
            np.concatenate([streets.enters[1:], roads.tail, [size], self._lasts]),
            np.concatenate([streets.leaves[1:], roads.head, [vehicle.depot], np.full(len(self._lasts), size + 1)]),
            np.column_stack([use for use, _ in resources]),
            lower=np.zeros((size + 2, len(resources))),
            upper=np.tile([limit for _, limit in resources], (size + 2, 1)),
            source=size,
            sink=size + 1,
            tasks=Ragged.singles(task),
            needs_task=True,
            mirror=mirror,
        )

    def costs(self, vehicle: VehicleType) -> Floats:
        """For any kind with this network's rules."""
        services, roads = self.streets.surcharge(vehicle.rate)[1:], self.streets.roads
        return np.concatenate([services, vehicle.rate * roads.length, [vehicle.fixed_cost], np.zeros(len(self._lasts))])

    def along(self, vertices: Sequence[int]) -> list[int]:
        """The deadheading arcs along a walk."""
        walk: Ints = np.array(vertices)
        arcs: list[int] = self.deadheads[self.streets.roads.arcs_between(walk[:-1], walk[1:])].tolist()
        return arcs

    def assemble(self, tasks: Sequence[int]) -> Path | None:
        stops = self.streets.route(tasks, self._vehicle)
        if not stops or np.isinf(self._vehicle.cost[[0, *stops], [*stops, 0]]).any():
            return None
        path = [self.start]
        for before, stop in pairwise([0, *stops, 0]):
            walk = self.streets.deadheading(before, stop, self._vehicle)
            path += self.along(walk) if len(walk) > 1 else []
            path.append(stop - 1 if stop else int(self.finishes[np.searchsorted(self._lasts, walk[-1])]))
        return tuple(path)
