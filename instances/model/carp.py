"""Arc routing: streets, two-way or one-way, and junctions that vehicles must serve."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.model.decimals import show
from bnp.instances.model.fleet import Fleet, FleetLike
from bnp.instances.model.graphs import Attributes, has_attribute, street_fields
from bnp.instances.model.limits import check_size
from bnp.instances.model.units import DISTANCE_UNITS, TIME_UNITS, known_unit
from bnp.instances.model.validation import Floats, distinct_labels, numbers, positive
from bnp.instances.model.vehicle import Vehicle, complete_kinds, given_vehicles

if TYPE_CHECKING:
    import networkx as nx

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class DroppedStreet(NamedTuple):
    """A street of a map that a vehicle cannot reach or cannot leave. ``shape`` lists its points, like ``shapes``."""

    name: str
    length: float
    shape: Floats


@dataclass(frozen=True, init=False, repr=False, eq=False)
class CARP:
    """A street network in which some streets and junctions must be served. Arrays are read-only, in the user's units.

    The *tasks* are the required streets in the order of ``edges``, and then the ``junctions``. A route lists
    ``[from, to, task]`` for each task that it serves: two labels in the direction driven, and the task's number from 1.
    A junction ``v`` is ``[v, v, task]``. A two-way street is served once, in either direction.

    Attributes:
        edges: The two ends of each street, as vertices from 0. Parallel streets and loops are allowed.
        cost: What each traversal from the first end to the second costs, serving or not.
        demand: Of each street. Without demands, every street is required unless ``required`` says otherwise.
        capacity: Of the kinds that state none; ``inf`` by default. Likewise, ``depot`` is theirs.
        required: Which streets must be served; by default those with a demand.
        fleet: Bounds the number of routes of all kinds together.
        labels: What routes call each vertex; by default its index.
        edge_names: The user's name for each street.
        notes: What the reader assumed about the file.
        oneway: Which streets lead only from their first end to their second. ``None`` if no street is one-way.
        reverse_cost: What a traversal from the second end to the first costs. ``None`` if it is always ``cost``.
        junctions: The vertices that must be served. Serving one costs nothing. A vertex may be listed twice.
        junction_demand: Of each of ``junctions``; 0 unless given.
        junction_names: The user's name for each of ``junctions``.
        vehicles: The kinds of vehicle; see ``kinds``. A kind's ``depot`` and ``end`` are vertices, and the distance of
            its route is the sum of the streets' costs. Streets have no times, so a kind with hours is refused.
        geographic: Whether coordinates and shapes are longitude and latitude, in this order.
        shapes: The points of each street from its first end to its second, both included.
        columns: The user's other columns by heading, each with a text for every street and then every junction.
        dropped: The streets of a map that were left out, for drawing.
        credit: Whom a picture of the streets must credit.
        sources: The files that the instance was read from.
        not_considered: The names of the input's columns, properties and tags that had values and played no part.
        distance_unit: ``m``, ``km`` or ``mi``; ``None`` if it is not known.
        time_unit: ``s``, ``min`` or ``h``; ``None`` if it is not known.
    """

    num_vertices: int
    edges: Ints
    cost: Floats
    demand: Floats
    capacity: float
    required: Flags
    depot: int
    fleet: Fleet
    name: str
    labels: tuple[Any, ...]
    edge_names: tuple[str, ...] | None
    coordinates: Floats | None
    notes: tuple[str, ...]
    oneway: Flags | None
    reverse_cost: Floats | None
    junctions: Ints
    junction_demand: Floats
    junction_names: tuple[str, ...] | None
    vehicles: tuple[Vehicle, ...]
    geographic: bool
    shapes: tuple[Floats, ...] | None
    columns: dict[str, tuple[str, ...]]
    dropped: tuple[DroppedStreet, ...]
    credit: str | None
    sources: tuple[Path, ...]
    not_considered: tuple[str, ...]
    distance_unit: str | None
    time_unit: str | None

    def __init__(
        self,
        num_vertices: int,
        edges: ArrayLike,
        cost: ArrayLike,
        demand: ArrayLike | None = None,
        capacity: float | None = None,
        required: ArrayLike | None = None,
        depot: int = 0,
        fleet: FleetLike = None,
        name: str = "unnamed",
        labels: Iterable[Hashable] | None = None,
        edge_names: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        notes: Iterable[str] = (),
        *,
        oneway: ArrayLike | None = None,
        reverse_cost: ArrayLike | None = None,
        junctions: ArrayLike = (),
        junction_demand: ArrayLike | None = None,
        junction_names: Iterable[str] | None = None,
        vehicles: Iterable[Vehicle] = (),
        geographic: bool = False,
        shapes: Iterable[ArrayLike] | None = None,
        columns: Mapping[str, Iterable[str]] | None = None,
        dropped: Iterable[DroppedStreet] = (),
        credit: str | None = None,
        sources: Iterable[FilePath] = (),
        not_considered: Iterable[str] = (),
        distance_unit: str | None = None,
        time_unit: str | None = None,
    ) -> None:
        size = _whole(num_vertices, "num_vertices")
        check_size(size, "vertices")
        if not 0 <= _whole(depot, "depot") < size:
            raise InputError(f"the depot is {depot}, but the vertices are 0 to {size - 1}")
        ends = _vertices(edges, "edges", (None, 2), size)
        count = len(ends)
        check_size(count, "edges")
        costs = numbers(cost, "cost", (count,))
        back = costs if reverse_cost is None else numbers(reverse_cost, "reverse_cost", (count,))
        one_way = _flags(np.zeros(count) if oneway is None else oneway, "oneway", count)
        demands = numbers(np.zeros(count) if demand is None else demand, "demand", (count,))
        served = _required(np.ones(count) if demand is None and required is None else required, demands)
        stops = _vertices(junctions, "junctions", (None,), size)
        check_size(int(served.sum()) + len(stops), "required edges")
        vars(self).update(
            num_vertices=size,
            edges=ends,
            cost=costs,
            demand=demands,
            capacity=math.inf if capacity is None or capacity == math.inf else positive(capacity, "capacity"),
            required=served,
            depot=int(depot),
            fleet=Fleet.of(fleet),
            name=str(name),
            labels=distinct_labels(range(size) if labels is None else labels, size),
            edge_names=None if edge_names is None else _texts(edge_names, "edge names", count),
            coordinates=None if coordinates is None else numbers(coordinates, "coordinates", (size, 2), signed=True),
            notes=tuple(notes),
            oneway=one_way if one_way.any() else None,
            reverse_cost=back if (back != costs)[~one_way].any() else None,
            junctions=stops,
            junction_demand=numbers(
                np.zeros(len(stops)) if junction_demand is None else junction_demand, "junction_demand", stops.shape
            ),
            junction_names=None if junction_names is None else _texts(junction_names, "junction names", len(stops)),
            vehicles=given_vehicles(vehicles),
            geographic=bool(geographic),
            shapes=None if shapes is None else _shapes(shapes, count),
            columns={
                str(heading): _texts(cells, f"cells of the column {quoted(heading)}", count + len(stops))
                for heading, cells in (columns or {}).items()
            },
            dropped=tuple(dropped),
            credit=credit,
            sources=tuple(map(Path, sources)),
            not_considered=tuple(dict.fromkeys(map(str, not_considered))),
            distance_unit=known_unit(distance_unit, "distance_unit", DISTANCE_UNITS),
            time_unit=known_unit(time_unit, "time_unit", TIME_UNITS),
        )
        for kind in self.kinds:
            _refuse_other_rules(kind)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        depot: Hashable,
        capacity: float | None = None,
        cost: str = "length",
        demand: str = "demand",
        *,
        required: str | None = None,
        edge_name: str = "name",
        fleet: FleetLike = None,
        name: str | None = None,
        two_way: bool = False,
        vehicles: Iterable[Vehicle] = (),
    ) -> "CARP":
        """The streets of a graph or multigraph; ``cost``, ``demand``, ``required`` and ``edge_name`` name attributes.

        Edges and vertices with a demand must be served. With no demand anywhere and no capacity, every street must.
        Coordinates come from the vertex attributes ``x`` and ``y``, or ``pos``.

        In a directed graph, two opposite arcs are one street with a cost for each direction, and its demand stands on
        either arc or on both. An arc is a one-way street if its attribute ``oneway`` is true, or if it has no opposite
        arc, no ``reverse_cost`` and no ``oneway`` that denies it.

        Args:
            two_way: Lets one-way streets be driven both ways.
            vehicles: Kinds of vehicle. Their depots are places in ``list(graph)``.
        """
        kinds = given_vehicles(vehicles)
        limited = capacity is not None or any(kind.capacity for kind in kinds)
        loads = demand if limited or demand != "demand" or has_attribute(graph, demand) else None
        fields = street_fields(graph, depot, Attributes(cost, loads, required, edge_name), two_way)
        return cls(capacity=capacity, fleet=fleet, name=name or graph.name or "unnamed", vehicles=kinds, **fields)

    @property
    def problem(self) -> Literal["carp"]:
        return "carp"

    @property
    def num_tasks(self) -> int:
        return int(self.required.sum()) + len(self.junctions)

    @cached_property
    def kinds(self) -> tuple[Vehicle, ...]:
        """At least one kind of vehicle, each with its own name, its depots and one capacity."""
        return complete_kinds(self.vehicles, self.capacity, 1, self.depot, self.num_vertices, "vertices")

    @cached_property
    def directed_cost(self) -> Floats:
        """For each street, the cost from its first end to its second and the cost back: ``inf`` if it is one-way."""
        back = self.cost if self.reverse_cost is None else self.reverse_cost
        if self.oneway is not None:
            back = np.where(self.oneway, np.inf, back)
        return _frozen(np.column_stack([self.cost, back]))

    @cached_property
    def task_edges(self) -> Ints:
        """For each task, from 0, its street's index in ``edges``; -1 for a junction."""
        return _frozen(np.concatenate([np.flatnonzero(self.required), np.full(len(self.junctions), -1)]))

    @cached_property
    def task_ends(self) -> Ints:
        """For each task, its two ends. Both ends of a junction are the junction."""
        return _frozen(np.concatenate([self.edges[self.required], np.column_stack([self.junctions] * 2)]))

    @cached_property
    def task_cost(self) -> Floats:
        """For each task, the cost of serving it in each direction, like ``directed_cost``; 0 for a junction."""
        return _frozen(np.concatenate([self.directed_cost[self.required], np.zeros((len(self.junctions), 2))]))

    @cached_property
    def task_demand(self) -> Floats:
        return _frozen(np.concatenate([self.demand[self.required], self.junction_demand]))

    def describe(self, edge: int) -> str:
        """What messages call the street with this index in ``edges``."""
        tail, head = (self.labels[end] for end in self.edges[edge])
        name = f"{self.edge_names[edge]} " if self.edge_names and self.edge_names[edge] else ""
        return f"street {name}({tail}, {head})"

    def describe_task(self, task: int) -> str:
        """What messages call a task, counted from 0."""
        if self.task_edges[task] >= 0:
            return self.describe(int(self.task_edges[task]))
        name, label = self.task_name(task), self.labels[self.task_ends[task, 0]]
        return f"junction {name} ({label})" if name else f"junction {label}"

    def task_name(self, task: int) -> str:
        """The user's name for a task, counted from 0; empty if it has none."""
        if self.task_edges[task] >= 0:
            return self.edge_names[int(self.task_edges[task])] if self.edge_names else ""
        return self.junction_names[task - len(self.task_edges)] if self.junction_names else ""

    def __repr__(self) -> str:
        parts = [f"{self.num_vertices} vertices", f"{self.required.sum()} of {len(self.edges)} edges required"]
        if self.oneway is not None:
            parts.append(f"{self.oneway.sum()} one-way")
        if len(self.junctions):
            parts.append(f"{len(self.junctions)} junctions required")
        if len(self.kinds) > 1:
            parts.append(f"{len(self.kinds)} kinds of vehicle")
        elif (capacity := self.kinds[0].capacity[0]) < math.inf:
            parts.append(f"capacity {show(capacity)}")
        return f"<CARP {self.name}: {', '.join(parts)}>"


