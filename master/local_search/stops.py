"""The released way to state a problem for the local search. The built-in problems give it their routing model."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bnp.instances import Fleet
from bnp.master.kinds import kind_of
from bnp.master.model.activities import Activities
from bnp.master.model.resources.length import Length
from bnp.master.model.resources.load import Load
from bnp.master.model.resources.resource import Resource
from bnp.master.model.resources.times import Times
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class StopKind:
    """A ``VehicleType`` by its limits. A route costs ``fixed_cost`` plus ``distance_cost`` times its distances."""

    distance: Floats
    capacity: Sequence[int] = ()
    fleet: Fleet = field(default_factory=Fleet)
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    serves: Bools | None = None
    times: Times | None = None
    longest_duration: int | None = None
    length: Ints | None = None
    longest_length: int | None = None


@dataclass(frozen=True, eq=False)
class Stops:
    """A ``RoutingModel`` by the task of each activity, and the demands as tasks by loads."""

    task: Ints
    demand: Ints
    kinds: Sequence[StopKind]
    fleet: Fleet = field(default_factory=Fleet)
    prize: Floats | None = None

    def stops_of(self, tour: Sequence[int]) -> list[int]:
        """The activities by which the tasks of a tour, in this order, need the least distance."""
        return self.model().activities.route(tour, self.kinds[kind_of(tour)].distance.item)

    def model(self) -> RoutingModel:
        vehicles = []
        for kind in self.kinds:
            resources: list[Resource] = [*map(Load, self.demand.T.astype(np.int64), kind.capacity)]
            if kind.length is not None and kind.longest_length is not None:
                resources.append(Length(kind.length, kind.longest_length))
            resources += [replace(kind.times, longest=kind.longest_duration)] if kind.times else []
            cost = np.array(kind.distance, dtype=np.float64)
            cost[np.isfinite(cost)] *= kind.distance_cost
            vehicles.append(VehicleType(cost, resources, kind.fleet, kind.fixed_cost, serves=kind.serves))
        prize = np.full(len(self.demand), np.inf) if self.prize is None else self.prize
        return RoutingModel(Activities(self.task, prize), vehicles, self.fleet)
