"""Seeded instances of 15 to 40 tasks whose routes are so short that all can be listed. A few have no solution."""

import math
from functools import cache

import numpy as np

from bnp import CARP, VRP, Vehicle

FAMILIES = "cvrp", "vrptw", "fleet", "timed fleet", "streets", "one-way", "street fleet"


@cache
def midsize(family: str, seed: int) -> VRP | CARP:
    rng = np.random.default_rng([FAMILIES.index(family), seed])
    tasks = int(rng.integers(15, 41 if seed % 3 == 0 else 26))
    demand = rng.integers(5, 13, tasks)
    capacity = int(rng.integers(20, 24) + max(0, 26 - tasks) * (0.3 if "fleet" in family else 0.7))
    capacity += 7 * (family == "vrptw")  # the windows keep its routes few
    needed = math.ceil(demand.sum() / capacity)
    fleet = [None, None, None, (None, needed + 1), needed + 2, (needed + 3, None)][rng.integers(6)]
    make = _customers if family in FAMILIES[:4] else _streets
    return make(rng, family, demand, capacity, fleet=fleet, name=f"{family}-{seed}")


def _customers(rng, family, demand, capacity, **fields):
    is_mixed, is_timed = "fleet" in family, family in ("vrptw", "timed fleet")
    depots = int(rng.integers(1, 4)) if is_mixed else 1
    size, loads = depots + len(demand), np.append(np.zeros(depots), demand)
    points = rng.integers(0, 50, (size, 2))
    if is_timed:
        ready = rng.integers(0, 150, size)
        windows = np.column_stack([ready, ready + rng.integers(70, 160, size)])
        windows[:depots] = 0, 380
        fields |= {"windows": windows, "service": rng.integers(0, 12, size)}
    if rng.random() < 0.25:
        fields["duration"] = _matrix(rng, points, whole=True)
    if rng.random() < (0.5 if is_mixed else 0.15):
        fields["prize"] = np.where(rng.random(size) < 0.5, rng.integers(10, 80, size), math.inf)
    distance = _matrix(rng, points, whole=is_timed or is_mixed)
    if not is_mixed:
        return VRP(distance, loads, capacity, **fields)

    rules = {
        "end": lambda: None if rng.random() < 0.4 else int(rng.integers(depots)),
        "max_distance": lambda: int(rng.integers(90, 160)),
        "distance": lambda: _matrix(rng, points, whole=True),
    }
    if is_timed:
        rules["duration"] = lambda: _matrix(rng, points, whole=True)
        rules["max_duration"] = lambda: int(rng.integers(110, 200))
        rules["ready"], rules["due"] = lambda: int(rng.integers(0, 40)), lambda: int(rng.integers(220, 330))
    second = [int(rng.integers(8, 14))] if rng.random() < 0.3 else []
    kinds = [
        Vehicle(
            **kind,
            capacity=[capacity - 3 * index, *second],
            depot=int(rng.integers(depots)),
            **{name: value() for name, value in rules.items() if rng.random() < 0.3},
        )
        for index, kind in enumerate(_prices(rng, len(demand)))
    ]
    if second:
        loads = np.column_stack([loads, rng.integers(0, 6, size) * (loads > 0)])
    if rng.random() < 0.4:
        fields["allowed"] = {at: [rng.choice(kinds).name] for at in range(depots, size) if rng.random() < 0.15}
    return VRP(distance, loads, num_depots=depots, vehicles=kinds, **fields)


def _matrix(rng, points, whole):
    """In the plane, or with detours that are neither symmetric nor metric. Some have roads missing."""
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    if whole or rng.random() < 0.7:
        matrix = np.rint(matrix)
    missing = rng.random(matrix.shape) < rng.choice([0, 0, 0.1])
    if rng.random() < 0.4:
        return np.where(missing, math.inf, matrix + rng.integers(0, 15, matrix.shape))
    return np.where(missing | missing.T, math.inf, matrix)


def _prices(rng, tasks):
    """Of two or three vehicle types. The first, which is the largest, is not limited in number."""
    return [
        {
            "name": name,
            "count": None if name == "a" else int(rng.integers(1, tasks // 3)),
            "fixed_cost": int(rng.choice([0, 10, 35])),
            "distance_cost": float(rng.choice([1, 1.5, 2] if name == "a" else [1, 1, 0.5])),
        }
        for name in "abc"[: rng.integers(2, 4)]
    ]


def _streets(rng, family, demand, capacity, **fields):
    """A ring, so that one-way streets leave every junction in reach, and chords."""
    junctions = 0 if family == "streets" else int(rng.choice([0, 0, 3]))
    served = len(demand) - junctions
    size = int(rng.integers(served // 2, served))
    ring = np.column_stack([np.arange(size), np.roll(np.arange(size), -1)])
    edges = np.concatenate([ring, rng.integers(0, size, (served - size + rng.integers(0, 6), 2))])
    required = rng.permutation(len(edges)) < served
    demands = np.zeros(len(edges))
    demands[required] = demand[:served]
    cost, back = rng.integers(1, rng.choice([6, 30]), (2, len(edges)))
    if family != "streets":
        fields |= {"junctions": rng.integers(size, size=junctions), "junction_demand": demand[served:]}
        fields["oneway"] = rng.random(len(edges)) < (0.5 if family == "one-way" else rng.choice([0, 0.3]))
        fields["reverse_cost"] = back if rng.random() < 0.3 else None
    if family != "street fleet":
        return CARP(size, edges, cost, demands, capacity, required, int(rng.integers(size)), **fields)
    kinds = []
    for index, kind in enumerate(_prices(rng, len(demand))):
        depot = int(rng.integers(size))
        end = [depot, depot, int(rng.integers(size)), None][rng.integers(4)]
        longest = cost.sum() // 3 if index and rng.random() < 0.4 else None
        kinds.append(Vehicle(**kind, capacity=capacity - 3 * index, depot=depot, end=end, max_distance=longest))
    return CARP(size, edges, cost, demands, required=required, vehicles=kinds, **fields)
