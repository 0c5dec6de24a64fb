"""Arc routing: the CARP on an undirected street network."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnp.instances.decimals import show
from bnp.instances.errors import InputError, quoted
from bnp.instances.fleet import Fleet, FleetLike
from bnp.instances.graphs import street_fields
from bnp.instances.limits import check_size
from bnp.instances.validation import Floats, distinct_labels, numbers, positive

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, init=False, repr=False, eq=False)
class CARP:
    """Two-way streets, of which the required ones must be served. Arrays are read-only and in the user's own units.

    Attributes:
        edges: The two ends of each street, as vertices from 0. Parallel streets and loops are allowed.
        cost: What each traversal costs, serving or not.
        required: Which streets must be served; by default those with a demand.
        labels: What routes call each vertex; by default its index.
        edge_names: The user's name for each street.
        notes: What the reader assumed about the file.
    """

    num_vertices: int
    edges: NDArray[np.int64]
    cost: Floats
    demand: Floats
    capacity: float
    required: NDArray[np.bool_]
    depot: int
    fleet: Fleet
    name: str
    labels: tuple[Any, ...]
    edge_names: tuple[str, ...] | None
    coordinates: Floats | None
    notes: tuple[str, ...]

    def __init__(
        self,
        num_vertices: int,
        edges: ArrayLike,
        cost: ArrayLike,
        demand: ArrayLike,
        capacity: float,
        required: ArrayLike | None = None,
        depot: int = 0,
        fleet: FleetLike = None,
        name: str = "unnamed",
        labels: Iterable[Hashable] | None = None,
        edge_names: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        size = _whole(num_vertices, "num_vertices")
        check_size(size, "vertices")
        if not 0 <= _whole(depot, "depot") < size:
            raise InputError(f"the depot is {depot}, but the vertices are 0 to {size - 1}")
        ends = _edges(edges, size)
        demands = numbers(demand, "demand", (len(ends),))
        names = None if edge_names is None else tuple(map(str, edge_names))
        if names is not None and len(names) != len(ends):
            raise InputError(f"{len(ends)} edge names are needed, not {len(names)}")
        vars(self).update(
            num_vertices=size,
            edges=ends,
            cost=numbers(cost, "cost", (len(ends),)),
            demand=demands,
            capacity=positive(capacity, "capacity"),
            required=_required(required, demands),
            depot=int(depot),
            fleet=Fleet.of(fleet),
            name=str(name),
            labels=distinct_labels(range(size) if labels is None else labels, size),
            edge_names=names,
            coordinates=None if coordinates is None else numbers(coordinates, "coordinates", (size, 2), signed=True),
            notes=tuple(notes),
        )

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        depot: Hashable,
        capacity: float,
        cost: str = "length",
        demand: str = "demand",
        *,
        required: str | None = None,
        edge_name: str = "name",
        fleet: FleetLike = None,
        name: str | None = None,
    ) -> "CARP":
        """The streets of a graph or multigraph; ``cost``, ``demand``, ``required`` and ``edge_name`` name attributes.

        An edge without a demand need not be served. In a directed graph, as OSMnx gives it, two opposite arcs of
        equal cost are one street, whose demand stands on either arc or on both. One-way streets are refused.
        Coordinates come from the vertex attributes ``x`` and ``y``, or ``pos``.
        """
        fields = street_fields(graph, depot, cost, demand, required, edge_name)
        return cls(capacity=capacity, fleet=fleet, name=name or graph.name or "unnamed", **fields)

    @property
    def problem(self) -> Literal["carp"]:
        return "carp"

    @property
    def num_tasks(self) -> int:
        return int(self.required.sum())

    def describe(self, edge: int) -> str:
        """What messages call the street with this index in ``edges``."""
        tail, head = (self.labels[end] for end in self.edges[edge])
        name = f"{self.edge_names[edge]} " if self.edge_names and self.edge_names[edge] else ""
        return f"street {name}({tail}, {head})"

    def __repr__(self) -> str:
        size = f"{self.num_vertices} vertices, {self.num_tasks} of {len(self.edges)} edges required"
        return f"<CARP {self.name}: {size}, capacity {show(self.capacity)}>"


def _whole(value: object, what: str) -> int:
    if not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {quoted(value)}")
    return int(value)


def _edges(values: ArrayLike, size: int) -> NDArray[np.int64]:
    given = numbers(values, "edges", (None, 2))
    check_size(len(given), "edges")
    for edge, end in np.argwhere((given >= size) | (given % 1 != 0)):
        raise InputError(f"edges[{edge}] ends at {show(given[edge, end])}, but the vertices are 0 to {size - 1}")
    edges = given.astype(np.int64)
    edges.flags.writeable = False
    return edges


def _required(values: ArrayLike | None, demand: Floats) -> NDArray[np.bool_]:
    flags = numbers(demand > 0 if values is None else values, "required", demand.shape)
    if not np.isin(flags, (0, 1)).all():
        raise InputError("required must hold True or False for each edge")
    required = flags > 0
    check_size(int(required.sum()), "required edges")
    for edge in np.flatnonzero(~required & (demand > 0)):
        raise InputError(f"edge {edge} has a demand of {show(demand[edge])}, but is not required")
    required.flags.writeable = False
    return required
