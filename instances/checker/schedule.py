"""When a vehicle is where on its route. The checker and the exports share it; the solver does not."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from itertools import pairwise
from typing import NamedTuple

from bnp.instances.model.decimals import EXACT, exact, total
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP


class Visit(NamedTuple):
    """The exact times at one place. ``due`` is the latest start that its window and the vehicle's hours allow."""

    place: int
    arrival: Decimal
    start: Decimal
    departure: Decimal
    due: float


class Stop(NamedTuple):
    """One row of a route's plan.

    Attributes:
        place: The index of a depot or a customer.
        start: Of the service.
        load: What is on board at the departure, for each load. A vehicle leaves with all that it delivers.
        distance: From the route's start to here.
    """

    place: int
    arrival: float
    start: float
    waiting: float
    departure: float
    load: tuple[float, ...]
    distance: float


def schedule(instance: VRP, route: Sequence[int], kind: Vehicle | None = None) -> list[Stop]:
    """The start depot, each customer, and the end depot unless the route is open. ``kind`` is by default the first.

    Of the starts that make the route's duration the least, this is the earliest.
    """
    kind = kind or instance.kinds[0]
    plan = visits(instance, route, kind)
    start = best_start(plan)
    if start != plan[0].start:
        plan = visits(instance, route, kind, start)
    distance = instance.distance_of(kind)
    stops = []
    with localcontext(EXACT):
        driven, load = Decimal(0), [total(demands) for demands in instance.loads[list(route)].T.tolist()]
        for before, visit in pairwise([plan[0], *plan]):
            driven += exact(distance[before.place, visit.place])
            load = [held - exact(demand) for held, demand in zip(load, instance.loads[visit.place], strict=True)]
            waiting = visit.start - visit.arrival if visit.start > visit.arrival else 0
            times = float(visit.arrival), float(visit.start), float(waiting), float(visit.departure)
            stops.append(Stop(visit.place, *times, tuple(map(float, load)), float(driven)))
    return stops


def places(route: Sequence[int], kind: Vehicle) -> list[int]:
    return [kind.depot, *route] + ([] if kind.end is None else [kind.end])


def visits(instance: VRP, route: Sequence[int], kind: Vehicle, start: Decimal | None = None) -> list[Visit]:
    """Everything as early as it can be after the ``start``, by default the earliest one. Lateness carries on."""
    hours, duration = instance.hours, instance.duration_of(kind)
    plan: list[Visit] = []
    with localcontext(EXACT):
        for order, place in enumerate(places(route, kind)):
            ready, due = hours[place].tolist()
            if plan:
                arrival = plan[-1].departure + exact(duration[plan[-1].place, place])
            else:
                arrival = exact(max(ready, kind.ready)) if start is None else start
            begin = max(arrival, exact(ready))
            if order > len(route):
                plan.append(Visit(place, arrival, begin, begin, min(due, kind.due)))
            else:
                plan.append(Visit(place, arrival, begin, begin + exact(instance.service[place]), due))
    return plan


def best_start(earliest: Sequence[Visit]) -> Decimal:
    """Puts off the start while that only saves waiting and makes nothing late. The route ends when it did."""
    if not earliest[-1].departure.is_finite():
        return earliest[0].start
    with localcontext(EXACT):
        waiting, delay = Decimal(0), Decimal("inf")
        for visit in earliest:
            waiting += visit.start - visit.arrival
            delay = min(delay, waiting + max(exact(visit.due) - visit.start, Decimal(0)))
        return earliest[0].start + min(delay, waiting)
