"""A street problem in the master's units: its stops, its kinds of vehicle, and the best directions of service."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from bnp.instances import CARP, Fleet
from bnp.master.checked import checked
from bnp.master.choices import Choices
from bnp.master.kinds import kind_of
from bnp.master.model.units import Length, Loads, whole_costs, with_least
from bnp.master.protocols import Routing
from bnp.master.streets.roads import Roads, follow
from bnp.pricing.ragged import Floats, Ints

OPEN = -1
"""In place of the vertex at which a kind's routes end: they end with their last service."""


@dataclass(frozen=True, eq=False)
class StreetVehicle:
    """A kind of vehicle. A route costs ``fixed_cost + rate * length``, and is no longer than ``longest``."""

    name: str
    depot: int
    end: int
    count: int | None
    loads: Loads
    fixed_cost: float
    rate: float
    longest: float

    @property
    def is_closed(self) -> bool:
        return self.depot == self.end

    @property
    def rules(self) -> tuple[int, int, int, float]:
        """Kinds with the same rules can drive the same routes, and share a network."""
        return self.depot, self.end, self.loads.capacity, self.longest


class Streets:
    """A *stop* is a task in one direction. Stop 0 is a vehicle's own depot; then come the stops of each task in turn.

    A two-way street has two stops, first as it is listed. A one-way street, a loop and a junction have one.

    Attributes:
        served: The ends of each task.
        parity: For each vertex, 1 if an odd number of those ends lie at it.
        task, length: Of each stop.
        first_stop: Of each task, and at the end the number of stops.
        enters, leaves: The vertices at which each stop begins and ends. Those of stop 0 are the first kind's depot.
        opposite: For each stop, the other one of its task, or itself.
        is_symmetric: Whether every walk can be driven backwards, at the same length.
        least_rate, service_cost: The latter is the least that all services can cost. Arcs carry only the rest.
        measures: What a route can hold only so much of, for the largest vehicle: its load, and its length if limited.
        fleet: The routes of all kinds together.
        returns: Rows of a last vertex, a depot and a kind. Such a *return* makes any route of the kind a closed walk.
    """

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self.instance, self.choices, self.num_vertices = instance, choices, instance.num_vertices
        lengths, length_scale = whole_costs(instance.directed_cost)
        self.roads = Roads(self.num_vertices, instance.edges, lengths)
        self.vehicles, self.scale = _vehicles(instance, length_scale, choices)
        self.depots = np.unique([vehicle.depot for vehicle in self.vehicles])

        self.served = instance.task_ends
        self.parity = np.bincount(self.served.ravel(), minlength=self.num_vertices) % 2
        ways = np.concatenate([lengths[instance.required], np.zeros((len(instance.junctions), 2))])
        is_loop, self._least_length = self.served[:, 0] == self.served[:, 1], ways.min(axis=1)
        ways[is_loop, 0], ways[is_loop, 1] = self._least_length[is_loop], np.inf
        task, way = np.nonzero(np.isfinite(ways))
        self.task, self.length = np.append(-1, task), np.append(0.0, ways[task, way])
        self.first_stop = np.searchsorted(self.task, np.arange(len(ways) + 1))
        self.enters = np.append(self.vehicles[0].depot, self.served[task, way])
        self.leaves = np.append(self.vehicles[0].depot, self.served[task, 1 - way])
        self.opposite = np.append(0, self.first_stop[task + 1] - 1 - way)
        self.is_symmetric = self.roads.is_symmetric and np.array_equal(*ways[~is_loop].T)

        self.least_rate = min(vehicle.rate for vehicle in self.vehicles)
        self.service_cost = self.least_rate * float(self._least_length.sum())
        self.measures = [max((vehicle.loads for vehicle in self.vehicles), key=lambda loads: loads.capacity)]
        if (longest := max(vehicle.longest for vehicle in self.vehicles)) < math.inf:
            self.measures.append(Loads.of(self._least_length, longest, choices))
        self.fleet = with_least(instance.fleet, max(each.vehicles_for() for each in self.measures), choices)
        if self.is_postman:
            self.fleet = Fleet(1, 1)

        self.returns = np.array(
            [
                (last, vehicle.depot, kind)
                for kind, vehicle in enumerate(self.vehicles)
                for last in (np.unique(self.leaves[1:]).tolist() if vehicle.end == OPEN else [vehicle.end])
            ]
        )
        self._corners = np.unique(np.concatenate([self.served.ravel(), self.returns[:, :2].ravel()]))
        self._enters, self._leaves = np.searchsorted(self._corners, [self.enters, self.leaves])
        self._trees: dict[tuple[int, bool], Ints] = {}

    @cached_property
    def is_postman(self) -> bool:
        """Whether one vehicle of one kind does it all, and the choices do not ask for labeling all the same."""
        vehicle, fleet, choices = self.vehicles[0], self.instance.fleet, self.choices
        if len(self.vehicles) > 1 or vehicle.loads.can_bind or fleet.minimum > 1 or 0 in (fleet.maximum, vehicle.count):
            return False
        is_alone = 1 in (fleet.maximum, vehicle.count) or (vehicle.is_closed and vehicle.longest == math.inf)
        has_capacity = self.instance.kinds[0].capacity[0] < math.inf
        return is_alone and (not has_capacity or ("odd" in choices.cuts and not choices.keep_capacity))

    @property
    def is_direct(self) -> bool:
        """Whether all cuts are used, and before any pricing. Not where the choices name a relaxation or fewer cuts."""
        return self.is_postman or ({"odd", "capacity"} <= {*self.choices.cuts} and not self.choices.keep_capacity)

    @cached_property
    def optional_roads(self) -> Ints:
        """The ends of the edges along which there is no task."""
        ends, served = self.roads.ends, np.sort(self.served, axis=1)
        optional: Ints = ends[~np.isin(ends @ [self.num_vertices, 1], served @ [self.num_vertices, 1])]
        return optional

    def stops(self, task: int) -> range:
        return range(self.first_stop[task], self.first_stop[task + 1])

    def vehicles_for(self, tasks: Ints) -> int:
        """How many routes at least serve some of these tasks. No route is empty."""
        beyond_the_rest = self.fleet.minimum - (len(self.served) - len(tasks))
        return max(min(1, len(tasks)), beyond_the_rest, *(each.vehicles_for(tasks) for each in self.measures))

    def returns_from(self, lasts: Ints, kind: int) -> Ints:
        """The places in ``returns`` of this kind's returns from these vertices."""
        own = np.flatnonzero(self.returns[:, 2] == kind)
        places: Ints = own[np.searchsorted(self.returns[own, 0], lasts)]
        return places

    def surcharge(self, rate: float) -> Floats:
        """What each stop costs at this rate, beyond its part of ``service_cost``."""
        extra: Floats = rate * self.length - self.least_rate * np.append(self._least_length, 0)[self.task]
        return extra

    def deadheading_lengths(self, vehicle: StreetVehicle) -> Floats:
        """From the end of each stop to the beginning of each other; infinite where there is no way."""
        lengths: Floats = self._distance[np.ix_(self._leaves, self._enters)]
        lengths[0], lengths[:, 0] = self._outward(vehicle), self._homeward(vehicle)
        return lengths

    def folded(self, trips: Floats, at_stops: Floats) -> Floats:
        """Adds to the trips a value of each stop, at its task's first end, so that symmetric data stay so."""
        is_turned = self.opposite < np.arange(len(self.task))
        return trips + np.where(is_turned, 0, at_stops) + np.where(is_turned, at_stops, 0)[:, None]

    def length_limit(self, vehicle: StreetVehicle) -> Length | None:
        """The trips between stops, with their services, if a route can be too long."""
        if vehicle.longest == math.inf:
            return None
        length = Length.of(self.folded(self.deadheading_lengths(vehicle), self.length), vehicle.longest)
        return length if length.can_bind else None

    def trip_costs(self, vehicle: StreetVehicle) -> Floats:
        """Stops by stops. Their sum along a route is its cost, but for its fixed cost and ``service_cost``."""
        costs = self.deadheading_lengths(vehicle)
        np.multiply(costs, vehicle.rate, out=costs, where=np.isfinite(costs))
        surcharge = self.surcharge(vehicle.rate)
        return self.folded(costs, surcharge) if surcharge.any() else costs

    def corner(self, vertices: Ints) -> Ints:
        """The places of these vertices among the *corners*: those at which a task or a route begins or ends."""
        return np.searchsorted(self._corners, vertices)

    def geography(self) -> tuple[Floats, Floats]:
        """The distances between the corners, and from the nearest depot to each."""
        return self._distance, self._distance[self.corner(self.depots)].min(axis=0)

    def closeness(self) -> Floats:
        distance, ends = self._distance, self.corner(self.served)
        distance = distance if self.is_symmetric else np.minimum(distance, distance.T)
        near = np.minimum(distance[ends[:, 0]], distance[ends[:, 1]])
        one, other = near[:, ends[:, 0]], near[:, ends[:, 1]]
        closeness: Floats = np.minimum(one, other) + (one + other) / 8
        return closeness + closeness.T

    def radial_bound(self) -> float:
        """A route costs at least the trip along any of its tasks and back, and so their mean weighted by load."""
        shares = np.full(len(self.served), np.inf)
        for vehicle in self.vehicles:
            trips = self._outward(vehicle) + self.length + self._homeward(vehicle)
            stops = 1 + np.flatnonzero(np.isfinite(trips[1:]))
            filled = vehicle.loads.demand[self.task[stops]] / max(1, vehicle.loads.capacity)
            np.minimum.at(shares, self.task[stops], (vehicle.fixed_cost + vehicle.rate * trips[stops]) * filled)
        return float(shares[np.isfinite(shares)].sum()) * (1 - 1e-9)

    def stops_of(self, tasks: Sequence[int], vehicle: StreetVehicle) -> list[int] | None:
        """The directions in which the tasks, in this order, make the shortest route; ``None`` if there is no way."""
        if not len(tasks):
            return None
        distance, outward, homeward = self._distance, self._outward(vehicle), self._homeward(vehicle)
        enters, leaves, length = self._enters, self._leaves, self.length
        reach = {stop: outward[stop] + length[stop] for stop in self.stops(tasks[0])}
        steps = []
        for task in tasks[1:]:
            best = {
                stop: min((so_far + distance[leaves[last], enters[stop]], last) for last, so_far in reach.items())
                for stop in self.stops(task)
            }
            reach = {stop: so_far + length[stop] for stop, (so_far, _) in best.items()}
            steps.append(best)
        total, last = min((so_far + homeward[last], last) for last, so_far in reach.items())
        stops = [last]
        for best in reversed(steps):
            stops.append(best[stops[-1]][1])
        return stops[::-1] if total < math.inf else None

    def deadheading(self, last: int, stop: int, vehicle: StreetVehicle) -> list[int]:
        """The vertices from the end of one stop to the beginning of the next, both included."""
        origin = int(self.leaves[last]) if last else vehicle.depot
        target = int(self.enters[stop]) if stop else vehicle.end
        if target in (origin, OPEN):
            return [origin]
        if not stop:
            return follow(self._tree(target, inward=True), origin, target)
        if not last:
            return follow(self._tree(origin, inward=False), target, origin)[::-1]
        reach = float(self._distance[self._leaves[last], self._enters[stop]])
        return follow(self.roads.predecessors(np.array([origin]), reach)[0], target, origin)[::-1]

    def routing(self, tours: Sequence[Sequence[int]]) -> Routing:
        """The shortest routes that serve the given sequences of tasks."""
        label, tours = self.instance.labels, sorted(tours, key=lambda tour: (kind_of(tour), list(tour)))
        routes: list[list[Any]] = []
        walks, names = [], []
        for tour in tours:
            vehicle = self.vehicles[kind_of(tour)]
            stops = self.stops_of(tour, vehicle) or []
            routes.append([[label[self.enters[at]], label[self.leaves[at]], int(self.task[at]) + 1] for at in stops])
            walk = []
            for last, stop in pairwise([0, *stops, 0]):
                is_junction = last > 0 and self.instance.task_edges[self.task[last]] < 0
                walk += self.deadheading(last, stop, vehicle)[int(is_junction) :]
            walks.append([label[vertex] for vertex in walk])
            names.append(vehicle.name)
        return checked(self.instance, routes, walks, names if self.instance.vehicles else None)

    @cached_property
    def _distance(self) -> Floats:
        """Between the corners: the ends of the tasks and of the routes."""
        return self.roads.distances(self._corners, self.choices.budget)

    def _outward(self, vehicle: StreetVehicle) -> Floats:
        """From the depot to each stop."""
        lengths: Floats = self._distance[np.searchsorted(self._corners, vehicle.depot), self._enters]
        return lengths

    def _homeward(self, vehicle: StreetVehicle) -> Floats:
        """From each stop to the end of the route."""
        if vehicle.end == OPEN:
            return np.zeros(len(self.task))
        lengths: Floats = self._distance[self._leaves, np.searchsorted(self._corners, vehicle.end)]
        return lengths

    def _tree(self, root: int, inward: bool) -> Ints:
        if (root, inward) not in self._trees:
            tree = self.roads.successors(root) if inward else self.roads.predecessors(np.array([root]))[0]
            self._trees[root, inward] = tree
        return self._trees[root, inward]


def _vehicles(instance: CARP, length_scale: float, choices: Choices) -> tuple[list[StreetVehicle], float]:
    """The kinds of vehicle, and the master's units in one of the user's."""
    kinds = instance.kinds
    loads = Loads.each(instance.task_demand, [kind.capacity[0] for kind in kinds], choices)
    prices, scale = whole_costs(np.array([(kind.fixed_cost * length_scale, kind.distance_cost) for kind in kinds]))
    vehicles = [
        StreetVehicle(
            kind.name,
            kind.depot,
            OPEN if kind.end is None else kind.end,
            kind.count,
            own,
            fixed_cost,
            rate,
            kind.max_distance * length_scale,
        )
        for kind, own, (fixed_cost, rate) in zip(kinds, loads, prices.tolist(), strict=True)
    ]
    return vehicles, scale * length_scale
