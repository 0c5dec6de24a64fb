"""OpenStreetMap's own files, as XML or PBF."""

from collections.abc import Hashable, Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from bnp.instances.errors import InputError
from bnp.instances.formats.earth import Point
from bnp.instances.formats.maps.roads import Polyline, cut, parts, sharing_demand
from bnp.instances.formats.maps.survey import Survey, Use
from bnp.instances.formats.maps.tags import blocks_cars
from bnp.instances.formats.maps.town import make_town
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import with_vehicles
from bnp.instances.model.carp import CARP
from bnp.instances.model.graphs import OPENSTREETMAP

if TYPE_CHECKING:
    from osmium import FileProcessor

# Towns have about as many ways as streets. With this many more, reading on could only delay the refusal.
_MOST_WAYS_PER_STREET = 10


class _Way(NamedTuple):
    nodes: list[int]
    use: Use


def read_osm(data: bytes, encoding: str, path: Path, options: Options) -> CARP:
    """``encoding`` is ``osm`` for XML, or ``pbf``."""
    try:
        import osmium
    except ImportError:
        raise InputError("reading OpenStreetMap files needs pyosmium: pip install 'bnp[maps]'") from None
    survey = Survey(options, _MOST_WAYS_PER_STREET)
    points: dict[int, Point] = {}
    buffer = osmium.io.FileBuffer(data, encoding)
    try:
        # Ways come first: they say which nodes matter, and whether the map is too large, before any node is kept.
        roads = osmium.FileProcessor(buffer, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway"))
        ways = _ways(roads, survey, points)
        survey.check_options()
        barriers = _locate(osmium.FileProcessor(buffer, osmium.osm.NODE), ways, points)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"the OpenStreetMap file is damaged or cut short ({error})") from None
    if survey.on_foot:
        barriers.clear()
    survey.remark(
        "ways cut where they leave the map", sum(any(node not in points for node in way.nodes) for way in ways)
    )
    survey.remark("barriers that a vehicle cannot pass", len(barriers))
    lines = [line for way in ways for line in _stretches(way, points)]
    return with_vehicles(
        make_town(cut(list(_parted(lines, barriers))), survey, path, OPENSTREETMAP), options, units=survey.units
    )


def _ways(roads: "FileProcessor", survey: Survey, points: dict[int, Point]) -> list[_Way]:
    """The ways that are driven. Overpass can put the positions of nodes into the ways; those go into ``points``."""
    ways: dict[int, _Way] = {}
    way: Any
    for way in roads:
        # A later version of a way replaces an earlier one.
        ways.pop(way.id, None)
        if way.visible and (use := survey.use(dict(way.tags), len(way.nodes))) and len(way.nodes):
            ways[way.id] = _Way([ref for ref, _ in groupby(node.ref for node in way.nodes)], use)
            if way.nodes[0].location.valid():
                points.update((node.ref, (node.lon, node.lat)) for node in way.nodes if node.location.valid())
    return list(ways.values())


def _locate(nodes: "FileProcessor", ways: list[_Way], points: dict[int, Point]) -> set[Hashable]:
    """Puts the positions of the ways' nodes into ``points``, and returns those of them that are barriers."""
    wanted = {node for way in ways for node in way.nodes}
    barriers: set[Hashable] = set()
    node: Any
    # pyosmium's filter by id would be quicker, but takes no negative ids, and gigabytes for today's large ones.
    for node in nodes:
        if node.id in wanted and node.visible:
            location = node.location
            if not location.valid():
                raise InputError(f"the node {node.id} has no valid latitude and longitude")
            points[node.id] = location.lon, location.lat
            if "barrier" in node.tags and blocks_cars(dict(node.tags)):
                barriers.add(node.id)
    return barriers


def _stretches(way: _Way, points: dict[int, Point]) -> list[Polyline]:
    """The parts of a way that are on the map. Nothing bridges a gap, since the road between may be long."""
    runs = (list(run) for present, run in groupby(way.nodes, points.__contains__) if present)
    return sharing_demand([Polyline(run, [points[node] for node in run], way.use) for run in runs if len(run) > 1])


def _parted(lines: list[Polyline], barriers: set[Hashable]) -> Iterator[Polyline]:
    """Gives each side of a barrier a dead end of its own, labelled ``id.1``, ``id.2`` and so on."""
    sides = dict.fromkeys(barriers, 0)
    for line in lines:
        for part in parts(line, barriers.__contains__):
            nodes = list(part.nodes)
            for end in (0, -1):
                if (node := nodes[end]) in barriers:
                    sides[node] += 1
                    nodes[end] = f"{node}.{sides[node]}"
            yield part._replace(nodes=nodes)
