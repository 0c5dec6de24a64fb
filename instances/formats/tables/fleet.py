"""A table with one row for each kind of vehicle."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from typing import NamedTuple, TypeAlias

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import TableLike, find_table, is_path, open_sheets, unread
from bnp.instances.formats.sheets.cells import is_frame
from bnp.instances.formats.sheets.finding import find_header, read_table
from bnp.instances.formats.sheets.headings import Choice, Layout, key, words
from bnp.instances.formats.sheets.quantities import amount, converted, length_unit
from bnp.instances.formats.sheets.sheet import Row, Sheet
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import is_endless, is_open
from bnp.instances.formats.tables.contents import Times, says_nothing
from bnp.instances.formats.tables.rules import refuse_distances, refuse_rules, refuse_times
from bnp.instances.formats.tables.single_vehicles import is_serial_number, why_single
from bnp.instances.formats.tables.spellings import CLASS, FLEET_GUESSES, FLEET_HEADINGS, FLEET_RULES
from bnp.instances.formats.tables.units import bare_ranges
from bnp.instances.model.limits import LIMITS
from bnp.instances.model.vehicle import USUAL, Vehicle, given_vehicles

FleetSource: TypeAlias = TableLike | Iterable[Vehicle]

TIMES = ("ready", "due", "window", "max_duration")
# A fleet can be known by these. The others could head a column of customers as well.
_OWN = {"fixed_cost", "distance_cost", "max_distance", "max_duration", "max_stops"}
_TITLE = re.compile(r"(fleet|vehicles?|trucks?|vans?|lorries|fahrzeuge|flotte|fuhrpark)(types?|kinds?|list|table)?")
_NO_RETURN = ("none", "open", "no", "false", "anywhere", "nowhere")
_RETURNS = ("yes", "true")
_UNLIMITED = ("unlimited", "no limit", "many", "any")
_ROLES_OF_TIMES = {
    Times.SPAN: ["shift"],
    Times.CLOCK: ["ready", "due"],
    Times.DATED: ["ready", "due"],
    Times.LENGTH: ["max_duration"],
}
LIMIT_WORDS = {"max", "maximum", "capacity", "cap", "limit", "payload", "spaces", "places"}

FLEET = Layout(
    "kinds of vehicle",
    FLEET_HEADINGS,
    bool,
    LIMITS["kinds of vehicle"],
    FLEET_GUESSES,
    several=("capacity",),
    distinct=("name",),
)


class Lineup(NamedTuple):
    """The kinds of vehicle, what was assumed in reading them, their file, and what of it played no part."""

    kinds: tuple[Vehicle, ...] = ()
    notes: tuple[str, ...] = ()
    sources: tuple[FilePath, ...] = ()
    not_considered: tuple[str, ...] = ()


class Limit(NamedTuple):
    """The column that holds the capacities for a load, and the unit of that load's demands."""

    place: int
    unit: str = ""


def open_fleet(source: FleetSource, given: Sequence[Choice], encoding: str | None) -> Table | tuple[Vehicle, ...]:
    """What was passed as ``fleet``: a table, or kinds of vehicle that need no reading."""
    if not is_path(source) and not is_frame(source):
        if not isinstance(source, Iterable | Vehicle) or not (kinds := given_vehicles(source)):  # type: ignore[arg-type]
            raise InputError(f"fleet must be a table or a list of Vehicle, not {quoted(source)}; see also vehicles")
        return kinds
    sheets = open_sheets(source, "fleet", encoding)
    with in_file((*sheets[0].sources, sheets[0].origin)[0]):
        likely = [sheet for sheet in sheets if is_fleet_sheet(sheet, given)] or sheets
        if table := find_table(likely, [FLEET], given, "keep one"):
            return _settled(replace(table, unread=unread(sheet for sheet in sheets if sheet is not table.sheet)))
        # Its only columns may be named like the customers' loads.
        for sheet in likely:
            for start in sheet.starts():
                return read_table(sheet, start, FLEET, given)
        raise InputError("the fleet's table is empty")


def fleet_in(sheets: Sequence[Sheet], given: Sequence[Choice]) -> Table | None:
    """The fleet that a workbook holds beside its main table."""
    sheets = [sheet for sheet in sheets if not sheet.hidden and is_fleet_sheet(sheet, given)]
    if not (table := find_table(sheets, [FLEET], given, "give the fleet with --fleet")):
        return None
    note = f"it was read from the sheet {quoted(table.sheet.title)}"
    return _settled(replace(table, remarks=(note, *table.remarks)))


