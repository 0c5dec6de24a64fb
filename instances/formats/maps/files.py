"""Recognises a map from its first bytes, unpacks it, and hands it to its reader."""

import bz2
import gzip
import re
import zlib
from collections.abc import Sequence
from io import BufferedIOBase
from pathlib import Path
from typing import TYPE_CHECKING

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.maps.roads import Network
from bnp.instances.formats.maps.survey import HOW_TO_NARROW, Survey
from bnp.instances.formats.maps.town import make_town
from bnp.instances.formats.maps.unread import refusal
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Choice
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.street_options import STREET_OPTIONS, with_vehicles
from bnp.instances.model.carp import CARP
from bnp.instances.model.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    from bnp.instances.formats.maps.graphml import PlainGraph

_START_BYTES = 2**16
_SIGNATURES = {
    "pbf": rb"\A.{2,6}OSMHeader",
    "osm": rb"\A\W*<(.*?<)?osm[\s>]",
    "graphml": rb"\A\W*<(.*?<)?graphml[\s>]",
    "geojson": rb'\A\W*\{.*?"(features|geometry|coordinates)"\s*:',
}
_SUFFIXES = {".pbf": "pbf", ".osm": "osm", ".graphml": "graphml", ".geojson": "geojson"}
_UNREADABLE = (OSError, EOFError, zlib.error)


def is_map(path: FilePath) -> bool:
    """Refuses a map in a format that is known but not read."""
    # A pipe can be read only once, so it is left to the readers of text.
    if not (file := Path(path)).is_file():
        return False
    if cause := refusal(file, _start(file)):
        raise InputError(cause)
    return _format(file) is not None


def read_map(path: FilePath, options: Options, given: Sequence[Choice] = ()) -> CARP:
    """``given`` are the ``--column`` options, which may name properties and tags to ignore."""
    from bnp.instances.formats.maps.graphml import PlainGraph

    file = Path(path)
    taken = options.fleet.given if isinstance(options.fleet, Table) else ()
    survey = Survey(options, [choice for choice in given if choice.ignores and choice not in taken])
    options.allow("a map", *STREET_OPTIONS, "serve", "demand")
    network = read_network(file, survey)
    if isinstance(network, PlainGraph):
        return network.instance(file, options, survey.unconsidered)
    return with_vehicles(make_town(network, survey, file), options, network.depot, survey.units)


def read_network(path: Path, survey: Survey) -> "Network | PlainGraph":
    # Every file is asked whether it is a map, and few are.
    from bnp.instances.formats.maps.geojson import read_geojson
    from bnp.instances.formats.maps.graphml import read_graphml
    from bnp.instances.formats.maps.osm import read_osm

    kind, data = _format(path), _contents(path)
    if kind == "graphml":
        return read_graphml(data, survey)
    if kind == "geojson":
        return read_geojson(data, path, survey)
    return read_osm(data, "pbf" if kind == "pbf" else "osm", survey)


def _format(path: Path) -> str | None:
    """By the content. Failing that by the name, so that a damaged map is refused as a map."""
    named = _SUFFIXES.get(Path(re.sub(r"\.(bz2|gz)$", "", path.name.lower())).suffix)
    # Without its zero bytes, UTF-16 looks like ASCII.
    start = _start(path).replace(b"\0", b"")
    return next((kind for kind, mark in _SIGNATURES.items() if re.search(mark, start, re.DOTALL)), named)


def _start(path: Path) -> bytes:
    try:
        with _open(path) as file:
            return file.read(_START_BYTES)
    except _UNREADABLE:
        return b""


def _open(path: Path) -> BufferedIOBase:
    with path.open("rb") as file:
        magic = file.read(3)
    if magic == b"BZh":
        return bz2.BZ2File(path)
    return gzip.GzipFile(path) if magic[:2] == b"\x1f\x8b" else path.open("rb")


def _contents(path: Path) -> bytes:
    limit = f"the limit of {MAX_FILE_BYTES >> 20} MB; {HOW_TO_NARROW}"
    if (size := path.stat().st_size) > MAX_FILE_BYTES:
        raise InputError(f"the map has {size >> 20:,} MB, more than {limit}")
    try:
        with _open(path) as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except _UNREADABLE as error:
        denied = isinstance(error, OSError) and error.strerror
        raise InputError(f"cannot be read: {denied}" if denied else "the packed map is damaged or cut short") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the map of {size / 2**20:,.1f} MB unpacks to more than {limit}")
    return data
