"""The rules that routes obey in node routing and in arc routing alike, tested exactly where the data are decimals."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import EXACT, exact, is_decimal, show, slack, total
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP
from bnp.instances.wording import figure, length, with_unit

Routes = Sequence[Sequence[Any]]
# What messages call a route: its number from 1, or what a plan calls it.
RouteName = int | str


def numbered(routes: Routes, names: Sequence[RouteName] | None) -> Sequence[RouteName]:
    if names is not None and len(names) != len(routes):
        raise InputError(f"there are {len(routes)} routes, but {len(names)} route_names")
    return range(1, len(routes) + 1) if names is None else names


def kinds_of(kinds: Sequence[Vehicle], routes: Routes, route_vehicles: Sequence[str | int] | None) -> list[Vehicle]:
    """The kind that drives each route, from its name or its index. With only one kind, it need not be given."""
    if route_vehicles is None or len(route_vehicles) == 0:
        if len(kinds) > 1 and len(routes) > 0:
            raise InputError("there are several kinds of vehicle, so route_vehicles must name that of each route")
        return [kinds[0]] * len(routes)
    if len(route_vehicles) != len(routes):
        raise InputError(f"there are {len(routes)} routes, but {len(route_vehicles)} route_vehicles")
    known: dict[str | int, Vehicle] = {kind.name: kind for kind in kinds}
    known.update(enumerate(kinds))
    for name in route_vehicles:
        if not isinstance(name, str | Integral) or name not in known:
            raise InputError(f"no kind of vehicle is called {quoted(name)}, only {quoted([one.name for one in kinds])}")
    return [known[name] for name in route_vehicles]


def route_cost(kind: Vehicle, distances: Iterable[float]) -> Decimal:
    """Of a route that serves something."""
    return EXACT.fma(exact(kind.distance_cost), total(distances), exact(kind.fixed_cost))


def fleet_faults(fleet: Fleet, used: Sequence[Vehicle]) -> Iterator[str]:
    """``used`` has the kind of each route that serves something."""
    if len(used) < fleet.minimum:
        yield f"the number of routes is {len(used)}, but must be at least {fleet.minimum}"
    if fleet.maximum is not None and len(used) > fleet.maximum:
        yield f"the number of routes is {len(used)}, but must be at most {fleet.maximum}"
    for (name, count), routes in Counter((kind.name, kind.count) for kind in used).items():
        if count is not None and routes > count:
            yield f"the number of routes of {quoted(name)} is {routes}, but must be at most {count}"


def overload(number: RouteName, demands: list[float], capacity: float, unit: str = "") -> Iterator[str]:
    load = total(demands)
    if exceeds(load, capacity, demands):
        carried, most, by = with_unit(show(load), unit), show(capacity), excess(load, capacity)
        yield f"route {number} carries {carried}, more than the capacity {most}: {by} too much"


def too_far(instance: VRP | CARP, number: RouteName, distances: list[float], kind: Vehicle) -> Iterator[str]:
    driven = total(distances)
    if exceeds(driven, kind.max_distance, distances):
        most, by = length(instance, kind.max_distance), excess(driven, kind.max_distance, instance.distance_unit)
        yield f"route {number} is {length(instance, driven)} long, more than the longest distance {most}: {by} too far"


def excess(amount: Decimal, limit: float, unit: str | None = None) -> str:
    """By how much a limit is passed."""
    return with_unit(figure(EXACT.subtract(amount, exact(limit)), digits=4), unit)


def too_many_stops(number: RouteName, stops: int, kind: Vehicle) -> Iterator[str]:
    if stops > kind.max_stops:
        yield f"route {number} has {stops} stops, but may have at most {show(kind.max_stops)}"


def coverage(tasks: Iterable[int], visits: Counter[int], describe: Callable[[int], str]) -> Iterator[str]:
    for task in tasks:
        if visits[task] != 1:
            yield f"{describe(task)} is " + (f"served {visits[task]} times" if visits[task] else "not served")


def exceeds(amount: Decimal, limit: float, terms: list[float]) -> bool:
    """Whether a sum passes its limit: by any amount if its terms are decimals, and else by more than the slack."""
    if amount <= exact(limit):
        return False
    return float(amount) > limit + slack(limit) or all(map(is_decimal, [limit, *terms]))


def is_task(value: object, last: int, first: int = 1) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and first <= int(value) <= last
