"""GeoJSON lines, whose properties are read as OpenStreetMap's tags."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, is_on_earth
from bnp.instances.formats.maps.roads import Polyline, cut, sharing_demand
from bnp.instances.formats.maps.survey import Survey, Use
from bnp.instances.formats.maps.tags import as_tags
from bnp.instances.formats.maps.touching import TOUCHING_METRES, connect
from bnp.instances.formats.maps.town import make_town
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import with_vehicles
from bnp.instances.formats.text import decoded
from bnp.instances.model.carp import CARP
from bnp.instances.model.graphs import OPENSTREETMAP

# Points that agree to about a centimetre, as OpenStreetMap stores them, are the same.
_DECIMALS = 7
_FROM_OPENSTREETMAP = ("highway", "osm_id", "osmid", "@id")
# In Geofabrik's exports, T leads towards a line's first point.
_GEOFABRIK_ONEWAY = {"F": "yes", "T": "-1"}
_NOT_BLANK = re.compile(r"\S")
# How GDAL lists the tags that have no column of their own.
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')


_Feature = tuple[dict[str, str], list[list[Point]]]


def read_geojson(data: bytes, path: Path, options: Options) -> CARP:
    """If no line has a ``highway``, all are streets to serve. A point named ``depot`` is the default depot."""
    # A sequence of GeoJSON texts may start each with a record separator.
    text = decoded(data.replace(b"\x1e{", b"{"), path, options.encoding)
    survey = Survey(options)
    features, depot = _lines_and_depot(_features(text.content), survey)
    used = list(_used(features, survey))
    survey.check_options()
    from_openstreetmap = any(key in tags for tags, _ in features for key in _FROM_OPENSTREETMAP)
    # In OpenStreetMap's data, lines that share no point are meant not to meet.
    if not any(key in tags for tags, _ in features for key in _FROM_OPENSTREETMAP[1:]):
        joined = connect([line for _, lines in used for line in lines])
        survey.remark(f"ends of lines joined to a line within {TOUCHING_METRES} m", joined)
    # Junctions are numbered over all lines, so that their labels do not depend on which are driven.
    points = dict.fromkeys(point for _, lines in features for line in lines for point in line)
    node = {point: number for number, point in enumerate(points, 1)}
    polylines = [
        piece
        for use, lines in used
        for piece in sharing_demand([Polyline([node[point] for point in line], line, use) for line in lines])
    ]
    town = make_town(cut(polylines), survey, path, OPENSTREETMAP if from_openstreetmap else None)
    return with_vehicles(
        replace(town, notes=text.notes + town.notes) if text.notes else town, options, depot, survey.units
    )


def _lines_and_depot(features: Iterator[Any], survey: Survey) -> tuple[list[_Feature], Point | None]:
    found, depots = [], []
    for number, feature in enumerate(features, 1):
        try:
            tags, geometry = _tags(feature), feature["geometry"]
            if lines := list(_lines(geometry)):
                found.append((tags, lines))
            elif geometry and geometry["type"] == "Point" and tags.get("name", "").lower() == "depot":
                depots.append(_point(geometry["coordinates"]))
            else:
                survey.remark("features ignored since they are not lines")
        except InputError as error:
            raise InputError(f"feature {number} {error.cause}") from None
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
            raise InputError(f"feature {number} is not valid GeoJSON: {quoted(feature)}") from None
    if not found:
        raise InputError("the GeoJSON holds no LineString or MultiLineString")
    if len(set(depots)) > 1:
        raise InputError(f"{len(depots)} points are named 'depot'; keep one, and give several with --depot")
    return found, depots[0] if depots else None


def _used(features: list[_Feature], survey: Survey) -> Iterator[tuple[Use, list[list[Point]]]]:
    classified = any("highway" in tags for tags, _ in features)
    for tags, lines in features:
        if classified and "highway" not in tags:
            survey.remark("lines ignored since they have no highway, as others do")
        elif use := survey.use(tags, sum(map(len, lines)), classified):
            yield use, lines


def _features(text: str) -> Iterator[Any]:
    """Of a collection, a feature or a geometry, or of a sequence of them."""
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
        yield from document.get("features", [document if "geometry" in document else {"geometry": document}])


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
            if len(points := [point for point, _ in groupby(map(_point, line))]) > 1:
                yield points


def _point(position: list[Any]) -> Point:
    with suppress(TypeError, ValueError, OverflowError):
        longitude, latitude = map(float, position[:2])
        if isinstance(position, list) and is_on_earth((longitude, latitude)):
            return round(longitude, _DECIMALS), round(latitude, _DECIMALS)
    raise InputError(f"has the point {quoted(position)}, which is no longitude and latitude; export it as WGS 84")
