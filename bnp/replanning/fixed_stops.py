"""Fixed first customers as data: the only road into each is the one from the stop before it."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from bnp.instances import VRP, Solution, Vehicle
from bnp.replanning.start import OldRoute


class FixedStops:
    """Each fixed customer must be served, by its route's vehicle type. Routes mean the same in both instances.

    No vehicle type is added, so the types are priced as they are without fixed stops.
    """

    def __init__(self, instance: VRP, routes: Sequence[OldRoute]) -> None:
        closed = np.zeros(instance.distance.shape, dtype=bool)
        prize, allowed = instance.prizes, dict(instance.allowed)
        for route in routes:
            stops = route.stops[: route.fixed]
            prize[stops] = inf
            allowed |= dict.fromkeys(stops, (route.vehicle,))
            closed[instance.num_depots :, stops[0]] = closed[:, stops[1:]] = closed[stops[:-1]] = True
        for route in routes:
            closed[route.stops[: route.fixed - 1], route.stops[1 : route.fixed]] = False

        def forced(kind: Vehicle) -> Vehicle:
            if kind.distance is None:
                return kind
            return replace(kind, distance=np.where(closed, inf, kind.distance), duration=instance.duration_of(kind))

        # Travel times may be derived from the distances. They are stated, so that closing roads changes none.
        self.instance = replace(
            instance,
            distance=np.where(closed, inf, instance.distance),
            duration=instance.duration.copy(),
            vehicles=tuple(map(forced, instance.vehicles)),
            prize=None if instance.prize is None else prize,
            allowed=allowed,
        )

    def inward(self, routes: Sequence[OldRoute]) -> list[OldRoute]:
        return list(routes)

    def outward(self, solution: Solution) -> Solution:
        return solution
