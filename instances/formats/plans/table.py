"""From the rows of a plan to routes and their vehicles."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from bnp.instances.checker.verdict import best_kinds
from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.plans.rows import PlanRow, key
from bnp.instances.formats.plans.stops import NamedStops
from bnp.instances.formats.plans.streets import NamedStreets
from bnp.instances.model.carp import CARP
from bnp.instances.model.solution import Solution
from bnp.instances.model.vrp import VRP
from bnp.instances.wording import some


def read_plan(rows: Sequence[PlanRow], instance: VRP | CARP) -> Solution:
    """The rows of a route need not stand together. A name that the instance lacks stays in its route, as a text."""
    finder = NamedStops(instance) if isinstance(instance, VRP) else NamedStreets(instance)
    rows = [row for row in rows if row["name"] or row["from"]]
    serving = [row for row in rows if row.route and finder.serves(row)]
    entries: dict[int, Any] = dict(zip((row.line for row in serving), finder.entries(serving), strict=True))
    grouped: dict[str, list[PlanRow]] = {}
    for row in rows:
        grouped.setdefault(row.route, []).append(row)
    notes = list(_without_route(grouped.pop("", []), finder))
    grouped = {name: own for name, own in grouped.items() if any(row.line in entries for row in own)}

    routes, vehicles, fixed = [], [], []
    for name, own in grouped.items():
        served = [row for row in own if row.line in entries]
        vehicle = _vehicle(name, own, instance, notes)
        route = [entries[row.line] for row in served]
        if isinstance(finder, NamedStreets):
            route = finder.directed(route, next((k for k in instance.kinds if k.name == vehicle), instance.kinds[0]))
        elif _has_added_depot(own, served):
            notes.append(f"the depot between the stops of route {name} is passed over: a route is one trip")
        routes.append(route)
        vehicles.append(vehicle)
        fixed.append([position for position, row in enumerate(served) if row.says_yes("fixed")])
    chosen = _completed(vehicles, routes, instance) if instance.vehicles else None
    return Solution(routes, route_vehicles=chosen, route_names=list(grouped), fixed=fixed, notes=notes)


def _without_route(rows: Sequence[PlanRow], finder: NamedStops | NamedStreets) -> Iterator[str]:
    for row in rows:
        if row.says_yes("fixed"):
            raise InputError(f"{quoted(row['name'])} is fixed, but has no route", row.line)
    if names := [quoted(row["name"]) for row in rows if key(row["stop"]) != "left out" and finder.serves(row)]:
        yield f"the plan gives no route for {some(names)}"


def _has_added_depot(rows: Sequence[PlanRow], served: Sequence[PlanRow]) -> bool:
    """Between two stops. The export's own two rows also come to lie there when a row changes its route."""
    depots = [row for row in rows if row not in served]
    added = depots if len(depots) > 2 else [row for row in depots if not row["order"]]
    return any(served[0].line < row.line < served[-1].line for row in added)


def _vehicle(route: str, rows: Sequence[PlanRow], instance: VRP | CARP, notes: list[str]) -> str:
    """A row that was moved to another route may still bear its old vehicle, so most rows decide."""
    if not instance.vehicles:
        return ""
    names = [kind.name for kind in instance.kinds]
    known = {key(name): name for name in names} | {name: name for name in names}
    cells = [row["vehicle"] for row in rows if row["vehicle"]]
    votes = Counter(known.get(cell) or known.get(key(cell), cell) for cell in cells)
    vehicle = max(votes, key=votes.__getitem__, default="")
    if len(votes) > 1:
        notes.append(f"the rows of route {route} name {some([*map(quoted, votes)])}; it was given {quoted(vehicle)}")
    return vehicle


def _completed(vehicles: list[str], routes: list[list[Any]], instance: VRP | CARP) -> list[str]:
    """The routes that name no vehicle get those that suit them best."""
    unnamed = [route for route, vehicle in zip(routes, vehicles, strict=True) if not vehicle]
    suited = iter(best_kinds(instance, unnamed, taken=vehicles) if unnamed else [])
    return [vehicle or instance.kinds[next(suited)].name for vehicle in vehicles]
