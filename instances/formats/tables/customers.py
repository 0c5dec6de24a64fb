"""A table with one row for each depot and each customer."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from bnp.instances.errors import InputError
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Layout, key, listed
from bnp.instances.formats.sheets.quantities import amount
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import is_endless, is_open, moment
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.tables.allowed import read_allowed
from bnp.instances.formats.tables.coordinates import holds_positions
from bnp.instances.formats.tables.customer_rules import refuse_by_cells, refuse_by_headings
from bnp.instances.formats.tables.depots import Depots, marks_depots, ticks_depots, with_depot_row
from bnp.instances.formats.tables.fleet import Lineup, class_columns, classes, in_row, read_kinds
from bnp.instances.formats.tables.hours import Hours, read_hours
from bnp.instances.formats.tables.loads import find_loads, limits, read_demands
from bnp.instances.formats.tables.names import Names
from bnp.instances.formats.tables.places import read_places
from bnp.instances.formats.tables.spellings import CUSTOMER_GUESSES, CUSTOMER_HEADINGS, PROPER_NAME
from bnp.instances.formats.tables.units import (
    ask_for_unit_of_distances,
    ask_for_unit_of_range,
    ask_for_unit_of_times,
    distance_per_hour,
)
from bnp.instances.model.distances import GREAT_CIRCLE
from bnp.instances.model.limits import MAX_PLACES
from bnp.instances.model.units import DISTANCE_UNITS
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import USUAL, Vehicle
from bnp.instances.model.vrp import VRP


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
    table.refuse_faults()
    table, options = with_depot_row(table, options)
    names = Names.of(table)
    table, fleet, load_notes = find_loads(table, options)
    table.refuse_faults()
    places = read_places(table, names, options)
    table = places.table
    refuse_by_headings(table)
    demands, units = read_demands(table)
    idle = np.flatnonzero(~(demands > 0).any(axis=1)).tolist()
    depots = Depots.of(table, names.labels, idle, options)
    names.refuse_repeats(table, depots.rows, "and is a depot's; a depot has one row")
    if fleet is not None:
        fleet.refuse_faults()
    hours = read_hours(table, fleet, depots.rows, places.durations, options.speed is not None, places.on_earth)
    if fleet is None:
        lineup = Lineup(_given_kinds(options.fleet, depots))  # type: ignore[arg-type]
    else:
        lineup = read_kinds(fleet, limits(fleet, units), options.capacity is not None, depots.find, places.unit)
        lineup = lineup._replace(kinds=_completed(lineup.kinds, fleet, hours, depots))
    refuse_by_cells(table, fleet, lineup.kinds, depots)
    speed, speed_notes = distance_per_hour(options, places.unit)
    if places.unit and speed is None and hours.durations is None and hours.timed:
        speed_notes += (f"there is no --speed, so driving 1 {places.unit} takes 1 {hours.unit or 'unit of time'}",)
    unlimited = options.capacity is None and options.vehicles is not None and options.fleet is None and units
    if unlimited:
        load_notes += ("there is no --capacity, so the loads were not limited",)
    notes = [*table.notes(), *names.notes, *load_notes, *depots.notes, *places.notes, *hours.notes, *speed_notes]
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
        labels=names.labels if "name" in table.places else None,
        notes=(*notes, *lineup.notes),
        durations=hours.durations,
        kinds=lineup.kinds,
        load_names=[table.header.cells[place] for place in table.places["demand"]] if units else (),
        prize=[_prize(table, row) for row in table.rows] if "prize" in table.places else None,
        allowed=read_allowed(table, lineup.kinds, classes(fleet) if fleet else {}, depots.rows),
        columns=table.others(),
        clock=hours.clock,
        geographic=places.geographic,
        sources=tuple(dict.fromkeys((*table.sources, *places.sources, *lineup.sources))),
        not_considered=_not_considered(table, fleet, lineup, places.not_considered),
        distance_unit=places.unit if places.unit in DISTANCE_UNITS else None,
        time_unit=hours.unit,
        road_network=places.road_network,
    )
    instance = sites.instance(replace(options, speed=speed))
    ask_for_unit_of_range(instance, fleet)
    ask_for_unit_of_distances(instance, speed)
    ask_for_unit_of_times(instance, hours.question)
    return instance


def _not_considered(table: Table, fleet: Table | None, lineup: Lineup, of_matrices: Sequence[str]) -> list[str]:
    # The fleet's classes play a part where the stops ask for one.
    cells = " ".join(table.cell(row, "vehicles") for row in table.rows).casefold()
    asked = {
        fleet.header.cells[place]
        for place in (class_columns(fleet) if fleet else ())
        if fleet and any(cell and cell.casefold() in cells for cell in fleet.cells(place))
    }
    own = table.not_considered("date", *() if ticks_depots(table) else ("depot",))
    return [*own, *(heading for heading in lineup.not_considered if heading not in asked), *of_matrices]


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
        table = table.with_role("name", [at for at in table.spare() if _may_name_rows(table, at, options)][:1])
    located = [role for role in ("x", "latitude", "position", "matrix") if role in table.places]
    if located and table.ends_in_total() and not any(table.cell(table.rows[-1], role) for role in located):
        return table.without_total()
    return table


def _may_name_rows(table: Table, place: int, options: Options) -> bool:
    """A location that is no position, or customers' names of which some repeat, unless the depot goes by its number."""
    heading, cells = key(table.header.cells[place]), table.cells(place)
    if heading == "location":
        return _are_names(cells)
    by_number = options.depot is not None and str(options.depot).isdecimal() and str(options.depot) not in cells
    return bool(re.fullmatch(PROPER_NAME, heading)) and "" not in cells and not by_number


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
