"""Seeded small instances that are awkward on purpose: asymmetric, not metric, with zeros, with tight fleets."""

import math
from functools import cache

import numpy as np

from bnp import CARP, VRP

PROBLEMS = ("cvrp", "vrptw", "carp")


@cache
def awkward(problem: str, tasks: int, seed: int) -> VRP | CARP:
    """The seed also chooses the kind of data. Some of these have no solution."""
    rng = np.random.default_rng([PROBLEMS.index(problem), tasks, seed])
    demand = rng.integers(1, 10, tasks) * (rng.random(tasks) > rng.choice([0, 0, 0.3]))
    capacity = int(rng.integers(10, 26))
    needed = max(1, math.ceil(demand.sum() / capacity))
    fleet = [None, None, None, needed, needed + 1, (None, needed), (needed + 2, None)][rng.integers(7)]
    name = f"{problem}-{tasks}-{seed}"
    if problem == "carp":
        return _streets(rng, demand, capacity, fleet=fleet, name=name)
    distance = _matrix(rng, tasks + 1)
    times = _times(rng, distance) if problem == "vrptw" else {}
    return VRP(distance, [0, *demand], capacity, fleet=fleet, name=name, **times)


@cache
def knotty(problem: str, tasks: int, seed: int) -> VRP | CARP:
    """Few tasks per route and a distant depot, so that the LP often leaves a gap. Each has a solution."""
    rng = np.random.default_rng([PROBLEMS.index(problem), tasks, seed, 1])
    demand, capacity = rng.integers(3, 10, tasks), int(rng.integers(14, 25))
    name = f"knotty-{problem}-{tasks}-{seed}"
    if problem == "carp":
        vertices = int(rng.integers(4, 3 + tasks // 2 + 2))
        tree = [(rng.integers(vertex), vertex) for vertex in range(1, vertices)]
        edges = [*tree, *(rng.choice(vertices, 2, replace=False) for _ in range(tasks - len(tree)))]
        return CARP(vertices, edges, rng.integers(1, rng.choice([3, 12]), tasks), demand, capacity, name=name)
    distance = _matrix(rng, tasks + 1)
    distance[0, 1:] += 20
    distance[1:, 0] += 20
    if problem == "cvrp":
        return VRP(distance, [0, *demand], capacity, name=name)
    ready = rng.integers(40, 110, tasks)
    windows = [(0, 300), *zip(ready, ready + rng.integers(40, 70, tasks), strict=True)]
    return VRP(distance, [0, *demand], capacity + 20 * (seed % 2), windows, service=10, name=name)


def _matrix(rng: np.random.Generator, size: int) -> np.ndarray:
    kind = rng.choice(["plane", "tenths", "computed", "crowded", "symmetric", "asymmetric"])
    if kind.endswith("symmetric"):
        matrix = np.triu(rng.integers(0, 40, (size, size)), 1)
        return matrix + (matrix.T if kind == "symmetric" else np.tril(rng.integers(0, 40, (size, size)), -1))
    points = 10 * rng.integers(0, 3, (size, 2)) if kind == "crowded" else rng.integers(0, 40, (size, 2))
    exact = np.linalg.norm(points[:, None] - points, axis=2)
    return exact if kind == "computed" else np.floor(10 * exact) / 10 if kind == "tenths" else np.rint(exact)


def _times(rng: np.random.Generator, distance: np.ndarray) -> dict[str, object]:
    size = len(distance)
    duration = _matrix(rng, size) if rng.random() < 0.25 else distance
    ready = rng.integers(0, 100, size)
    due = ready + rng.integers(0, rng.choice([30, 100, 200]), size) * (rng.random(size) > 0.1)
    windows = np.column_stack([ready, np.maximum(due, np.ceil(duration[0]) * (rng.random() < 0.8))])
    windows[0] = rng.choice([0, 0, 0, 3]), rng.choice([160, 300])
    return {"windows": windows, "service": int(rng.choice([0, 5])), "duration": duration}


def _streets(rng: np.random.Generator, demand: np.ndarray, capacity: int, **fields: object) -> CARP:
    """A random tree and more edges, among which loops and parallel ones may be."""
    vertices = int(rng.integers(2 + len(demand) // 3, 4 + len(demand)))
    tree = [(rng.integers(vertex), vertex) for vertex in range(1, vertices)]
    more = rng.integers(0, vertices, (max(0, len(demand) - len(tree)) + rng.integers(0, 6), 2))
    edges = rng.permutation(np.concatenate([tree, more]))
    cost = rng.integers(rng.choice([0, 1]), rng.choice([4, 20]), len(edges)) / rng.choice([1, 1, 1, 10, math.pi])
    demands = np.append(demand, np.zeros(len(edges) - len(demand)))
    required = np.arange(len(edges)) < len(demand)
    return CARP(vertices, edges, cost, demands, capacity, required, int(rng.integers(vertices)), **fields)


WITH_GAP = [
    *(knotty("cvrp", 10, seed) for seed in (10, 27, 36)),
    *(knotty("vrptw", 10, seed) for seed in (3, 9, 33)),
    *(awkward("carp", 10, seed) for seed in (53, 54)),
    knotty("carp", 10, 11),
]
"""Three of each problem, whose LP over elementary routes stays below the optimum even with capacity and odd cuts."""
