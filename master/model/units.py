"""From the user's numbers to integers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnp.instances import Fleet
from bnp.master.choices import Choices
from bnp.pricing.ragged import Bools, Floats, Ints

_FINEST = 2.0**52
_MOST_REPEATS = 10  # a relaxation's routes may repeat tasks; a capacity stays as given up to this many times all demand


def decimal_scale(*arrays: Floats) -> float | None:
    """The least power of ten that makes all the numbers whole, if they have at most 13 digits then or are whole."""
    values = np.concatenate([array.ravel() for array in arrays])
    largest = values.max(initial=0)
    for digits in range(20):
        scale = 10.0**digits
        if largest * scale > (1e13 if digits else _FINEST):
            break
        if all(_is_whole(part * scale) for part in (values[:500], values)):
            return scale
    return None


def whole_costs(costs: Floats) -> tuple[Floats, float]:
    """The costs times a scale that makes the finite ones whole, if there is one."""
    scale = decimal_scale(costs[np.isfinite(costs)])
    return (costs, 1.0) if scale is None else (np.rint(costs * scale), scale)


@dataclass(frozen=True)
class Grid:
    """Turns one resource into integers: exactly if the data are decimals, else so finely that no route is lost."""

    scale: float
    exact: bool

    @staticmethod
    def fitting(*arrays: Floats) -> "Grid":
        if scale := decimal_scale(*arrays):
            return Grid(scale, True)
        return Grid(2.0 ** math.floor(math.log2(_FINEST / max(array.max(initial=0) for array in arrays))), False)

    def down(self, values: Floats) -> Ints:
        return np.asarray((np.rint if self.exact else np.floor)(values * self.scale), dtype=np.int64)

    def limit(self, values: Floats) -> Ints:
        """A sum of computed numbers may miss its limit by their rounding errors, so that gets a little room."""
        return self.down(values if self.exact else values * (1 + 1e-14))

    def notes(self, what: str) -> list[str]:
        return [] if self.exact else [f"{what} are computed to 15 digits"]


@dataclass(frozen=True, eq=False)
class Loads:
    """Whole demands of the tasks, and a capacity that is no larger than it needs to be."""

    demand: Ints
    capacity: int
    notes: list[str]

    @staticmethod
    def of(demand: Floats, capacity: float, choices: Choices) -> "Loads":
        return Loads.each(demand, [capacity], choices)[0]

    @staticmethod
    def each(demand: Floats, capacities: Sequence[float], choices: Choices) -> list["Loads"]:
        """For kinds of vehicle with these capacities, which may be infinite. They all get the same demands."""
        if not demand.any():  # count tasks instead, so that every path is finite
            return [Loads(np.ones(len(demand), dtype=np.int64), max(1, len(demand)), [])] * len(capacities)
        limits = np.minimum(capacities, float(demand.max()) * len(demand) * _MOST_REPEATS)
        demand = np.minimum(demand, 2 * limits.max() or 1)
        grid = Grid.fitting(demand, limits)
        whole = grid.down(demand)
        enough = sum(whole.tolist()) * (_MOST_REPEATS if choices.keep_capacity else 1)
        divisor = max(1, int(np.gcd.reduce(whole)))
        whole, rooms = whole // divisor, grid.limit(limits).tolist()
        return [Loads(whole, min(room, enough) // divisor, grid.notes("demands")) for room in rooms]

    @property
    def can_bind(self) -> bool:
        return sum(self.demand.tolist()) > self.capacity

    def vehicles_for(self, tasks: Ints | None = None) -> int:
        demand = self.demand if tasks is None else self.demand[tasks]
        return -(-sum(demand.tolist()) // max(1, self.capacity))

    def fleet(self, given: Fleet, choices: Choices) -> Fleet:
        """The given fleet, with at least the vehicles that the total demand needs."""
        return with_least(given, self.vehicles_for(), choices)

    def coarse(self) -> tuple[Ints, int]:
        """Demands rounded down and a capacity rounded up, so that the total fits 64 bits. For finding cuts only."""
        shift = max(0, sum(self.demand.tolist()).bit_length() - 60)
        return self.demand >> shift, max(1, -(-self.capacity >> shift))


@dataclass(frozen=True, eq=False)
class Length:
    """Something that a route adds up trip by trip, such as its distance, and the most that it may reach.

    Attributes:
        trip: Stops by stops. Row 0 leaves the start of the route, and column 0 reaches its end.
    """

    trip: Ints
    longest: int
    notes: list[str]

    @staticmethod
    def of(distance: Floats, longest: float) -> "Length":
        """An infinite distance is no road; the network has to leave those trips out."""
        distance = np.minimum(np.where(np.isfinite(distance), distance, 0), math.ceil(longest) + 1)
        limit = np.array([min(longest, math.ceil(distance.max(axis=1).sum()) + 1)], dtype=np.float64)
        grid = Grid.fitting(distance, limit)
        return Length(grid.down(distance), int(grid.limit(limit)[0]), grid.notes("distances"))

    @property
    def can_bind(self) -> bool:
        return sum(self.trip.max(axis=1).tolist()) > self.longest

    def reach(self, allowed: Bools) -> tuple[Ints, Ints, Bools]:
        """The least length up to each stop and on from it, by any stops, and the trips that still fit a route."""
        trip = np.where(allowed, np.minimum(self.trip, self.longest + 1), self.longest + 1)
        before, after = _shortest(trip), _shortest(trip.T)
        return before, after, before[:, None] + trip + after <= self.longest


def with_least(given: Fleet, needed: int, choices: Choices) -> Fleet:
    """The given fleet with at least the needed vehicles, if the choices allow this capacity cut on all tasks."""
    if set(choices.cuts) <= {"1-path", "2-path"}:
        return given
    return Fleet(max(given.minimum, needed if given.maximum is None else min(needed, given.maximum)), given.maximum)


def _shortest(trip: Ints) -> Ints:
    """From stop 0, by Dijkstra's method. SciPy's would round the sums to floats."""
    least: Ints = trip[0].copy()
    is_open = np.arange(len(trip)) > 0
    least[0] = 0
    while is_open.any():
        nearest = np.flatnonzero(is_open)[least[is_open].argmin()]
        is_open[nearest] = False
        np.minimum(least, least[nearest] + trip[nearest], out=least)
    return least


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-15 * values).all())
