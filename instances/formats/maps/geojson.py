"""GeoJSON lines, whose properties are read as OpenStreetMap's tags."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point
from bnp.instances.formats.maps.barriers import Barriers
from bnp.instances.formats.maps.crs import in_degrees
from bnp.instances.formats.maps.roads import Network, Polyline, cut, sharing_demand
from bnp.instances.formats.maps.survey import Survey, Use
from bnp.instances.formats.maps.tags import as_tags
from bnp.instances.formats.maps.touching import TOUCHING_METRES, connect
from bnp.instances.formats.text import decoded
from bnp.instances.model.graphs import OPENSTREETMAP
from bnp.instances.model.limits import MAX_NUMBER

# Points that agree to about a centimetre, as OpenStreetMap stores them, are the same.
_DECIMALS = 7
_FROM_OPENSTREETMAP = ("highway", "osm_id", "osmid", "@id")
# In Geofabrik's exports, T leads towards a line's first point.
_GEOFABRIK_ONEWAY = {"F": "yes", "T": "-1"}
_NOT_BLANK = re.compile(r"\S")
# How GDAL lists the tags that have no column of their own.
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
# Properties that hold the tags, or stand in for one.
_CONTAINERS = ("tags", "other_tags", "fclass")


class _Feature(NamedTuple):
    """Lines, or the point of a depot or a barrier, or neither. ``crs`` names the system of its coordinates."""

    number: int
    tags: dict[str, str]
    lines: list[list[Point]]
    point: Point | None
    crs: str | None


def read_geojson(data: bytes, path: Path, survey: Survey) -> Network:
    """If no line has a ``highway``, all are streets to serve. A point named ``depot`` is the default depot."""
    # A sequence of GeoJSON texts may start each with a record separator.
    text = decoded(data.replace(b"\x1e{", b"{"), path, survey.encoding)
    survey.unconsidered.read.update((*_FROM_OPENSTREETMAP[1:], *_CONTAINERS))
    features, notes = _placed([_feature(number, *found) for number, found in enumerate(_features(text.content), 1)])
    streets = [feature for feature in features if feature.lines]
    if not streets:
        raise InputError("the GeoJSON holds no LineString or MultiLineString")
    used = list(_used(streets, survey))
    survey.check_options()
    from_openstreetmap = any(key in street.tags for street in streets for key in _FROM_OPENSTREETMAP)
    # In OpenStreetMap's data, lines that share no point are meant not to meet.
    if not any(key in street.tags for street in streets for key in _FROM_OPENSTREETMAP[1:]):
        joined = connect([line for _, lines in used for line in lines])
        survey.remark(f"ends of lines joined to a line within {TOUCHING_METRES} m", joined)
    # Junctions are numbered over all lines, so that their labels do not depend on which are driven.
    points = dict.fromkeys(point for street in streets for line in street.lines for point in line)
    node = {point: number for number, point in enumerate(points, 1)}
    polylines = [
        piece
        for use, lines in used
        for piece in sharing_demand([Polyline([node[point] for point in line], line, use) for line in lines])
    ]
    depot, barriers = _marks([feature for feature in features if not feature.lines], polylines, survey)
    credit = OPENSTREETMAP if from_openstreetmap else None
    return Network(cut(list(barriers.parted(polylines))), credit, depot=depot, notes=text.notes + notes)


def _feature(number: int, feature: Any, crs: Any) -> _Feature:
    try:
        tags, geometry = _tags(feature), feature["geometry"] or {}
        is_mark = geometry.get("type") == "Point" and ("barrier" in tags or _is_depot(tags))
        point = _point(geometry["coordinates"]) if is_mark else None
        crs = geometry.get("crs") or feature.get("crs") or crs
        return _Feature(number, tags, list(_lines(geometry)), point, _crs_name(crs))
    except InputError as error:
        raise InputError(f"feature {number} {error.cause}") from None
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f"feature {number} is not valid GeoJSON: {quoted(feature)}") from None


def _is_depot(tags: dict[str, str]) -> bool:
    return tags.get("name", "").lower() == "depot"


def _crs_name(crs: Any) -> str | None:
    """RFC 7946 has no ``crs``, but GDAL and PostGIS write the one of the 2008 specification."""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(properties, dict):
        return str(crs) if crs else None
    if "code" in properties:
        return f"EPSG:{properties['code']}"
    return str(properties.get("name") or properties.get("href") or properties)


def _placed(features: list[_Feature]) -> tuple[list[_Feature], tuple[str, ...]]:
    """The features in longitude and latitude, and what was assumed about their coordinates."""
    moved: dict[str | None, dict[Point, Point]] = {}
    notes: tuple[str, ...] = ()
    for crs in dict.fromkeys(feature.crs for feature in features):
        group = [feature for feature in features if feature.crs == crs]
        shapes = {f"feature {each.number}": [[each.point]] if each.point else each.lines for each in group}
        points, said = in_degrees(shapes, crs)
        moved[crs] = {point: _rounded(position) for point, position in points.items()}
        notes += said

    def placed(feature: _Feature) -> _Feature:
        position = moved[feature.crs]
        lines = [[point for point, _ in groupby(map(position.__getitem__, line))] for line in feature.lines]
        point = feature.point and position[feature.point]
        return feature._replace(lines=[line for line in lines if len(line) > 1], point=point)

    return list(map(placed, features)), notes


def _rounded(point: Point) -> Point:
    """A line is cut where it crosses the antimeridian, so its parts meet only if 180 and -180 are the same."""
    longitude, latitude = round(point[0], _DECIMALS), round(point[1], _DECIMALS)
    return -180.0 if longitude == 180 else longitude, latitude


def _marks(features: list[_Feature], lines: list[Polyline], survey: Survey) -> tuple[Point | None, Barriers]:
    """The depot and the barriers among the features that are no lines."""
    node = {point: label for line in lines for label, point in zip(line.nodes, line.points, strict=True)}
    depots, barriers = [], Barriers(survey)
    for _, tags, _, point, _ in features:
        if point and _is_depot(tags):
            depots.append(point)
        elif point in node:
            barriers.inspect(node[point], tags)
        elif point:
            survey.remark("barriers ignored since they are no point of a road that is driven")
        else:
            survey.remark("features ignored since they are not lines")
            survey.unconsidered.of_other(tags)
    if len(set(depots)) > 1:
        raise InputError(f"{len(depots)} points are named 'depot'; keep one, and give several with --depot")
    return depots[0] if depots else None, barriers


def _used(streets: list[_Feature], survey: Survey) -> Iterator[tuple[Use, list[list[Point]]]]:
    classified = any("highway" in street.tags for street in streets)
    for street in streets:
        if classified and "highway" not in street.tags:
            survey.remark("lines ignored since they have no highway, as others do")
        elif use := survey.use(street.tags, sum(map(len, street.lines)), classified):
            yield use, street.lines


def _features(text: str) -> Iterator[tuple[Any, Any]]:
    """Of a collection, a feature or a geometry, or of a sequence of them. Each comes with its document's ``crs``."""
    decoder, end = json.JSONDecoder(), 0
    while start := _NOT_BLANK.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise InputError(f"the GeoJSON is malformed or cut short: {error.msg}", error.lineno) from None
        except (ValueError, RecursionError):
            raise InputError("the GeoJSON is nested too deeply or holds too long a number") from None
        if not isinstance(document, dict) or not isinstance(document.get("features", []), list):
            raise InputError("the GeoJSON is no FeatureCollection with a list of features")
        for feature in document.get("features", [document if "geometry" in document else {"geometry": document}]):
            yield feature, document.get("crs")


