"""Optima by exhaustive search over subsets of tasks. It reads only the instance, and shares no code with the solver."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

import numpy as np

from bnp import CARP, VRP

_ROOM = 1 + 1e-12  # for sums of decimals


def optimum(instance: VRP | CARP) -> float | None:
    """``None`` if there is no solution."""
    routes = _vrp_routes(instance) if isinstance(instance, VRP) else _carp_routes(instance)
    return best_partition(routes, instance.num_tasks, instance.fleet.minimum, instance.fleet.maximum)


def best_partition(routes: dict[int, float], tasks: int, least: int = 0, most: int | None = None) -> float | None:
    """The cheapest way to split the tasks among routes, which are given as a cost for each bit set of tasks."""
    table = np.full((1 << tasks, tasks + 1), math.inf)  # by tasks done and number of routes
    table[0, 0] = 0
    for route in sorted(routes, key=lambda route: -(route & -route)):
        others = np.arange(0, 1 << tasks, 2 * (route & -route))
        others = others[others & route == 0]
        table[others | route, 1:] = np.minimum(table[others | route, 1:], table[others, :-1] + routes[route])
    best = float(table[-1, least : None if most is None else most + 1].min(initial=math.inf))
    return best if best < math.inf else None


def feasible_routes(instance: VRP) -> Iterator[tuple[int, ...]]:
    """Every order of customers that one vehicle can serve."""
    for length in range(1, instance.num_tasks + 1):
        for route in permutations(range(1, instance.num_tasks + 1), length):
            if instance.demand[list(route)].sum() <= instance.capacity * _ROOM and service_times(instance, route):
                yield route


def service_times(instance: VRP, route: tuple[int, ...]) -> list[float] | None:
    """The earliest start at each stop, the depot at both ends included; ``None`` if one is late."""
    times, last = [0.0 if instance.windows is None else instance.windows[0, 0]], 0
    for stop in (*route, 0):
        times.append(_start(instance, times[-1], last, stop))
        last = stop
    return None if math.inf in times else times


def _start(instance: VRP, time: float, last: int, stop: int) -> float:
    if instance.windows is None:
        return 0.0
    ready, due = instance.windows[stop]
    arrival = time + instance.service[last] + instance.duration[last, stop]
    return max(arrival, ready) if arrival <= due * _ROOM else math.inf


def _vrp_routes(instance: VRP) -> dict[int, float]:
    distance, demand = instance.distance.tolist(), instance.demand.tolist()
    best: dict[int, float] = defaultdict(lambda: math.inf)
    layer = {(0, 0, 0.0): [(0.0, 0.0 if instance.windows is None else instance.windows[0, 0])]}
    while layer:
        following = defaultdict(list)
        for (done, last, load), labels in layer.items():
            earliest = math.inf
            for cost, time in sorted(labels):
                if time >= earliest:
                    continue
                earliest = time
                if done and _start(instance, time, last, 0) < math.inf:
                    best[done] = min(best[done], cost + distance[last][0])
                for stop in range(1, len(demand)):
                    if not done >> (stop - 1) & 1 and load + demand[stop] <= instance.capacity * _ROOM:
                        state = done | 1 << (stop - 1), stop, load + demand[stop]
                        following[state].append((cost + distance[last][stop], _start(instance, time, last, stop)))
        layer = following
    return best


def _carp_routes(instance: CARP) -> dict[int, float]:
    distance = np.full((instance.num_vertices,) * 2, math.inf)
    for (one, other), cost in zip(instance.edges, instance.cost, strict=True):
        distance[one, other] = distance[other, one] = min(distance[one, other], cost)
    np.fill_diagonal(distance, 0)
    for via in range(instance.num_vertices):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])

    ends, costs, demand = (each[instance.required] for each in (instance.edges, instance.cost, instance.demand))
    best, layer = {}, {0: distance[instance.depot]}  # for a set of tasks, the cost of ending at each vertex
    while layer:
        following = {}
        for done, reach in layer.items():
            left = [task for task in range(len(ends)) if not done >> task & 1]
            load = sum(demand[task] for task in range(len(ends)) if done >> task & 1)
            for task in left:
                if load + demand[task] <= instance.capacity * _ROOM:
                    one, other = ends[task]
                    served = costs[task] + np.minimum(reach[one] + distance[other], reach[other] + distance[one])
                    following[done | 1 << task] = np.minimum(following.get(done | 1 << task, served), served)
        layer = following
        best |= {done: float(reach[instance.depot]) for done, reach in layer.items()}
    return best
