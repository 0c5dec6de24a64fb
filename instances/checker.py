"""Checks a solution against the original instance. It shares no code with the solver."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from bnp.instances.carp import CARP
from bnp.instances.decimals import EXACT, exact, is_decimal, show, slack, total
from bnp.instances.errors import InputError, quoted
from bnp.instances.esppcc import ESPPCC
from bnp.instances.fleet import Fleet
from bnp.instances.street_map import StreetMap
from bnp.instances.validation import Floats
from bnp.instances.vrp import VRP

Routes = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Verdict:
    """A solution's cost in the instance's units, and one sentence for each rule that it breaks."""

    cost: float
    violations: list[str]

    @property
    def feasible(self) -> bool:
        return not self.violations


class _Service(NamedTuple):
    tail: int
    head: int
    edge: int


def check(instance: VRP | CARP | ESPPCC, routes: Routes, walks: Routes | None = None) -> Verdict:
    """Recomputes the cost and tests every rule, exactly where the data are decimals. Empty routes use no vehicle.

    A route lists customers, numbered from 1, or in a CARP ``[from, to, edge]`` for each street that it serves.
    Deadheading follows shortest paths, unless ``walks`` gives each route's vertices from the depot to the depot.
    """
    violations: list[str] = []
    if isinstance(instance, CARP):
        costs = _check_streets(instance, routes, walks, violations)
    elif walks:
        raise InputError("only a CARP solution has walks")
    else:
        costs = _check_customers(instance, routes, violations)
    fleet = Fleet(1, 1) if isinstance(instance, ESPPCC) else instance.fleet
    used = sum(len(route) > 0 for route in routes)
    if used < fleet.minimum:
        violations.append(f"the number of routes is {used}, but must be at least {fleet.minimum}")
    if fleet.maximum is not None and used > fleet.maximum:
        violations.append(f"the number of routes is {used}, but must be at most {fleet.maximum}")
    return Verdict(float(total(costs)), violations)


def _check_customers(instance: VRP | ESPPCC, routes: Routes, violations: list[str]) -> list[float]:
    costs: list[float] = []
    visits: Counter[int] = Counter()
    for number, route in enumerate(routes, 1):
        stops = []
        for stop in route:
            if _is_task(stop, instance.num_tasks):
                stops.append(int(stop))
            else:
                violations.append(f"route {number} visits {stop}, but the customers are 1 to {instance.num_tasks}")
        if not stops:
            continue
        visits.update(stops)
        costs += instance.distance[[0, *stops], [*stops, 0]].tolist()
        violations += _overload(number, instance.demand[stops].tolist(), instance.capacity)
        if isinstance(instance, ESPPCC):
            costs += instance.weight[[0, *stops]].tolist()
        elif instance.windows is not None:
            violations += _lateness(number, stops, instance, instance.windows)
    if isinstance(instance, ESPPCC):
        violations += _coverage(list(visits), visits, "customer {}".format)
    else:
        violations += _coverage(range(1, instance.num_tasks + 1), visits, instance.describe)
    return costs


def _lateness(number: int, stops: list[int], instance: VRP, windows: Floats) -> list[str]:
    late = []
    times = [float(windows[0, 0])]
    clock = exact(times[0])
    with localcontext(EXACT):
        for tail, head in pairwise([0, *stops, 0]):
            ready, due = windows[head].tolist()
            trip = [float(instance.service[tail]), float(instance.duration[tail, head])]
            times += [*trip, ready]
            clock = max(clock + total(trip), exact(ready))
            if _exceeds(clock, due, times):
                place = instance.describe(head) if head else "the depot"
                late.append(f"route {number} reaches {place} at {show(float(clock))}, after its due time {show(due)}")
    return late


def _check_streets(instance: CARP, routes: Routes, walks: Routes | None, violations: list[str]) -> list[float]:
    vertex = {label: index for index, label in enumerate(instance.labels)}
    required = np.flatnonzero(instance.required).tolist()
    served = [
        _services(number, route, instance, vertex, required, violations) for number, route in enumerate(routes, 1)
    ]
    edges = [service.edge for route in served for service in route]
    for number, route in enumerate(served, 1):
        violations += _overload(number, [instance.demand[service.edge] for service in route], instance.capacity)
    violations += _coverage(required, Counter(edges), instance.describe)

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
    return [*instance.cost[edges].tolist(), *(streets.cheapest[step] for step in steps)]


def _services(
    number: int, route: Sequence[Any], instance: CARP, vertex: dict[Any, int], required: list[int], faults: list[str]
) -> list[_Service]:
    services = []
    for entry in route:
        if not isinstance(entry, list | tuple | np.ndarray) or len(entry) != 3 or not _is_task(entry[2], len(required)):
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


def _overload(number: int, demands: list[float], capacity: float) -> Iterator[str]:
    load = total(demands)
    if _exceeds(load, capacity, demands):
        yield f"route {number} carries {show(load)}, more than the capacity {show(capacity)}"


def _coverage(tasks: Sequence[int], visits: Counter[int], describe: Callable[[int], str]) -> Iterator[str]:
    for task in tasks:
        if visits[task] != 1:
            yield f"{describe(task)} is " + (f"served {visits[task]} times" if visits[task] else "not served")


def _exceeds(amount: Decimal, limit: float, terms: list[float]) -> bool:
    if amount <= exact(limit):
        return False
    return float(amount) > limit + slack(limit) or all(map(is_decimal, [limit, *terms]))


def _is_task(value: object, count: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and 1 <= int(value) <= count


def _label(value: Any) -> Any:
    """JSON turns a label such as ``(2, 3)`` into a list."""
    return tuple(map(_label, value)) if isinstance(value, list) else value
