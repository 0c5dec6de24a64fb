"""Seeded small street problems with every rule, and their optima by a search that shares no code with the solver."""

import math
from functools import cache

import numpy as np

from bnp import CARP, Vehicle

_ROOM = 1 + 1e-12  # for sums of decimals


@cache
def mixed_town(tasks: int, seed: int, fleet: str = "equal") -> CARP:
    """A ring of streets and more, among them parallel, opposite and looping one-way streets. It may have no solution.

    The fleet is ``equal`` vehicles, ``one`` vehicle without a capacity, or several ``kinds``.
    """
    rng = np.random.default_rng([tasks, seed, len(fleet)])
    size = int(rng.integers(3, tasks + 3))
    ring = np.column_stack([np.arange(size), np.roll(np.arange(size), -1)])
    twins = ring[rng.integers(size, size=2)]
    edges = np.concatenate([ring, rng.integers(0, size, (max(2, tasks - size + 2), 2)), twins[:1], twins[1:, ::-1]])
    cost, back = rng.integers(rng.choice([0, 1, 1]), rng.choice([4, 20]), (2, len(edges))) / rng.choice(
        [1, 1, 10, np.e]
    )
    junctions = rng.integers(size, size=rng.choice([0, 0, 2, tasks // 2]))
    required = rng.permutation(len(edges)) < tasks - len(junctions)
    fields = {
        "required": required,
        "depot": int(rng.integers(size)),
        "oneway": rng.random(len(edges)) < rng.choice([0, 0, 0.4, 0.7, 1]),
        "reverse_cost": back if rng.random() < 0.3 else None,
        "junctions": junctions,
        "name": f"town-{tasks}-{seed}-{fleet}",
    }
    if fleet == "one":
        vehicles = [_kind(rng, size, 0, cost.sum(), count=1)] if rng.random() < 0.4 else []
        return CARP(size, edges, cost, vehicles=vehicles, **fields)
    demand = rng.integers(rng.choice([0, 2]), 10, len(edges) + len(junctions))
    demand[: len(edges)] *= required
    fields |= {"demand": demand[: len(edges)], "junction_demand": demand[len(edges) :]}
    capacity = int(rng.integers(12, 26))
    needed = max(1, math.ceil(demand.sum() / capacity))
    bounds = [None, None, None, needed + 1, (None, needed), (None, needed + 1)][rng.integers(6)]
    vehicles = [
        _kind(rng, size, place, cost.sum(), capacity=int(rng.integers(9, 30)), count=[None, None, 0, 1, 2][count])
        for place, count in enumerate(rng.integers(5, size=rng.integers(1, 4) if fleet == "kinds" else 0))
    ]
    return CARP(size, edges, cost, capacity=capacity, fleet=bounds, vehicles=vehicles, **fields)


def _kind(rng, size, place, all_streets, **fields):
    depot = int(rng.integers(size))
    return Vehicle(
        name=f"kind {place}",
        depot=depot,
        end=[depot, depot, int(rng.integers(size)), None][rng.integers(4)],
        fixed_cost=float(rng.choice([0, 0, 3, 12.5])),
        distance_cost=float(rng.choice([1, 1, 2, 0.5, 0])),
        max_distance=float(rng.choice([math.inf, math.inf, round(all_streets * rng.uniform(0.4, 1.2)) + 1])),
        **fields,
    )


@cache
def optimum(instance: CARP) -> float | None:
    """``None`` if there is no solution."""
    tasks, fleet = instance.num_tasks, instance.fleet
    table = np.full((1 << tasks, tasks + 1), math.inf)  # by tasks done and number of routes
    table[0, 0] = 0
    for kind in instance.kinds:
        routes, latest = _routes(instance, kind), table
        for _ in range(min(tasks, tasks if kind.count is None else kind.count)):
            earlier, latest = latest, np.full(table.shape, math.inf)
            for route, cost in routes.items():
                others = np.flatnonzero(np.arange(1 << tasks) & route == 0)
                latest[others | route, 1:] = np.minimum(latest[others | route, 1:], earlier[others, :-1] + cost)
            table = np.minimum(table, latest)
    best = table[-1, fleet.minimum : None if fleet.maximum is None else fleet.maximum + 1].min(initial=math.inf)
    return float(best) if best < math.inf else None


def _routes(instance, kind):
    """For each bit set of tasks that the kind can serve, the least cost."""
    ways = []
    for edge, (one, other) in enumerate(instance.edges.tolist()):
        back = (instance.cost if instance.reverse_cost is None else instance.reverse_cost)[edge]
        is_one_way = instance.oneway is not None and instance.oneway[edge]
        ways.append([(one, other, instance.cost[edge]), *([] if is_one_way else [(other, one, back)])])
    distance = np.where(np.eye(instance.num_vertices), 0, math.inf)
    for tail, head, cost in (way for street in ways for way in street):
        distance[tail, head] = min(distance[tail, head], cost)
    for via in range(instance.num_vertices):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])

    tasks = [(ways[edge], instance.demand[edge]) for edge in np.flatnonzero(instance.required)]
    tasks += [([(at, at, 0)], demand) for at, demand in zip(instance.junctions, instance.junction_demand, strict=True)]
    reach, routes = {0: distance[kind.depot]}, {}  # for a set of tasks, the length of ending at each vertex
    for done in range(1, 1 << len(tasks)):
        members = [task for task in range(len(tasks)) if done >> task & 1]
        if sum(tasks[task][1] for task in members) <= kind.capacity[0] * _ROOM and len(members) <= kind.max_stops:
            lasts = ((reach[done ^ 1 << task], *way) for task in members for way in tasks[task][0])
            reach[done] = np.min([before[tail] + cost + distance[head] for before, tail, head, cost in lasts], axis=0)
            length = reach[done].min() if kind.end is None else reach[done][kind.end]
            if length < math.inf and length <= kind.max_distance * _ROOM:
                routes[done] = kind.fixed_cost + kind.distance_cost * length
    return routes
