"""Brings a map's coordinates to longitude and latitude, from the reference system that it names."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, is_on_earth, metres

_EXPORT = "export it as WGS 84, as in `ogr2ogr -t_srs EPSG:4326 new.geojson FILE`"
_WGS_84 = re.compile(r"crs:?84h?$|wgs ?84$|(^|epsg.*\D)(4326|4979)$", re.IGNORECASE)
# Degrees on another datum, which can be measured as they stand. Most have a code from 4000 to 4999.
_DEGREES = re.compile(r"crs:?(83|27)$|proj=longlat|epsg.*\D(4\d{3}|6318|6668|7844)$", re.IGNORECASE)
# A road runs straight for some kilometres at most. Small numbers on a plane, read as degrees, give far longer steps.
_DOUBTFUL_STEP_METRES = 20_000
_IMPOSSIBLE_STEP_METRES = 1_000_000
# No map of streets is as small as this many metres or feet, and few are larger than so many degrees.
_SPAN_OF_DEGREES = 2

Shapes = Mapping[str, Sequence[Sequence[Point]]]


def in_degrees(shapes: Shapes, crs: str | None) -> tuple[dict[Point, Point], tuple[str, ...]]:
    """The longitude and latitude of each point, and notes on what was assumed.

    Args:
        shapes: The lines of each thing on the map, by what messages call it.
    """
    points = list(dict.fromkeys(point for lines in shapes.values() for line in lines for point in line))
    if not points:
        return {}, ()
    could_be_degrees = all(map(is_on_earth, points))
    notes: tuple[str, ...] = ()
    if crs is None or _WGS_84.search(crs) or (could_be_degrees and _DEGREES.search(crs)):
        positions = points
    elif could_be_degrees and np.ptp(points, axis=0).max() < _SPAN_OF_DEGREES:
        positions, notes = (
            points,
            (f"the crs is {quoted(crs)}, but the coordinates were read as longitude and latitude",),
        )
    else:
        positions, notes = _unprojected(points, crs), (f"the coordinates were converted from the crs {quoted(crs)}",)
    position = dict(zip(points, positions, strict=True))
    for owner, lines in shapes.items():
        for point in (point for line in lines for point in line if not is_on_earth(position[point])):
            fault = "no longitude and latitude" if positions is points else f"outside the crs {quoted(crs)}"
            raise InputError(f"{owner} has the point {quoted(list(point))}, which is {fault}; {_EXPORT}")
    return position, notes + (_step_notes(shapes) if positions is points else ())


def _unprojected(points: list[Point], crs: str) -> list[Point]:
    try:
        import pyproj
    except ImportError:
        raise InputError(f"the crs {quoted(crs)} needs pyproj: pip install 'bnp[maps]'. Or {_EXPORT}") from None
    try:
        # GeoJSON and OSMnx have the easting first, whatever order the system itself defines.
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (pyproj.exceptions.ProjError, UnicodeError):
        raise InputError(f"the crs {quoted(crs)} is not known, or not tied to the Earth; {_EXPORT}") from None
    return [(east, north) for east, north in transformer.itransform(points)]


def _step_notes(shapes: Shapes) -> tuple[str, ...]:
    steps = [metres(*step) for lines in shapes.values() for line in lines for step in pairwise(line)]
    if not steps or (usual := median(steps)) < _DOUBTFUL_STEP_METRES:
        return ()
    doubt = f"read as longitude and latitude, the lines run straight for {usual / 1000:,.0f} km at a time"
    if usual > _IMPOSSIBLE_STEP_METRES:
        raise InputError(f"the coordinates cannot be degrees: {doubt}. Give the file its crs, or {_EXPORT}")
    return (f"{doubt}; if the coordinates are no degrees, give the file its crs",)
