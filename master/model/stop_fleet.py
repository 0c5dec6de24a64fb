"""A fleet on networks of stops: from each kind's rules, in the user's units, to the kinds of a master."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.instances import Fleet, Vehicle
from bnp.master.choices import Choices
from bnp.master.cuts.capacity import CapacityCuts
from bnp.master.cuts.counts import CountCuts
from bnp.master.kinds import Kind
from bnp.master.local_search import StopKind, Stops
from bnp.master.model.stops import StopNetwork
from bnp.master.model.units import Length, Loads, whole_costs, with_least
from bnp.master.model.windows import Times
from bnp.master.protocols import Separator
from bnp.master.trips import Trips
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Driver:
    """A kind of vehicle with the stops as it sees them: row 0 leaves its start, and column 0 reaches its end.

    Attributes:
        vehicle: For its count, capacities, costs and longest distance.
        distance: Stops by stops; infinite where it may not drive, which also keeps it from stops that are not its own.
        times: Its windows, hours and longest duration.
    """

    vehicle: Vehicle
    distance: Floats
    times: Times | None = None


class StopFleet:
    """
    Args:
        task, opposite: As for ``StopNetwork``. Each kind's distances are tested for that symmetry.
        demand: Tasks by loads.
        prize: What it costs to leave each task out; infinite if it must be done, as by default all must.

    Attributes:
        networks: One for each driver. Those with the same rules have the same one, and can share their pricing.
        kinds: One for each driver, and then one for leaving tasks out, if any may be. Their ``assemble`` takes each
            task's first stop.
        scale: Their costs in one unit of the user's.
        prize: In those units.
        fleet: The given one, with at least the vehicles that the demand needs.
        stops: The problem for a local search.
    """

    def __init__(
        self,
        task: Ints,
        demand: Floats,
        drivers: Sequence[Driver],
        fleet: Fleet,
        choices: Choices,
        *,
        opposite: Ints | None = None,
        prize: Floats | None = None,
    ) -> None:
        self._task, self._drivers = task, drivers
        self._loads = _loads(demand, [driver.vehicle for driver in drivers], choices)
        rules = [_Rules.of(driver, loads, opposite) for driver, loads in zip(drivers, self._loads, strict=True)]
        self.networks: list[StopNetwork] = []
        for each in rules:
            twins = (network for other, network in zip(rules, self.networks, strict=False) if other.are_like(each))
            self.networks.append(next(twins, None) or each.network(task))
        self.notes = list(dict.fromkeys(note for each in rules for note in each.notes))

        prize = np.full(len(demand), math.inf) if prize is None else prize
        trip_costs, fixed_costs, self.prize, self.scale = _whole_costs(drivers, prize)
        self.kinds = [
            Kind(
                stops.network,
                costs[stops.tail, stops.head] + fixed * (stops.tail == 0),
                Fleet(0, driver.vehicle.count),
                partial(_assemble, stops, np.searchsorted(task, np.arange(len(demand))).tolist()),
            )
            for driver, stops, costs, fixed in zip(drivers, self.networks, trip_costs, fixed_costs, strict=True)
        ]
        if np.isfinite(prize).any():
            self.kinds.append(Kind.left_out(self.prize))
        self.trips = Trips.of([kind.network for kind in self.kinds])
        self.fleet = with_least(fleet, self._vehicles_needed(), choices)

        largest = self._largest()
        self.stops = Stops(
            task,
            np.column_stack([load.coarse()[0] for load in largest]),
            [
                each.for_search(task, stops, costs, fixed, kind.fleet)
                for each, stops, costs, fixed, kind in zip(
                    rules, self.networks, trip_costs, fixed_costs, self.kinds, strict=False
                )
            ],
            self.fleet,
            self.prize if np.isfinite(prize).any() else None,
        )

    def capacity_cuts(self) -> list[Separator]:
        """For each load. A task that is left out counts as an entry, so none may count as more than a vehicle."""
        on_sets = [
            CapacityCuts(self.trips, replace(load, demand=np.minimum(load.demand, load.capacity)))
            for load in self._largest()
        ]
        return [*on_sets, *self.count_cuts()]

    def count_cuts(self) -> list[CountCuts]:
        """For each load in which the kinds' capacities differ."""
        firsts = np.cumsum([0, *(len(stops.tail) for stops in self.networks)])
        ends = [
            first + np.flatnonzero((stops.tail == 0) | (stops.head == 0))
            for first, stops in zip(firsts, self.networks, strict=False)
        ]
        counts = [len(self.prize) if each.vehicle.count is None else each.vehicle.count for each in self._drivers]
        return [
            CountCuts(ends, by_kind, counts, np.flatnonzero(np.isinf(self.prize)))
            for by_kind in zip(*self._loads, strict=True)
            if len({load.capacity for load in by_kind}) > 1
        ]

    def least_cost(self) -> float:
        """Each task is reached by its cheapest arc or is left out, and each route takes the cheapest arc home."""
        cheapest = np.full(len(self.prize) + 1, math.inf)
        for stops, kind in zip(self.networks, self.kinds, strict=False):
            np.minimum.at(cheapest, stops.head_task, kind.costs)
        cheapest[1:] = np.minimum(cheapest[1:], self.prize)
        cheapest[np.isinf(cheapest)] = 0
        routes = max(self.fleet.minimum, int(np.isinf(self.prize).any()))
        return float(cheapest[1:].sum() + cheapest[0] * routes)

    def radial_bound(self) -> float:
        """A route costs at least the way to any of its stops and back, and so their mean weighted by any one load."""
        shares = np.tile(self.prize, (len(self._loads[0]), 1))
        for stops, kind, loads in zip(self.networks, self.kinds, self._loads, strict=False):
            graph = csr_array(
                (kind.costs, (stops.tail.astype(np.int32), stops.head.astype(np.int32))), shape=(len(self._task),) * 2
            )
            round_trip = (dijkstra(graph, True, [0]) + dijkstra(graph.T, True, [0]))[0]
            reached = np.flatnonzero(np.isfinite(round_trip))[1:]
            tasks = self._task[reached]
            for share, load in zip(shares, loads, strict=True):
                np.minimum.at(share, tasks, round_trip[reached] * (load.demand[tasks] / max(1, load.capacity)))
        return float(np.where(np.isfinite(shares), shares, 0).sum(axis=1).max())

    def _largest(self) -> list[Loads]:
        return [max(by_kind, key=lambda load: load.capacity) for by_kind in zip(*self._loads, strict=True)]

    def _vehicles_needed(self) -> int:
        """For the tasks that must be done, taking the largest vehicles first."""
        counts, most = [driver.vehicle.count for driver in self._drivers], 0
        for by_kind in zip(*self._loads, strict=True):
            left, needed = sum(by_kind[0].demand[np.isinf(self.prize)].tolist()), 0
            for load, count in sorted(zip(by_kind, counts, strict=True), key=lambda each: -each[0].capacity):
                enough = max(0, -(-left // max(1, load.capacity)))
                used = enough if count is None else min(enough, count)
                left, needed = left - used * load.capacity, needed + used
            most = max(most, needed)
        return most


@dataclass(frozen=True, eq=False)
class _Rules:
    """What decides which routes a kind can drive, in whole numbers."""

    allowed: Bools
    loads: Sequence[Loads]
    distance: Length | None
    times: Times | None
    clock: Times | Length | None
    opposite: Ints | None
    notes: list[str]

    @staticmethod
    def of(driver: Driver, loads: Sequence[Loads], opposite: Ints | None) -> "_Rules":
        matrix, longest, times = driver.distance, driver.vehicle.max_distance, driver.times
        distance = Length.of(matrix, longest) if longest < math.inf else None
        notes = [note for part in (*loads, times, distance) if part for note in part.notes]
        if opposite is not None and not np.array_equal(matrix, matrix[np.ix_(opposite, opposite)].T):
            opposite = None
        clock = times.simplest() if times else None
        if isinstance(clock, Length) and not clock.can_bind:
            clock = None
        if distance and not distance.can_bind:
            distance = None
        return _Rules(np.isfinite(matrix), loads, distance, times if clock else None, clock, opposite, notes)

    def are_like(self, other: "_Rules") -> bool:
        return _equal(
            [self.allowed, self.opposite, self.distance, self.clock, *self.loads],
            [other.allowed, other.opposite, other.distance, other.clock, *other.loads],
        )

    def network(self, task: Ints) -> StopNetwork:
        """Loads that cannot bind are left out, but for one: it makes every path finite."""
        return StopNetwork(
            task,
            [load for load in self.loads if load.can_bind] or self.loads[:1],
            self.clock if isinstance(self.clock, Times) else None,
            self.opposite,
            allowed=self.allowed,
            lengths=[part for part in (self.distance, self.clock) if isinstance(part, Length)],
        )

    def for_search(self, task: Ints, stops: StopNetwork, costs: Floats, fixed_cost: float, fleet: Fleet) -> StopKind:
        longest = self.times.longest if self.times else None
        serves = np.bincount(task[1:], stops.is_visited[1:]) > 0
        return StopKind(
            costs,
            [load.coarse()[1] for load in self.loads],
            fleet,
            fixed_cost,
            serves=None if serves.all() else serves,
            times=stops.times if stops.times and longest is None else self.times,
            longest_duration=longest,
            length=self.distance.trip if self.distance else None,
            longest_length=self.distance.longest if self.distance else None,
        )


def _loads(demand: Floats, vehicles: Sequence[Vehicle], choices: Choices) -> list[list[Loads]]:
    """Kinds by loads. Without any demand, one load counts the tasks."""
    by_load = [
        Loads.each(column, [vehicle.capacity[load] for vehicle in vehicles], choices)
        for load, column in enumerate(demand.T)
        if column.any()
    ] or [Loads.each(np.zeros(len(demand)), [math.inf] * len(vehicles), choices)]
    return [list(loads) for loads in zip(*by_load, strict=True)]


def _whole_costs(drivers: Sequence[Driver], prize: Floats) -> tuple[list[Floats], list[float], Floats, float]:
    """Each kind's costs of trips, the fixed costs, the prizes, and the one scale that makes them whole if any does."""
    parts = [np.array([driver.vehicle.fixed_cost for driver in drivers]), prize]
    for driver in drivers:
        costs = driver.distance.flatten()
        costs[np.isfinite(costs)] *= driver.vehicle.distance_cost
        parts.append(costs)
    whole, scale = whole_costs(np.concatenate(parts))
    fixed, prize, *trips = np.split(whole, np.cumsum([len(part) for part in parts[:-1]]))
    return [costs.reshape(drivers[0].distance.shape) for costs in trips], fixed.tolist(), prize, scale


def _assemble(stops: StopNetwork, first_stop: Sequence[int], tasks: Sequence[int]) -> Path | None:
    return stops.path([first_stop[task] for task in tasks])


def _equal(ones: Sequence[object], others: Sequence[object]) -> bool:
    """Compares numbers, arrays and the dataclasses that hold them, place by place."""
    return all(
        type(one) is type(other)
        and (
            _equal([*vars(one).values()], [*vars(other).values()])
            if isinstance(one, Loads | Length | Times)
            else np.array_equal(np.asarray(one), np.asarray(other))
        )
        for one, other in zip(ones, others, strict=True)
    )
