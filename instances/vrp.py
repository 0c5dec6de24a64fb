"""Node routing: the CVRP, and with time windows the VRPTW."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances.decimals import show
from bnp.instances.distances import euclidean
from bnp.instances.errors import InputError
from bnp.instances.fleet import Fleet, FleetLike
from bnp.instances.validation import Floats, distinct_labels, node_demands, numbers, positive, travel_matrix


@dataclass(frozen=True, init=False, repr=False, eq=False)
class VRP:
    """A depot, index 0, and customers 1 to n. Arrays are read-only and in the user's own units.

    Attributes:
        distance: The cost of each trip. It need not be symmetric, positive or obey the triangle inequality.
        windows: The earliest and latest start of each service; row 0 bounds departure and return. ``None`` in a CVRP.
        service: The time spent at each stop, at the depot before leaving. One number stands for every customer.
        duration: The time of each trip; the distance unless given.
        labels: The user's names for the depot and the customers.
        rounding: How the distances were made from coordinates; ``None`` for a given matrix.
        notes: What the reader assumed about the file.
    """

    distance: Floats
    demand: Floats
    capacity: float
    windows: Floats | None
    service: Floats
    duration: Floats
    fleet: Fleet
    name: str
    coordinates: Floats | None
    labels: tuple[Any, ...] | None
    rounding: str | None
    notes: tuple[str, ...]

    def __init__(
        self,
        distance: ArrayLike,
        demand: ArrayLike,
        capacity: float,
        windows: ArrayLike | None = None,
        service: ArrayLike | None = None,
        duration: ArrayLike | None = None,
        fleet: FleetLike = None,
        name: str = "unnamed",
        coordinates: ArrayLike | None = None,
        labels: Iterable[Hashable] | None = None,
        rounding: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        demands = node_demands(demand)
        size = len(demands)
        distances = travel_matrix(distance, "distance", size)
        if service is None or np.isscalar(service):
            service = np.where(np.arange(size) > 0, numbers(service or 0, "service", ()), 0)
        vars(self).update(
            distance=distances,
            demand=demands,
            capacity=positive(capacity, "capacity"),
            windows=None if windows is None else _windows(windows, size),
            service=numbers(service, "service", (size,)),
            duration=distances
            if duration is None or duration is distance
            else travel_matrix(duration, "duration", size),
            fleet=Fleet.of(fleet),
            name=str(name),
            coordinates=None if coordinates is None else numbers(coordinates, "coordinates", (size, 2), signed=True),
            labels=None if labels is None else distinct_labels(labels, size),
            rounding=rounding,
            notes=tuple(notes),
        )

    @classmethod
    def from_coordinates(
        cls, coordinates: ArrayLike, demand: ArrayLike, capacity: float, *, rounding: str = "none", **fields: Any
    ) -> "VRP":
        """An instance with Euclidean distances, rounded by ``trunc1``, ``nint`` or ``none``, and any other fields."""
        points = numbers(coordinates, "coordinates", (len(node_demands(demand)), 2), signed=True)
        return cls(euclidean(points, rounding), demand, capacity, coordinates=points, rounding=rounding, **fields)

    @property
    def problem(self) -> Literal["vrptw", "cvrp"]:
        return "cvrp" if self.windows is None else "vrptw"

    @property
    def num_tasks(self) -> int:
        return len(self.demand) - 1

    def describe(self, customer: int) -> str:
        """What messages call a customer."""
        return f"customer {customer}" + ("" if self.labels is None else f" ({self.labels[customer]})")

    def __repr__(self) -> str:
        return f"<{self.problem.upper()} {self.name}: {self.num_tasks} customers, capacity {show(self.capacity)}>"


def _windows(values: ArrayLike, size: int) -> Floats:
    windows = numbers(values, "windows", (size, 2))
    for index in np.flatnonzero(windows[:, 0] > windows[:, 1]):
        ready, due = windows[index]
        raise InputError(f"windows[{index}] closes at {show(due)}, before it opens at {show(ready)}")
    return windows
