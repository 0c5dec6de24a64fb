"""Reads the streets off a NetworkX graph."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from bnp.instances.errors import InputError, quoted
from bnp.instances.limits import MAX_NUMBER, check_size

if TYPE_CHECKING:
    import networkx as nx

_NO = ("", "0", "0.0", "no", "false", "none", "nan")
_YES = ("1", "1.0", "yes", "true")


@dataclass(frozen=True)
class _Street:
    tail: Hashable
    head: Hashable
    name: str
    cost: float = 0
    demand: float = 0
    required: bool = False

    def __str__(self) -> str:
        return f"street {self.name}{' ' if self.name else ''}({self.tail}, {self.head})"


def street_fields(
    graph: "nx.Graph[Any]", depot: Hashable, cost: str, demand: str, required: str | None, edge_name: str
) -> dict[str, Any]:
    """The fields of a ``CARP`` that the graph determines."""
    check_size(len(graph), "vertices")
    if depot not in graph:
        raise InputError(f"the depot {quoted(depot)} is not a vertex of the graph")
    arcs = list(graph.edges(data=True))
    marker = required or demand
    if arcs and not any(marker in data for _, _, data in arcs):
        raise InputError(f"no edge has the attribute {marker!r}; the first has {quoted(list(arcs[0][2]))}")

    streets = []
    for tail, head, data in arcs:
        street = _Street(tail, head, _name(data.get(edge_name)))
        if str(data.get("oneway")).lower() not in _NO:
            raise InputError(f"{street} is one-way, but the CARP has only two-way streets")
        if cost not in data:
            raise InputError(f"{street} has no attribute {cost!r}, only {quoted(list(data))}")
        load = _amount(data.get(demand, 0), demand, street)
        mark = str(load > 0 if required is None else data.get(required, load > 0)).lower()
        if mark not in _YES + _NO:
            raise InputError(f"{street} has {required} {quoted(mark)}, which is neither True nor False")
        length = _amount(data[cost], cost, street)
        streets.append(replace(street, cost=length, demand=load if mark in _YES else 0, required=mark in _YES))
    if graph.is_directed():
        streets = _join_twins(streets)

    index = {label: position for position, label in enumerate(graph)}
    points = [(data["x"], data["y"]) if {"x", "y"} <= set(data) else data.get("pos") for _, data in graph.nodes(True)]
    return {
        "num_vertices": len(index),
        "edges": [(index[street.tail], index[street.head]) for street in streets],
        "cost": [street.cost for street in streets],
        "demand": [street.demand for street in streets],
        "required": [street.required for street in streets],
        "depot": index[depot],
        "labels": list(index),
        "edge_names": [street.name for street in streets] if any(street.name for street in streets) else None,
        "coordinates": None if any(point is None for point in points) else points,
    }


def _name(value: object) -> str:
    """OSMnx gives a list of names where it merged streets, and NaN where a table had none."""
    if isinstance(value, list):
        return " / ".join(map(str, value))
    return "" if value is None or value != value else str(value)


def _amount(value: Any, attribute: str, street: _Street) -> float:
    try:
        if 0 <= float(value) <= MAX_NUMBER:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{street} has {attribute} {quoted(value)}, which is not a number from 0 to 1e15")


def _join_twins(arcs: list[_Street]) -> list[_Street]:
    """Makes one street of each two opposite arcs. A loop is two-way even without a twin."""
    streets: list[_Street] = []
    waiting: dict[tuple[Hashable, Hashable], list[int]] = defaultdict(list)
    for arc in arcs:
        opposite = waiting[arc.head, arc.tail]
        # OSMnx adds up a street's pieces in each direction, so twins may differ in their last digits.
        twins = [place for place in opposite if math.isclose(streets[place].cost, arc.cost, rel_tol=1e-9)]
        if not twins:
            waiting[arc.tail, arc.head].append(len(streets))
            streets.append(arc)
            continue
        place = max(twins, key=lambda place: (streets[place].name == arc.name, streets[place].demand == arc.demand))
        opposite.remove(place)
        twin = streets[place]
        if twin.demand and arc.demand and not math.isclose(twin.demand, arc.demand, rel_tol=1e-9):
            raise InputError(f"{twin} has demand {twin.demand:g} one way and {arc.demand:g} the other")
        streets[place] = replace(twin, demand=twin.demand or arc.demand, required=twin.required or arc.required)
    for (tail, head), places in waiting.items():
        if places and tail != head:
            fault = "has another cost in each direction" if waiting.get((head, tail)) else "is one-way"
            raise InputError(f"{streets[places[0]]} {fault}, but the CARP has only two-way streets of one cost")
    return streets
