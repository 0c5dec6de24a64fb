"""Node routing: the CVRP, with time windows the VRPTW, and either with a mixed fleet."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.model.clock import Clock
from bnp.instances.model.decimals import show
from bnp.instances.model.distances import euclidean
from bnp.instances.model.fleet import Fleet, FleetLike
from bnp.instances.model.limits import check_size
from bnp.instances.model.road_network import RoadNetwork
from bnp.instances.model.units import DISTANCE_UNITS, TIME_UNITS, known_unit
from bnp.instances.model.validation import Floats, distinct_labels, endless, floats, numbers, roads
from bnp.instances.model.vehicle import Vehicle, capacities, complete_kinds, given_vehicles

# How the notes on roads begin. A changed copy of an instance makes them anew.
_NO_ROAD, _NO_TIME = "there is no road from", "there is no travel time for"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class VRP:
    """Depots from index 0, by default one, and then the customers. Arrays are read-only and in the user's own units.

    The fields hold what was given. ``kinds``, ``loads``, ``hours``, ``prizes`` and ``may_serve`` have the defaults
    filled in.

    Attributes:
        distance: The cost of each trip. It need not be symmetric, positive or obey the triangle inequality. ``inf``
            or ``None``, here or in ``duration``, is no road.
        demand: A number for each place, or a row with one for each load. By default none.
        capacity: Of the kinds that state none; ``inf`` by default. One for each load is stored in those kinds.
        windows: The earliest and latest start of each service; a depot's bounds the start and the end of its routes.
            ``inf`` never closes. ``None`` in a CVRP.
        service: The time spent at each stop, at a depot before leaving. One number stands for every customer.
        duration: The time of each trip; the distance unless given.
        fleet: Bounds the number of routes of all kinds together.
        labels: The user's names for the depots and the customers.
        rounding: How the distances were made from coordinates; ``None`` for a given matrix.
        notes: What the reader assumed about the file.
        vehicles: The kinds of vehicle. By default one, at depot 0.
        lineup: The index of each single vehicle's kind, if a file does not list them kind by kind. A ``.sol`` file
            has a line for each vehicle in this order.
        load_names: What messages and tables call the loads.
        prize: For each place, what it costs to leave it out. ``inf`` or ``None``: it must be served.
        allowed: For the customers that not every kind may serve, the names of the kinds that may.
        columns: The user's other columns, such as an address: for each heading, the text at each place.
        clock: How times were written, if not as plain numbers.
        geographic: Whether the coordinates are longitude and latitude.
        sources: The files that it was read from.
        not_considered: The names of the input's columns, properties and tags that had values and played no part.
        distance_unit: ``m``, ``km`` or ``mi``; ``None`` if it is not known.
        time_unit: ``s``, ``min`` or ``h``; ``None`` if it is not known.
        road_network: The roads that the distances were measured on, if a map gave them. Pictures follow them.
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
    num_depots: int
    vehicles: tuple[Vehicle, ...]
    lineup: tuple[int, ...]
    load_names: tuple[str, ...]
    prize: Floats | None
    allowed: Mapping[int, tuple[str, ...]]
    columns: Mapping[str, tuple[str, ...]]
    clock: Clock | None
    geographic: bool
    sources: tuple[Path, ...]
    not_considered: tuple[str, ...]
    distance_unit: str | None
    time_unit: str | None
    road_network: RoadNetwork | None
    # The distances, if they stand for the durations. By it, ``dataclasses.replace`` tells a default from given times.
    _default_duration: Floats | None

    def __init__(
        self,
        distance: ArrayLike,
        demand: ArrayLike | None = None,
        capacity: float | Sequence[float] | None = None,
        windows: ArrayLike | None = None,
        service: ArrayLike | None = None,
        duration: ArrayLike | None = None,
        fleet: FleetLike = None,
        name: str = "unnamed",
        coordinates: ArrayLike | None = None,
        labels: Iterable[Hashable] | None = None,
        rounding: str | None = None,
        notes: Iterable[str] = (),
        *,
        num_depots: int = 1,
        vehicles: Iterable[Vehicle] = (),
        lineup: Iterable[int] = (),
        load_names: Iterable[str] = (),
        prize: ArrayLike | None = None,
        allowed: Mapping[int, Iterable[str]] | None = None,
        columns: Mapping[str, Iterable[str]] | None = None,
        clock: Clock | None = None,
        geographic: bool = False,
        sources: Iterable[FilePath] = (),
        not_considered: Iterable[str] = (),
        distance_unit: str | None = None,
        time_unit: str | None = None,
        road_network: RoadNetwork | None = None,
        _default_duration: Floats | None = None,
    ) -> None:
        demands = _demands(demand, distance, num_depots)
        size = len(demands)
        distances = roads(distance, "distance", size)
        is_default = duration is None or duration is distance
        if service is None or np.isscalar(service):
            service = np.where(np.arange(size) >= num_depots, numbers(service or 0, "service", ()), 0)
        capacity, vehicles = _capacity(capacity, given_vehicles(vehicles))
        vars(self).update(
            distance=distances,
            demand=demands,
            capacity=capacity,
            windows=None if windows is None else _windows(windows, size),
            service=numbers(service, "service", (size,)),
            duration=distances if is_default else roads(duration, "duration", size),
            _default_duration=distances if is_default else None,
            fleet=Fleet.of(fleet),
            name=str(name),
            coordinates=None if coordinates is None else numbers(coordinates, "coordinates", (size, 2), signed=True),
            labels=None if labels is None else distinct_labels(labels, size),
            rounding=rounding,
            notes=tuple(note for note in notes if not str(note).startswith((_NO_ROAD, _NO_TIME))),
            num_depots=int(num_depots),
            vehicles=vehicles,
            lineup=tuple(lineup),
            load_names=tuple(map(str, load_names)),
            prize=None if prize is None else endless(prize, "prize", (size,)),
            allowed={place: _names(names) for place, names in (allowed or {}).items()},
            columns={str(heading): tuple(map(str, cells)) for heading, cells in (columns or {}).items()},
            clock=clock,
            geographic=bool(geographic),
            sources=tuple(map(Path, sources)),
            not_considered=tuple(dict.fromkeys(map(str, not_considered))),
            distance_unit=known_unit(distance_unit, "distance_unit", DISTANCE_UNITS),
            time_unit=known_unit(time_unit, "time_unit", TIME_UNITS),
            road_network=road_network,
        )
        if duration is _default_duration and not self.timed:  # under a rule about time, new costs leave the times
            vars(self).update(duration=distances, _default_duration=distances)
        self._check_agreement()
        vars(self).update(notes=tuple(dict.fromkeys([*self.notes, *self._road_notes()])))

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        demand: ArrayLike | None = None,
        capacity: float | Sequence[float] | None = None,
        *,
        rounding: str = "none",
        **fields: Any,
    ) -> "VRP":
        """An instance with Euclidean distances, rounded by ``trunc1``, ``nint`` or ``none``, and any other fields."""
        size = len(_demands(demand, coordinates, fields.get("num_depots", 1)))
        points = numbers(coordinates, "coordinates", (size, 2), signed=True)
        return cls(euclidean(points, rounding), demand, capacity, coordinates=points, rounding=rounding, **fields)

    @property
    def problem(self) -> Literal["vrptw", "cvrp"]:
        return "cvrp" if self.windows is None else "vrptw"

    @property
    def num_tasks(self) -> int:
        return len(self.demand) - self.num_depots

    @property
    def customers(self) -> range:
        """Their indices, which are also their numbers in routes."""
        return range(self.num_depots, len(self.demand))

    @cached_property
    def kinds(self) -> tuple[Vehicle, ...]:
        """At least one kind of vehicle, each with its own name, its depots and a capacity for each load."""
        return complete_kinds(self.vehicles, self.capacity, self.loads.shape[1], 0, self.num_depots, "depots")

    @property
    def loads(self) -> Floats:
        """The demands, with a row for each place and a column for each load, of which there is at least one."""
        return self.demand.reshape(len(self.demand), -1)

    @property
    def hours(self) -> Floats:
        """The windows; from 0 to ``inf`` if there are none."""
        return np.broadcast_to([0, inf], (len(self.demand), 2)) if self.windows is None else self.windows

    @property
    def timed(self) -> bool:
        """Whether there is any rule about time."""
        return self.windows is not None or any(min(kind.due, kind.max_duration) < inf for kind in self.kinds)

    @property
    def prizes(self) -> Floats:
        """For each place, what it costs to leave it out: ``inf`` at depots, and where it must be served."""
        at_depot = np.arange(len(self.demand)) < self.num_depots
        return np.where(at_depot, inf, inf if self.prize is None else self.prize)

    @property
    def may_serve(self) -> NDArray[np.bool_]:
        """A row for each kind and a column for each place: ``False`` where ``allowed`` keeps the kind away."""
        table = np.ones((len(self.kinds), len(self.demand)), dtype=bool)
        for customer, names in self.allowed.items():
            table[:, customer] = [kind.name in names for kind in self.kinds]
        return table

    def distance_of(self, kind: Vehicle) -> Floats:
        """This kind's distances, before its ``distance_cost``."""
        return self.distance if kind.distance is None else kind.distance

    def duration_of(self, kind: Vehicle) -> Floats:
        """This kind's travel times. It has a road where both these and its distances are finite."""
        if kind.duration is not None:
            return kind.duration
        if kind.distance is None:
            return self.duration
        if kind not in self._own_durations:
            durations = self.duration
            if (own := self._own_roads(kind)).any() and (self.duration is self.distance or not self.timed):
                durations = np.where(own, kind.distance if self.duration is self.distance else 0, durations)
                durations.flags.writeable = False
            self._own_durations[kind] = durations
        return self._own_durations[kind]

    def describe(self, customer: int) -> str:
        """What messages call a customer, or a depot."""
        role = "depot" if customer < self.num_depots else "customer"
        return f"{role} {customer}" + ("" if self.labels is None else f" ({self.labels[customer]})")

    def load_name(self, load: int) -> str:
        if self.load_names:
            return self.load_names[load]
        return "load" if self.demand.ndim == 1 else f"load {load + 1}"

    def show_time(self, time: float) -> str:
        """A moment for a message: the number, and what the clock shows if the input had clock times."""
        return show(time) if self.clock is None or time == inf else f"{show(time)} ({self.clock.show(time)})"

    def __repr__(self) -> str:
        facts = [f"{self.num_tasks} customers"]
        if self.num_depots > 1:
            facts.append(f"{self.num_depots} depots")
        if len(self.kinds) > 1:
            facts.append(f"{len(self.kinds)} kinds of vehicle")
        elif min(capacity := self.kinds[0].capacity) < inf:
            facts.append("capacity " + " and ".join(map(show, capacity)))
        return f"<{self.problem.upper()} {self.name}: {', '.join(facts)}>"

    @cached_property
    def _own_durations(self) -> dict[Vehicle, Floats]:
        return {}

    def _own_roads(self, kind: Vehicle) -> NDArray[np.bool_]:
        """The trips that only this kind's own distances have, so that the instance knows no time for them."""
        return np.isfinite(self.distance_of(kind)) & np.isinf(self.distance) & np.isinf(self.duration)

    def _road_notes(self) -> Iterator[str]:
        missing = np.isinf(self.distance) | np.isinf(self.duration)
        for kind in self.kinds:
            if kind.distance is not None or kind.duration is not None:
                missing &= np.isinf(self.distance_of(kind)) | np.isinf(self.duration_of(kind))
            is_untimed = kind.distance is not None and kind.duration is None and self.duration is not self.distance
            if is_untimed and self._own_roads(kind).any():
                effect = "it does not use them" if self.timed else "the plan's times leave them out"
                yield f"{_NO_TIME} some roads of {quoted(kind.name)}, so {effect}; give it durations of its own"
        if count := int(missing.sum()):
            trip = divmod(int(missing.argmax()), len(missing))
            start, end = (quoted(index if self.labels is None else self.labels[index]) for index in trip)
            yield f"{_NO_ROAD} {start} to {end}" + (f", nor for {count - 1:,} more of the trips" if count > 1 else "")

    def _check_agreement(self) -> None:
        size, loads = self.loads.shape
        if len(self.load_names) not in (0, loads):
            raise InputError(f"{loads} load names are needed, not {len(self.load_names)}")
        for heading, cells in self.columns.items():
            if len(cells) != size:
                raise InputError(f"the column {quoted(heading)} needs {size} cells, not {len(cells)}")
        for kind in self.kinds:
            if any(matrix is not None and len(matrix) != size for matrix in (kind.distance, kind.duration)):
                raise InputError(f"the matrices of {quoted(kind.name)} must have shape {(size, size)}")
        known = [kind.name for kind in self.kinds]
        for customer, names in self.allowed.items():
            if not isinstance(customer, Integral) or customer not in self.customers:
                raise InputError(f"allowed has {quoted(customer)}; the customers are {self.num_depots} to {size - 1}")
            for name in sorted(set(names).difference(known)):
                raise InputError(f"{self.describe(customer)} allows {quoted(name)}, but the kinds are {quoted(known)}")


