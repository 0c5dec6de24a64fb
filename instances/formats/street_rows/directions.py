"""Which ways a row of a table of streets may be driven, and at what cost.

pgRouting closes a direction by a negative ``cost`` or ``reverse_cost``. osm2pgrouting adds ``one_way``, with 1 for
forward, -1 for backward, 2 for both, 3 for reversible and 0 for unknown, and ``oneway`` with the same in words.
"""

from contextlib import suppress
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.maps.tags import ONEWAY, Direction
from bnp.instances.formats.sheets.headings import key
from bnp.instances.formats.sheets.quantities import amount, converted
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table

# How R, pandas and databases write an empty cell.
_UNSAID = ("", "-", "na", "n/a", "nan", "none", "null", "unknown")
_REVERSIBLE = ("3", "reversible")


class Street(NamedTuple):
    """If it is one-way, it leads from ``tail`` to ``head``. ``row`` is where it was written."""

    row: Row
    tail: str
    head: str
    cost: float
    reverse_cost: float
    oneway: bool


def with_one_cost(table: Table) -> Table:
    """Of ``cost`` and ``cost_s`` the plain one counts. If the user names another, its reverse goes with it."""
    headings = list(map(key, table.header.cells))
    for role in ("cost", "reverse_cost"):
        if len(places := table.places.get(role, [])) > 1:
            if len(plain := [place for place in places if headings[place] == key(role)]) != 1:
                raise table.unclear(role, places)
            table = table.with_role(role, plain)
    cost = headings[table.columns["cost"]]
    if "reverse_cost" in table.places and not table.is_given("reverse_cost") and cost != "cost":
        if f"reverse{cost}" in headings:
            return table.with_role("reverse_cost", [headings.index(f"reverse{cost}")])
        if "cost" in headings and key(table.heading("reverse_cost")) == "reversecost":
            # These two measure something else now, but their signs still close directions.
            return table.with_role("closures", [headings.index("cost"), table.columns["reverse_cost"]])
    return table


def quantity(table: Table, row: Row, role: str, like: str = "") -> float:
    """In the unit of its own column, or of the column ``like``."""
    value, unit = amount(row.line, table.cell(row, role), role)
    return converted(row.line, value, unit or table.unit(role), table.unit(like or role))


def read_street(table: Table, row: Row, two_way: bool) -> Street | None:
    """``None`` if it is closed both ways. With ``two_way``, a one-way street keeps its ends as they are written."""
    tail, head = table.cell(row, "from"), table.cell(row, "to")
    there_closed, back_closed = _closed(table, row)
    if there_closed and back_closed:
        return None
    has_back = not back_closed and table.cell(row, "reverse_cost").casefold() not in _UNSAID
    back = quantity(table, row, "reverse_cost", like="cost") if has_back else None
    cost = back if there_closed and back is not None else quantity(table, row, "cost")
    direction = _direction(table, row)
    if there_closed or back_closed:
        left = Direction.BACKWARD if there_closed else Direction.FORWARD
        if direction not in (None, left):
            role, way = ("cost", "there") if there_closed else ("reverse_cost", "back")
            raise row.line.error(f"the {role} says that there is no way {way}, but 'oneway' does not")
        direction = left
    back = cost if back is None else back
    if direction is Direction.BACKWARD and not two_way:
        return Street(row, head, tail, back, cost, True)
    return Street(row, tail, head, cost, back, direction in (Direction.FORWARD, Direction.BACKWARD))


def reversible_notes(table: Table) -> list[str]:
    places = table.places.get("oneway", [])
    lines = [row.line.number for row in table.rows if any(row.cells[at].casefold() in _REVERSIBLE for at in places)]
    return [
        f"reversible streets, as in line {line}, may be driven as their costs allow, at any hour" for line in lines[:1]
    ]


def _closed(table: Table, row: Row) -> tuple[bool, bool]:
    """Outside pgRouting's own tables only -1 and the other cost's negative close a direction. More may be a slip."""
    places = table.places.get("closures") or [table.columns["cost"], *table.places.get("reverse_cost", [])]
    cells = [row.cells[place] for place in places]
    values = [float(cell.replace(",", ".")) if is_number(cell) else 0 for cell in cells]
    is_pgrouting = (key(table.heading("from")), key(table.heading("to"))) == ("source", "target")
    if len(cells) == 1:
        return (is_pgrouting and key(table.heading("cost")) == "cost" and values[0] < 0,) * 2
    there, back = (
        cell.casefold() in ("inf", "infinity") or (value < 0 and (is_pgrouting or value in (-1, -other)))
        for cell, value, other in zip(cells, values, values[::-1], strict=True)
    )
    return there, back


def _direction(table: Table, row: Row) -> Direction | None:
    """``None`` if it is not stated."""
    places = table.places.get("oneway", [])
    views = [table.with_role("oneway", [place]) for place in places] if len(places) > 1 else [table]
    stated = {_stated(view, row) for view in views} - {None}
    if len(stated) > 1:
        raise table.unclear("oneway", places, f": they differ in line {row.line.number}")
    return stated.pop() if stated else None


def _stated(table: Table, row: Row) -> Direction | None:
    cell = table.cell(row, "oneway")
    word = cell.casefold().removesuffix(".0")
    has_signs = bool({"reverse_cost", "closures"} & table.places.keys())
    if word in (*_UNSAID, "0") or (has_signs and word in _REVERSIBLE):
        return None
    # To some programs 2 means backward, so it counts only in osm2pgrouting's column or beside costs that would tell.
    if word == "2" and (has_signs or table.heading("oneway").casefold() == "one_way"):
        return Direction.BOTH
    if word in ONEWAY or word == "reversed":
        return ONEWAY.get(word, Direction.BACKWARD)
    # To a database, T is true. To a GIS it means "towards the first end", and F "from it".
    if word not in ("t", "f"):
        with suppress(InputError):
            return Direction.FORWARD if table.flag(row, "oneway") else Direction.BOTH
    raise row.line.error(f"the column 'oneway' must say yes or no, or -1 for only the other way, not {quoted(cell)}")
