"""A CSV table with one row for each two-way street."""

import re
import unicodedata

from bnp.instances.carp import CARP
from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Layout
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table
from bnp.instances.limits import LIMITS

_ENDS = ("from", "to")
_POINTS = ("from_x", "from_y", "to_x", "to_y")
_HEADINGS = {
    "name": ("name", "streetname", "street", "road", "id"),
    "from": ("from", "fromnode", "u", "source", "start", "tail", "node1"),
    "to": ("to", "tonode", "v", "target", "end", "head", "node2"),
    "cost": ("cost", "length", "distance"),
    "demand": ("demand", "quantity", "qty", "load"),
    "required": ("required",),
    "oneway": ("oneway", "directed", "direction"),
    "from_x": ("fromx", "x1"),
    "from_y": ("fromy", "y1"),
    "to_x": ("tox", "x2"),
    "to_y": ("toy", "y2"),
}
_FLAGS = dict.fromkeys(("1", "yes", "y", "true", "x"), True) | dict.fromkeys(
    ("", "0", "no", "n", "false", "both"), False
)


STREETS = Layout("streets", _HEADINGS, lambda roles: {"from", "to", "cost"} <= set(roles), LIMITS["edges"])


def read_street_table(table: Table, options: Options) -> CARP:
    options.allow("a table of streets", "vehicles", "capacity", "depot")
    table.need(*_ENDS, "cost", "demand")
    if not table.rows:
        raise table.header.line.error("no row follows the header")
    vertex = _vertices(table)
    edges = [tuple(vertex[table.cell(row, end)] for end in _ENDS) for row in table.rows]
    for row in table.rows:
        if _flag(table, row, "oneway"):
            street = table.cell(row, "name") or " to ".join(table.cell(row, end) for end in _ENDS)
            raise row.line.error(f"the street {quoted(street)} is one-way, but the CARP has only two-way streets")
    tasks = [_task(table, row) for row in table.rows]
    numbered = all(re.fullmatch(r"0|[1-9][0-9]{0,17}", label) for label in vertex)
    return CARP(
        len(vertex),
        edges,
        cost=[table.value(row, "cost") for row in table.rows],
        demand=[demand for demand, _ in tasks],
        required=[required for _, required in tasks],
        depot=_depot(vertex, options.depot),
        capacity=options.capacity_or(None),
        fleet=options.vehicles,
        name=table.name,
        labels=[int(label) if numbered else label for label in vertex],
        edge_names=[table.cell(row, "name") for row in table.rows] if "name" in table.columns else None,
        coordinates=_coordinates(table) if set(_POINTS).intersection(table.columns) else None,
        notes=[*table.notes(), *_repeats(table)],
    )


def _flag(table: Table, row: Row, column: str) -> bool:
    cell = table.cell(row, column)
    if cell.lower() not in _FLAGS:
        raise row.line.error(f"the column '{column}' must say yes or no, not {quoted(cell)}")
    return _FLAGS[cell.lower()]


def _task(table: Table, row: Row) -> tuple[float, bool]:
    """The street's demand, and whether it must be served."""
    if not table.cell(row, "required"):
        demand = table.value(row, "demand")
        return demand, demand > 0
    if _flag(table, row, "required"):
        return table.value(row, "demand"), True
    if table.cell(row, "demand") and table.value(row, "demand"):
        raise row.line.error("a street that is not required cannot have a demand")
    return 0, False


def _depot(vertex: dict[str, int], given: object) -> int:
    wanted = "depot" if given is None else str(given).strip()
    found = [wanted] if wanted in vertex else [label for label in vertex if label.casefold() == wanted.casefold()]
    if len(found) != 1:
        example = quoted(next(iter(vertex)))
        raise InputError(f"no street ends at {quoted(wanted)}; name a junction such as {example} with --depot")
    return vertex[found[0]]


def _coordinates(table: Table) -> list[tuple[float, float]]:
    table.need(*_POINTS)
    points: dict[str, tuple[float, float]] = {}
    for row in table.rows:
        for end in _ENDS:
            point = table.value(row, f"{end}_x", signed=True), table.value(row, f"{end}_y", signed=True)
            if points.setdefault(table.cell(row, end), point) != point:
                raise row.line.error(f"the junction {quoted(table.cell(row, end))} had other coordinates before")
    return list(points.values())


def _vertices(table: Table) -> dict[str, int]:
    """Numbers the junctions. Two spellings of one name would silently cut the streets apart there."""
    vertex: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        for label in (table.label(row, end) for end in _ENDS):
            if label not in vertex:
                key = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
                other = spellings.setdefault(re.sub(r"^0+(?=\d)|\.0?$", "", key), label)
                if other != label:
                    raise row.line.error(
                        f"is {quoted(label)} the junction {quoted(other)}? Spell both alike, or rename one"
                    )
                vertex[label] = len(vertex)
    return vertex


def _repeats(table: Table) -> list[str]:
    """Parallel streets of one cost are valid, but more often one street that is listed in both directions."""
    lines: dict[tuple[frozenset[str], float], int] = {}
    for row in table.rows:
        street = frozenset(table.cell(row, end) for end in _ENDS), table.value(row, "cost")
        if (first := lines.setdefault(street, row.line.number)) != row.line.number:
            return [f"lines {first} and {row.line.number} have the same ends and cost, and were read as two streets"]
    return []
