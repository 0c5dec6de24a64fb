"""Chooses an export's format by the file's extension, and writes the file."""

from collections.abc import Callable
from pathlib import Path

from bnp.instances import CARP, VRP, InputError, check_writable, write_whole
from bnp.instances.errors import FilePath
from bnp.instances.output import check_not_input
from bnp.output.exports.csv_file import csv_file
from bnp.output.exports.geojson import geojson
from bnp.output.exports.gpx import gpx
from bnp.output.exports.page import page
from bnp.output.exports.workbook import workbook
from bnp.output.plan import Plan
from bnp.output.planning import check_instance, plan_of
from bnp.result_data import ResultData

_FORMATS: dict[str, Callable[[Plan], str | bytes]] = {
    ".csv": csv_file,
    ".xlsx": workbook,
    ".geojson": geojson,
    ".gpx": gpx,
    ".html": page,
}
# Their standards allow no other coordinates, so a map program would put a plane's x and y somewhere on the globe.
_ON_THE_GLOBE = (".geojson", ".gpx")


def export(instance: VRP | CARP, result: ResultData, path: FilePath) -> None:
    """Writes a result as ``.csv``, ``.xlsx``, ``.geojson``, ``.gpx`` or ``.html``, whole or not at all."""
    check_export(instance, path)
    write_whole(path, _FORMATS[Path(path).suffix.lower()](plan_of(instance, result)))


def check_export(instance: VRP | CARP, path: FilePath) -> None:
    """Raises ``InputError`` if no result of this instance can be exported there."""
    check_instance(instance)
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        *most, last = _FORMATS
        raise InputError(f"the name of an export must end in {', '.join(most)} or {last}", path=path)
    if suffix in _ON_THE_GLOBE and not (instance.geographic and instance.coordinates is not None):
        raise InputError(
            f"a {suffix} file needs latitudes and longitudes, and the instance has none; an .html page does without",
            path=path,
        )
    check_not_input(path, instance.sources)
    check_writable(path)
