"""Upper bounds from PyVRP's iterated local search."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyvrp

from bnp.master.kinds import Tour, kind_of
from bnp.master.model.resources.length import Length
from bnp.master.model.resources.times import Times
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats, Ints

_TYPICAL_COST = 3_000  # PyVRP's penalties suit numbers of about this size
_LARGEST_LIMIT = 10**6
_LARGEST = 10**8
_NO_ROAD = 10**12
_ITERATION_EFFORT = 20_000


@dataclass(frozen=True)
class PyVrpSearch:
    """A task with several stops is a group of clients, of which one is visited.

    Each kind has a depot and a profile of its own, whose distances are its costs. So a longest length can only be a
    duration, and is not seen beside times; neither is a least number of routes. The engine tests what it is given.
    """

    model: RoutingModel

    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        if not self._kinds or not self.model.activities.num_tasks:
            return None
        data, left = self._data, iter(range(effort // _ITERATION_EFFORT))

        def stop(best_cost: float) -> bool:
            return next(left, None) is None or budget.spent

        routes = []
        for index, kind in enumerate(self._kinds):
            own = sorted((tour for tour in start if tour and kind_of(tour) == kind), key=len, reverse=True)
            for tour in own[: data.vehicle_type(index).num_available]:
                route = self.model.route(tour, self.model.vehicle_types[kind])
                routes.append(pyvrp.Route(data, [at - 1 for at in route], index))
        first = pyvrp.Solution(data, routes) if routes else None
        if budget.spent:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            best = pyvrp.solve(data, stop, seed % 2**31, collect_stats=False, initial_solution=first).best
        if not best.is_feasible() or best.distance() >= _NO_ROAD:
            return None
        task = self.model.activities.task[1:].tolist()
        return [
            Tour((task[at.idx] for at in route if at.is_client()), self._kinds[route.vehicle_type()])
            for route in best.routes()
        ]

    @cached_property
    def _kinds(self) -> list[int]:
        return [index for index, kind in enumerate(self.model.vehicle_types) if kind.fleet.maximum != 0]

    @cached_property
    def _data(self) -> pyvrp.ProblemData:
        """Costs are rounded; loads and times are rounded to the safe side."""
        stops, kinds = self.model.activities, [self.model.vehicle_types[kind] for kind in self._kinds]
        costs = [_costs(stops.task, kind) for kind in kinds]
        legs = np.concatenate([each[0] for each in costs])
        legs = legs[np.isfinite(legs) & (legs > 0)]
        scale = _TYPICAL_COST / float(np.median(legs)) if len(legs) else 1.0
        capacities = np.array([[load.coarse()[1] for load in kind.loads] for kind in kinds], dtype=np.int64)
        demand = np.array([load.coarse()[0] for load in kinds[0].loads], dtype=np.int64).reshape(-1, stops.num_tasks).T
        units = 1 + capacities.max(axis=0) // _LARGEST_LIMIT
        clocks = [_Clock.of(kind) for kind in kinds]
        tick = 1 + max(clock.horizon for clock in clocks) // _LARGEST_LIMIT

        vehicles = []
        for index, (kind, clock) in enumerate(zip(kinds, clocks, strict=True)):
            early, late = clock.windows(tick)
            vehicles.append(
                pyvrp.VehicleType(
                    _enough(self.model, kind),
                    (capacities[index] // units).tolist(),
                    index,
                    index,
                    round(kind.fixed_cost * scale),
                    tw_early=int(early[0]),
                    tw_late=int(late[0]),
                    shift_duration=clock.longest // tick,
                    profile=index,
                )
            )
        activity_at = np.append(np.zeros(len(kinds), dtype=np.int64), np.arange(1, len(stops.task)))

        def matrix(values: Floats | Ints) -> Any:  # the stubs ask for an array type that does not exist
            square = values[np.ix_(activity_at, activity_at)].astype(np.int64)
            np.fill_diagonal(square, 0)
            return square

        prize, ways = stops.prize * scale, np.bincount(stops.task[1:])
        group = np.cumsum(ways > 1) - 1
        windows = np.array([clock.windows(tick) for clock in clocks])
        early, late = windows[:, 0].min(axis=0).tolist(), windows[:, 1].max(axis=0).tolist()
        clients = [
            pyvrp.Client(
                len(kinds) + stop - 1,
                (-(-demand[task] // units)).tolist(),
                tw_early=early[stop],
                tw_late=late[stop],
                prize=round(prize[task]) if prize[task] < np.inf else 0,
                required=bool(ways[task] == 1 and prize[task] == np.inf),
                group=int(group[task]) if ways[task] > 1 else None,
            )
            for stop, task in enumerate(stops.task[1:].tolist(), 1)
        ]
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in activity_at],
            clients,
            [pyvrp.Depot(index) for index in range(len(kinds))],
            vehicles,
            [matrix(np.where(np.isfinite(c), np.minimum(np.rint(c * scale), _LARGEST), _NO_ROAD)) for c in costs],
            [matrix(np.minimum(-(-clock.trip // tick), _LARGEST)) for clock in clocks],
            [
                pyvrp.ClientGroup(np.flatnonzero(stops.task[1:] == task).tolist(), bool(prize[task] == np.inf))
                for task in np.flatnonzero(ways > 1)
            ],
        )


@dataclass(frozen=True)
class _Clock:
    """A kind's times, or else its lengths as times, or else none that pass."""

    trip: Ints
    ready: Ints
    due: Ints
    longest: int

    @staticmethod
    def of(kind: VehicleType) -> "_Clock":
        for times in (each for each in kind.resources if isinstance(each, Times)):
            longest = int(times.due[0]) if times.longest is None else times.longest
            return _Clock(times.trip, times.ready, times.due, longest)
        zeros = np.zeros(kind.cost.shape, dtype=np.int64)
        length = next((each for each in kind.resources if isinstance(each, Length)), Length(zeros, 0))
        return _Clock(length.trip, zeros[0], zeros[0] + length.longest, length.longest)

    @property
    def horizon(self) -> int:
        return int(self.due.max())

    def windows(self, tick: int) -> tuple[Ints, Ints]:
        return np.minimum(-(-self.ready // tick), self.due // tick), self.due // tick


def _costs(task: Ints, kind: VehicleType) -> Floats:
    return kind.cost if kind.serves is None else np.where(np.append(kind.serves, True)[task], kind.cost, np.inf)


def _enough(model: RoutingModel, kind: VehicleType) -> int:
    """How many vehicles of a type PyVRP gets; idle ones slow it down."""
    tasks = model.activities.num_tasks
    full = max((sum(load.demand.tolist()) // max(1, load.capacity) for load in kind.loads), default=0)
    enough = tasks if len(kind.resources) > len(kind.loads) else max(2 * full + 4, model.fleet.minimum)
    return max(1, min(most for most in (tasks, enough, kind.fleet.maximum, model.fleet.maximum) if most is not None))
