"""Seeded small instances in which the features of a fleet meet at random. All their numbers are whole."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from bnp import VRP, Vehicle


@cache
def random_fleet(customers: int, seed: int) -> VRP:
    """Each feature is on in about a third of the instances. Some have no solution."""
    rng = np.random.default_rng([customers, seed])

    def sometimes(share=0.35):
        return rng.random() < share

    depots, loads = int(rng.choice([1, 1, 2, 3])), int(rng.choice([1, 1, 2, 3]))
    size = depots + customers
    distance = _matrix(rng, size)
    demand = rng.integers(0 if sometimes() else 2, 10, (size, loads))
    demand[:depots] = 0
    fields = {"num_depots": depots, "name": f"fleet-{customers}-{seed}"}
    if sometimes(0.5):
        ready = rng.integers(0, 120, size) * (rng.random(size) < 0.8)
        windows = np.column_stack(
            [ready, np.where(rng.random(size) < 0.15, math.inf, ready + rng.integers(40, 130, size))]
        )
        windows[:depots] = [(rng.choice([0, 0, 15, 90]), rng.choice([170, 260, math.inf])) for _ in range(depots)]
        fields["windows"] = windows
    if sometimes(0.5):
        fields["service"] = rng.integers(0, 12, size)
    if sometimes(0.2):
        fields["duration"] = _matrix(rng, size)
    if sometimes():
        fields["prize"] = np.where(rng.random(size) < rng.choice([0.4, 1]), rng.integers(0, 70, size), math.inf)
    if sometimes(0.2):
        fields["fleet"] = [(2, None), (4, None), (None, 3), 3][rng.integers(4)]

    options = {
        "count": lambda: int(rng.choice([0, 1, 1, 2, 2, 3])),
        "fixed_cost": lambda: int(rng.integers(0, 60)),
        "distance_cost": lambda: int(rng.choice([0, 1, 2, 2, 3])),
        "depot": lambda: int(rng.integers(depots)),
        "end": lambda: None if sometimes() else int(rng.integers(depots)),
        "max_distance": lambda: int(rng.integers(45, 120)),
        "max_duration": lambda: int(rng.integers(60, 150)),
        "ready": lambda: int(rng.integers(0, 50)),
        "due": lambda: int(rng.integers(100, 250)),
        "distance": lambda: _matrix(rng, size),
        "duration": lambda: _matrix(rng, size),
    }
    shares = {"count": 0.6, "fixed_cost": 0.5, "depot": 1, "distance": 0.15, "duration": 0.1}
    features = [name for name in options if sometimes(shares.get(name, 0.35))]
    kinds = []
    for name in "abcd"[: rng.choice([1, 2, 2, 3, 3, 4])]:
        if kinds and sometimes(0.25):  # it can share its pricing with the one before
            kinds.append(replace(kinds[-1], name=name, count=options["count"](), fixed_cost=options["fixed_cost"]()))
        else:
            own = {feature: options[feature]() for feature in features if sometimes(0.8)}
            kinds.append(Vehicle(name, capacity=rng.integers(9, 26, loads).tolist(), **own))
    if len(kinds) > 1 and sometimes():
        names = [kind.name for kind in kinds]
        fields["allowed"] = {
            customer: rng.choice(names, rng.integers(1, len(names)), replace=False).tolist()
            for customer in range(depots, size)
            if sometimes()
        }
    return VRP(distance, demand, vehicles=kinds, **fields)


def in_other_units(instance: VRP, factor: float) -> VRP:
    """Every distance, time, load and cost times the factor, and so the optimum too."""

    def scaled(holder, *names):
        return {name: np.multiply(value, factor) for name in names if (value := getattr(holder, name)) is not None}

    amounts = "capacity", "fixed_cost", "max_distance", "max_duration", "ready", "due", "distance", "duration"
    kinds = [replace(kind, **scaled(kind, *amounts)) for kind in instance.kinds]
    given = [] if instance.duration is instance.distance and not instance.timed else ["duration"]
    return replace(
        instance, vehicles=kinds, **scaled(instance, "distance", "demand", "windows", "service", "prize", *given)
    )


def _matrix(rng: np.random.Generator, size: int) -> np.ndarray:
    """In the plane, or else neither symmetric nor metric. Some have roads missing."""
    points = rng.integers(0, 35, (size, 2))
    matrix = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    missing = rng.random((size, size)) < rng.choice([0, 0, 0, 0.15])
    if rng.random() < 0.5:
        return np.where(missing, math.inf, rng.integers(0, 40, (size, size)))
    return np.where(np.triu(missing) | np.triu(missing).T, math.inf, matrix)
