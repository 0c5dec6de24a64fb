"""A street problem in the master's units: its routing model, and the roads beneath it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from bnp.instances import CARP, Fleet, Vehicle
from bnp.master.checked import checked
from bnp.master.choices import Choices
from bnp.master.kinds import kind_of
from bnp.master.model.activities import Activities
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.bounds import radial_bound, with_least
from bnp.master.model.resources.length import Distance
from bnp.master.model.resources.load import Load, loads_of
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.model.units import make_whole
from bnp.master.protocols import Routing
from bnp.master.streets.roads import Roads, follow
from bnp.pricing.ragged import Floats, Ints

WALKS = Assumption.CLOSED_WALKS | Assumption.EVERY_TASK_DONE
"""What counting the crossings of a border rests on."""


class Streets:
    """The compiler from a ``CARP`` to the routing model. Its activities, the *stops*, are tasks in one direction.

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
        longest: The longest distance of each vehicle type.
        returns: Rows of a last vertex, a depot and a kind. Such a *return* makes any route of the kind a closed walk.
    """

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self.instance, self.choices, self.num_vertices = instance, choices, instance.num_vertices
        lengths, kinds = instance.directed_cost.copy(), instance.kinds
        length_scale = make_whole(lengths)
        self.roads = Roads(self.num_vertices, instance.edges, lengths)
        self.depots = np.unique([kind.depot for kind in kinds])
        self.longest = [kind.max_distance * length_scale for kind in kinds]

        self.served = instance.task_ends
        self.parity = np.bincount(self.served.ravel(), minlength=self.num_vertices) % 2
        ways = np.concatenate([lengths[instance.required], np.zeros((len(instance.junctions), 2))])
        is_loop, self._least_length = self.served[:, 0] == self.served[:, 1], ways.min(axis=1)
        ways[is_loop, 0], ways[is_loop, 1] = self._least_length[is_loop], np.inf
        task, way = np.nonzero(np.isfinite(ways))
        self.task, self.length = np.append(-1, task), np.append(0.0, ways[task, way])
        self.first_stop = np.searchsorted(self.task, np.arange(len(ways) + 1))
        self.enters = np.append(kinds[0].depot, self.served[task, way])
        self.leaves = np.append(kinds[0].depot, self.served[task, 1 - way])
        self.opposite = np.append(0, self.first_stop[task + 1] - 1 - way)
        self.is_symmetric = self.roads.is_symmetric and np.array_equal(*ways[~is_loop].T)

        self.returns = np.array(
            [
                (last, kind.depot, index)
                for index, kind in enumerate(kinds)
                for last in (np.unique(self.leaves[1:]).tolist() if kind.end is None else [kind.end])
            ]
        )
        self._corners = np.unique(np.concatenate([self.served.ravel(), self.returns[:, :2].ravel()]))
        self._enters, self._leaves = np.searchsorted(self._corners, [self.enters, self.leaves])
        self._distance = self.roads.distances(self._corners, choices.budget)
        self._trees: dict[tuple[int, bool], Ints] = {}

        prices = np.array([(kind.fixed_cost * length_scale, kind.distance_cost) for kind in kinds])
        scale = make_whole(prices) * length_scale
        self.least_rate = float(prices[:, 1].min())
        self.service_cost = self.least_rate * float(self._least_length.sum())
        loads = loads_of(instance.task_demand[:, None], kinds, choices)
        self.vehicles = list(map(self._vehicle_type, kinds, loads, self.longest, *prices.T.tolist()))
        self.activities = Activities(self.task, np.full(len(ways), math.inf), self.opposite)
        model = RoutingModel(self.activities, self.vehicles, instance.fleet, scale)
        self.granted, self.measures = model.granted, [*model.largest_loads()]
        if self.measures and max(self.longest) < math.inf:
            self.measures += Load.each(self._least_length, [max(self.longest)], choices)
        needed = max((each.vehicles_for() for each in self.measures), default=0)
        self.fleet = Fleet(1, 1) if self.is_postman else with_least(instance.fleet, needed, choices)
        self.model = replace(model, fleet=self.fleet)

    @cached_property
    @assumes(WALKS | Assumption.COSTS_ON_LEGS | Assumption.NO_LIMIT_BUT_DISTANCE, otherwise=False)
    def is_postman(self) -> bool:
        """Whether one vehicle of one type does it all, and the choices do not ask to keep its capacity all the same."""
        vehicle, fleet, choices = self.vehicles[0], self.instance.fleet, self.choices
        counts = fleet.maximum, vehicle.fleet.maximum
        if len(self.vehicles) > 1 or fleet.minimum > 1 or 0 in counts:
            return False
        is_alone = 1 in counts or (vehicle.is_closed and self.longest[0] == math.inf)
        has_capacity = self.instance.kinds[0].capacity[0] < math.inf
        return is_alone and (not has_capacity or ("odd" in choices.cuts and not choices.keep_capacity))

    @cached_property
    def optional_roads(self) -> Ints:
        """The ends of the edges along which there is no task."""
        ends, served = self.roads.ends, np.sort(self.served, axis=1)
        optional: Ints = ends[~np.isin(ends @ [self.num_vertices, 1], served @ [self.num_vertices, 1])]
        return optional

    def vehicles_for(self, tasks: Ints) -> int:
        """How many routes at least serve some of these tasks. No route is empty."""
        beyond_the_rest = self.fleet.minimum - (len(self.served) - len(tasks))
        return max(min(1, len(tasks)), beyond_the_rest, *(each.vehicles_for(tasks) for each in self.measures))

    def returns_from(self, lasts: Ints, kind: int) -> Ints:
        """The rows of ``returns`` of this kind's returns from these vertices."""
        own = np.flatnonzero(self.returns[:, 2] == kind)
        rows: Ints = own[np.searchsorted(self.returns[own, 0], lasts)]
        return rows

    def surcharge(self, rate: float) -> Floats:
        """What each stop costs at this rate, beyond its part of ``service_cost``."""
        extra: Floats = rate * self.length - self.least_rate * np.append(self._least_length, 0)[self.task]
        return extra

    def trip_costs(self, vehicle: Vehicle | VehicleType, rate: float) -> Floats:
        """Stops by stops. Their sum along a route is its cost, but for its fixed cost and ``service_cost``."""
        costs = self._deadheading_lengths(vehicle)
        np.multiply(costs, rate, out=costs, where=np.isfinite(costs))
        surcharge = self.surcharge(rate)
        return self._folded(costs, surcharge) if surcharge.any() else costs

    def corner(self, vertices: Ints) -> Ints:
        """The indices of these vertices among the *corners*: those at which a task or a route begins or ends."""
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
        """No detour by other tasks is cheaper than the shortest paths to a task and back."""
        round_trips = (each.fixed_cost + each.cost[0] + each.cost[:, 0] for each in self.vehicles)
        return radial_bound(self.model, round_trips) * (1 - 1e-9)

    def route(self, tasks: Sequence[int], vehicle: VehicleType) -> list[int]:
        """The stops that make the shortest route of the tasks in this order. It is the cheapest too, at any rate."""
        distance, outward, homeward = self._distance.item, self._outward(vehicle).item, self._homeward(vehicle).item
        enters, leaves, length = self._enters.item, self._leaves.item, self.length.item

        def leg(last: int, stop: int) -> float:
            way = distance(leaves(last), enters(stop)) if last and stop else outward(stop) if stop else homeward(last)
            return float(way + length(stop))

        return self.activities.route(tasks, leg)

    def deadheading(self, last: int, stop: int, vehicle: VehicleType) -> list[int]:
        """The vertices from the end of one stop to the beginning of the next, both included."""
        origin = int(self.leaves[last]) if last else vehicle.depot
        target = int(self.enters[stop]) if stop else vehicle.end
        if target is None or target == origin:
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
            stops = self.route(tour, vehicle)
            routes.append([[label[self.enters[at]], label[self.leaves[at]], int(self.task[at]) + 1] for at in stops])
            walk = []
            for last, stop in pairwise([0, *stops, 0]):
                is_junction = last > 0 and self.instance.task_edges[self.task[last]] < 0
                walk += self.deadheading(last, stop, vehicle)[int(is_junction) :]
            walks.append([label[vertex] for vertex in walk])
            names.append(self.instance.kinds[kind_of(tour)].name)
        return checked(self.instance, routes, walks, names if self.instance.vehicles else None)

    def _vehicle_type(
        self, kind: Vehicle, loads: Sequence[Load], longest: float, fixed_cost: float, rate: float
    ) -> VehicleType:
        self.choices.budget.check()
        cost = self.trip_costs(kind, rate)
        cost += self.least_rate * np.append(self._least_length, 0)[self.task]
        is_limited = longest < math.inf
        limits = (
            [Distance.of(self._folded(self._deadheading_lengths(kind), self.length), longest)] if is_limited else []
        )
        return VehicleType(
            cost,
            [*loads, *limits],
            Fleet(0, kind.count),
            fixed_cost,
            self.is_symmetric and kind.depot == kind.end,
            depot=kind.depot,
            end=kind.end,
            rate=rate,
            group=(kind.depot, kind.end, longest),
        )

    def _deadheading_lengths(self, vehicle: Vehicle | VehicleType) -> Floats:
        """From the end of each stop to the beginning of each other; infinite where there is no way."""
        lengths: Floats = self._distance[np.ix_(self._leaves, self._enters)]
        lengths[0], lengths[:, 0] = self._outward(vehicle), self._homeward(vehicle)
        return lengths

    def _folded(self, trips: Floats, at_stops: Floats) -> Floats:
        """Adds to the trips a value of each stop, at its task's first end, so that symmetric data stay so."""
        is_turned = self.opposite < np.arange(len(self.task))
        trips += np.where(is_turned, 0, at_stops)
        trips += np.where(is_turned, at_stops, 0)[:, None]
        return trips

    def _outward(self, vehicle: Vehicle | VehicleType) -> Floats:
        """From the depot to each stop."""
        lengths: Floats = self._distance[np.searchsorted(self._corners, vehicle.depot), self._enters]
        return lengths

    def _homeward(self, vehicle: Vehicle | VehicleType) -> Floats:
        """From each stop to the end of the route."""
        if vehicle.end is None:
            return np.zeros(len(self.task))
        lengths: Floats = self._distance[self._leaves, np.searchsorted(self._corners, vehicle.end)]
        return lengths

    def _tree(self, root: int, inward: bool) -> Ints:
        if (root, inward) not in self._trees:
            tree = self.roads.successors(root) if inward else self.roads.predecessors(np.array([root]))[0]
            self._trees[root, inward] = tree
        return self._trees[root, inward]
