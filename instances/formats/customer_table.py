"""A CSV table with one row for the depot and one for each customer."""

import re
from collections.abc import Collection

from bnp.instances.distances import GREAT_CIRCLE
from bnp.instances.errors import quoted
from bnp.instances.formats.matrix import distances, named_columns, read_matrix
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.table import Row, Table, find_table, ignored_columns
from bnp.instances.formats.text import Text
from bnp.instances.limits import LIMITS
from bnp.instances.vrp import VRP

_HEADINGS = {
    "name": ("name", "customername", "customer", "client", "site", "stop", "id", "customerid", "custno", "node"),
    "x": ("x", "xcoord", "xcoordinate", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "northing"),
    "longitude": ("longitude", "lon", "lng", "long"),
    "latitude": ("latitude", "lat"),
    "demand": ("demand", "quantity", "qty", "load"),
    "ready": ("ready", "readytime", "earliest", "open", "opens", "twearly", "twstart", "windowstart"),
    "due": ("due", "duedate", "duetime", "latest", "close", "closes", "deadline", "twlate", "twend", "windowend"),
    "service": ("service", "servicetime", "serviceduration"),
}
_ABOUT_TIME = re.compile(r"time|window|ready|earliest|service|duration|^(tw|due|open|clos|start|end|until)|^(from|to)$")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)\W*", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::00)?")


def find_customer_table(text: Text) -> Table | None:
    def is_header(columns: Collection[str]) -> bool:
        return ("demand" in columns and len(columns) > 1) or len(columns) > 2

    return find_table(text, _HEADINGS, is_header, LIMITS["customers"] + 1)


def read_customer_table(table: Table, text: Text, options: Options, encoding: str | None) -> VRP:
    table.need("demand")
    if not table.rows:
        raise table.header.line.error("no row follows the header")
    names = _names(table)
    depot = _depot(table, names, options.depot)
    axes = _axes(table)
    unused = table.unused()
    if options.matrix is not None:
        matrix = read_matrix(options.matrix, names, encoding)
    elif set(unused).intersection(names):
        matrix = distances(table.rows, named_columns(table.header, names))
        unused = sorted(set(unused).difference(names))
    elif axes:
        matrix = None
    else:
        raise table.header.line.error(
            "customers need the columns x and y, latitude and longitude, or one of distances for each name; "
            "streets need from, to and cost"
        )
    for heading in unused:
        if _ABOUT_TIME.search(heading.casefold()):
            raise table.header.line.error(f"call the column {quoted(heading)} ready, due or service, or remove it")

    def amount(row: Row, column: str) -> float:
        return 0 if row is table.rows[depot] and not table.cell(row, column) else _minutes(table, row, column)

    spherical = "latitude" in axes and matrix is None
    sites = Sites(
        text.stem,
        demand=[table.value(row, "demand") if row is not table.rows[depot] else 0 for row in table.rows],
        depot=depot,
        coordinates=[_point(table, row, axes) for row in table.rows] if axes else None,
        rounding=GREAT_CIRCLE if spherical else "none",
        matrix=matrix,
        windows=_windows(table, spherical, options),
        service=[amount(row, "service") for row in table.rows] if "service" in table.columns else None,
        labels=names if "name" in table.columns else None,
        notes=text.caveats + ignored_columns(unused),
    )
    return sites.instance(options)


def _names(table: Table) -> list[str]:
    if "name" not in table.columns:
        return [str(place) for place in range(len(table.rows))]
    lines: dict[str, int] = {}
    for row in table.rows:
        name = table.label(row, "name")
        if name in lines:
            raise row.line.error(f"the name {quoted(name)} was already used in line {lines[name]}")
        if _TOTAL.fullmatch(name) and row is table.rows[-1]:
            raise row.line.error(f"the last row, {quoted(name)}, looks like a sum; remove it or rename the customer")
        lines[name] = row.line.number
    return list(lines)


def _depot(table: Table, names: list[str], given: str | int | None) -> int:
    """The row that is named as the depot, or else the only one without a demand."""
    idle = [
        place for place, row in enumerate(table.rows) if not (table.cell(row, "demand") and table.value(row, "demand"))
    ]
    wanted = "depot" if given is None else str(given).strip()
    found = [place for place, name in enumerate(names) if name == wanted]
    found = found or [place for place, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if given is not None and len(found) != 1:
        raise table.header.line.error(f"no row is named {quoted(wanted)}; the first is {quoted(names[0])}")
    found = found or idle
    if len(found) != 1:
        raise table.header.line.error(f"{len(idle)} rows have no demand, so the depot is unclear; name it with --depot")
    if found[0] not in idle:
        raise table.rows[found[0]].line.error(f"the depot {quoted(names[found[0]])} must have demand 0")
    return found[0]


def _axes(table: Table) -> tuple[str, ...]:
    pairs = [pair for pair in (("x", "y"), ("longitude", "latitude")) if set(pair).intersection(table.columns)]
    if len(pairs) > 1:
        raise table.header.line.error("the table must have x and y, or latitude and longitude, but not both")
    axes = pairs[0] if pairs else ()
    table.need(*axes)
    return axes


def _point(table: Table, row: Row, axes: tuple[str, ...]) -> tuple[float, float]:
    x, y = (table.value(row, axis, signed=True) for axis in axes)
    if "latitude" in axes and (abs(x) > 180 or abs(y) > 90):
        raise row.line.error(f"latitude {y:g} and longitude {x:g} are not a place on Earth")
    return x, y


def _windows(table: Table, spherical: bool, options: Options) -> list[tuple[float, float]] | None:
    if "ready" not in table.columns and "due" not in table.columns:
        return None
    table.need("due")
    times = [(row.line, cell) for row in table.rows for cell in (table.cell(row, "ready"), table.cell(row, "due"))]
    by_clock = any(_CLOCK.fullmatch(cell) for _, cell in times)
    for line, cell in times:
        if by_clock and cell not in ("", "0") and not _CLOCK.fullmatch(cell):
            raise line.error(f"the time {quoted(cell)} must be written as H:MM, like the others")
    if (by_clock or spherical) and options.speed is None:
        raise table.header.line.error("the time windows need travel times: give the distance per hour with --speed")
    ready = [_minutes(table, row, "ready") if "ready" in table.columns else 0 for row in table.rows]
    return [row.line.window(opens, _minutes(table, row, "due")) for row, opens in zip(table.rows, ready, strict=True)]


def _minutes(table: Table, row: Row, column: str) -> float:
    clock = _CLOCK.fullmatch(table.cell(row, column))
    return 60 * int(clock[1]) + int(clock[2]) if clock else table.value(row, column)
