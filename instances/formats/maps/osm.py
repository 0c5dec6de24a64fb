"""OpenStreetMap's own files, as XML or PBF."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.parsers import expat

from bnp.instances.errors import InputError
from bnp.instances.formats.earth import Point
from bnp.instances.formats.maps.barriers import Barriers
from bnp.instances.formats.maps.roads import Network, Polyline, cut, sharing_demand
from bnp.instances.formats.maps.survey import Survey, Use
from bnp.instances.formats.maps.tags import BY_CAR, Tags, values
from bnp.instances.model.graphs import OPENSTREETMAP

if TYPE_CHECKING:
    from osmium import FileProcessor

# Towns have about as many ways as streets. With this many more, reading on could only delay the refusal.
_MOST_WAYS_PER_STREET = 10
# A way cannot cross the antimeridian. It ends there, or a centimetre short, and another starts on the other side.
_ANTIMERIDIAN = 179.9999999
_RESTRICTIONS = ("restriction", *(f"restriction:{mode}" for mode in ("conditional", "hgv", "goods", *BY_CAR)))


class _Way(NamedTuple):
    nodes: list[int]
    use: Use


def read_osm(data: bytes, encoding: str, survey: Survey) -> Network:
    """``encoding`` is ``osm`` for XML, or ``pbf``."""
    try:
        import osmium
    except ImportError:
        raise InputError("reading OpenStreetMap files needs pyosmium: pip install 'bnp[maps]'") from None
    survey.lines_per_street = _MOST_WAYS_PER_STREET
    survey.unconsidered.rules_only = True
    points: dict[int, Point] = {}
    barriers = Barriers(survey)
    buffer = osmium.io.FileBuffer(data, encoding)
    try:
        deleted = _deleted(data if encoding == "osm" else b"")
        # Ways come first: they say which nodes matter, and whether the map is too large, before any node is kept.
        ways = _ways(osmium.FileProcessor(buffer, osmium.osm.WAY), deleted["way"], survey, points)
        survey.check_options()
        wanted = {node for way in ways.values() for node in way.nodes} - deleted["node"]
        for node, tags in _locate(osmium.FileProcessor(buffer, osmium.osm.NODE), wanted, points).items():
            barriers.inspect(node, tags)
        restrictions = _turn_restrictions(osmium.FileProcessor(buffer, osmium.osm.RELATION), deleted["relation"], ways)
    except InputError:
        raise
    except (RuntimeError, ValueError, LookupError, expat.ExpatError, osmium.InvalidLocationError) as error:
        raise InputError(f"the OpenStreetMap file is damaged or cut short ({error})") from None
    if restrictions and not survey.on_foot:
        survey.unconsidered.add_rule(f"turn restrictions ({restrictions:,})", first=True)
    survey.remark("ways ignored since an editor marked them as deleted", len(deleted["way"]))
    incomplete = sum(any(node not in points for node in way.nodes) for way in ways.values())
    survey.remark("ways cut where they leave the map", incomplete)
    lines = [line for way in _joined_at_antimeridian(ways, points) for line in _stretches(way, points)]
    return Network(cut(list(barriers.parted(lines))), OPENSTREETMAP)


def _deleted(xml: bytes) -> dict[str, set[int]]:
    """The ids of each type of object with JOSM's ``action="delete"``, an attribute that osmium does not read."""
    deleted: dict[str, set[int]] = defaultdict(set)

    def start(element: str, attributes: dict[str, str]) -> None:
        if attributes.get("action") == "delete":
            deleted[element].add(int(attributes["id"]))

    if b"delete" in xml or "delete".encode("utf-16-le")[:-1] in xml:
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.Parse(xml, True)
    return deleted


def _ways(ways: "FileProcessor", deleted: set[int], survey: Survey, points: dict[int, Point]) -> dict[int, _Way]:
    """The ways that are driven. Overpass can put the positions of nodes into the ways; those go into ``points``."""
    driven: dict[int, _Way] = {}
    way: Any
    for way in ways:
        # A later version of a way replaces an earlier one, also if it is no road any more.
        driven.pop(way.id, None)
        is_road = "highway" in way.tags and way.visible and way.id not in deleted
        if is_road and (use := survey.use(dict(way.tags), len(way.nodes))) and len(way.nodes):
            driven[way.id] = _Way([ref for ref, _ in groupby(node.ref for node in way.nodes)], use)
            if way.nodes[0].location.valid():
                points.update((node.ref, (node.lon, node.lat)) for node in way.nodes if node.location.valid())
    return driven


def _locate(nodes: "FileProcessor", wanted: set[int], points: dict[int, Point]) -> dict[int, Tags]:
    """Puts the positions of the wanted nodes into ``points``, and returns the tags of those that have any."""
    tagged: dict[int, Tags] = {}
    node: Any
    # pyosmium's filter by id would be quicker, but takes no negative ids, and gigabytes for today's large ones.
    for node in nodes:
        if node.id in wanted:
            tagged.pop(node.id, None)
            points.pop(node.id, None)
            if node.visible:
                location = node.location
                if not location.valid():
                    raise InputError(f"the node {node.id} has no valid latitude and longitude")
                points[node.id] = location.lon, location.lat
                if len(node.tags):
                    tagged[node.id] = dict(node.tags)
    return tagged


def _turn_restrictions(relations: "FileProcessor", deleted: set[int], ways: dict[int, _Way]) -> int:
    """How many there are that bind a motor vehicle on a way that is driven."""
    binds: dict[int, bool] = {}
    relation: Any
    for relation in relations:
        binds[relation.id] = (
            relation.visible
            and relation.id not in deleted
            and any(key in relation.tags for key in _RESTRICTIONS)
            and set(BY_CAR).isdisjoint(values(relation.tags.get("except", "")))
            and any(member.type == "w" and member.ref in ways for member in relation.members)
        )
    return sum(binds.values())


def _joined_at_antimeridian(ways: dict[int, _Way], points: dict[int, Point]) -> Iterator[_Way]:
    """The ways, with one node for each two that lie at the same latitude on either side of the antimeridian."""
    west = {north: node for node, (east, north) in points.items() if east <= -_ANTIMERIDIAN}
    same = {node: west[north] for node, (east, north) in points.items() if east >= _ANTIMERIDIAN and north in west}
    for way in ways.values():
        yield way._replace(nodes=[node for node, _ in groupby(same.get(node, node) for node in way.nodes)])


def _stretches(way: _Way, points: dict[int, Point]) -> list[Polyline]:
    """The parts of a way that are on the map. Nothing bridges a gap, since the road between may be long."""
    runs = (list(run) for present, run in groupby(way.nodes, points.__contains__) if present)
    return sharing_demand([Polyline(run, [points[node] for node in run], way.use) for run in runs if len(run) > 1])
