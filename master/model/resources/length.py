"""Lengths: sums over the legs of a route, such as its distance."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from bnp.master import _kernel
from bnp.master.model.assumptions import Assumption
from bnp.master.model.resources.resource import Legs, Resource, Store, Use
from bnp.master.model.units import Grid
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Length(Resource):
    """Something that a route adds up leg by leg, and the most that it may reach.

    Attributes:
        trip: Activities by activities. Row 0 leaves the start of the route, and column 0 reaches its end.
        reach: The least length up to each activity and on from it, once that is known.
    """

    trip: Ints
    longest: int
    reach: tuple[Ints, Ints] | None = None

    keeps = Assumption.ONLY_FORBIDS | Assumption.REVERSIBLE
    assumes = Assumption.FIXED_LEGS
    stage = 1

    def simplest(self) -> "Length | None":
        return self if sum(self.trip.max(axis=1).tolist()) > self.longest else None

    def reduced(self, task: Ints, allowed: Bools, budget: Budget) -> tuple["Length", Bools]:
        trip = np.where(allowed, np.minimum(self.trip, self.longest + 1), self.longest + 1)
        before, after = _shortest(trip), _shortest(trip.T)
        return replace(self, reach=(before, after)), before[:, None] + trip + after <= self.longest

    def on_legs(self, legs: Legs) -> Use:
        before, after = self.reach or np.zeros((2, len(self.trip)), dtype=np.int64)
        use, nearest = self.trip[legs.tail, legs.head], np.full(len(before), self.longest)
        np.minimum.at(nearest, legs.head, use)
        spare = (self.longest - before - after + nearest)[legs.is_visited].sum(dtype=np.float64)
        share = float(nearest[legs.is_visited].sum(dtype=np.float64) / max(1.0, spare))
        return Use(use, np.append(before, 0), np.maximum(self.longest - np.append(after, 0), 0), share)

    def add_to_search(self, vehicle: _kernel.VehicleType, store: Store) -> None:
        vehicle.add_length(store(self.trip), self.longest)

    def within(self, activities: Ints, tasks: Ints) -> "Length":
        return replace(self, trip=self.trip[np.ix_(activities, activities)])


@dataclass(frozen=True, eq=False)
class Distance(Length):
    """The longest distance. ``limit`` is in the units that ``of`` was given."""

    limit: float = field(default=math.inf, compare=False)

    keeps = Length.keeps | Assumption.NO_LIMIT_BUT_DISTANCE

    @staticmethod
    def of(distance: Floats, longest: float) -> "Distance":
        """An infinite distance is no road; the network has to leave those trips out."""
        distance = np.minimum(np.where(np.isfinite(distance), distance, 0), math.ceil(longest) + 1)
        limit = np.array([min(longest, math.ceil(distance.max(axis=1).sum()) + 1)], dtype=np.float64)
        grid = Grid.fitting(distance, limit)
        return Distance(grid.down(distance), int(grid.limit(limit)[0]), notes=grid.notes("distances"), limit=longest)

    def on_streets(self, task: Ints, length: Floats) -> tuple[Ints, int]:
        length, limit = np.minimum(length, 2 * self.limit + 1), np.array([self.limit])
        grid = Grid.fitting(length, limit)
        return grid.down(length), int(grid.limit(limit)[0])


def _shortest(trip: Ints) -> Ints:
    """From activity 0, by Dijkstra's method. SciPy's would round the sums to floats."""
    least: Ints = trip[0].copy()
    is_open = np.arange(len(trip)) > 0
    least[0] = 0
    while is_open.any():
        nearest = np.flatnonzero(is_open)[least[is_open].argmin()]
        is_open[nearest] = False
        np.minimum(least, least[nearest] + trip[nearest], out=least)
    return least
