"""The rules that routes obey in node routing and in arc routing alike, tested exactly where the data are decimals."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.decimals import EXACT, exact, is_decimal, show, slack, total
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.vehicle import Vehicle

Routes = Sequence[Sequence[Any]]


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


def overload(number: int, demands: list[float], capacity: float, load_name: str = "") -> Iterator[str]:
    load = total(demands)
    if exceeds(load, capacity, demands):
        amount = f"{show(load)} of {load_name}" if load_name else show(load)
        yield f"route {number} carries {amount}, more than the capacity {show(capacity)}"


def too_far(number: int, distances: list[float], kind: Vehicle) -> Iterator[str]:
    length = total(distances)
    if exceeds(length, kind.max_distance, distances):
        yield f"route {number} is {show(float(length))} long, more than the longest distance {show(kind.max_distance)}"


def too_many_stops(number: int, stops: int, kind: Vehicle) -> Iterator[str]:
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