def _tags(feature: dict[str, Any]) -> dict[str, str]:
    properties = feature.get("properties") or {}
    nested = properties["tags"] if isinstance(properties.get("tags"), dict) else {}
    tags = as_tags({**dict(_OTHER_TAG.findall(str(properties.get("other_tags")))), **nested, **properties})
    if "fclass" in tags:
        tags.setdefault("highway", tags["fclass"])
        if tags.get("oneway") in _GEOFABRIK_ONEWAY:
            tags["oneway"] = _GEOFABRIK_ONEWAY[tags["oneway"]]
    return tags


def _lines(geometry: dict[str, Any] | None) -> Iterator[list[Point]]:
    if not geometry:
        return
    if geometry["type"] == "GeometryCollection":
        yield from (line for member in geometry["geometries"] for line in _lines(member))
    elif geometry["type"] in ("LineString", "MultiLineString"):
        for line in [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]:
            if len(points := list(map(_point, line))) > 1:
                yield points


def _point(position: list[Any]) -> Point:
    with suppress(TypeError, ValueError, OverflowError):
        x, y = map(float, position[:2])
        if isinstance(position, list) and abs(x) <= MAX_NUMBER and abs(y) <= MAX_NUMBER:
            return x, y
    raise InputError(f"has the point {quoted(position)}, which is not two numbers")
