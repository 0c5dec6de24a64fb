"""Where the customers of a table are: their coordinates, and the matrices between them."""

import re
from dataclasses import dataclass

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.positions import degrees, position
from bnp.instances.formats.sheets.headings import IGNORE, Choice, key, listed
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import is_time_unit
from bnp.instances.formats.tables.matrix import Matrix, cell_matrix, named_columns, read_matrix
from bnp.instances.model.validation import Floats

_PAIRS = (("x", "y"), ("longitude", "latitude"), ("position",))


@dataclass(frozen=True)
class Places:
    """``table`` has the role ``matrix`` for its columns of distances. ``unit`` is that of distances, if known."""

    table: Table
    coordinates: list[tuple[float, float]] | None
    geographic: bool
    distances: Floats | None
    durations: Matrix | None
    unit: str
    notes: tuple[str, ...]
    sources: tuple[FilePath, ...]

    @property
    def spherical(self) -> bool:
        return self.geographic and self.distances is None


def holds_positions(cells: list[str]) -> bool:
    return any(map(position, cells))


def read_places(table: Table, names: list[str], options: Options) -> Places:
    axes = _axes(table)
    durations = None if options.durations is None else read_matrix(options.durations, names, "durations", options)
    if options.duration_unit is not None:
        if durations is None or not is_time_unit(options.duration_unit):
            raise InputError("the option 'duration_unit' takes s, min or h, and applies only with durations")
        durations = durations._replace(unit=options.duration_unit)
    matrix = None
    notes: tuple[str, ...] = ()
    if options.matrix is not None:
        matrix = read_matrix(options.matrix, names, "matrix", options)
    elif "matrix" in table.places or {table.header.cells[place] for place in table.spare()}.intersection(names):
        table = table.with_role("matrix", table.places.get("matrix") or named_columns(table.header, names))
        matrix = cell_matrix(table.rows, table.places["matrix"], "distance")
    elif not axes and durations is not None:
        matrix, notes = durations._replace(unit="", notes=()), ("there are no distances, so a trip costs its duration",)
    elif not axes:
        spare = [table.header.cells[at] for at in table.spare() if any(map(is_number, table.cells(at)))]
        first, second = spare[:2] if len(spare) > 1 else ["HEADING"] * 2
        raise table.header.line.error(
            "customers need x and y, latitude and longitude, or a --matrix (addresses are not looked up); streets "
            f"need from, to and cost. The headings are {listed(table.header.cells)}; name them, as in "
            f"{Choice('latitude', first)} {Choice('longitude', second)}"
        )
    geographic = "latitude" in axes or ("position" in axes and key(table.heading("position")) != "xy")
    unplaced = [row for row in table.rows if not any(table.cell(row, axis) for axis in axes)]
    if matrix is not None and axes and unplaced:
        axes, geographic = (), False
        notes += (f"line {unplaced[0].line.number} has no coordinates, so none are used",)
    matrices = [each for each in (matrix, durations) if each is not None]
    return Places(
        table,
        [_point(table, row, axes, geographic) for row in table.rows] if axes else None,
        geographic,
        None if matrix is None else matrix.values,
        durations,
        matrix.unit if matrix is not None else "km" if geographic else "",
        (*notes, *(note for each in matrices for note in each.notes)),
        tuple(source for each in matrices for source in each.sources),
    )


def _axes(table: Table) -> tuple[str, ...]:
    pairs = [pair for pair in _PAIRS if table.places.keys() & set(pair)]
    if len(pairs) > 1:
        other = " ".join(str(Choice(IGNORE, table.heading(axis))) for axis in pairs[0] if axis in table.places)
        raise table.header.line.error(
            f"the table must have x and y, or latitude and longitude, but not both; add {other}"
        )
    axes = pairs[0] if pairs else ()
    table.need(*axes)
    return axes


def _point(table: Table, row: Row, axes: tuple[str, ...], geographic: bool) -> tuple[float, float]:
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
