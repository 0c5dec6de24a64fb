"""What all node-routing formats have in common: columns of data per site, and the options that apply to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.formats.options import Options
from bnp.instances.model.clock import Clock
from bnp.instances.model.distances import EUCLIDEAN, GREAT_CIRCLE, between, euclidean
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.road_network import RoadNetwork
from bnp.instances.model.validation import Floats, positive
from bnp.instances.model.vehicle import USUAL, Vehicle
from bnp.instances.model.vrp import VRP


@dataclass(frozen=True)
class Sites:
    """Depots and customers in the file's order, with the file's own capacity, vehicles and rounding.

    Every index here, in ``kinds`` and ``allowed`` too, is a place in that order. Most fields are those of ``VRP``.

    Attributes:
        depot: One, or several; the first is that of the kinds that name none.
        vehicles: The most routes of all kinds together.
        durations: Travel times, laid out like ``matrix``.
    """

    name: str
    demand: ArrayLike | None
    depot: int | Sequence[int] = 0
    capacity: float | Sequence[float] | None = None
    vehicles: int | None = None
    coordinates: ArrayLike | None = None
    rounding: str = "none"
    matrix: Floats | None = None
    windows: ArrayLike | None = None
    service: ArrayLike | None = None
    labels: list[Any] | None = None
    notes: tuple[str, ...] = ()
    durations: Floats | None = None
    kinds: Sequence[Vehicle] = ()
    lineup: Sequence[int] = ()
    load_names: Sequence[str] = ()
    prize: ArrayLike | None = None
    allowed: Mapping[int, Sequence[str]] = field(default_factory=dict)
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    clock: Clock | None = None
    geographic: bool = False
    sources: Sequence[FilePath] = ()
    not_considered: Sequence[str] = ()
    distance_unit: str | None = None
    time_unit: str | None = None
    road_network: RoadNetwork | None = None

    def instance(self, options: Options) -> VRP:
        """Moves the depots to the front and applies the options."""
        depots = [self.depot] if isinstance(self.depot, int) else list(self.depot)
        order = [*depots, *self._customers(depots, options.customers)]
        index = {site: place for place, site in enumerate(order)}

        def chosen(column: ArrayLike | None) -> Floats | None:
            return None if column is None else np.asarray(column, dtype=np.float64)[order]

        points = chosen(self.coordinates)
        distance, rounding = self._distances(points, order, options.rounding)
        return VRP(
            distance,
            chosen(self.demand),
            self._capacity(options),
            windows=chosen(self.windows),
            service=chosen(self.service),
            duration=self._durations(distance, order, options.speed),
            fleet=Fleet(0, self.vehicles) if options.vehicles is None else options.vehicles,
            name=self.name if options.customers is None else f"{self.name}.{options.customers}",
            coordinates=points,
            labels=None if self.labels is None else [self.labels[site] for site in order],
            rounding=rounding,
            notes=self.notes,
            num_depots=len(depots),
            vehicles=[_moved(kind, index) for kind in self.kinds],
            lineup=self.lineup,
            load_names=self.load_names,
            prize=chosen(self.prize),
            allowed={index[site]: names for site, names in self.allowed.items() if index.get(site, 0) >= len(depots)},
            columns={heading: [cells[site] for site in order] for heading, cells in self.columns.items()},
            clock=self.clock,
            geographic=self.geographic or self.rounding == GREAT_CIRCLE,
            sources=self.sources,
            not_considered=self.not_considered,
            distance_unit=self.distance_unit,
            time_unit=self.time_unit,
            road_network=self.road_network,
        )

    def _customers(self, depots: list[int], count: int | None) -> list[int]:
        size = len(np.asarray(self.coordinates) if self.matrix is None else self.matrix)
        customers = sorted(set(range(size)).difference(depots))
        if count is not None and not (isinstance(count, Integral) and 0 <= count <= len(customers)):
            raise InputError(f"{quoted(count)} customers were asked for, but the file has {len(customers)}")
        return customers[:count]

    def _capacity(self, options: Options) -> float | Sequence[float] | None:
        """That of the kinds which state none. Only demands need one."""
        if self.kinds and all(kind.capacity for kind in self.kinds):
            if options.capacity is not None:
                raise InputError("the option 'capacity' does not apply where each kind of vehicle has its own")
            return None
        capacity = self.capacity if options.capacity is None else options.capacity
        if capacity is None and self.demand is not None:
            raise InputError("the file states no vehicle capacity; give one with --capacity")
        return capacity

    def _distances(self, points: Floats | None, order: list[int], rounding: str | None) -> tuple[Floats, str | None]:
        if rounding is not None and (self.matrix is not None or self.rounding not in EUCLIDEAN):
            raise InputError("the option 'rounding' applies only to Euclidean distances, which this file does not use")
        if self.matrix is not None:
            return self.matrix[np.ix_(order, order)], None
        assert points is not None
        if rounding is not None:
            return euclidean(points, rounding), rounding
        return between(points, self.rounding), self.rounding

    def _durations(self, distance: Floats, order: list[int], speed: float | None) -> Floats | None:
        if speed is None:
            return None if self.durations is None else self.durations[np.ix_(order, order)]
        if self.durations is not None:
            raise InputError("the option 'speed' does not apply where the durations are given")
        shifts = any(kind.ready > 0 or min(kind.due, kind.max_duration) < inf for kind in self.kinds)
        if self.windows is None and not shifts and self.road_network is None:
            raise InputError("the option 'speed' does not apply to a file without time windows or working hours")
        return distance * 60 / positive(speed, "speed")


def _moved(kind: Vehicle, index: Mapping[int, int]) -> Vehicle:
    """The kind with its depots at their new indices."""
    depot = USUAL if kind.depot == USUAL else index[kind.depot]
    return replace(kind, depot=depot, end=kind.end if kind.end in (None, USUAL) else index[kind.end or 0])
