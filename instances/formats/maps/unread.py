"""Formats of maps that are known but not read, and how to convert each."""

import re
import zipfile
from pathlib import Path

_OGR = "convert it with GDAL: `ogr2ogr -t_srs EPSG:4326 streets.geojson {}`, or export the layer from QGIS as GeoJSON"
_LAYERS = _OGR.format("FILE LAYER")
_OSMIUM = "convert it with `osmium cat FILE -o streets.osm.pbf`"
_XML = rb"\A[^\w<]*<([?!][^<]*<)*(\w+:)?%b[\s>]"

# The start of the file, what it is, and the remedy.
_BY_START = (
    (rb"\ASQLite format 3\0.{52}GP", "a GeoPackage", _LAYERS),
    (rb"\ASQLite format 3\0", "an SQLite database, such as a GeoPackage or SpatiaLite", _LAYERS),
    (rb"\A\0\0\x27\x0a", "a Shapefile", _OGR.format("FILE.shp")),
    (rb"\Afgb.fgb", "a FlatGeobuf file", _OGR.format("FILE")),
    (rb"\APAR1[\0\x15]", "a Parquet or GeoParquet file", f"save a table as CSV. If it is a map, {_OGR.format('FILE')}"),
    (rb"\A\xff\xe0\x04o5[mc]2", "an o5m file", _OSMIUM),
    (rb"\A[nw]-?\d+ v\d+ d[VD] ", "an OPL file", _OSMIUM),
    (_XML % b"osmChange", "an osmChange file", "apply it to its map with `osmium apply-changes`"),
    (_XML % b"kml", "a KML file", _OGR.format("FILE")),
    (_XML % b"gpx", "a GPX file", _OGR.format("FILE tracks")),
    (_XML % b"FeatureCollection", "a GML file", _OGR.format("FILE")),
    (rb'\A[^\w{]*\{.*?"type"\s*:\s*"Topology"', "a TopoJSON file", _OGR.format("FILE")),
    (rb'\A[^\w{]*\{.*?"geometryType"\s*:\s*"esriGeometry', "an Esri JSON file", _OGR.format("FILE")),
    (
        rb'\A[^\w{]*\{.*?"elements"\s*:\s*\[\s*\{\s*"type"\s*:\s*"(node|way|relation)"',
        "OpenStreetMap's JSON",
        "ask Overpass for [out:xml]",
    ),
)
_BY_SUFFIX = {".dbf": ("the table of a Shapefile", _OGR.format("FILE.shp"))}
_IN_ARCHIVE = {
    ".shp": ("a zipped Shapefile", _OGR.format("/vsizip/FILE")),
    ".kml": ("a KMZ file", _OGR.format("FILE")),
    ".gdbtable": ("a zipped geodatabase", _OGR.format("/vsizip/FILE LAYER")),
    ".gpkg": ("a zipped GeoPackage", f"unpack it and {_LAYERS}"),
    **dict.fromkeys((".geojson", ".osm", ".pbf", ".graphml"), ("a zipped map", "unpack it first")),
}


def refusal(path: Path, start: bytes) -> str | None:
    """What to tell the user, if the file is in such a format. ``start`` is its first bytes."""
    if start.startswith(b"PK\x03\x04"):
        found = next((_IN_ARCHIVE[suffix] for suffix in _suffixes_within(path) if suffix in _IN_ARCHIVE), None)
    else:
        by_start = ((name, remedy) for mark, name, remedy in _BY_START if re.search(mark, start, re.DOTALL))
        found = next(by_start, _BY_SUFFIX.get(path.suffix.lower()))
    return f"the file is {found[0]}, which is not read; {found[1]}" if found else None


def _suffixes_within(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [Path(name).suffix.lower() for name in archive.namelist()]
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return []
