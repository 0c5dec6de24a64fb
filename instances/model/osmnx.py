"""Where the edges of a graph from OSMnx say something other than the ways that they were made from."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[Hashable, Hashable, Mapping[str, Any]]

# Attributes that OSMnx and NetworkX add to find their own way around a graph.
BOOKKEEPING = ("osmid", "osmid_original", "reversed", "street_count", "from", "to", "id", "key", "lon", "lat")
# OSMnx has already turned a way with one of these values, so that its arcs lead the way that traffic does.
_ONEWAY_TAGS = ("yes", "true", "1", "-1", "reverse", "T", "F")
_PATHS = frozenset(("steps", "footway", "path", "pedestrian", "cycleway", "bridleway", "corridor"))
_ALL_ONEWAY = "the graph is one of OSMnx's all_oneway, so an arc is a two-way street unless its tags say otherwise"
_LOST = "OSMnx saves reversible roads as two-way, and by default leaves out barriers and turn restrictions"


def is_from_osmnx(graph: "nx.Graph[Any]") -> bool:
    return "osmnx" in str(graph.graph.get("created_with")).lower()


def mended_edges(graph: "nx.Graph[Any]", two_way: bool) -> tuple[list[Edge], tuple[str, ...]]:
    """The edges of any graph, with a ``oneway`` that means what it says, and notes on what was assumed."""
    edges: list[Edge] = list(graph.edges(data=True))
    has_its_attributes = bool(edges) and all({"osmid", "highway"} <= set(data) for *_, data in edges)
    if not graph.is_directed() or not (is_from_osmnx(graph) or has_its_attributes):
        return edges, ()
    if _is_all_oneway(edges):
        return [(tail, head, {**data, "oneway": _tagged_oneway(data)}) for tail, head, data in edges], (_ALL_ONEWAY,)
    if two_way:
        return edges, ()
    edges, notes = _with_one_way_circles(edges)
    return edges, (*notes, _LOST)


def path_notes(edges: list[Edge]) -> tuple[str, ...]:
    """For a graph that is used as it stands: a note on the edges that were merged from a road and a path."""
    kinds = [set(_values(data, "highway")) for *_, data in edges]
    count = sum(bool(each & _PATHS and each - _PATHS) for each in kinds)
    return (f"edges that are driven though a part of them is steps or a path: {count:,}",) if count else ()


def _is_all_oneway(edges: list[Edge]) -> bool:
    """Otherwise OSMnx sets each ``oneway`` to True or False, and gives a two-way street an arc in each direction."""
    if any(str(data.get("oneway")) in ("True", "False") or str(data.get("reversed")) == "True" for *_, data in edges):
        return False
    if all("reversed" in data for *_, data in edges):
        return True
    # Older versions of OSMnx do not mark the arcs that they turned.
    arcs = {_identity(*edge) for edge in edges}
    return not any(tail != head and _identity(head, tail, data) in arcs for tail, head, data in edges)


def _identity(tail: Hashable, head: Hashable, data: Mapping[str, Any]) -> Hashable:
    """What an arc has in common with its opposite twin, once that is turned."""
    return tail, head, frozenset(_values(data, "osmid"))


def _tagged_oneway(data: Mapping[str, Any]) -> Any:
    """Under ``all_oneway`` the attribute is OpenStreetMap's own tag, or a list of them, or missing."""
    if not (tags := _values(data, "oneway")):
        return _has(data, "junction", "roundabout", "circular") or _has(data, "highway", "motorway", "motorway_link")
    if all(tag in _ONEWAY_TAGS for tag in tags):
        return True
    return False if all(tag in ("no", "false", "0", "alternating") for tag in tags) else data["oneway"]


def _with_one_way_circles(edges: list[Edge]) -> tuple[list[Edge], tuple[str, ...]]:
    """OSMnx knows that a roundabout is one-way, but not that ``junction=circular`` is. It marks the arc against it."""

    def is_circle(data: Mapping[str, Any]) -> bool:
        return _has(data, "junction", "circular") and str(data.get("oneway")) == "False"

    circles = [(tail, head, data, str(data.get("reversed"))) for tail, head, data in edges if is_circle(data)]
    along = {_identity(tail, head, data) for tail, head, data, turned in circles if turned == "False"}
    against = {_identity(head, tail, data): data for tail, head, data, turned in circles if turned == "True"}
    paired = along & against.keys()
    mended = []
    for tail, head, data in edges:
        turned = str(data.get("reversed")) if is_circle(data) else None
        if turned == "False" and (arc := _identity(tail, head, data)) in paired:
            # A demand may stand on either arc.
            data = {**against[arc], **data, "oneway": True}
        if turned != "True" or _identity(head, tail, data) not in paired:
            mended.append((tail, head, data))
    unclear = sum(is_circle(data) for *_, data in mended)
    counts = {
        "edges with junction=circular taken to be one-way, which OSMnx saves as two-way": len(edges) - len(mended),
        "arcs with junction=circular left two-way, since the graph does not say which way": unclear,
    }
    return mended, tuple(f"{what}: {count:,}" for what, count in counts.items() if count)


def _has(data: Mapping[str, Any], key: str, *values: str) -> bool:
    return not set(values).isdisjoint(_values(data, key))


def _values(data: Mapping[str, Any], key: str) -> list[str]:
    """An edge that was merged from several ways has a list of their values."""
    stated = data.get(key)
    return [text for text in map(str, stated if isinstance(stated, list) else [stated]) if text not in ("None", "nan")]