def _demands(demand: ArrayLike | None, places: ArrayLike, depots: int) -> Floats:
    """They fix the instance's size, so they are checked first. Without them, ``places`` has a row for each place."""
    if isinstance(depots, bool) or not isinstance(depots, Integral) or depots < 1:
        raise InputError(f"num_depots must be a whole number from 1, not {quoted(depots)}")
    if demand is None:
        demand = np.zeros(len(places) if hasattr(places, "__len__") else 0)
    try:
        in_rows = np.ndim(demand) == 2 and np.size(demand) > 0
    except ValueError:
        in_rows = True
    array = numbers(demand, "demand", (None, None) if in_rows else (None,))
    check_size(depots, "depots")
    check_size(len(array) - depots, "customers")
    if len(array) < depots or array[:depots].any():
        start = "the depot's, which is" if depots == 1 else f"those of the {depots} depots, which are"
        raise InputError(f"demand must start with {start} 0")
    return array[:, 0] if in_rows and array.shape[1] == 1 else array


def _capacity(
    given: float | Sequence[float] | None, vehicles: tuple[Vehicle, ...]
) -> tuple[float, tuple[Vehicle, ...]]:
    """The instance's one capacity, and its vehicles, which take over a capacity for several loads."""
    capacity = (inf,) if given is None else capacities(given)
    if len(capacity) == 1:
        if capacity[0] == 0:
            raise InputError("capacity must be positive")
        return capacity[0], vehicles
    if not capacity or (vehicles and all(vehicle.capacity for vehicle in vehicles)):
        raise InputError("capacity applies to no vehicle; give it for each load, or change it in each Vehicle")
    return inf, tuple(replace(one, capacity=one.capacity or capacity) for one in vehicles or [Vehicle()])


def _windows(values: ArrayLike, size: int) -> Floats:
    given = floats(values, "windows", (size, 2))
    given[np.isnan(given[:, 0]), 0] = 0
    windows = endless(given, "windows", (size, 2))
    for index in np.flatnonzero(windows[:, 0] == inf):
        raise InputError(f"windows[{index}] must open at a finite time")
    for index in np.flatnonzero(windows[:, 0] > windows[:, 1]):
        ready, due = windows[index]
        raise InputError(f"windows[{index}] closes at {show(due)}, before it opens at {show(ready)}")
    return windows


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))
