"""A table with one row for each depot and each customer."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import IGNORE, Choice, Layout, key, listed
from bnp.instances.formats.sheets.quantities import amount
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import TOTAL, Table
from bnp.instances.formats.sheets.times import is_endless, is_open, moment
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.tables.depots import Depots, marks_depots, with_depot_row
from bnp.instances.formats.tables.fleet import Lineup, classes, in_row, read_kinds
from bnp.instances.formats.tables.hours import Hours, read_hours
from bnp.instances.formats.tables.loads import find_loads, limits, read_demands
from bnp.instances.formats.tables.places import holds_positions, read_places
from bnp.instances.formats.tables.rules import refuse_rules
from bnp.instances.formats.tables.spellings import CUSTOMER_GUESSES, CUSTOMER_HEADINGS, CUSTOMER_RULES
from bnp.instances.model.distances import GREAT_CIRCLE
from bnp.instances.model.limits import MAX_PLACES
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import USUAL, Vehicle
from bnp.instances.model.vrp import VRP

_ABOUT_TIME = re.compile(r"time|window|ready|earliest|service|duration|^(tw|due|open|clos|start|end|until)|^(from|to)$")
_EVERY_KIND = ("all", "any", "*")


def _is_header(roles: Collection[str]) -> bool:
    places = ({"x", "y"}, {"latitude", "longitude"}, {"name", "position"})
    return len(roles) > 2 - ("demand" in roles) or any(pair <= set(roles) for pair in places)


def _are_names(cells: list[str]) -> bool:
    return "" not in cells and len(set(cells)) == len(cells)


def _are_amounts(cells: list[str]) -> bool:
    return not any(cells) or any(cell[:1].isdigit() or is_number(cell) for cell in cells)


def _are_windows(cells: list[str]) -> bool:
    return any(re.search(r"\d\D*(-|\u2013| to )\s*\d", cell) and not moment(cell) for cell in cells)


def _are_times(cells: list[str]) -> bool:
    return all(is_open(cell) or is_number(cell) or moment(cell) for cell in cells)


CUSTOMERS = Layout(
    "customers",
    CUSTOMER_HEADINGS,
    _is_header,
    MAX_PLACES,
    CUSTOMER_GUESSES,
    several=("demand", "matrix"),
    fits={
        "name": _are_names,
        "position": holds_positions,
        "type": marks_depots,
        "window": _are_windows,
        **dict.fromkeys(("demand", "service"), _are_amounts),
        **dict.fromkeys(("ready", "due"), _are_times),
    },
)


def read_customer_table(table: Table, options: Options) -> VRP:
    options.refuse("a table of customers", "serve", "demand", "two_way")
    table = _settled(table, options)
    if not table.rows:
        raise table.header.line.error("no row follows the header")
    table, options = with_depot_row(table, options)
    names = _names(table)
    table, fleet, load_notes = find_loads(table, options)
    places = read_places(table, names, options)
    table = places.table
    _refuse_other_rules(table)
    demands, units = read_demands(table)
    depots = Depots.of(table, names, np.flatnonzero(~(demands > 0).any(axis=1)).tolist(), options)
    hours = read_hours(table, fleet, depots.rows, places.durations, options.speed is not None, places.spherical)
    if fleet is None:
        lineup = Lineup(_given_kinds(options.fleet, depots))  # type: ignore[arg-type]
    else:
        lineup = read_kinds(fleet, limits(fleet, units), options.capacity is not None, depots.find, places.unit)
        lineup = lineup._replace(kinds=_completed(lineup.kinds, fleet, hours, depots))
    unlimited = options.capacity is None and options.vehicles is not None and options.fleet is None and units
    if unlimited:
        load_notes += ("there is no --capacity, so the loads were not limited",)
    sites = Sites(
        table.name,
        demand=_filled(table, demands, depots.rows) if units else None,
        depot=depots.rows,
        capacity=inf if unlimited else None,
        coordinates=places.coordinates,
        rounding=GREAT_CIRCLE if places.spherical else "none",
        matrix=places.distances,
        windows=hours.windows,
        service=hours.service,
        labels=names if "name" in table.places else None,
        notes=(*table.notes(), *load_notes, *depots.notes, *places.notes, *hours.notes, *lineup.notes),
        durations=hours.durations,
        kinds=lineup.kinds,
        load_names=[table.header.cells[place] for place in table.places["demand"]] if len(units) > 1 else (),
        prize=[_prize(table, row) for row in table.rows] if "prize" in table.places else None,
        allowed=_allowed(table, lineup.kinds, classes(fleet) if fleet else {}, depots.rows),
        columns=table.others(),
        clock=hours.clock,
        geographic=places.geographic,
        sources=tuple(dict.fromkeys((*table.sources, *places.sources, *lineup.sources))),
    )
    return sites.instance(options)


def _settled(table: Table, options: Options) -> Table:
    """Without the roles that only count beside another, and without a last row that only sums."""
    needs = {
        "required": "prize" in table.places,
        "date": bool({"ready", "due", "window"} & table.places.keys()),
        "vehicles": options.fleet is not None or not table.is_guessed("vehicles"),
        "demand": options.capacity is not None or any(any(table.cells(at)) for at in table.places.get("demand", [])),
        "position": not {"x", "latitude"} & table.places.keys() or table.is_given("position"),
    }
    for role in [role for role, has_partner in needs.items() if not has_partner]:
        table = table.with_role(role, [])
    if "name" not in table.places:
        named = [
            at for at in table.spare() if key(table.header.cells[at]) == "location" and _are_names(table.cells(at))
        ]
        table = table.with_role("name", named[:1])
    located = [role for role in ("x", "latitude", "position", "matrix") if role in table.places]
    if located and table.ends_in_total() and not any(table.cell(table.rows[-1], role) for role in located):
        return table.without_total()
    return table


def _names(table: Table) -> list[str]:
    if "name" not in table.places:
        return [str(place) for place in range(len(table.rows))]
    lines: dict[str, int] = {}
    for row in table.rows:
        name = table.label(row, "name")
        if name in lines:
            distinct = [table.header.cells[place] for place in table.spare() if _are_names(table.cells(place))]
            raise row.line.error(
                f"the name {quoted(name)} was already used in line {lines[name]}; merge the rows, rename one, or take "
                f"the names from another column with {Choice('name', [*distinct, 'HEADING'][0])}"
            )
        if TOTAL.fullmatch(name) and row is table.rows[-1]:
            raise row.line.error(f"the last row, {quoted(name)}, looks like a sum; remove it or rename the customer")
        lines[name] = row.line.number
    return list(lines)


def _refuse_other_rules(table: Table) -> None:
    refuse_rules(table, CUSTOMER_RULES)
    for place in table.spare():
        heading = table.header.cells[place]
        if _ABOUT_TIME.search(heading.casefold()) and any(re.search(r"\d", cell) for cell in table.cells(place)):
            raise table.header.line.error(
                f"call the column {quoted(heading)} ready, due, window or service, say which it is as in "
                f"{Choice('due', heading)}, or add {Choice(IGNORE, heading)}"
            )


def _filled(table: Table, demands: Floats, depots: list[int]) -> Floats:
    """An empty cell is 0 at a depot, and where the customer has another load."""
    for site in sorted(set(np.flatnonzero(np.isnan(demands).all(axis=1))).difference(depots)):
        raise table.rows[site].line.error("the demand is missing; write 0 for a stop without one")
    return np.nan_to_num(demands)


def _given_kinds(kinds: Sequence[Vehicle] | None, depots: Depots) -> tuple[Vehicle, ...]:
    """Kinds from Python count the depots from 0. Without any, each of several depots has vehicles of its own."""
    if not kinds:
        return tuple(Vehicle(depots.names[row], depot=row) for row in depots.usual) if len(depots.rows) > 1 else ()

    def row(depot: int) -> int:
        if depot >= len(depots.rows):
            raise InputError(f"a vehicle has the depot {depot}, but the depots are 0 to {len(depots.rows) - 1}")
        return USUAL if depot == USUAL else depots.rows[depot]

    return tuple(
        replace(kind, depot=row(kind.depot), end=None if kind.end is None else row(kind.end)) for kind in kinds
    )


def _completed(kinds: Sequence[Vehicle], fleet: Table, hours: Hours, depots: Depots) -> tuple[Vehicle, ...]:
    """The kinds of a table with their times, and each with a depot."""
    completed = []
    for kind, row, (ready, due), longest in zip(kinds, fleet.rows, hours.shifts, hours.longest, strict=True):
        with in_row(fleet, row):
            if kind.depot == USUAL and len(depots.usual) > 1:
                among = listed(depots.names[row] for row in depots.usual)
                raise InputError(f"the kind names no depot; write one of {among} in a column 'depot'")
            depot = depots.usual[0] if kind.depot == USUAL else kind.depot
            completed.append(replace(kind, depot=depot, ready=ready, due=due, max_duration=longest))
    return tuple(completed)


def _prize(table: Table, row: Row) -> float:
    cell = table.cell(row, "prize")
    if table.cell(row, "required") and table.flag(row, "required"):
        return inf
    if is_endless(cell) and table.cell(row, "required"):
        raise row.line.error("a customer that is not required needs a prize: what it costs to leave it out")
    return inf if is_endless(cell) else amount(row.line, cell, "prize")[0]


def _allowed(
    table: Table, kinds: Sequence[Vehicle], groups: dict[str, list[str]], depots: list[int]
) -> dict[int, list[str]]:
    """``groups`` are further names, each of which stands for several kinds."""
    names = [kind.name for kind in kinds if kind.name]
    known = {name: members for name, members in groups.items() if name} | {name: [name] for name in names}
    known = {name.casefold(): members for name, members in known.items()} | known

    def kind(text: str) -> list[str]:
        return known.get(text) or known.get(text.casefold(), [])

    allowed = {}
    for site, row in enumerate(table.rows):
        cell = table.cell(row, "vehicles")
        if site in depots or (not kind(cell) and (cell.casefold() in _EVERY_KIND or not cell.strip("-"))):
            continue
        parts = (
            [cell]
            if kind(cell)
            else [part.strip() for part in re.split(r"[,;|/+&\n]| or | and ", cell.strip("[]")) if part.strip()]
        )
        parts = [part if kind(part) else part.strip("'\".") for part in parts]
        parts = [
            word
            for part in parts
            for word in ([part] if kind(part) or not all(map(kind, part.split())) else part.split())
        ]
        for part in parts:
            if not kind(part):
                known_kinds = f"the kinds are {listed(names)}" if names else "name the kinds in a table, with --fleet"
                raise row.line.error(
                    f"the column {quoted(table.heading('vehicles'))} names the vehicle {quoted(part)}, but "
                    f"{known_kinds}; if it is no rule, add {Choice(IGNORE, table.heading('vehicles'))}"
                )
        allowed[site] = list(dict.fromkeys(name for part in parts for name in kind(part)))
    return allowed
