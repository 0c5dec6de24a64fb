"""Loads: sums over the tasks of a route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bnp.instances import Vehicle
from bnp.master import _kernel
from bnp.master.choices import Choices
from bnp.master.model.assumptions import Assumption
from bnp.master.model.resources.resource import Legs, Resource, Store, Use
from bnp.master.model.units import Grid
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints

_MOST_REPEATS = 10  # a relaxation's routes may repeat tasks; a capacity stays as given up to this many times all demand


@dataclass(frozen=True, eq=False)
class Load(Resource):
    """Whole demands of the tasks, and a capacity that is no larger than it needs to be."""

    demand: Ints
    capacity: int

    keeps = Assumption.ONLY_FORBIDS | Assumption.REVERSIBLE
    assumes = Assumption.ADDITIVE_LOAD

    @staticmethod
    def each(demand: Floats, capacities: Sequence[float], choices: Choices) -> list["Load"]:
        """For vehicle types with these capacities, which may be infinite. They all get the same demands."""
        if not demand.any():  # count tasks instead, so that every path is finite
            return [Load(np.ones(len(demand), dtype=np.int64), max(1, len(demand)))] * len(capacities)
        limits = np.minimum(capacities, float(demand.max()) * len(demand) * _MOST_REPEATS)
        demand = np.minimum(demand, 2 * limits.max() or 1)
        grid = Grid.fitting(demand, limits)
        whole = grid.down(demand)
        enough = sum(whole.tolist()) * (_MOST_REPEATS if choices.keep_capacity else 1)
        divisor = max(1, int(np.gcd.reduce(whole)))
        whole, rooms = whole // divisor, grid.limit(limits).tolist()
        return [Load(whole, min(room, enough) // divisor, notes=grid.notes("demands")) for room in rooms]

    @cached_property
    def can_bind(self) -> bool:
        return sum(self.demand.tolist()) > self.capacity

    def vehicles_for(self, tasks: Ints | None = None) -> int:
        demand = self.demand if tasks is None else self.demand[tasks]
        return -(-sum(demand.tolist()) // max(1, self.capacity))

    def coarse(self) -> tuple[Ints, int]:
        """Demands rounded down and a capacity rounded up, so that the total fits 64 bits. For finding cuts only."""
        return self.demand >> self._shift, max(1, -(-self.capacity >> self._shift))

    @cached_property
    def _shift(self) -> int:
        return max(0, sum(self.demand.tolist()).bit_length() - 60)

    def simplest(self) -> "Load | None":
        return self if self.can_bind else None

    def reduced(self, task: Ints, allowed: Bools, budget: Budget) -> tuple["Load", Bools]:
        demand = np.append(self.demand, 0)[task]
        return self, demand[:, None] <= self.capacity - demand

    def on_legs(self, legs: Legs) -> Use:
        """If it can, it splits each demand between the arcs in and out, so that labeling can search one way only."""
        demand = np.append(self.demand, 0)[legs.task]
        own = np.minimum(np.append(demand, 0), self.capacity)
        share = float(own.mean()) / max(1, self.capacity) if self.can_bind else 0.0
        if legs.are_reversible:
            return Use(demand[legs.tail] + demand[legs.head], own, 2 * self.capacity - own, share)
        return Use(demand[legs.head], own, np.full(len(own), self.capacity), share)

    def on_streets(self, task: Ints, length: Floats) -> tuple[Ints, int]:
        return np.append(self.demand, 0)[task], self.capacity

    def may_serve(self, activities: Sequence[int], tasks: Ints) -> bool:
        return self.vehicles_for(tasks) <= 1

    def for_search(self, reduced: Sequence[Resource]) -> "Load":
        """Even if it cannot bind here, since all types have the same loads."""
        return self

    def add_to_search(self, vehicle: _kernel.VehicleType, store: Store) -> None:
        vehicle.add_load(store(-(-self.demand >> self._shift)), min(self.capacity >> self._shift, 2**62))

    def within(self, activities: Ints, tasks: Ints) -> "Load":
        return replace(self, demand=self.demand[tasks])


def loads_of(demand: Floats, vehicles: Sequence[Vehicle], choices: Choices) -> list[tuple[Load, ...]]:
    """Vehicle types by loads, from tasks by loads. A last load counts the tasks, if there is a need for that."""
    by_load = [
        Load.each(column, [vehicle.capacity[load] for vehicle in vehicles], choices)
        for load, column in enumerate(demand.T)
        if column.any()
    ]
    max_stops = [vehicle.max_stops for vehicle in vehicles]
    if min(max_stops) < math.inf:
        by_load.append(Load.each(np.ones(len(demand)), max_stops, choices))
    by_load = by_load or [Load.each(np.zeros(len(demand)), max_stops, choices)]
    return list(zip(*by_load, strict=True))
