"""Where the customers of a table are: their coordinates, and the matrices between them."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.formats.earth import metres
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Choice, key, listed
from bnp.instances.formats.sheets.quantities import length_unit
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import is_time_unit
from bnp.instances.formats.tables.coordinates import axes_of, is_geographic, point_of, unit_of_axes
from bnp.instances.formats.tables.matrix import named_columns, read_matrix
from bnp.instances.formats.tables.matrix_cells import Matrix, cell_matrix
from bnp.instances.formats.tables.names import Names
from bnp.instances.formats.tables.waypoints import Stops
from bnp.instances.model.road_network import RoadNetwork
from bnp.instances.model.validation import Floats

_ADDRESS = re.compile("add?ress|street|strasse|postcode|zip|plz")
# How many times longer than the straight line a typical road is at most.
_LONGEST_DETOUR = 4
_ROAD_TIMES = "travel times are estimated from the speed limits and kinds of the roads; --speed sets one for all"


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
    not_considered: tuple[str, ...]
    road_network: RoadNetwork | None = None

    @property
    def spherical(self) -> bool:
        return self.geographic and self.distances is None

    @property
    def on_earth(self) -> bool:
        """Whether the distances were measured between real places, and so are known to be kilometres."""
        return self.spherical or self.road_network is not None


def read_places(table: Table, names: Names, options: Options) -> Places:
    axes = axes_of(table)
    durations = None if options.durations is None else _matrix(table, names, "durations", options)
    if options.duration_unit is not None:
        if durations is None or not is_time_unit(options.duration_unit):
            raise InputError("the option 'duration_unit' takes s, min or h, and applies only with durations")
        durations = durations._replace(unit=options.duration_unit)
    matrix = network = None
    notes: tuple[str, ...] = ()
    has_distances = "matrix" in table.places or {table.header.cells[at] for at in table.spare()} & set(names.written)
    if options.roads is not None:
        _refuse_beside_roads(table, axes, bool(has_distances), options)
        stops = [point_of(table, row, axes, True) for row in table.rows]
        network = options.roads(stops, names.labels)
        kilometres, minutes = network.matrices(stops)
        matrix = Matrix(kilometres, "km", network.notes, (network.source,), network.not_considered)
        if durations is None and options.speed is None:
            durations = Matrix(minutes, "min", (_ROAD_TIMES,))
    elif options.matrix is not None:
        matrix = _matrix(table, names, "matrix", options)
    elif has_distances:
        _refuse_namesakes_apart(table, names)
        table = table.with_role("matrix", table.places.get("matrix") or named_columns(table.header, names.written))
        matrix = cell_matrix(table.rows, table.places["matrix"], "distance")
    elif not axes and durations is not None:
        _refuse_lengths(options)
        matrix, notes = durations._replace(unit="", notes=()), ("there are no distances, so a trip costs its duration",)
    elif not axes:
        spare = [table.header.cells[at] for at in table.spare() if any(map(is_number, table.cells(at)))]
        first, second = spare[:2] if len(spare) > 1 else ["HEADING"] * 2
        raise table.header.line.error(
            "customers need x and y, latitude and longitude, or a --matrix (addresses are not looked up); streets "
            f"need from, to and cost. The headings are {listed(table.header.cells)}; name them, as in "
            f"{Choice('latitude', first)} {Choice('longitude', second)}"
        )
    geographic = is_geographic(table, axes)
    unplaced = [row for row in table.rows if not any(table.cell(row, axis) for axis in axes)]
    if matrix is not None and axes and unplaced:
        axes, geographic = (), False
        notes += (f"line {unplaced[0].line.number} has no coordinates, so none are used",)
    matrices = [each for each in (matrix, durations) if each is not None]
    points = [point_of(table, row, axes, geographic) for row in table.rows] if axes else None
    stated = length_unit(matrix.unit) if matrix is not None else "km" if geographic else unit_of_axes(table, axes)
    unit = stated or options.distance_unit or ""
    if not unit and matrix is not None and points and geographic and _are_metres(matrix.values, points):
        unit, notes = "m", (*notes, "the distances have no unit; by the positions of the stops they are metres")
    # One list of trips may give both.
    unused = [heading for each in matrices for heading in each.not_considered]
    if matrix is not None and durations is not None and matrix.sources == durations.sources:
        unused = [heading for heading in matrix.not_considered if heading in durations.not_considered]
    return Places(
        table,
        points,
        geographic,
        None if matrix is None else matrix.values,
        durations,
        unit,
        (*notes, *dict.fromkeys(note for each in matrices for note in each.notes)),
        tuple(source for each in matrices for source in each.sources),
        tuple(unused),
        network,
    )


def _refuse_beside_roads(table: Table, axes: tuple[str, ...], has_distances: bool, options: Options) -> None:
    if options.matrix is not None or has_distances:
        other = "the table's own columns" if options.matrix is None else "--matrix"
        raise InputError(f"--roads and {other} both give the distances; keep one of them")
    if not is_geographic(table, axes):
        north, east = map(table.heading, "yx") if "x" in axes else ["HEADING"] * 2
        raise table.header.line.error(
            "--roads needs the latitude and longitude of each stop (addresses are not looked up); if columns hold "
            f"them, name those, as in {Choice('latitude', north)} {Choice('longitude', east)}"
        )


def _stops(table: Table, names: Names) -> Stops:
    """With positions if every row has one. Faulty ones are refused later, unless none are used."""
    axes = axes_of(table)
    geographic = is_geographic(table, axes)
    with suppress(InputError):
        return Stops(
            names.labels, [point_of(table, row, axes, geographic) for row in table.rows] if axes else None, geographic
        )
    return Stops(names.labels)


def _matrix(table: Table, names: Names, kind: str, options: Options) -> Matrix:
    """Where rows share a name, the matrix has a row for each of them or one for them all."""
    source, stops = getattr(options, kind), _stops(table, names)
    try:
        return read_matrix(source, stops, kind, options)
    except InputError as error:
        distinct = stops.first_of_each(names.written)
        if len(distinct.names) == len(names.labels):
            raise
        try:
            matrix = read_matrix(source, distinct, kind, options)
        except InputError as other:
            # Which of the two layouts was meant shows in whether the first fails over a label such as Hotel (2).
            lacks_label = any(quoted(label) in error.cause for label in set(names.labels).difference(names.written))
            raise (other if lacks_label else error) from None
    _refuse_namesakes_apart(table, names)
    rows = list(map(distinct.names.index, names.written))
    return matrix._replace(values=matrix.values[np.ix_(rows, rows)])


def _refuse_namesakes_apart(table: Table, names: Names) -> None:
    """For rows of one name that share a row of a matrix."""
    places = [table.columns[axis] for axis in axes_of(table)]
    places += [place for place in table.spare() if _ADDRESS.search(key(table.header.cells[place]))]
    first: dict[str, list[str]] = {}
    for index, (name, row) in enumerate(zip(names.written, table.rows, strict=True)):
        where = [key(row.cells[place]) for place in places]
        if first.setdefault(name, where) != where:
            names.refuse_repeats(table, [index], "for another place; give each its own name and row in the matrix")


def _are_metres(distances: Floats, points: list[tuple[float, float]]) -> bool:
    """Whether the trips from the first row are as long as roads between those positions would be in metres."""
    straight = np.array([metres(points[0], point) for point in points])
    known = (straight > 0) & np.isfinite(distances[0])
    return bool(known.any() and 0.95 < np.median(distances[0, known] / straight[known]) < _LONGEST_DETOUR)


def _refuse_lengths(options: Options) -> None:
    """For a table whose trips have durations only."""
    fleet = options.fleet if isinstance(options.fleet, Table) else None
    limits = [fleet.heading("max_distance")] if fleet and length_unit(fleet.unit("max_distance")) else []
    for what in [*map(quoted, limits), *["--distance-unit"] * bool(options.distance_unit)]:
        raise InputError(f"{what} needs distances, but there are only durations; give them with --matrix")
