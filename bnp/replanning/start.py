"""An old plan, cut down to what the instance still has. The local search repairs the rest."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

from bnp.instances import CARP, VRP, InputError, Solution, check, read_solution
from bnp.instances.checker.drives import Tracer
from bnp.instances.checker.rules import is_task, numbered
from bnp.instances.checker.verdict import best_kinds
from bnp.instances.errors import FilePath, in_file, quoted
from bnp.instances.wording import some, stop_name

Initial = Sequence[Sequence[Any]] | FilePath

_MOST_FAULTS = 3


@dataclass(frozen=True)
class OldRoute:
    """One route of the old plan.

    Attributes:
        vehicle: The name of its vehicle type.
        stops: As in a result's routes.
        fixed: How many of the first stops must stay where they are.
    """

    name: str
    vehicle: str
    stops: list[Any]
    fixed: int = 0


@dataclass(frozen=True)
class Start:
    """Routes that serve nothing twice and nothing unknown. They may still lack stops, or break rules.

    Attributes:
        repairs: What was wrong with the old plan, if anything.
    """

    routes: list[OldRoute] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(instance: VRP | CARP, initial: Initial) -> "Start":
        if not isinstance(initial, str | os.PathLike):
            if not all(hasattr(route, "__len__") and not isinstance(route, str) for route in initial):
                raise InputError("initial must be a file, or a list of routes that each list their stops")
            return _cut_down(instance, Solution([list(route) for route in initial]))
        with in_file(initial):
            return _cut_down(instance, read_solution(initial, instance))


def task_name(instance: VRP | CARP, task: int) -> str:
    """Of a customer, or of a street or junction counted from 0."""
    return stop_name(instance, task) if isinstance(instance, VRP) else instance.describe_task(task)


def _cut_down(instance: VRP | CARP, plan: Solution) -> Start:
    names = [str(name) for name in numbered(plan.routes, plan.route_names)]
    tasks = _tasks(instance, plan.routes)
    fixed = [set(positions) for positions in plan.fixed] or [set() for _ in names]
    home = _homes(instance, tasks, fixed)
    kept = [[at for at, task in enumerate(own) if home.get(task) == (route, at)] for route, own in enumerate(tasks)]
    stops = [[_plain(instance, route[at]) for at in own] for route, own in zip(plan.routes, kept, strict=True)]
    vehicles, lost = _vehicles(instance, stops, plan.route_vehicles)

    routes = []
    for index, (name, positions) in enumerate(zip(names, kept, strict=True)):
        count = len(fixed[index].intersection(positions))
        for at in set(positions[:count]) - fixed[index]:
            free = task_name(instance, tasks[index][at] or 0)
            raise InputError(f"only the first stops of a route can be fixed; in route {name}, {free} comes before one")
        if count and index in lost:
            raise InputError(f"route {name} has fixed stops, but no vehicle type is called {quoted(lost[index])}")
        if positions:
            routes.append(OldRoute(name, vehicles[index], stops[index], count))
    repairs = [*_dropped(instance, plan, tasks), *_faults(instance, routes, {*home})]
    if lost:
        repairs.append(f"the fleet has no {some([*dict.fromkeys(map(quoted, lost.values()))])}")
    return Start(routes, repairs, plan.notes)


def _tasks(instance: VRP | CARP, routes: list[list[Any]]) -> list[list[int | None]]:
    """What each entry serves: a customer, a street or junction counted from 0, or nothing that the instance has."""
    if isinstance(instance, VRP):
        first, last = instance.num_depots, instance.customers.stop - 1
        return [[int(stop) if is_task(stop, last, first) else None for stop in route] for route in routes]
    tracer = Tracer(instance, [])
    return [[own[0].task if own else None for own in tracer.services([[stop] for stop in route])] for route in routes]


def _plain(instance: VRP | CARP, stop: Any) -> Any:
    """As a result has it, whether it came as a tuple or from NumPy."""
    return int(stop) if isinstance(instance, VRP) else [stop[0], stop[1], int(stop[2])]


def _homes(
    instance: VRP | CARP, tasks: list[list[int | None]], fixed: list[set[int]]
) -> dict[int | None, tuple[int, int]]:
    """The route and the position at which each task stays: where it is fixed, or else where it comes first."""
    home: dict[int | None, tuple[int, int]] = {}
    for route, own in enumerate(tasks):
        for at, task in enumerate(own):
            if task is not None and (task not in home or at in fixed[route]):
                if task in home and home[task][1] in fixed[home[task][0]]:
                    raise InputError(f"{task_name(instance, task)} is fixed twice")
                home[task] = route, at
    return home


def _vehicles(
    instance: VRP | CARP, routes: list[list[Any]], given: Sequence[Any] | None
) -> tuple[list[str], dict[int, Any]]:
    """The vehicle type of each route, and by route the names that the fleet no longer has."""
    names = [kind.name for kind in instance.kinds]
    given = given or [None] * len(routes)
    given = [names[each] if is_task(each, len(names) - 1, 0) else each for each in given]
    unknown = [index for index, vehicle in enumerate(given) if vehicle not in names]
    suited = [0] * len(unknown)
    if len(names) > 1 and unknown:
        suited = best_kinds(instance, [routes[index] for index in unknown], taken=given)
    chosen = {index: names[kind] for index, kind in zip(unknown, suited, strict=True)}
    lost = {index: given[index] for index in unknown if given[index] is not None and routes[index]}
    return [chosen.get(index, vehicle) for index, vehicle in enumerate(given)], lost


def _dropped(instance: VRP | CARP, plan: Solution, tasks: list[list[int | None]]) -> Iterator[str]:
    entries = [pair for route, own in zip(plan.routes, tasks, strict=True) for pair in zip(route, own, strict=True)]
    if gone := [quoted(stop) for stop, task in entries if task is None]:
        yield f"{some(gone)} had to go, being no longer in the instance"
    visits = Counter(task for _, task in entries if task is not None)
    if repeated := [task_name(instance, task) for task, count in visits.items() if count > 1]:
        yield f"{some(repeated)} came more than once"


def _faults(instance: VRP | CARP, routes: list[OldRoute], served: set[int | None]) -> Iterator[str]:
    if isinstance(instance, VRP):
        prizes = instance.prizes
        needed: Sequence[int] = [customer for customer in instance.customers if prizes[customer] == inf]
    else:
        needed = range(instance.num_tasks)
    if missing := [task_name(instance, task) for task in needed if task not in served]:
        yield f"{some(missing)} had to be added"
    vehicles, names = [route.vehicle for route in routes], [route.name for route in routes]
    verdict = check(instance, [route.stops for route in routes], None, vehicles, route_names=names)
    unserved = {f"{name} is not served" for name in missing}
    faults = [fault for fault in verdict.violations if fault not in unserved]
    yield from faults[:_MOST_FAULTS]
    if len(faults) > _MOST_FAULTS:
        yield f"{len(faults) - _MOST_FAULTS} more broken rules"
