"""Follows a route through the streets: every street that it drives, serving or not, and every junction it serves."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from bnp.instances.checker.rules import RouteName, Routes, is_task, kinds_of, numbered
from bnp.instances.errors import InputError, quoted
from bnp.instances.model.carp import CARP
from bnp.instances.model.street_map import StreetMap
from bnp.instances.model.vehicle import Vehicle


class Drive(NamedTuple):
    """One traversal of a street, or the service of a junction.

    Attributes:
        tail, head: The vertices, as indices, in the direction driven.
        edge: The street's index in ``edges``; ``None`` for a junction.
        backward: Whether the street is driven from its second end to its first, against its shape.
        task: The task served, counted from 0; ``None`` when deadheading.
        cost: Of this traversal.
    """

    tail: int
    head: int
    edge: int | None
    backward: bool
    task: int | None
    cost: float


def streets_driven(
    instance: CARP, routes: Routes, walks: Routes | None = None, route_vehicles: Sequence[str | int] | None = None
) -> list[list[Drive]]:
    """The drives of each route, in order. Routes, walks and vehicles are given as ``check`` takes them.

    Deadheading follows the walks, or else shortest paths, and takes the cheapest of parallel streets.

    Raises:
        InputError: If a route cannot be driven.
    """
    faults: list[str] = []
    tracer = Tracer(instance, faults)
    drives = tracer.drives(tracer.services(routes), walks or None, kinds_of(instance.kinds, routes, route_vehicles))
    if faults:
        raise InputError(faults[0])
    return drives


class Tracer:
    """Turns routes into drives. What cannot be driven is left out, and explained by a sentence in ``faults``."""

    def __init__(self, instance: CARP, faults: list[str], names: Sequence[RouteName] | None = None) -> None:
        self._instance = instance
        self._names = names
        self._faults = faults
        self._streets = StreetMap.of(instance)
        self._vertex = {label: index for index, label in enumerate(instance.labels)}

    def services(self, routes: Routes) -> list[list[Drive]]:
        """The drives of each route that serve something."""
        return [
            list(self._services(number, route))
            for number, route in zip(numbered(routes, self._names), routes, strict=True)
        ]

    def drives(self, services: list[list[Drive]], walks: Routes | None, kinds: list[Vehicle]) -> list[list[Drive]]:
        """The services with the deadheading between them, and between them and the depots of each route's kind."""
        if walks is not None and len(walks) != len(services):
            self._faults.append(f"there are {len(services)} routes, but {len(walks)} walks")
            walks = None
        if walks is None:
            return self._by_shortest_paths(services, kinds)
        routes = zip(numbered(services, self._names), services, walks, kinds, strict=True)
        return [self._by_walk(*route) for route in routes]

    def _services(self, number: RouteName, route: Sequence[Any]) -> Iterator[Drive]:
        instance, count = self._instance, self._instance.num_tasks
        for entry in route:
            if isinstance(entry, str):
                self._faults.append(f"route {number} serves {quoted(entry)}, which is not among the streets to serve")
                continue
            if not isinstance(entry, list | tuple | np.ndarray) or len(entry) != 3 or not is_task(entry[2], count):
                self._faults.append(f"route {number} has {quoted(entry)}, not [from, to, edge] with edge 1 to {count}")
                continue
            task = int(entry[2]) - 1
            tail, head = map(self._index, entry[:2])
            first, second = instance.task_ends[task].tolist()
            if (tail, head) not in ((first, second), (second, first)):
                wanted = instance.describe_task(task)
                self._faults.append(f"route {number} has {quoted(entry)}, but edge {entry[2]} is {wanted}")
                continue
            along, against = instance.task_cost[task].tolist()
            # A route cannot say which way round it drives a loop, so it takes the cheaper way.
            backward = against < along if first == second else tail != first
            cost = against if backward else along
            if cost == np.inf:
                self._faults.append(f"route {number} serves the one-way {instance.describe_task(task)} the wrong way")
                cost = along
            edge = int(instance.task_edges[task])
            yield Drive(tail, head, edge if edge >= 0 else None, backward, task, cost)

    def _by_shortest_paths(self, served: list[list[Drive]], kinds: list[Vehicle]) -> list[list[Drive]]:
        gaps = [_gaps(services, kind.depot, kind.end) for services, kind in zip(served, kinds, strict=True)]
        paths = self._streets.paths(gap for route in gaps for gap in route)
        routes = []
        for number, services, stretches in zip(numbered(served, self._names), served, gaps, strict=True):
            drives: list[Drive] = []
            for place, (tail, head) in enumerate(stretches):
                if (tail, head) not in paths:
                    self._faults.append(f"route {number} has no way from {self._label(tail)} to {self._label(head)}")
                drives += map(self._deadhead, pairwise(paths.get((tail, head), [])))
                drives += services[place : place + 1]
            routes.append(drives)
        return routes

    def _by_walk(self, number: RouteName, services: list[Drive], walk: Sequence[Any], kind: Vehicle) -> list[Drive]:
        vertices = [self._index(label) for label in walk]
        if -1 in vertices:
            self._faults.append(f"walk {number} passes {quoted(walk[vertices.index(-1)])}, which is not a vertex")
            return services
        if services or vertices:
            self._check_ends(number, vertices, kind.depot, kind.end)
        # Serving each task at the first chance loses nothing, since equal steps can trade places.
        waiting = services[::-1]
        drives = []
        for tail, head in pairwise([*vertices, -1]):
            while waiting and waiting[-1].edge is None and waiting[-1].tail == tail:
                drives.append(waiting.pop())
            if waiting and waiting[-1][:2] == (tail, head):
                drives.append(waiting.pop())
            elif (tail, head) in self._streets.street:
                drives.append(self._deadhead((tail, head)))
            elif (head, tail) in self._streets.street:
                street = self._instance.describe(self._streets.street[head, tail])
                self._faults.append(f"walk {number} drives the one-way {street} the wrong way")
            elif head >= 0:
                self._faults.append(f"walk {number} has no street from {self._label(tail)} to {self._label(head)}")
        if waiting:
            missed = self._instance.describe_task(waiting[-1].task or 0)
            self._faults.append(f"walk {number} does not pass {missed} where its route serves it")
        return drives + waiting[::-1]

    def _check_ends(self, number: RouteName, vertices: list[int], start: int, end: int | None) -> None:
        if vertices and vertices[0] == start and end in (None, vertices[-1]):
            return
        if start == end:
            rule = f"start and end at the depot {self._label(start)}"
        else:
            rule = f"start at the depot {self._label(start)}" + (
                "" if end is None else f" and end at {self._label(end)}"
            )
        self._faults.append(f"walk {number} does not {rule}")

    def _deadhead(self, step: tuple[int, int]) -> Drive:
        edge, cost = self._streets.street[step], self._streets.cheapest[step]
        along = self._instance.edges[edge, 0] == step[0] and self._instance.cost[edge] == cost
        return Drive(*step, edge, not along, None, cost)

    def _index(self, label: Any) -> int:
        return self._vertex.get(_hashable(label), -1)

    def _label(self, vertex: int) -> Any:
        return self._instance.labels[vertex]


def _gaps(services: list[Drive], start: int, end: int | None) -> list[tuple[int, int]]:
    """The stretch before each service, and the one that ends the route."""
    if not services:
        return []
    stops = [start, *(vertex for service in services for vertex in service[:2])]
    stops.append(stops[-1] if end is None else end)
    return list(zip(stops[::2], stops[1::2], strict=True))


def _hashable(value: Any) -> Any:
    """JSON turns a label such as ``(2, 3)`` into a list."""
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