def _refuse_other_rules(kind: Vehicle) -> None:
    rules = {
        "max_duration": kind.max_duration < math.inf,
        "ready": kind.ready > 0,
        "due": kind.due < math.inf,
        "a duration matrix": kind.duration is not None,
        "a distance matrix": kind.distance is not None,
    }
    for rule in filter(rules.get, rules):
        raise InputError(f"{quoted(kind.name)} has {rule}, which is not modelled on streets; max_distance is")


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _whole(value: object, what: str) -> int:
    if not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {quoted(value)}")
    return int(value)


def _vertices(values: ArrayLike, what: str, shape: tuple[int | None, ...], size: int) -> Ints:
    given = numbers(values, what, shape)
    for place in np.argwhere((given >= size) | (given % 1 != 0)):
        verb = "ends at" if given.ndim == 2 else "is"
        raise InputError(f"{what}[{place[0]}] {verb} {show(given[tuple(place)])}, but the vertices are 0 to {size - 1}")
    return _frozen(given.astype(np.int64))


def _flags(values: ArrayLike, what: str, count: int) -> Flags:
    flags = numbers(values, what, (count,), signed=True)
    if not np.isin(flags, (0, 1)).all():
        raise InputError(f"{what} must hold True or False for each edge")
    return _frozen(flags > 0)


def _required(values: ArrayLike | None, demand: Floats) -> Flags:
    required = _flags(demand > 0 if values is None else values, "required", len(demand))
    for edge in np.flatnonzero(~required & (demand > 0)):
        raise InputError(f"edge {edge} has a demand of {show(demand[edge])}, but is not required")
    return required


def _texts(values: Iterable[str], what: str, count: int) -> tuple[str, ...]:
    texts = tuple(map(str, values))
    if len(texts) != count:
        raise InputError(f"{count} {what} are needed, not {len(texts)}")
    return texts


def _shapes(values: Iterable[ArrayLike], count: int) -> tuple[Floats, ...]:
    shapes = tuple(numbers(shape, f"shapes[{edge}]", (None, 2), signed=True) for edge, shape in enumerate(values))
    if len(shapes) != count:
        raise InputError(f"{count} shapes are needed, not {len(shapes)}")
    for edge, shape in enumerate(shapes):
        if len(shape) < 2:
            raise InputError(f"shapes[{edge}] must hold at least the street's two ends")
    return shapes