def is_fleet_sheet(sheet: Sheet, given: Sequence[Choice]) -> bool:
    """Whether a sheet is called like a fleet, or has a fleet's headings and nothing that says where a customer is."""
    if not sheet.title or not (start := find_header(sheet, FLEET, given)):
        return False
    if _TITLE.fullmatch(key(sheet.title)):
        return True
    if any(re.fullmatch("x|y|lat.*|lon.*|lng|demand|from|to", key(cell)) for cell in start.cells):
        return False
    places = FLEET.match(start.cells, given)
    stated = any(LIMIT_WORDS.intersection(words(start.cells[place])) for place in places.get("capacity", []))
    counted = "count" in map(key, start.cells) and "capacity" in places
    return len(places) > 1 and (stated or counted or bool(places.keys() & _OWN))


def street_fleet(options: Options, find: Callable[[str], int], distance_unit: str, load_unit: str) -> Lineup:
    """The kinds of vehicle for streets, which have one load and no times. ``find`` gives a junction by its name."""
    table = options.fleet
    if not isinstance(table, Table):
        return Lineup(table or ())
    with in_file(table.sheet.origin):
        for role in filter(table.places.__contains__, TIMES):
            if not all(map(is_open, table.cells(table.columns[role]))):
                heading = table.heading(role)
                raise table.header.line.error(
                    f"the column {quoted(heading)} is about time, which is not modelled on streets; "
                    f"to plan without it add {Choice('ignore', heading)}"
                )
        places = table.places.get("capacity", []) + [
            at for at in table.spare() if key(table.header.cells[at]) == "demand"
        ]
        if len(places) > 1:
            raise table.unclear("capacity", places, ", and ignore the other: streets have one load")
        table = table.with_role("capacity", places)
        limits = [Limit(place, load_unit) for place in places]
        return read_kinds(table, limits, options.capacity is not None, find, distance_unit)


def named_depots(table: Table, role: str) -> Iterator[tuple[Row, str]]:
    """The rows that name a place in the column ``depot`` or ``end``, and that place."""
    for row in table.rows:
        cell = table.cell(row, role)
        if cell.strip("-") and not (role == "end" and cell.casefold() in _NO_RETURN + _RETURNS):
            yield row, cell


def read_kinds(
    table: Table, limits: Sequence[Limit], has_default: bool, find: Callable[[str], int], distance_unit: str
) -> Lineup:
    """The kinds without their times, which are read together with those of the customers.

    Args:
        limits: One for each load.
        has_default: Whether there is a capacity for the kinds that state none.
        find: Gives a depot's index by its name.
    """
    with in_file(table.sheet.origin):
        table.refuse_faults()
        refuse_rules(table, FLEET_RULES)
        refuse_times(table, _ROLES_OF_TIMES)
        refuse_distances(table)
        if not table.rows:
            raise table.header.line.error("no kind of vehicle follows the header")
        single = None if "count" in table.places else why_single(table)
        kinds = []
        lines: dict[str, int] = {}
        depots, ends = ({row.line.number: cell for row, cell in named_depots(table, role)} for role in ("depot", "end"))
        for row in table.rows:
            name, number = table.cell(row, "name"), row.line.number
            if name and lines.setdefault(name, number) != number:
                raise row.line.error(f"the name {quoted(name)} was already used in line {lines[name]}; use a count")
            is_open_route = table.cell(row, "end").casefold() in _NO_RETURN
            with in_row(table, row):
                kind = Vehicle(
                    name,
                    count=1 if single else _count(table, row),
                    capacity=_capacity(table, row, limits, has_default),
                    depot=find(depots[number]) if number in depots else USUAL,
                    end=None if is_open_route else find(ends[number]) if number in ends else USUAL,
                    fixed_cost=_money(table, row, "fixed_cost", 0),
                    distance_cost=_distance_cost(table, row, distance_unit),
                    max_distance=_max_distance(table, row, distance_unit),
                    max_stops=_max_stops(table, row),
                )
            kinds.append(kind)
    usual = f"and {single}, so each row is one vehicle" if single else "so any number of each kind may drive"
    uncounted = () if "count" in table.places else (f"there is no column 'count', {usual}",)
    notes = tuple(f"the fleet: {note}" for note in (*table.notes(), *uncounted, *_assumed_units(table, distance_unit)))
    return Lineup(tuple(kinds), notes, table.sources, table.not_considered(*() if limits else ("capacity",)))


