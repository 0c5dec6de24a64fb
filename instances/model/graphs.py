"""Reads the streets and the required junctions off a NetworkX graph."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.limits import MAX_NUMBER, check_size
from bnp.instances.model.osmnx import BOOKKEEPING, is_from_osmnx, mended_edges, path_notes

if TYPE_CHECKING:
    import networkx as nx

_UNSAID = ("", "none", "nan")
_NO = ("0", "0.0", "no", "false")
_YES = ("1", "1.0", "yes", "true")
_AGAINST = ("-1", "-1.0")
_LONGITUDE_LATITUDE = re.compile(r"epsg:4326\b|proj=longlat|crs84", re.IGNORECASE)
OPENSTREETMAP = "© OpenStreetMap contributors"


class Attributes(NamedTuple):
    """What the graph calls each thing. Without a ``demand`` or ``required``, every street is to be served."""

    cost: str
    demand: str | None
    required: str | None
    name: str


@dataclass(frozen=True)
class _Street:
    """``oneway`` is ``None`` until an attribute, an opposite arc or the lack of one has settled it."""

    tail: Hashable
    head: Hashable
    name: str
    cost: float = 0
    reverse_cost: float = 0
    oneway: bool | None = None
    paired: bool = False
    demand: float = 0
    required: bool = False
    shape: Any = None

    def __str__(self) -> str:
        return f"street {self.name}{' ' if self.name else ''}({self.tail}, {self.head})"

    def turned(self) -> "_Street":
        return replace(self, tail=self.head, head=self.tail, cost=self.reverse_cost, reverse_cost=self.cost)


def street_fields(graph: "nx.Graph[Any]", depot: Hashable, keys: Attributes, two_way: bool) -> dict[str, Any]:
    """The fields of a ``CARP`` that the graph determines."""
    check_size(len(graph), "vertices")
    if depot not in graph:
        raise InputError(f"the depot {quoted(depot)} is not a vertex of the graph")
    arcs, notes = mended_edges(graph, two_way)
    marker = keys.required or keys.demand
    if marker and arcs and not has_attribute(graph, marker):
        raise InputError(f"no edge has the attribute {marker!r}; the first has {quoted(list(arcs[0][2]))}")
    streets = [_street(tail, head, data, keys) for tail, head, data in arcs]
    if graph.is_directed():
        streets = _join_twins(streets)
    else:
        streets = [_oriented(street, arc[2], two_way) for street, arc in zip(streets, arcs, strict=True)]
    tasks = {label: _task(data, keys, f"junction {label}") for label, data in graph.nodes(data=True)}
    junctions = [label for label, (_, required) in tasks.items() if required]

    index = {label: position for position, label in enumerate(graph)}
    points = [(data["x"], data["y"]) if {"x", "y"} <= set(data) else data.get("pos") for _, data in graph.nodes(True)]
    placed = all(point is not None for point in points)
    shaped = placed and any(street.shape for street in streets)
    return {
        "num_vertices": len(index),
        "edges": [(index[street.tail], index[street.head]) for street in streets],
        "cost": [street.cost for street in streets],
        "reverse_cost": [street.reverse_cost for street in streets],
        "oneway": [bool(street.oneway) and not two_way for street in streets],
        "demand": [street.demand for street in streets],
        "required": [street.required or not marker for street in streets],
        "junctions": [index[label] for label in junctions],
        "junction_demand": [tasks[label][0] for label in junctions],
        "depot": index[depot],
        "labels": list(index),
        "edge_names": [street.name for street in streets] if any(street.name for street in streets) else None,
        "coordinates": points if placed else None,
        "shapes": [between(points[index[s.tail]], points[index[s.head]], s.shape) for s in streets] if shaped else None,
        "geographic": placed and is_geographic(graph),
        "credit": OPENSTREETMAP if is_from_osmnx(graph) else None,
        "notes": notes if two_way else notes + path_notes(arcs),
        "not_considered": _unused(graph, keys),
        "distance_unit": "m" if is_from_osmnx(graph) and keys.cost == "length" else None,
    }


def _unused(graph: "nx.Graph[Any]", keys: Attributes) -> list[str]:
    """The attributes that have values and no meaning here."""
    used = {*keys, "oneway", "reverse_cost", "geometry", "x", "y", "pos", *BOOKKEEPING}
    attributes = (item for *_, data in (*graph.edges(data=True), *graph.nodes(data=True)) for item in data.items())
    return list(dict.fromkeys(str(key) for key, value in attributes if key not in used and _is_said(value)))


def _is_said(value: object) -> bool:
    return str(value).lower() not in _UNSAID


def has_attribute(graph: "nx.Graph[Any]", key: str) -> bool:
    return any(key in data for *_, data in (*graph.edges(data=True), *graph.nodes(data=True)))


def is_geographic(graph: "nx.Graph[Any]") -> bool:
    return _LONGITUDE_LATITUDE.search(str(graph.graph.get("crs"))) is not None


def between(first: Any, last: Any, points: list[Any] | None) -> list[Any]:
    """A street's points from ``first`` to ``last``, whichever way round they are listed. By default it is straight."""
    if not points:
        return [first, last]
    return points if math.dist(points[0], first) <= math.dist(points[-1], first) else points[::-1]


