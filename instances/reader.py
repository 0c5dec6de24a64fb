"""Recognises a file's format from its content, and reads it."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.benchmarks.carplib import is_carplib, is_plain_carp, read_carplib, read_plain_carp
from bnp.instances.formats.benchmarks.cordeau import is_cordeau, read_cordeau
from bnp.instances.formats.benchmarks.golden import is_golden, read_golden
from bnp.instances.formats.benchmarks.mixed import is_mixed, read_mixed
from bnp.instances.formats.benchmarks.solomon import is_solomon, read_solomon
from bnp.instances.formats.benchmarks.tsplib import is_tsplib, read_tsplib
from bnp.instances.formats.json_file import refuse_json
from bnp.instances.formats.line import is_number
from bnp.instances.formats.maps.files import is_map, read_map
from bnp.instances.formats.maps.routing import read_roads
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import TableLike, is_path, open_sheets
from bnp.instances.formats.sheets.cells import is_frame
from bnp.instances.formats.sheets.headings import IGNORE, Choice, ColumnsLike, choices, listed
from bnp.instances.formats.sheets.sheet import TextSheet
from bnp.instances.formats.sheets.workbook import is_workbook, workbook_sheets
from bnp.instances.formats.table_file import Tables
from bnp.instances.formats.tables.fleet import FleetSource, open_fleet
from bnp.instances.formats.tables.units import in_kmh
from bnp.instances.formats.text import decoded, read_bytes
from bnp.instances.model.carp import CARP
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.fleet import Fleet, FleetLike
from bnp.instances.model.units import DISTANCE_UNITS, known_unit
from bnp.instances.model.vrp import VRP

_FORMATS = (
    (is_mixed, read_mixed),
    (is_tsplib, read_tsplib),
    (is_carplib, read_carplib),
    (is_golden, read_golden),
    (is_cordeau, read_cordeau),
    (is_solomon, read_solomon),
)


def read(
    path: FilePath | TableLike,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    vehicles: FleetLike = None,
    capacity: float | Sequence[float] | None = None,
    depot: str | int | Sequence[str | float] | None = None,
    matrix: TableLike = None,
    roads: FilePath | None = None,
    speed: float | str | None = None,
    encoding: str | None = None,
    column: ColumnsLike | None = None,
    sheet: str | None = None,
    durations: TableLike = None,
    duration_unit: str | None = None,
    fleet: FleetSource | None = None,
    serve: str | Sequence[str] | None = None,
    demand: str | None = None,
    two_way: bool = False,
    distance_unit: str | None = None,
    strict: bool = False,
) -> VRP | CARP | ESPPCC:
    """Reads a benchmark file, a map, or a table of customers or of streets: CSV, a workbook or a pandas data frame.

    Args:
        customers: Keep only the first so many.
        rounding: ``trunc1``, ``nint`` or ``none``, in place of the format's convention for Euclidean distances.
        vehicles: As ``Fleet.of`` takes it. By default at most the file's number, and no limit in a CARP.
        capacity: Needed for a table with demands; in other files it replaces the stated one. A table with
            several loads takes one for each, in the order of their columns.
        depot: Its name in a table (or a list of names), its number in a CARP file, or ``"LAT,LON"`` on a map.
        matrix: The distances between the customers of a table: a file, a data frame or an array.
        roads: A map whose roads give those distances, in km, and the travel times, in minutes.
        speed: For a table of customers: the distance driven in an hour, or a text such as ``20 mph``. Beside
            distances in metres, a bare number up to 200 is km/h.
        encoding: The code page of a file that is not Unicode.
        column: What columns are, as ``{"demand": "Crates"}``, ``"demand=Crates"`` or a list of such texts.
        sheet: Of a workbook. By default the only one that holds such a table.
        durations: The travel times, laid out like ``matrix``.
        duration_unit: ``s``, ``min`` or ``h``, for durations that do not state theirs.
        fleet: The kinds of vehicle: a table with a row for each, or a list of ``Vehicle``.
        serve: On a map, the kinds of highway to serve.
        demand: On a map, ``length`` or the field that holds each street's demand.
        two_way: Ignore one-way rules.
        distance_unit: ``m``, ``km`` or ``mi``, for distances or coordinates that do not state theirs.
        strict: Refuse an input of which anything would be ``not_considered``, unless ``column`` says to ignore it.

    Raises:
        InputError: If the file is malformed, ambiguous or too large, or an option does not apply to it.
    """
    given = choices(column)
    options = Options(
        customers=customers,
        rounding=rounding,
        vehicles=None if vehicles is None else Fleet.of(vehicles),
        capacity=capacity,
        depot=depot[0] if isinstance(depot, list | tuple) and len(depot) == 1 else depot,
        matrix=matrix,
        roads=None if roads is None else partial(read_roads, roads, encoding),
        speed=in_kmh(speed) if isinstance(speed, str) else speed,
        speed_is_kmh=(isinstance(speed, str) and not is_number(speed.strip())) or None,
        durations=durations,
        duration_unit=duration_unit,
        fleet=None if fleet is None else open_fleet(fleet, given, encoding),
        serve=None if serve is None else _listed(serve),
        demand=demand,
        two_way=two_way or None,
        encoding=encoding,
        distance_unit=known_unit(distance_unit, "distance_unit", DISTANCE_UNITS),
    )
    instance = _read_any_format(path, Tables(options, given, sheet), encoding)
    with in_file(path) if is_path(path) else nullcontext():
        if strict and not isinstance(instance, ESPPCC):
            _refuse_unconsidered(instance.not_considered, given)
        return instance if distance_unit is None else _with_distance_unit(instance, distance_unit)


def _read_any_format(path: FilePath | TableLike, tables: Tables, encoding: str | None) -> VRP | CARP | ESPPCC:
    if not is_path(path):
        return tables.read(open_sheets(path, "table", encoding))
    with in_file(path):
        if is_map(path):
            return read_map(path, tables.absent(), tables.given)
        data = read_bytes(path)
        if is_workbook(data):
            return tables.read(workbook_sheets(data, path))
        text = decoded(data, path, encoding)
        for is_format, read_format in _FORMATS:
            if is_format(text):
                return read_format(text, tables.absent())
        refuse_json(text.content)
        sheets = [TextSheet.of(text, path)]
        # This format has nothing but numbers, so it is tried when no table was found.
        if not tables.is_in(sheets) and is_plain_carp(text):
            return read_plain_carp(text, tables.absent())
        return tables.read(sheets)


def _refuse_unconsidered(names: Sequence[str], given: Sequence[Choice]) -> None:
    ignored = {index for choice in given if choice.ignores for index in choice.places(names)}
    if others := [name for index, name in enumerate(names) if index not in ignored]:
        raise InputError(
            f"{listed(others, len(others))} would play no part, which --strict forbids; say what a column is with "
            f"--column ROLE=HEADING, or add {' '.join(str(Choice(IGNORE, name)) for name in others)}"
        )


def _with_distance_unit(instance: VRP | CARP | ESPPCC, unit: str) -> VRP | CARP:
    if isinstance(instance, ESPPCC):
        raise InputError("the option 'distance_unit' does not apply to a shortest-path file")
    if instance.distance_unit not in (None, unit):
        raise InputError(
            f"the distances are in {instance.distance_unit}; --distance-unit {unit} is for those that do not say"
        )
    return instance if instance.distance_unit else replace(instance, distance_unit=unit)


KEYWORDS = frozenset(read.__kwdefaults__ or ())


def read_if_source(source: Any, vehicles: FleetLike, options: dict[str, Any]) -> Any:
    """Reads a file or a data frame with the options. Anything else is an instance already, and takes none."""
    if is_path(source) or is_frame(source):
        return read(source, vehicles=vehicles, **options)
    for name in (name for name, value in options.items() if value is not None):
        raise InputError(f"{name} says how to read a file; pass it to read, or give solve the file itself")
    return source


def _listed(names: str | Sequence[str]) -> tuple[str, ...]:
    parts = names.split(",") if isinstance(names, str) else map(str, names)
    if not (kinds := tuple(filter(None, map(str.strip, parts)))):
        raise InputError(f"serve must name kinds of highway, as in residential,tertiary, not {quoted(names)}")
    return kinds
