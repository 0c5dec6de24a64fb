"""Fixed first streets as data: each beginning becomes one vehicle that has already driven it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from math import inf
from typing import Any

import numpy as np

from bnp.instances import CARP, Solution, Vehicle
from bnp.instances.checker.drives import Drive, Tracer
from bnp.instances.checker.rules import route_cost
from bnp.instances.model.decimals import EXACT, exact, total
from bnp.replanning.start import OldRoute


class FixedStreets:
    """That vehicle has the load, range and cost that the beginning leaves it, and the fixed tasks are no longer tasks.

    It starts at a new vertex, with a free one-way street to where the beginning ends. The vertex is a junction to
    serve, which no other vehicle can reach, so this one has to drive home even if it serves nothing more.
    """

    def __init__(self, instance: CARP, routes: Sequence[OldRoute]) -> None:
        self._original, self._routes = instance, routes
        kinds = {kind.name: kind for kind in instance.kinds}
        tracer = Tracer(instance, [])
        services = tracer.services([route.stops[: route.fixed] for route in routes])
        self._drives = tracer.drives(services, None, [replace(kinds[route.vehicle], end=None) for route in routes])
        done = {drive.task for drives in self._drives for drive in drives}
        self._tasks = [task for task in range(instance.num_tasks) if task not in done]

        self._names = [f"{route.vehicle} on route {route.name}" for route in routes]
        starts = list(range(instance.num_vertices, instance.num_vertices + len(routes)))
        taken = Counter(route.vehicle for route in routes)
        others = [replace(kind, count=kind.count and kind.count - taken[name]) for name, kind in kinds.items()]
        vehicles = [kind for kind in others if kind.count != 0 and instance.fleet.maximum != len(routes)]
        for route, name, start, drives in zip(routes, self._names, starts, self._drives, strict=True):
            vehicles.append(replace(_after(instance, kinds[route.vehicle], drives), name=name, count=1, depot=start))

        rest, added = with_tasks(instance, self._tasks), np.zeros(len(routes))
        links = [(start, drives[-1].head) for start, drives in zip(starts, self._drives, strict=True)]
        self.instance = CARP(
            instance.num_vertices + len(routes),
            [*instance.edges.tolist(), *links],
            np.append(instance.cost, added),
            np.append(rest.demand, added),
            required=np.append(rest.required, added),
            fleet=instance.fleet,
            name=instance.name,
            labels=[*instance.labels, *(f"the fixed part of route {route.name}" for route in routes)],
            edge_names=instance.edge_names and [*instance.edge_names, *[""] * len(routes)],
            oneway=np.append(instance.directed_cost[:, 1] == inf, added + 1),
            reverse_cost=None if instance.reverse_cost is None else np.append(instance.reverse_cost, added),
            junctions=np.append(rest.junctions, starts),
            junction_demand=np.append(rest.junction_demand, added),
            vehicles=vehicles,
            distance_unit=instance.distance_unit,
        )

    def inward(self, routes: Sequence[OldRoute]) -> list[OldRoute]:
        numbers = {task + 1: number for number, task in enumerate(self._tasks, 1)}
        known = {kind.name for kind in self.instance.kinds}
        moved = []
        for route in routes:
            stops = [[tail, head, numbers[task]] for tail, head, task in route.stops[route.fixed :]]
            if route.fixed:
                index = self._routes.index(route)
                start = self.instance.labels[self._original.num_vertices + index]
                stops.insert(0, [start, start, len(self._tasks) + index + 1])
                moved.append(OldRoute(route.name, self._names[index], stops))
            elif route.vehicle in known:
                moved.append(replace(route, stops=stops))
        return moved

    def outward(self, solution: Solution) -> Solution:
        labels, routes, walks, vehicles = self._original.labels, [], [], []
        for stops, walk, name in zip(solution.routes, solution.walks or [], solution.route_vehicles or [], strict=True):
            before: list[Any] = []
            if name in self._names:
                route, drives = self._routes[self._names.index(name)], self._drives[self._names.index(name)]
                before, name = [list(stop) for stop in route.stops[: route.fixed]], route.vehicle
                # The new vertex is followed by the one at which the beginning ends, unless an open route ends there.
                driven = [labels[drive.tail] for drive in drives if drive.edge is not None]
                walk = [*driven, labels[drives[-1].head], *walk[2:]]
            rest = [[tail, head, self._tasks[task - 1] + 1] for tail, head, task in stops if task <= len(self._tasks)]
            routes.append(before + rest)
            walks.append(walk)
            vehicles.append(name)
        return Solution(routes, walks, route_vehicles=vehicles if self._original.vehicles else None)


def with_tasks(instance: CARP, tasks: Sequence[int]) -> CARP:
    """The same streets, with only these tasks to serve. They are counted from 0, and keep their order."""
    kept = np.isin(np.arange(instance.num_tasks), tasks)
    required, junctions = np.zeros(len(instance.edges), dtype=bool), kept[instance.task_edges < 0]
    required[instance.task_edges[kept & (instance.task_edges >= 0)]] = True
    return replace(
        instance,
        required=required,
        demand=instance.demand * required,
        junctions=instance.junctions[junctions],
        junction_demand=instance.junction_demand[junctions],
        junction_names=instance.junction_names and tuple(compress(instance.junction_names, junctions)),
        columns={},
    )


def _after(instance: CARP, kind: Vehicle, drives: Sequence[Drive]) -> Vehicle:
    def less(limit: float, amounts: list[float]) -> float:
        return max(float(EXACT.subtract(exact(limit), total(amounts))), 0)

    lengths = [drive.cost for drive in drives]
    demands = [instance.task_demand[drive.task] for drive in drives if drive.task is not None]
    return replace(
        kind,
        capacity=(less(kind.capacity[0], demands),),
        max_distance=less(kind.max_distance, lengths),
        fixed_cost=float(route_cost(kind, lengths)),
    )
