"""GraphML. With positions and ``highway`` tags or in WGS 84, as OSMnx saves it, it is a map; otherwise a graph."""

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, is_on_earth, length_of
from bnp.instances.formats.maps.barriers import Barriers
from bnp.instances.formats.maps.roads import Network, Road, one_use
from bnp.instances.formats.maps.survey import HOW_TO_NARROW, Survey
from bnp.instances.formats.maps.tags import Direction, as_tags, unpacked
from bnp.instances.formats.maps.unconsidered import Unconsidered
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import STREET_OPTIONS, need_capacity, whole_labels, with_vehicles
from bnp.instances.model.carp import CARP
from bnp.instances.model.graphs import OPENSTREETMAP, Attributes, between, has_attribute, is_geographic, street_fields
from bnp.instances.model.limits import LIMITS, MAX_NUMBER
from bnp.instances.model.osmnx import BOOKKEEPING, Edge, mended_edges

if TYPE_CHECKING:
    import networkx as nx

_COORDINATES = re.compile(r"([^\s(),]+) ([^\s(),]+)[^,]*")


class PlainGraph(NamedTuple):
    """A graph that is no map: its edges are streets as they stand."""

    graph: "nx.Graph[Any]"

    def instance(self, path: Path, options: Options, unconsidered: Unconsidered) -> CARP:
        options.allow("a graph that is no map", *STREET_OPTIONS, "demand")
        graph = self.graph
        if options.demand:
            unconsidered.read.add(options.demand.lower())
        for *_, attributes in (*graph.edges(data=True), *graph.nodes(data=True)):
            kept = unconsidered.without_ignored(attributes)
            attributes.clear()
            attributes.update(kept)
            unconsidered.refuse_passes(as_tags(kept))
        cost = next((key for key in ("length", "cost", "weight") if has_attribute(graph, key)), "length")
        demand = options.demand or ("demand" if has_attribute(graph, "demand") or options.capacity else None)
        keys = Attributes(cost, demand, "required" if has_attribute(graph, "required") else None, "name")
        fields = street_fields(graph, next(iter(graph)), keys, bool(options.two_way))
        fields["not_considered"] += unconsidered.names()
        streets = CARP(**fields, name=path.name.partition(".")[0], sources=[path])
        return need_capacity(with_vehicles(streets, options), options)


def read_graphml(data: bytes, survey: Survey) -> Network | PlainGraph:
    # NetworkX reads the whole file before anything can be counted.
    if (arcs := data.count(b"<edge ")) > LIMITS["edges"]:
        raise InputError(f"the map has {arcs:,} edges, more than the limit of {LIMITS['edges']:,}; {HOW_TO_NARROW}")
    graph = _parse(data)
    if not graph.edges:
        raise InputError("the graph has no edges")
    placed = all({"x", "y"} <= set(node) for _, node in graph.nodes(data=True))
    if placed and (is_geographic(graph) or has_attribute(graph, "highway")):
        return _as_map(graph, survey)
    return PlainGraph(graph)


def _parse(data: bytes) -> "nx.Graph[Any]":
    import networkx as nx

    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, nx.NetworkXError) as error:
        raise InputError(f"the GraphML is damaged or cut short ({error})") from None
    labels = dict(zip(graph, whole_labels(list(graph)), strict=True))
    graph = nx.relabel_nodes(graph, labels)
    defaults = graph.graph.get("edge_default", {})
    for *_, attributes in graph.edges(data=True):
        attributes.update({key: unpacked(value) for key, value in (defaults | attributes).items()})
        if "from" in attributes:
            attributes["from"] = labels.get(str(attributes["from"]))
    return graph


