"""The fleet mixes that a solution below a given cost can have: how many routes of each vehicle type it drives.

A mix must carry the demand, and costs at least its fixed costs plus a bound on the driving.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from operator import mul

import numpy as np

from bnp.instances import Fleet
from bnp.master.kinds import Kind
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.protocols import LocalSearch, Mix
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats

_MOST_STEPS = 2_000  # of the listing, which then gives up
_MOST_TASKS, _MOST_TYPES = 250, 8  # beyond, the mixes are too many, and too slow to list


class FleetMixes:
    """For dense networks with one activity for each task.

    Args:
        search: Makes a local search for the model with these counts and fixed costs.
    """

    def __init__(
        self, model: RoutingModel, kinds: Sequence[Kind], search: Callable[[Sequence[int]], LocalSearch], budget: Budget
    ) -> None:
        self._model, self._kinds, self._budget = model, kinds[: len(model.vehicle_types)], budget
        self.search, self.fixed_costs = search, [each.fixed_cost for each in model.vehicle_types]
        self._demands = [sum(by_type[0].demand[model.activities.is_required].tolist()) for by_type in model.loads]
        self._rooms = [[load.capacity for load in by_type] for by_type in model.loads]

    def by_fixed_cost(self, cutoff: float) -> Iterator[Mix | None]:
        """A best-first search, which reaches each mix once by adding its vehicles in the order of their types."""
        fleet, tasks = self._model.fleet, self._model.activities.num_tasks
        most = [_most(each.fleet) if each.network.num_arcs else 0 for each in self._kinds]
        queue = [(0.0, (0,) * len(most), 0)]
        for _ in range(_MOST_STEPS):
            if not queue:
                return
            fixed, counts, last = heapq.heappop(queue)
            is_enough = sum(counts) >= fleet.minimum and max(self._uncarried(counts), default=0) <= 0
            if is_enough and (bound := fixed + self._least_driving(counts)) <= cutoff and bound < math.inf:
                yield Mix(counts, bound)
            for index in range(last, len(most)) if sum(counts) < min(tasks, _most(fleet)) else ():
                more = (*counts[:index], counts[index] + 1, *counts[index + 1 :])
                if (
                    more[index] <= most[index]
                    and (least := self._least_fixed(more, index)) + self._least_legs <= cutoff
                ):
                    heapq.heappush(queue, (least, more, index))
        yield None

    def _uncarried(self, counts: Sequence[int]) -> list[int]:
        """For each load, the demand less the room."""
        return [demand - sum(map(mul, counts, rooms)) for demand, rooms in zip(self._demands, self._rooms, strict=True)]

    def _least_fixed(self, counts: Sequence[int], first: int) -> float:
        """With fractions of further vehicles, of the types from ``first`` on, for what these cannot carry."""
        costs, further = self.fixed_costs, 0.0
        for left, rooms in zip(self._uncarried(counts), self._rooms, strict=True):
            each = (cost * (left / room) for cost, room in zip(costs[first:], rooms[first:], strict=True) if room)
            further = max(further, min(each, default=math.inf) if left > 0 else 0)
        return float(sum(map(mul, counts, costs))) + further

    @cached_property
    def _legs(self) -> list[Floats]:
        """For each type, activities by activities: the cost of each arc that its network has."""
        matrices = []
        for vehicle, kind in zip(self._model.vehicle_types, self._kinds, strict=True):
            tail, head = kind.network.tail, kind.network.head % kind.network.sink
            matrices.append(legs := np.full(vehicle.cost.shape, math.inf))
            legs[tail, head] = vehicle.cost[tail, head]
        return matrices

    @cached_property
    def _least_legs(self) -> float:
        """With any mix, each task is reached by some leg, or left out."""
        into = np.min([legs.min(axis=0) for legs in self._legs], axis=0)
        return float(np.minimum(into[1:], self._model.activities.prize).sum())

    def _least_driving(self, counts: tuple[int, ...]) -> float:
        """Each task and each vehicle gets a successor, and a task that is its own is left out.

        The bound is that of reducing this assignment problem's rows and columns (Little et al. 1963).
        """
        self._budget.check()
        tasks, routes = self._model.activities.num_tasks, [k for k, n in enumerate(counts) for _ in range(n)]
        costs = np.full((tasks + len(routes),) * 2, math.inf)
        for index, kind in enumerate(routes, tasks):
            costs[index, :tasks], costs[:tasks, index] = self._legs[kind][0, 1:], self._legs[kind][1:, 0]
        for kind in set(routes):
            np.minimum(costs[:tasks, :tasks], self._legs[kind][1:, 1:], out=costs[:tasks, :tasks])
        np.fill_diagonal(costs[:tasks, :tasks], self._model.activities.prize)
        into = costs.min(axis=0, initial=math.inf)
        return (
            math.inf if np.isinf(into).any() else float(into.sum() + (costs - into).min(axis=1, initial=math.inf).sum())
        )


@assumes(Assumption.ADDITIVE_LOAD | Assumption.COSTS_ON_LEGS | Assumption.ONE_TRIP, otherwise=None)
def fleet_mixes(
    model: RoutingModel,
    kinds: Sequence[Kind],
    searched: Sequence[VehicleType],
    search: Callable[[RoutingModel], LocalSearch],
    budget: Budget,
) -> FleetMixes | None:
    """Where vehicles have fixed costs. ``searched`` has the vehicle types as a local search should see them."""

    def search_with(counts: Sequence[int]) -> LocalSearch:
        types = zip(searched, counts, strict=True)
        paid = [replace(each, fleet=Fleet(0, count), fixed_cost=0.0) for each, count in types]
        return search(replace(model, vehicle_types=paid))

    is_small = model.activities.num_tasks <= _MOST_TASKS and len(searched) <= _MOST_TYPES
    if not (is_small and any(each.fixed_cost for each in searched)):
        return None
    return FleetMixes(model, kinds, search_with, budget)


def _most(fleet: Fleet) -> float:
    return math.inf if fleet.maximum is None else fleet.maximum
