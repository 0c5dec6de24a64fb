"""Checks routes through customers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from math import inf
from typing import Any

from bnp.instances.checker.rules import (
    Routes,
    coverage,
    exceeds,
    is_task,
    overload,
    route_cost,
    too_far,
    too_many_stops,
)
from bnp.instances.checker.schedule import best_start, places, visits
from bnp.instances.errors import quoted
from bnp.instances.model.decimals import EXACT, exact, show, total
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP


def check_customers(instance: VRP, routes: Routes, kinds: list[Vehicle], violations: list[str]) -> list[Decimal]:
    """Adds to ``violations``, and returns the cost of each route and each lost prize."""
    costs = []
    served: Counter[int] = Counter()
    for number, (route, kind) in enumerate(zip(routes, kinds, strict=True), 1):
        if stops := _stops(number, route, instance.customers, violations):
            served.update(stops)
            costs.append(_check_route(instance, number, stops, kind, violations))
    lost = {customer: instance.prizes[customer] for customer in left_out(instance, routes)}
    violations += coverage((one for one in instance.customers if one not in lost), served, instance.describe)
    return [*costs, total(lost.values())]


def left_out(instance: VRP, routes: Routes) -> list[int]:
    """The customers with a prize that no route serves."""
    served = {stop for route in routes for stop in route if is_task(stop, instance.customers.stop)}
    return [place for place, prize in enumerate(instance.prizes.tolist()) if prize < inf and place not in served]


def check_path(instance: ESPPCC, routes: Routes, violations: list[str]) -> list[Decimal]:
    costs = []
    served: Counter[int] = Counter()
    for number, route in enumerate(routes, 1):
        if stops := _stops(number, route, range(1, instance.num_tasks + 1), violations):
            served.update(stops)
            costs += [total(instance.distance[[0, *stops], [*stops, 0]]), total(instance.weight[[0, *stops]])]
            violations += overload(number, instance.demand[stops].tolist(), instance.capacity)
    violations += coverage(list(served), served, "customer {}".format)
    return costs


def _stops(number: int, route: Sequence[Any], customers: range, violations: list[str]) -> list[int]:
    first, last = customers.start, customers.stop - 1
    violations += [
        f"route {number} visits {stop}, but the customers are {first} to {last}"
        for stop in route
        if not is_task(stop, last, first)
    ]
    return [int(stop) for stop in route if is_task(stop, last, first)]


def _check_route(instance: VRP, number: int, stops: list[int], kind: Vehicle, violations: list[str]) -> Decimal:
    """The route's cost, without the trips that have no road."""
    for stop in stops:
        if kind.name not in instance.allowed.get(stop, [kind.name]):
            violations.append(f"route {number} visits {instance.describe(stop)}, which {quoted(kind.name)} may not")
    for load, capacity in enumerate(kind.capacity):
        name = instance.load_name(load) if len(kind.capacity) > 1 else ""
        violations += overload(number, instance.loads[stops, load].tolist(), capacity, name)
    violations += too_many_stops(number, len(stops), kind)
    distance, duration = instance.distance_of(kind), instance.duration_of(kind)
    trips = list(pairwise(places(stops, kind)))
    missing = [trip for trip in trips if inf in (distance[trip], duration[trip])]
    violations += [f"route {number} has no road from {_name(instance, a)} to {_name(instance, b)}" for a, b in missing]
    distances = [float(distance[trip]) for trip in trips if trip not in missing]
    violations += too_far(number, distances, kind)
    if instance.timed and not missing:
        violations += _time_faults(instance, number, stops, kind)
    return route_cost(kind, distances)


def _time_faults(instance: VRP, number: int, stops: list[int], kind: Vehicle) -> Iterator[str]:
    def at(time: Decimal | float) -> str:
        return instance.show_time(float(time))

    plan, duration = visits(instance, stops, kind), instance.duration_of(kind)
    first, last = plan[0], plan[-1]
    terms = [float(first.start)]
    if first.start > exact(first.due):
        yield f"route {number} starts at {at(first.start)}, after {_name(instance, first.place)} closes"
    for before, visit in pairwise(plan):
        terms += [instance.service[before.place], duration[before.place, visit.place], instance.hours[visit.place, 0]]
        if exceeds(visit.start, visit.due, terms):
            place = _name(instance, visit.place)
            yield f"route {number} reaches {place} at {at(visit.start)}, after its due time {at(visit.due)}"
    if kind.end is None:
        terms.append(instance.service[last.place])
        if exceeds(last.departure, kind.due, terms):
            yield f"route {number} ends at {at(last.departure)}, after its vehicle's due time {at(kind.due)}"
    taken = EXACT.subtract(last.departure, best_start(plan))
    if exceeds(taken, kind.max_duration, terms + [visit.due for visit in plan if visit.due < inf]):
        yield f"route {number} takes {show(float(taken))}, more than the longest duration {show(kind.max_duration)}"


def _name(instance: VRP, place: int) -> str:
    return "the depot" if place == 0 and instance.num_depots == 1 else instance.describe(place)