def _street(tail: Hashable, head: Hashable, data: Mapping[str, Any], keys: Attributes) -> _Street:
    street = _Street(tail, head, _name(data.get(keys.name)))
    if keys.cost not in data:
        raise InputError(f"{street} has no attribute {keys.cost!r}, only {quoted(list(data))}")
    direction = str(data.get("oneway")).lower()
    if direction not in (*_UNSAID, *_NO, *_YES, *_AGAINST):
        raise InputError(f"{street} has oneway {quoted(data['oneway'])}, which is not True, False or -1")
    cost = _amount(data[keys.cost], keys.cost, str(street))
    has_way_back = _is_said(data.get("reverse_cost"))
    demand, required = _task(data, keys, str(street))
    street = replace(
        street,
        cost=cost,
        reverse_cost=_amount(data["reverse_cost"], "reverse_cost", str(street)) if has_way_back else cost,
        oneway=None if direction in _UNSAID and not has_way_back else direction in _YES + _AGAINST,
        demand=demand,
        required=required,
        shape=[point[:2] for point in getattr(data.get("geometry"), "coords", ())],
    )
    return street.turned() if direction in _AGAINST else street


def _task(data: Mapping[str, Any], keys: Attributes, owner: str) -> tuple[float, bool]:
    """The demand of a street or a junction, and whether it must be served."""
    load = _amount(data.get(keys.demand, 0), keys.demand, owner) if keys.demand else 0
    mark = str(load > 0 if keys.required is None else data.get(keys.required, load > 0)).lower()
    if mark not in _YES + _NO + _UNSAID:
        raise InputError(f"{owner} has {keys.required} {quoted(mark)}, which is neither True nor False")
    return (load, True) if mark in _YES else (0, False)


def _name(value: object) -> str:
    """OSMnx gives a list of names where it merged streets, and NaN where a table had none."""
    if isinstance(value, list):
        return " / ".join(map(str, value))
    return "" if value is None or value != value else str(value)


def _amount(value: Any, attribute: str, owner: str) -> float:
    try:
        if 0 <= float(value) <= MAX_NUMBER:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{owner} has {attribute} {quoted(value)}, which is not a number from 0 to 1e15")


def _oriented(street: _Street, data: Mapping[str, Any], two_way: bool) -> _Street:
    """An undirected graph forgets which end came first. OSMnx keeps it in the attribute ``from``."""
    oneway = street.oneway and not two_way
    if street.tail == street.head or not (oneway or street.cost != street.reverse_cost):
        return street
    if data.get("from") not in (street.tail, street.head):
        fault = "is one-way" if oneway else "has another cost in each direction"
        raise InputError(
            f"{street} {fault}, but an undirected graph does not say which way; "
            "use a directed graph, or name its first end in the attribute 'from'"
        )
    against = str(data.get("oneway")) in _AGAINST
    return street if (data["from"] == street.tail) != against else replace(street, tail=street.head, head=street.tail)


def _join_twins(arcs: list[_Street]) -> list[_Street]:
    """Makes one street of two opposite arcs, unless one of them says that it is one-way."""
    # OSMnx adds up a street's pieces in each direction, so twins may differ in their last digits.
    streets = _paired(arcs, lambda first, second: math.isclose(first.cost, second.cost, rel_tol=1e-9))
    streets = _paired(streets, lambda first, second: first.tail != first.head and _may_share_name(first, second))
    return [
        replace(street, oneway=street.tail != street.head) if street.oneway is None else street for street in streets
    ]


def _may_share_name(first: _Street, second: _Street) -> bool:
    return not (first.name and second.name) or set(first.name.split(" / ")) == set(second.name.split(" / "))


def _paired(arcs: list[_Street], are_twins: Callable[[_Street, _Street], bool]) -> list[_Street]:
    streets: list[_Street] = []
    waiting: dict[tuple[Hashable, Hashable], list[int]] = defaultdict(list)
    for arc in arcs:
        if arc.oneway or arc.paired:
            streets.append(arc)
            continue
        opposite = waiting[arc.head, arc.tail]
        if twins := [place for place in opposite if are_twins(streets[place], arc)]:
            place = max(twins, key=lambda at: (streets[at].name == arc.name, streets[at].demand == arc.demand))
            opposite.remove(place)
            streets[place] = _both_ways(streets[place], arc)
        else:
            waiting[arc.tail, arc.head].append(len(streets))
            streets.append(arc)
    return streets


def _both_ways(arc: _Street, twin: _Street) -> _Street:
    if arc.demand and twin.demand and not math.isclose(arc.demand, twin.demand, rel_tol=1e-9):
        raise InputError(
            f"{arc} has demand {arc.demand:g} one way and {twin.demand:g} the other; "
            "to serve each direction, give both arcs oneway=True"
        )
    return replace(
        arc,
        name=arc.name or twin.name,
        reverse_cost=arc.cost if math.isclose(arc.cost, twin.cost, rel_tol=1e-9) else twin.cost,
        oneway=False,
        paired=True,
        demand=arc.demand or twin.demand,
        required=arc.required or twin.required,
    )
