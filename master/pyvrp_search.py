"""Upper bounds from PyVRP's iterated local search."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import pyvrp

from bnp.master.stops import Stops
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Ints

_TYPICAL_COST = 3_000  # PyVRP's penalties suit numbers of about this size
_LARGEST = 10**8
_ITERATION_EFFORT = 20_000


@dataclass(frozen=True)
class PyVrpSearch:
    """A task with several stops is a group of clients, of which one is visited."""

    stops: Stops

    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        data, left = self._data, iter(range(effort // _ITERATION_EFFORT))

        def stop(best_cost: float) -> bool:
            return next(left, None) is None or budget.spent

        longest = sorted(start, key=len, reverse=True)[: data.num_vehicles]
        routes = [[at - 1 for at in self.stops.stops_of(tasks)] for tasks in longest]
        first = pyvrp.Solution(data, routes) if routes else None
        if budget.spent:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            best = pyvrp.solve(data, stop, seed % 2**31, collect_stats=False, initial_solution=first).best
        if not best.is_feasible():
            return None
        return [[int(self.stops.task[at.idx + 1]) for at in route if at.is_client()] for route in best.routes()]

    @cached_property
    def _data(self) -> pyvrp.ProblemData:
        """Costs are rounded; loads and times are rounded to the safe side."""
        stops = self.stops
        typical = float(np.median(stops.distance[0])) or float(stops.distance.max()) or 1.0
        distance = np.minimum(np.rint(stops.distance * (_TYPICAL_COST / typical)), _LARGEST).astype(np.int64)
        np.fill_diagonal(distance, 0)
        demand, capacity = _coarser(stops.loads.demand, stops.loads.capacity), stops.loads.capacity
        capacity //= _divisor(capacity)

        duration, ready, due = np.zeros_like(distance), [0] * len(distance), [_LARGEST] * len(distance)
        if stops.times is not None:
            horizon = int(stops.times.due.max())
            duration = np.minimum(_coarser(stops.times.trip, horizon), _LARGEST)
            np.fill_diagonal(duration, 0)
            due = (stops.times.due // _divisor(horizon)).tolist()
            ready = np.minimum(_coarser(stops.times.ready, horizon), due).tolist()

        tasks = stops.task[1:].tolist()
        grouped = len(tasks) > len(demand)
        members: list[list[int]] = [[] for _ in demand]
        clients = []
        for client, task in enumerate(tasks):
            members[task].append(client)
            clients.append(
                pyvrp.Client(
                    client + 1,
                    [int(demand[task])],
                    tw_early=ready[client + 1],
                    tw_late=due[client + 1],
                    required=not grouped,
                    group=task if grouped else None,
                )
            )
        enough = len(demand) if stops.times else 2 * stops.loads.vehicles_for() + 2
        vehicles = max(1, min(stops.fleet.maximum or enough, max(enough, stops.fleet.minimum), len(demand)))
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in distance],
            clients,
            [pyvrp.Depot(0, ready[0], due[0])],
            [pyvrp.VehicleType(vehicles, [capacity], tw_early=ready[0], tw_late=due[0])],
            [cast(Any, distance)],  # the stubs ask for an array type that does not exist
            [cast(Any, duration)],
            [pyvrp.ClientGroup(group) for group in members] if grouped else [],
        )


def _divisor(limit: int) -> int:
    return 1 + limit // 10**6


def _coarser(values: Ints, limit: int) -> Ints:
    return -(-values // _divisor(limit))
