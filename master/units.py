"""From the user's numbers to integers."""

import math
from dataclasses import dataclass

import numpy as np

from bnp.instances import Fleet
from bnp.master.choices import Choices
from bnp.pricing.ragged import Floats, Ints

_FINEST = 2.0**52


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
    """The costs times a scale that makes them whole, if there is one."""
    scale = decimal_scale(costs)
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


@dataclass(frozen=True)
class Loads:
    """Whole demands of the tasks, and a capacity that is no larger than it needs to be."""

    demand: Ints
    capacity: int
    notes: list[str]

    @staticmethod
    def of(demand: Floats, capacity: float, choices: Choices) -> "Loads":
        if not demand.any():  # count tasks instead, so that every path is finite
            return Loads(np.ones(len(demand), dtype=np.int64), max(1, len(demand)), [])
        limit = np.array([min(capacity, float(demand.max()) * len(demand) * 10)])
        demand = np.minimum(demand, 2 * limit)
        grid = Grid.fitting(demand, limit)
        whole = grid.down(demand)
        room = min(int(grid.limit(limit)[0]), sum(whole.tolist()) * (10 if choices.keep_capacity else 1))
        divisor = int(np.gcd.reduce(whole))
        return Loads(whole // divisor, max(room // divisor, 0), grid.notes("demands"))

    def vehicles_for(self, tasks: Ints | None = None) -> int:
        demand = self.demand if tasks is None else self.demand[tasks]
        return -(-sum(demand.tolist()) // max(1, self.capacity))

    def fleet(self, given: Fleet, choices: Choices) -> Fleet:
        """The given fleet, with at least the vehicles that the total demand needs."""
        needed = self.vehicles_for() if choices.cuts else 0
        return Fleet(max(given.minimum, needed if given.maximum is None else min(needed, given.maximum)), given.maximum)

    def coarse(self) -> tuple[Ints, int]:
        """Demands rounded down and a capacity rounded up, so that the total fits 64 bits. For finding cuts only."""
        shift = max(0, sum(self.demand.tolist()).bit_length() - 60)
        return self.demand >> shift, max(1, -(-self.capacity >> shift))


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-15 * values).all())
