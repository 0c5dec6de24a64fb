"""Checks routes and walks on streets."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from bnp.instances.carp import CARP
from bnp.instances.decimals import total
from bnp.instances.errors import quoted
from bnp.instances.rules import Routes, coverage, is_task, overload
from bnp.instances.street_map import StreetMap
from bnp.instances.vehicle import Vehicle


class _Service(NamedTuple):
    tail: int
    head: int
    edge: int


def check_streets(
    instance: CARP, routes: Routes, walks: Routes | None, kinds: list[Vehicle], violations: list[str]
) -> list[Decimal]:
    vertex = {label: index for index, label in enumerate(instance.labels)}
    required = np.flatnonzero(instance.required).tolist()
    served = [
        _services(number, route, instance, vertex, required, violations) for number, route in enumerate(routes, 1)
    ]
    edges = [service.edge for route in served for service in route]
    for number, route in enumerate(served, 1):
        violations += overload(number, [instance.demand[service.edge] for service in route], instance.capacity)
    violations += coverage(required, Counter(edges), instance.describe)

    streets = StreetMap(instance)
    if walks is not None and len(walks) != len(routes):
        violations.append(f"there are {len(routes)} routes, but {len(walks)} walks")
        walks = None
    if walks is None:
        steps = _shortest_deadheading(served, instance, streets, violations)
    else:
        steps = []
        for number, (route, walk) in enumerate(zip(served, walks, strict=True), 1):
            vertices = [vertex.get(_label(label), -1) for label in walk]
            if -1 in vertices:
                violations.append(f"walk {number} passes {quoted(walk[vertices.index(-1)])}, which is not a vertex")
            elif route or vertices:
                steps += _walked_deadheading(number, route, vertices, instance, streets, violations)
    return [total([*instance.cost[edges].tolist(), *(streets.cheapest[step] for step in steps)])]


def _services(
    number: int, route: Sequence[Any], instance: CARP, vertex: dict[Any, int], required: list[int], faults: list[str]
) -> list[_Service]:
    services = []
    for entry in route:
        if not isinstance(entry, list | tuple | np.ndarray) or len(entry) != 3 or not is_task(entry[2], len(required)):
            faults.append(f"route {number} has {quoted(entry)}, not [from, to, edge] with edge 1 to {len(required)}")
            continue
        edge = required[entry[2] - 1]
        tail, head = (vertex.get(_label(label), -1) for label in entry[:2])
        if sorted((tail, head)) != sorted(instance.edges[edge]):
            faults.append(f"route {number} has {quoted(entry)}, but edge {entry[2]} is {instance.describe(edge)}")
            continue
        services.append(_Service(tail, head, edge))
    return services


def _shortest_deadheading(
    served: list[list[_Service]], instance: CARP, streets: StreetMap, violations: list[str]
) -> list[tuple[int, int]]:
    gaps = []
    for number, route in enumerate(served, 1):
        ends = [instance.depot, *(end for service in route for end in service[:2]), instance.depot]
        gaps += [(number, gap) for gap in zip(ends[::2], ends[1::2], strict=True)]
    paths = streets.paths(gap for _, gap in gaps)
    for number, (tail, head) in gaps:
        if (tail, head) not in paths:
            violations.append(f"route {number} has no way from {instance.labels[tail]} to {instance.labels[head]}")
    return [step for _, gap in gaps for step in pairwise(paths.get(gap, []))]


def _walked_deadheading(
    number: int, route: list[_Service], walk: list[int], instance: CARP, streets: StreetMap, violations: list[str]
) -> list[tuple[int, int]]:
    if not walk or walk[0] != instance.depot or walk[-1] != instance.depot:
        violations.append(f"walk {number} does not start and end at the depot {instance.labels[instance.depot]}")
    steps = []
    done = 0
    for tail, head in pairwise(walk):
        if done < len(route) and route[done][:2] == (tail, head):
            done += 1
        elif (tail, head) in streets.cheapest:
            steps.append((tail, head))
        else:
            violations.append(f"walk {number} has no street from {instance.labels[tail]} to {instance.labels[head]}")
    if done < len(route):
        violations.append(
            f"walk {number} does not pass {instance.describe(route[done].edge)} where its route serves it"
        )
    return steps


def _label(value: Any) -> Any:
    """JSON turns a label such as ``(2, 3)`` into a list."""
    return tuple(map(_label, value)) if isinstance(value, list) else value