def _as_map(graph: "nx.Graph[Any]", survey: Survey) -> Network:
    survey.unconsidered.read.update(("x", "y", "length", "geometry", *BOOKKEEPING))
    classified = has_attribute(graph, "highway")
    place = {node: _point(at["x"], at["y"], f"the node {node}") for node, at in graph.nodes(data=True)}
    on_earth = all(map(is_on_earth, place.values()))
    if is_geographic(graph) and not on_earth:
        raise InputError("the graph's crs is WGS 84, but its x and y are no longitudes and latitudes")
    geographic = is_geographic(graph) or (on_earth and "crs" not in graph.graph)
    edges, notes = mended_edges(graph, survey.on_foot)
    arcs = list(_arcs(edges, graph.is_directed(), place))
    courses = {(tail, head, points) for tail, head, points, _ in arcs}
    roads = []
    for tail, head, points, tags in arcs:
        if graph.is_directed() and (head, tail, points[::-1]) not in courses:
            tags.setdefault("oneway", "yes")
        if use := survey.use(tags, len(points), classified):
            if use.direction is not Direction.BOTH and not graph.is_directed() and "from" not in tags:
                raise InputError(
                    f"the edge between {tail} and {head} is one-way, but an undirected graph does not say which way; "
                    "save the directed graph, or ignore one-way rules with --two-way"
                )
            length = _length(tags, points, geographic, f"the edge from {tail} to {head}")
            roads.append(Road.along(tail, head, points, length, use))
    survey.check_options()
    barriers = Barriers(survey)
    for node in dict.fromkeys(end for road in roads for end in (road.tail, road.head)):
        barriers.inspect(node, as_tags(graph.nodes[node]))
    streets = [
        road._replace(tail=barriers.side(road.tail, road.points[1]), head=barriers.side(road.head, road.points[-2]))
        for road in (_join_twins(roads) if graph.is_directed() else roads)
    ]
    # OSMnx's lengths are metres in every projection. Those that are measured on a plane have its unknown unit.
    unit = "m" if geographic or all("length" in tags for *_, tags in arcs) else None
    crs = str(graph.graph["crs"]) if "crs" in graph.graph else None
    return Network(streets, OPENSTREETMAP if classified else None, geographic, crs, unit, notes=notes)


def _arcs(
    edges: list[Edge], directed: bool, place: dict[Hashable, Point]
) -> Iterator[tuple[Hashable, Hashable, tuple[Point, ...], dict[str, str]]]:
    """The ends, the points and the tags of each edge."""
    for tail, head, attributes in edges:
        tags = as_tags(attributes)
        if not directed and attributes.get("from") == head:
            tail, head = head, tail
        pairs = _COORDINATES.findall(tags.get("geometry", "").partition("(")[2])
        bends = [_point(x, y, f"the edge from {tail} to {head}") for x, y in pairs]
        yield tail, head, tuple(between(place[tail], place[head], bends if len(bends) > 1 else None)), tags


def _join_twins(arcs: list[Road]) -> list[Road]:
    """A directed graph has a two-way street as two opposite arcs on the same course."""
    roads: list[Road] = []
    waiting: dict[Hashable, list[int]] = defaultdict(list)
    for arc in arcs:
        twins = waiting[arc.head, arc.tail, tuple(arc.points[::-1])]
        if twins and not arc.oneway:
            twins.remove(place := min(twins, key=lambda twin: abs(roads[twin].length - arc.length)))
            road = roads[place]
            # OSMnx adds up a street's pieces in each direction, so twins may differ in their last digits.
            back = road.length if math.isclose(road.length, arc.length, rel_tol=1e-9) else arc.length
            roads[place] = road._replace(length_back=back, use=one_use(road.use, arc.use))
        else:
            if not arc.oneway:
                waiting[arc.tail, arc.head, tuple(arc.points)].append(len(roads))
            roads.append(arc)
    return roads


def _point(x: Any, y: Any, owner: str) -> Point:
    with suppress(TypeError, ValueError, OverflowError):
        if abs(float(x)) <= MAX_NUMBER and abs(float(y)) <= MAX_NUMBER:
            return float(x), float(y)
    raise InputError(f"{owner} has the point {quoted((x, y))}, which is not two numbers")


def _length(tags: dict[str, str], points: Sequence[Point], geographic: bool, owner: str) -> float:
    if "length" not in tags:
        return length_of(points) if geographic else sum(map(math.dist, points, points[1:]))
    with suppress(ValueError):
        if 0 <= float(tags["length"]) <= MAX_NUMBER:
            return float(tags["length"])
    raise InputError(f"{owner} has the length {quoted(tags['length'])}, which is not a number from 0 to 1e15")