@contextmanager
def in_row(table: Table, row: Row) -> Iterator[None]:
    """Names the row in each ``InputError`` that does not name a line yet."""
    try:
        with in_file(table.sheet.origin):
            yield
    except InputError as error:
        error.line = error.line or row.line.number
        raise


def _settled(table: Table) -> Table:
    """``Start`` and ``End`` head depots or hours, and ``Shift`` hours or their length, as the cells show."""
    table = table.without_total() if table.ends_in_total() else table
    table = table.with_role("count", []) if is_serial_number(table) else table
    shifts = list(filter(None, table.cells(table.columns["window"]))) if "window" in table.places else []
    if shifts and "max_duration" not in table.places and all(re.fullmatch(r"[\d.,:]+ ?h?", cell) for cell in shifts):
        table = table.with_role("max_duration", table.places["window"])
    for role, other in (("depot", "ready"), ("end", "due")):
        cells = list(filter(None, table.cells(table.columns[role]))) if role in table.places else []
        if (
            cells
            and other not in table.places
            and all(re.search(r"\d:\d\d|\d ?[ap]m$", cell.casefold()) for cell in cells)
        ):
            table = table.with_role(other, table.places[role])
    return table


def class_columns(table: Table) -> list[int]:
    return [place for place in table.spare() if re.fullmatch(CLASS, key(table.header.cells[place]))]


def classes(table: Table) -> dict[str, list[str]]:
    """For each entry of a column such as ``type``, beside the names, the kinds that have it."""
    found: dict[str, list[str]] = {}
    for place in class_columns(table):
        for row in table.rows:
            found.setdefault(row.cells[place], []).append(table.cell(row, "name"))
    return found


def _count(table: Table, row: Row) -> int | None:
    return None if _unlimited(cell := table.cell(row, "count")) else row.line.whole(cell, "count")


def _unlimited(cell: str) -> bool:
    return is_endless(cell) or cell.casefold() in _UNLIMITED


def _capacity(table: Table, row: Row, limits: Sequence[Limit], has_default: bool) -> list[float] | None:
    if not limits or (has_default and not any(row.cells[limit.place] for limit in limits)):
        return None
    capacity = []
    for place, wanted in limits:
        cell, what = (
            row.cells[place],
            "capacity" if len(limits) == 1 else f"capacity {quoted(table.header.cells[place])}",
        )
        if not cell.strip("-"):
            raise row.line.error(f"the {what} is missing; write a number, or 'unlimited'")
        if _unlimited(cell):
            capacity.append(inf)
        else:
            value, unit = amount(row.line, cell, what)
            capacity.append(converted(row.line, value, unit or table.units[place], wanted))
    return capacity


def _money(table: Table, row: Row, role: str, default: float) -> float:
    cell = table.cell(row, role)
    return amount(row.line, cell, role)[0] if cell.strip("-") else default


def _distance_cost(table: Table, row: Row, distance_unit: str) -> float:
    return converted(
        row.line, _money(table, row, "distance_cost", 1), distance_unit, _length_in(table, "distance_cost")
    )


def _length_in(table: Table, role: str) -> str:
    """The unit of length that a column states. In ``Cost per km (EUR)`` it is not the last word."""
    stated = [table.unit(role), *words(table.heading(role))] if role in table.places else []
    return next(filter(None, map(length_unit, stated)), "")


def _assumed_units(table: Table, distance_unit: str) -> Iterator[str]:
    for role in filter(table.places.__contains__, ("distance_cost", "max_distance")):
        heading, stated = quoted(table.heading(role)), _length_in(table, role)
        if stated and not distance_unit:
            yield f"the distances have no unit, and were taken to be in {stated} like {heading}; see --distance-unit"
        elif distance_unit == "m" and not stated and (role == "distance_cost" or bare_ranges(table)):
            yield f"{heading} has no unit, and was taken to count metres like the distances"


def _max_stops(table: Table, row: Row) -> int | None:
    """Planning programs fill a column that they do not use with 0."""
    if _unlimited(cell := table.cell(row, "max_stops")) or all(
        map(says_nothing, table.cells(table.columns["max_stops"]))
    ):
        return None
    return row.line.whole(cell, "max_stops")


def _max_distance(table: Table, row: Row, distance_unit: str) -> float | None:
    if _unlimited(cell := table.cell(row, "max_distance")):
        return None
    value, unit = amount(row.line, cell, "max_distance")
    return converted(row.line, value, unit or table.unit("max_distance"), distance_unit)
