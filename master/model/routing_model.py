"""The model between the instances and the masters: activities, vehicle types and their resources."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import and_
from typing import TypeVar

import numpy as np

from bnp.instances import Fleet
from bnp.master.model.activities import Activities
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.resources.load import Load
from bnp.master.model.resources.resource import Resource
from bnp.master.model.units import SharedArrays
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints

_Network = TypeVar("_Network")


@dataclass(frozen=True, eq=False)
class VehicleType:
    """Equal vehicles. In their matrices, row 0 leaves the start of a route and column 0 reaches its end.

    Attributes:
        cost: Activities by activities: of the leg and of what is done at its end. Infinite where it may not drive.
        resources: What limits a route. All types have the same loads, in the same order, at least one for a network.
        fleet: How many routes of this type.
        is_symmetric: Whether a route costs the same when it is driven backwards.
        serves: For each task, whether it can do it, if that is known.
        depot, end, rate: The locations at which a route starts and ends, and the cost of a unit of distance.
        group: Types share a network only within a group. Checkpoints depend on which do.
    """

    cost: Floats
    resources: Sequence[Resource] = ()
    fleet: Fleet = field(default_factory=Fleet)
    fixed_cost: float = 0.0
    is_symmetric: bool = False
    serves: Bools | None = None
    depot: int = 0
    end: int | None = 0
    rate: float = 1.0
    group: Hashable = None

    @property
    def is_closed(self) -> bool:
        return self.depot == self.end

    @property
    def loads(self) -> list[Load]:
        return [each for each in self.resources if isinstance(each, Load)]

    @cached_property
    def binding(self) -> list[Resource]:
        """The resources that can rule a route out, each in its simplest form."""
        return [simplest for each in self.resources if (simplest := each.simplest())]

    @property
    def keeps(self) -> Assumption:
        return reduce(and_, (each.keeps for each in self.binding), ~Assumption(0))

    def for_search(self, reduced: Sequence[Resource] = (), serves: Bools | None = None) -> "VehicleType":
        """With what building its network has found out, and without the resources that a local search can ignore."""
        resources = [part for each in self.resources if (part := each.for_search(reduced))]
        return replace(self, resources=resources, serves=serves)


@dataclass(frozen=True, eq=False)
class RoutingModel:
    """A routing problem, of customers or of streets.

    Attributes:
        vehicle_types: In the order of the master's kinds, which ``Tour.kind`` counts.
        fleet: How many routes of all types together.
        scale: Its costs in one unit of the user's.
    """

    activities: Activities
    vehicle_types: Sequence[VehicleType]
    fleet: Fleet = field(default_factory=Fleet)
    scale: float = 1.0

    @cached_property
    def granted(self) -> Assumption:
        return reduce(and_, (each.keeps for each in self.vehicle_types), self.activities.keeps)

    @property
    def loads(self) -> list[tuple[Load, ...]]:
        """Loads by vehicle types."""
        return list(zip(*(each.loads for each in self.vehicle_types), strict=True))

    @assumes(Assumption.ADDITIVE_LOAD, otherwise=())
    def largest_loads(self) -> Sequence[Load]:
        """What any route can hold only so much of."""
        return [max(by_type, key=lambda load: load.capacity) for by_type in self.loads]

    def route(self, tasks: Sequence[int], vehicle: VehicleType) -> list[int]:
        """The cheapest activities for the tasks in this order."""
        return self.activities.route(tasks, vehicle.cost.item)

    def networks(self, build: Callable[[VehicleType], _Network], budget: Budget) -> list[_Network]:
        """One for each type. Types that can drive the same routes get the same one, and so can share their pricing."""
        shared, networks = SharedArrays(), []
        built: dict[Hashable, _Network] = {}
        for vehicle in self.vehicle_types:
            budget.check()
            resources = [each.key(shared) for each in (*vehicle.loads, *vehicle.binding)]
            key = vehicle.group, vehicle.is_symmetric, id(shared(np.isfinite(vehicle.cost))), *resources
            if key not in built:
                built[key] = build(vehicle)
            networks.append(built[key])
        return networks

    def within(self, tasks: Ints, busy: Sequence[int]) -> "RoutingModel":
        """The problem of these tasks, sorted, while so many routes of each type are busy with the others."""
        task, prize = self.activities.task, self.activities.prize
        kept = np.flatnonzero(np.isin(task, [-1, *tasks]))
        vehicle_types = [
            replace(
                vehicle,
                cost=vehicle.cost[np.ix_(kept, kept)],
                resources=[each.within(kept, tasks) for each in vehicle.resources],
                fleet=_less(vehicle.fleet, routes),
                serves=None if vehicle.serves is None else vehicle.serves[tasks],
            )
            for vehicle, routes in zip(self.vehicle_types, busy, strict=True)
        ]
        activities = Activities(np.where(task[kept] < 0, -1, np.searchsorted(tasks, task[kept])), prize[tasks])
        return RoutingModel(activities, vehicle_types, _less(self.fleet, sum(busy)), self.scale)


def _less(fleet: Fleet, busy: int) -> Fleet:
    return Fleet(max(0, fleet.minimum - busy), None if fleet.maximum is None else fleet.maximum - busy)
