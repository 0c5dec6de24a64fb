"""Kinds of vehicle, for node routing and arc routing alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.decimals import show
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.limits import check_size
from bnp.instances.model.validation import Floats, endless, floats, numbers, roads

# Stands for a depot that was not named. The kinds that an instance lists never hold it.
USUAL = -(2**31)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Vehicle:
    """A kind of vehicle. Each vehicle drives at most one route, and costs nothing if it serves nothing.

    The rules are PyVRP's. A route costs ``fixed_cost + distance_cost * distance``. A limit of ``None`` or ``inf`` is
    no limit, and is stored as ``inf``.

    Attributes:
        count: The most routes of this kind; ``None`` is any number.
        capacity: One number, or one for each load; stored as a tuple. By default the instance's.
        depot: Where its routes start: the index of a depot, or of a vertex in a CARP. By default the instance's first.
        end: Where they end; by default where they start. With ``None`` a route is open: it ends when its last service
            does, and has no trip back.
        max_distance: The longest route, in units of distance, whatever the ``distance_cost``.
        max_duration: The longest time from a route's start to its end, with all service and waiting. A route may
            start as late as its depot's window allows, so waiting that a later start avoids does not count.
        max_stops: The most customers, or required streets and junctions, that one route serves.
        ready: No route starts earlier, or before its depot opens. The depot's service time comes after the start.
        due: No route ends later, or after its end depot closes. One that comes before that depot opens waits for it.
        distance: A matrix in place of the instance's, like a profile of PyVRP. ``inf`` is no road.
        duration: Likewise for times. Without it, the instance's durations hold, even beside its own ``distance``.
            A road that the instance lacks takes as long as it is, unless the instance was given durations. Then its
            time is unknown, and it is only used if there is no rule about time.
    """

    name: str
    count: int | None
    capacity: tuple[float, ...]
    depot: int
    end: int | None
    fixed_cost: float
    distance_cost: float
    max_distance: float
    max_duration: float
    max_stops: float
    ready: float
    due: float
    distance: Floats | None
    duration: Floats | None

    def __init__(
        self,
        name: str = "",
        *,
        count: int | None = None,
        capacity: float | Sequence[float] | None = None,
        depot: int = USUAL,
        end: int | None = USUAL,
        fixed_cost: float = 0,
        distance_cost: float = 1,
        max_distance: float | None = None,
        max_duration: float | None = None,
        max_stops: float | None = None,
        ready: float = 0,
        due: float | None = None,
        distance: ArrayLike | None = None,
        duration: ArrayLike | None = None,
    ) -> None:
        try:
            vars(self).update(
                name=str(name),
                count=Fleet(0, count).maximum,
                capacity=() if capacity is None else capacities(capacity),
                depot=_place(depot, "depot"),
                end=None if end is None else _place(end, "end"),
                fixed_cost=float(numbers(fixed_cost, "fixed_cost", ())),
                distance_cost=float(numbers(distance_cost, "distance_cost", ())),
                max_distance=float(endless(max_distance, "max_distance", ())),
                max_duration=float(endless(max_duration, "max_duration", ())),
                max_stops=float(endless(max_stops, "max_stops", ())),
                ready=float(numbers(ready, "ready", ())),
                due=float(endless(due, "due", ())),
                distance=None if distance is None else roads(distance, "distance"),
                duration=None if duration is None else roads(duration, "duration"),
            )
            if self.max_stops < inf and not (self.max_stops >= 1 and self.max_stops.is_integer()):
                raise InputError(f"max_stops must be a whole number from 1, not {show(self.max_stops)}")
            if self.ready > self.due:
                raise InputError(f"its hours end at {show(self.due)}, before they begin at {show(self.ready)}")
        except InputError as error:
            raise InputError(f"vehicle {quoted(name)}: {error.cause}" if name else error.cause) from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vehicle) and all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def __hash__(self) -> int:
        return hash((self.name, self.capacity, self.depot))

    def __repr__(self) -> str:
        plain = vars(Vehicle())
        facts = [
            f"{key}=..." if isinstance(value, np.ndarray) else f"{key}={value!r}"
            for key, value in vars(self).items()
            if isinstance(value, np.ndarray) or value != plain[key]
        ]
        return f"Vehicle({', '.join(facts)})"


def given_vehicles(vehicles: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
    """What a user passed as ``vehicles``, if it is kinds of vehicle."""
    given = tuple(vehicles) if isinstance(vehicles, Iterable) else (vehicles,)
    for vehicle in given:
        if not isinstance(vehicle, Vehicle):
            raise InputError(f"vehicles must list Vehicle objects, not {quoted(vehicle)}; a number goes in fleet")
    check_size(len(given), "kinds of vehicle")
    return given


def complete_kinds(
    vehicles: Sequence[Vehicle], capacity: float, loads: int, depot: int, places: int, what: str
) -> tuple[Vehicle, ...]:
    """At least one kind, each with a name of its own, its depots and a capacity for each load.

    Args:
        capacity: For the kinds that state none.
        depot: Likewise.
        places: Depots must be below this number.
        what: What messages call those places.
    """
    kinds = []
    for number, vehicle in enumerate(vehicles or [Vehicle()], 1):
        start = depot if vehicle.depot == USUAL else vehicle.depot
        kind = replace(
            vehicle,
            name=vehicle.name or (f"vehicle {number}" if len(vehicles) > 1 else "vehicle"),
            capacity=vehicle.capacity or ((inf,) * loads if capacity == inf else (capacity,)),
            depot=start,
            end=start if vehicle.end == USUAL else vehicle.end,
        )
        if len(kind.capacity) != loads:
            raise InputError(f"{quoted(kind.name)} needs {loads} capacities, one per load, not {len(kind.capacity)}")
        for verb, place in (("starts", kind.depot), ("ends", kind.end or 0)):
            if place >= places:
                raise InputError(f"{quoted(kind.name)} {verb} at {place}, but the {what} are 0 to {places - 1}")
        kinds.append(kind)
    name, times = Counter(kind.name for kind in kinds).most_common(1)[0]
    if times > 1:
        raise InputError(f"{times} kinds of vehicle are called {quoted(name)}")
    return tuple(kinds)


def capacities(values: float | Sequence[float]) -> tuple[float, ...]:
    """One for each load. A capacity of 0 keeps a kind from the customers who need that load."""
    listed = list(values) if isinstance(values, Iterable) and getattr(values, "shape", None) != () else [values]
    if np.isnan(floats([value for value in listed if value is not None], "capacity", (None,))).any():
        raise InputError("capacity is nan, but must be a number; inf is no limit")
    return tuple(endless(listed, "capacity", (None,)).tolist())


def _place(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or (int(value) < 0 and value != USUAL):
        raise InputError(f"{what} must be an index from 0, not {quoted(value)}")
    return int(value)
