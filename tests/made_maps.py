"""Made-up maps in every format. A node's number is its place on a grid: 23 is 2 blocks east and 3 north."""

import bz2
import json
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import networkx as nx

# On the equator, a thousandth of a degree is this long in every direction.
BLOCK = 111.195


def point(node):
    east, north = divmod(abs(node), 10)
    return round(10 + east / 1000, 7), north / 1000


def depot_at(node):
    return ",".join(map(str, point(node)[::-1]))


def way(*nodes, **tags):
    return nodes, {"highway": "residential"} | tags


def osm_text(ways, missing=(), node_tags=None):
    def tagged(tags):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items() if value)

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for node in sorted({node for nodes, _ in ways for node in nodes}.difference(missing)):
        east, north = point(node)
        lines.append(f'<node id="{node}" lat="{north}" lon="{east}">{tagged((node_tags or {}).get(node, {}))}</node>')
    for number, (nodes, tags) in enumerate(ways, 1):
        references = "".join(f'<nd ref="{node}"/>' for node in nodes)
        lines.append(f'<way id="{number}">{references}{tagged(tags)}</way>')
    return "\n".join([*lines, "</osm>\n"])


def geojson_text(lines):
    """A line is a way, or has points in place of its nodes."""
    features = [
        {
            "type": "Feature",
            "properties": {key: value for key, value in tags.items() if value is not None},
            "geometry": {"type": "LineString", "coordinates": [point(at) if type(at) is int else at for at in nodes]},
        }
        for nodes, tags in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


def osmnx_graph(ways):
    """As OSMnx has it before it simplifies: an arc for each direction in which a step may be driven."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for nodes, tags in ways:
        oneway = tags.get("oneway") in ("yes", "-1")
        for course in [nodes[::-1]] if tags.get("oneway") == "-1" else [nodes] if oneway else [nodes, nodes[::-1]]:
            graph.add_edges_from(pairwise(course), **tags | {"oneway": str(oneway), "length": str(BLOCK)})
    for node, attributes in graph.nodes(data=True):
        attributes["x"], attributes["y"] = map(str, point(node))
    return graph


def save(path, ways):
    if path.suffix == ".graphml":
        nx.write_graphml(osmnx_graph(ways), path)
    elif path.suffix == ".geojson":
        path.write_text(geojson_text(ways), encoding="utf-8")
    elif path.suffix == ".pbf":
        import osmium

        with osmium.SimpleWriter(path) as writer:
            for item in osmium.FileProcessor(osmium.io.FileBuffer(osm_text(ways).encode(), "osm")):
                writer.add(item)
    else:
        data = osm_text(ways).encode()
        path.write_bytes(bz2.compress(data) if path.suffix == ".bz2" else data)
    return path


def streets_of(instance):
    """Each street as its nodes, with ``>`` between them if it is one-way, and in brackets if it is not served."""
    found = []
    for edge, shape in enumerate(instance.shapes):
        nodes = [10 * round(1000 * (east - 10)) + round(1000 * north) for east, north in shape.tolist()]
        assert shape[[0, -1]].tolist() == instance.coordinates[instance.edges[edge]].tolist()
        oneway = instance.oneway is not None and instance.oneway[edge]
        text = (">" if oneway else "-").join(map(str, nodes if oneway else min(nodes, nodes[::-1])))
        found.append(text if instance.required[edge] else f"({text})")
    return sorted(found)
