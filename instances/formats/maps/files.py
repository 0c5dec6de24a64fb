"""Recognises a map from its first bytes, unpacks it, and hands it to its reader."""

import bz2
import gzip
import re
import zlib
from io import BufferedIOBase
from pathlib import Path

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.maps.survey import HOW_TO_NARROW
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import STREET_OPTIONS
from bnp.instances.model.carp import CARP
from bnp.instances.model.limits import MAX_FILE_BYTES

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
    # A pipe can be read only once, so it is left to the readers of text.
    return Path(path).is_file() and _format(Path(path)) is not None


def read_map(path: FilePath, options: Options) -> CARP:
    # Every file is asked whether it is a map, and few are.
    from bnp.instances.formats.maps.geojson import read_geojson
    from bnp.instances.formats.maps.graphml import read_graphml
    from bnp.instances.formats.maps.osm import read_osm

    options.allow("a map", *STREET_OPTIONS, "serve", "demand")
    file = Path(path)
    kind, data = _format(file), _contents(file)
    if kind == "graphml":
        return read_graphml(data, file, options)
    if kind == "geojson":
        return read_geojson(data, file, options)
    return read_osm(data, "pbf" if kind == "pbf" else "osm", file, options)


def _format(path: Path) -> str | None:
    """By the content. Failing that by the name, so that a damaged map is refused as a map."""
    named = _SUFFIXES.get(Path(re.sub(r"\.(bz2|gz)$", "", path.name.lower())).suffix)
    try:
        with _open(path) as file:
            # Without its zero bytes, UTF-16 looks like ASCII.
            start = file.read(_START_BYTES).replace(b"\0", b"")
    except _UNREADABLE:
        return named
    return next((kind for kind, mark in _SIGNATURES.items() if re.search(mark, start, re.DOTALL)), named)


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
