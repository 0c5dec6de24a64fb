"""Optima for any fleet, by trying every order of customers with every kind and every whole departure time.

It reads only the instance, whose times must be whole numbers, and shares no code with the solver or the checker.
"""

import math
from collections.abc import Iterator

import numpy as np

from bnp import VRP, Vehicle

_LAST_DEPARTURE = 200  # all windows of the tests are open by then, so no later start saves any waiting


def fleet_optimum(instance: VRP) -> float | None:
    """``None`` if there is no solution."""
    routes = [
        [(route, cost) for route, cost in feasible_routes(instance, kind)] if kind.count != 0 else []
        for kind in instance.kinds
    ]
    return best_plan(instance, routes, instance.prizes[instance.num_depots :].tolist())


def best_plan(instance: VRP, routes: list[list[tuple[tuple[int, ...], float]]], prizes: list[float]) -> float | None:
    """The least sum of values, given those of each kind's routes and of leaving each customer out."""
    size = instance.num_tasks
    sets = np.arange(1 << size)
    table = np.full((1 << size, size + 1), math.inf)  # by customers served and number of routes
    table[0, 0] = 0
    for kind, own in zip(instance.kinds, routes, strict=True):
        cheapest: dict[int, float] = {}
        for route, value in own:
            served = sum(1 << customer - instance.num_depots for customer in route)
            cheapest[served] = min(value, cheapest.get(served, math.inf))
        for _ in range(size if kind.count is None else min(size, kind.count)):
            before = table.copy()
            for served, value in cheapest.items():
                others = sets[sets & served == 0]
                table[others | served, 1:] = np.minimum(table[others | served, 1:], before[others, :-1] + value)
            if np.array_equal(table, before):
                break
    lost = sum(np.where(sets >> task & 1, 0, prize) for task, prize in enumerate(prizes))
    least, most = instance.fleet.minimum, instance.fleet.maximum
    best = float((table[:, least : None if most is None else most + 1] + lost[:, None]).min(initial=math.inf))
    return best if best < math.inf else None


def travel_times(instance: VRP, kind: Vehicle) -> np.ndarray:
    """As the manual gives them, also for the roads that only this kind has."""
    if kind.duration is not None or kind.distance is None:
        return instance.duration if kind.duration is None else kind.duration
    unknown = np.isinf(instance.distance) & np.isinf(instance.duration)
    if instance.duration is instance.distance:
        return np.where(unknown, kind.distance, instance.duration)
    return instance.duration if instance.timed else np.where(unknown, 0, instance.duration)


def feasible_routes(instance: VRP, kind: Vehicle) -> Iterator[tuple[tuple[int, ...], float]]:
    """Every order of customers that this kind can serve, with its cost."""
    distance = (instance.distance if kind.distance is None else kind.distance).tolist()
    duration = travel_times(instance, kind).tolist()
    (ready, due), service = instance.hours.T.tolist(), instance.service.tolist()
    own = [place for place in instance.customers if kind.name in instance.allowed.get(place, [kind.name])]
    starts = np.arange(max(kind.ready, ready[kind.depot]), min(due[kind.depot], _LAST_DEPARTURE) + 1)

    def reach(place, last, leaving):
        """For each departure from the depot, when the service starts; infinite if it is late."""
        start = np.maximum(leaving + duration[last][place], ready[place])
        return np.where(start <= due[place], start, math.inf)

    def grow(route, load, driven, leaving):
        if driven == math.inf or (load > kind.capacity).any() or not np.isfinite(leaving).any():
            return
        last = route[-1] if route else kind.depot
        if route:
            total = driven + (0 if kind.end is None else distance[last][kind.end])
            end = leaving if kind.end is None else reach(kind.end, last, leaving)
            in_time = np.isfinite(end) & (end <= kind.due) & (end - starts <= kind.max_duration)
            if in_time.any() and total < math.inf and total <= kind.max_distance:
                yield route, kind.fixed_cost + kind.distance_cost * total
        for stop in own:
            if stop not in route and len(route) < kind.max_stops:
                onward = driven + distance[last][stop], reach(stop, last, leaving) + service[stop]
                yield from grow((*route, stop), load + instance.loads[stop], *onward)

    return grow((), np.zeros(len(kind.capacity)), 0, starts + service[kind.depot])
