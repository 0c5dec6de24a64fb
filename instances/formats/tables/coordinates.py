"""The columns that hold the coordinates of a table's rows."""

import re

from bnp.instances.errors import quoted
from bnp.instances.formats.positions import degrees, position
from bnp.instances.formats.sheets.headings import IGNORE, Choice, key
from bnp.instances.formats.sheets.quantities import length_unit
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table

_PAIRS = (("x", "y"), ("longitude", "latitude"), ("position",))


def holds_positions(cells: list[str]) -> bool:
    return any(map(position, cells))


def is_geographic(table: Table, axes: tuple[str, ...]) -> bool:
    return "latitude" in axes or ("position" in axes and key(table.heading("position")) != "xy")


def unit_of_axes(table: Table, axes: tuple[str, ...]) -> str:
    units = {length_unit(table.unit(axis)) for axis in axes} - {""}
    if len(units) > 1:
        raise table.header.line.error(f"x and y must have one unit, not {' and '.join(sorted(units))}")
    return units.pop() if units else ""


def axes_of(table: Table) -> tuple[str, ...]:
    pairs = [pair for pair in _PAIRS if table.places.keys() & set(pair)]
    if len(pairs) > 1:
        other = " ".join(str(Choice(IGNORE, table.heading(axis))) for axis in pairs[0] if axis in table.places)
        raise table.header.line.error(
            f"the table must have x and y, or latitude and longitude, but not both; add {other}"
        )
    axes = pairs[0] if pairs else ()
    table.need(*axes)
    return axes


def point_of(table: Table, row: Row, axes: tuple[str, ...], geographic: bool) -> tuple[float, float]:
    if axes == ("position",):
        if not (pair := position(cell := table.label(row, "position"))):
            raise row.line.error(f"the position {quoted(cell)} is not a latitude and a longitude, as in 52.37, 4.89")
        x, y = (
            pair
            if re.match("lon|lng|xy", key(table.heading("position"))) and not re.search("[a-z]", cell.casefold())
            else pair[::-1]
        )
    else:
        x, y = (_coordinate(table, row, axis) for axis in axes)
    if geographic and (abs(x) > 180 or abs(y) > 90):
        raise row.line.error(f"latitude {y:g} and longitude {x:g} are not a place on Earth")
    return x, y


def _coordinate(table: Table, row: Row, axis: str) -> float:
    cell = table.cell(row, axis)
    # No angle has thousands, so 52,370 is not ambiguous.
    angle = None if axis in ("x", "y") else degrees(cell, "NS" if axis == "latitude" else "EW")
    return table.value(row, axis, signed=True) if angle is None else angle
