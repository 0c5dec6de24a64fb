"""Seeded random instances. With a free fleet each is feasible."""

import math

import numpy as np

from bnp.instances.errors import InputError
from bnp.instances.model.carp import CARP
from bnp.instances.model.distances import euclidean
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.fleet import FleetLike
from bnp.instances.model.limits import check_size
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP

_MAX_DEMAND = 10
_HOUR = 3_600
_WINDOW_HOURS = (1, 3), (2, 7), (4, 7)
# The name, the size, the cost of a day and of a second's driving. A van's day costs as much as six hours on the road.
_DAY_VEHICLES = ("van", 1.0, 216_000, 10), ("small van", 0.6, 150_000, 7), ("truck", 1.5, 350_000, 18)


def random_cvrp(
    customers: int, seed: int = 0, *, capacity: int = 30, rounding: str = "nint", fleet: FleetLike = None
) -> VRP:
    """Customers with demands from 1 to 10, in a square of side 100 around the depot."""
    points, demand = _customers(np.random.default_rng(seed), customers, capacity)
    name = f"cvrp-{customers}-{seed}"
    return VRP.from_coordinates(points, demand, capacity, rounding=rounding, fleet=fleet, name=name)


def random_vrptw(
    customers: int,
    seed: int = 0,
    *,
    capacity: int = 50,
    width: int = 60,
    horizon: int = 400,
    service: int = 10,
    rounding: str = "trunc1",
    fleet: FleetLike = None,
) -> VRP:
    """Customers as in ``random_cvrp``, each with a window of the given width, cut off at the horizon."""
    rng = np.random.default_rng(seed)
    points, demand = _customers(rng, customers, capacity)
    trip = np.ceil(np.hypot(*(points - points[0]).T)).astype(int)
    if horizon < 2 * trip.max() + service:
        raise InputError(f"a horizon of {horizon} is too short to serve the farthest customer")
    start = rng.integers(trip, horizon - service - trip, endpoint=True)
    windows = np.clip(start[:, None] - width // 2 + np.array([0, width]), 0, horizon)
    windows[0] = 0, horizon
    name = f"vrptw-{customers}-{seed}"
    return VRP.from_coordinates(
        points, demand, capacity, rounding=rounding, windows=windows, service=service, fleet=fleet, name=name
    )


def random_day(stops: int, seed: int = 0) -> VRP:
    """A delivery day: one to three vehicle types, routes of 5 to 22 stops, and a depot that is open for 11 hours.

    The seed also decides on the size of the town, clusters, fixed costs, opening hours, a second load and a longest
    duration. Distances and times are in seconds.
    """
    rng = np.random.default_rng([abs(stops), seed])
    _, crates = _customers(rng, stops, _MAX_DEMAND)
    radius = _HOUR / 30 * 20 ** rng.random()
    centres = rng.uniform(-radius, radius, (rng.choice([2, 4, stops + 1]), 2))
    points = centres[rng.integers(len(centres), size=stops + 1)] + rng.uniform(-radius, radius, (stops + 1, 2)) / 4
    points[0] = rng.choice([0, radius / 2])

    opens = _HOUR // 2 * rng.integers(3, 12, stops + 1)
    windows = np.column_stack([opens, opens + _HOUR * rng.integers(*_WINDOW_HOURS[rng.integers(3)], stops + 1)])
    windows[rng.random(stops + 1) >= rng.choice([0, 0.5, 0.9, 1])] = windows[0] = 0, 11 * _HOUR
    service = np.append(0, 60 * rng.integers(3, 13, stops))

    loads = np.column_stack([crates, crates * rng.integers(8, 25, stops + 1)])[:, : rng.integers(1, 3)]
    room = 5.5 * rng.integers(5, 23) * np.array([1, rng.integers(15, 19)])[: loads.shape[1]]
    daily, longest = rng.choice([0, 0.25, 1, 1, 2]), rng.choice([math.inf, math.inf, 5 * _HOUR, 7 * _HOUR])
    vehicles = [
        Vehicle(
            name,
            capacity=np.ceil(size * room).tolist(),
            fixed_cost=daily * fixed,
            distance_cost=rate,
            max_duration=longest,
        )
        for name, size, fixed, rate in _DAY_VEHICLES[: rng.integers(1, 4)]
    ]
    name = f"day-{stops}-{seed}"
    return VRP.from_coordinates(
        np.rint(points), loads, rounding="nint", windows=windows, service=service, vehicles=vehicles, name=name
    )


def random_esppcc(customers: int, seed: int = 0, *, capacity: int = 30) -> ESPPCC:
    """Customers as in ``random_cvrp``, with weights from -60 to 0 that play the part of duals."""
    rng = np.random.default_rng(seed)
    points, demand = _customers(rng, customers, capacity)
    weight = -rng.integers(0, 60, customers + 1, endpoint=True)
    return ESPPCC(euclidean(points, "nint"), weight, demand, capacity, f"esppcc-{customers}-{seed}")


def random_carp(
    vertices: int,
    required: int,
    seed: int = 0,
    *,
    edges: int | None = None,
    capacity: int = 30,
    fleet: FleetLike = None,
) -> CARP:
    """A connected town on a bent grid, by default with 1.5 streets per vertex, and demands from 1 to 10.

    Streets follow the grid, then cross its blocks, and if still more are asked for, run parallel to others.
    """
    count = max(required, 3 * (vertices - 1) // 2) if edges is None else edges
    check_size(vertices, "vertices")
    check_size(count, "edges")
    if vertices < 2 or required < 0 or count < max(required, vertices - 1):
        raise InputError(f"no connected town has {vertices} vertices and {count} edges, {required} of them required")
    rng = np.random.default_rng(seed)
    side = int(np.ceil(np.sqrt(vertices)))
    rows, columns = np.divmod(np.arange(vertices), side)
    points = 10 * np.column_stack([columns, rows]) + rng.integers(-3, 4, (vertices, 2))
    tree, grid, diagonals = [], [], []
    for vertex in range(1, vertices):
        west, south = columns[vertex] > 0, rows[vertex] > 0
        earlier = rng.permutation([vertex - step for step, there in ((1, west), (side, south)) if there])
        tree.append((earlier[0], vertex))
        if west and south:
            grid.append((earlier[1], vertex))
            diagonals.append((vertex - side - 1, vertex))
    pool = [*tree, *rng.permutation(grid), *rng.permutation(diagonals)]
    ends = np.array([pool[index % len(pool)] for index in range(count)])
    cost = np.rint(np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T))
    demand = np.zeros(count)
    demand[rng.choice(count, required, replace=False)] = _demands(rng, required, capacity)
    name = f"carp-{vertices}-{required}-{seed}"
    labels = range(1, vertices + 1)
    return CARP(vertices, ends, cost, demand, capacity, fleet=fleet, name=name, labels=labels, coordinates=points)


def _customers(rng: np.random.Generator, count: int, capacity: int) -> tuple[Floats, list[int]]:
    check_size(count, "customers")
    if count < 0:
        raise InputError(f"the number of customers is {count}, but must be at least 0")
    points = np.vstack([(50.0, 50.0), rng.integers(0, 100, (count, 2), endpoint=True)])
    return points, [0, *_demands(rng, count, capacity)]


def _demands(rng: np.random.Generator, count: int, capacity: int) -> list[int]:
    if capacity < 1:
        raise InputError(f"the capacity is {capacity}, but must be at least 1")
    return [int(demand) for demand in rng.integers(1, min(_MAX_DEMAND, capacity), count, endpoint=True)]
