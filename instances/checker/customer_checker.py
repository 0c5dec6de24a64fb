"""Checks routes through customers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from itertools import pairwise
from math import inf
from typing import Any

from bnp.instances.checker.rules import (
    RouteName,
    Routes,
    coverage,
    exceeds,
    excess,
    is_task,
    overload,
    route_cost,
    too_far,
    too_many_stops,
)
from bnp.instances.checker.schedule import best_start, places, visits
from bnp.instances.errors import quoted
from bnp.instances.model.decimals import EXACT, exact, total
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP
from bnp.instances.wording import load_unit, moment, span, stop_name, time_unit


def check_customers(
    instance: VRP, routes: Routes, kinds: list[Vehicle], names: Sequence[RouteName], violations: list[str]
) -> list[Decimal]:
    """Adds to ``violations``, and returns the cost of each route and each lost prize."""
    costs = []
    served: Counter[int] = Counter()
    for number, route, kind in zip(names, routes, kinds, strict=True):
        violations += [_unknown(instance, number, stop) for stop in route if isinstance(stop, str)]
        if stops := _stops(
            number, [stop for stop in route if not isinstance(stop, str)], instance.customers, violations
        ):
            served.update(stops)
            costs.append(check_route(instance, number, stops, kind, violations))
    lost = {customer: instance.prizes[customer] for customer in left_out(instance, routes)}
    violations += coverage((one for one in instance.customers if one not in lost), served, partial(stop_name, instance))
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


def _unknown(instance: VRP, number: RouteName, name: str) -> str:
    close = get_close_matches(name, [str(label) for label in instance.labels or ()], n=1, cutoff=0.8)
    hint = f"; did you mean {quoted(close[0])}?" if close and close[0] != name else ""
    return f"route {number} visits {quoted(name)}, which is not among the customers{hint}"


def _stops(number: RouteName, route: Sequence[Any], customers: range, violations: list[str]) -> list[int]:
    first, last = customers.start, customers.stop - 1
    violations += [
        f"route {number} visits {stop}, but the customers are {first} to {last}"
        for stop in route
        if not is_task(stop, last, first)
    ]
    return [int(stop) for stop in route if is_task(stop, last, first)]


def check_route(instance: VRP, number: RouteName, stops: list[int], kind: Vehicle, violations: list[str]) -> Decimal:
    """The route's cost, without the trips that have no road."""
    for stop in stops:
        if kind.name not in instance.allowed.get(stop, [kind.name]):
            violations.append(f"route {number} visits {stop_name(instance, stop)}, which {quoted(kind.name)} may not")
    for load, capacity in enumerate(kind.capacity):
        violations += overload(number, instance.loads[stops, load].tolist(), capacity, load_unit(instance, load))
    violations += too_many_stops(number, len(stops), kind)
    distance, duration = instance.distance_of(kind), instance.duration_of(kind)
    trips = list(pairwise(places(stops, kind)))
    missing = [trip for trip in trips if inf in (distance[trip], duration[trip])]
    for tail, head in missing:
        violations.append(f"route {number} has no road from {stop_name(instance, tail)} to {stop_name(instance, head)}")
    distances = [float(distance[trip]) for trip in trips if trip not in missing]
    violations += too_far(instance, number, distances, kind)
    if instance.timed and not missing:
        violations += _time_faults(instance, number, stops, kind)
    return route_cost(kind, distances)


def _time_faults(instance: VRP, number: RouteName, stops: list[int], kind: Vehicle) -> Iterator[str]:
    at, unit = partial(moment, instance), time_unit(instance)
    plan, duration = visits(instance, stops, kind), instance.duration_of(kind)
    first, last = plan[0], plan[-1]
    terms = [float(first.start)]
    if first.start > exact(first.due):
        yield f"route {number} starts at {at(first.start)}, after {stop_name(instance, first.place)} closes"
    for before, visit in pairwise(plan):
        terms += [instance.service[before.place], duration[before.place, visit.place], instance.hours[visit.place, 0]]
        if exceeds(visit.start, visit.due, terms):
            stop, by = stop_name(instance, visit.place), excess(visit.start, visit.due, unit)
            yield f"route {number} reaches {stop} at {at(visit.start)}, after its due time {at(visit.due)}: {by} late"
    if kind.end is None:
        terms.append(instance.service[last.place])
        if exceeds(last.departure, kind.due, terms):
            by = excess(last.departure, kind.due, unit)
            yield f"route {number} ends at {at(last.departure)}, after its vehicle's due time {at(kind.due)}: {by} late"
    taken = EXACT.subtract(last.departure, best_start(plan))
    if exceeds(taken, kind.max_duration, terms + [visit.due for visit in plan if visit.due < inf]):
        most, by = span(instance, kind.max_duration), excess(taken, kind.max_duration, unit)
        yield f"route {number} takes {span(instance, taken)}, more than the longest duration {most}: {by} too long"
