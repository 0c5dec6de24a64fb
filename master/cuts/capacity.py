"""Rounded capacity cuts: a set of tasks is entered at least as often as its demand needs vehicles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.master import _kernel
from bnp.master.model.resources.load import Load
from bnp.master.point import Point
from bnp.master.rows import Row
from bnp.master.trips import Trips
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

LEAST_VIOLATION = 0.02
MOST_CUTS = 40


def varied(sets: Sequence[Bools], most: int) -> list[Bools]:
    """The first sets, passing over those that differ little from an earlier one."""
    chosen: list[Bools] = []
    left = np.array(sets)
    while len(left) and len(chosen) < most:
        chosen.append(inside := left[0])
        left = left[(left ^ inside).sum(axis=1) > min(inside.sum(), (~inside).sum()) / 8]
    return chosen


def as_flags(sets: tuple[Ints, Ints], size: int) -> Bools:
    """Sets by vertices, from the kernel's lists of members."""
    members = Ragged(*sets)
    inside = np.zeros((len(members), size), dtype=bool)
    inside[members.owners, members.items] = True
    return inside


def short_borders(vertices: int, ends: Ints, flow: Floats, demand: Ints, capacity: int) -> list[Bools]:
    """Varied sets without vertex 0 whose border has less flow than twice the vehicles that they need; the worst first.

    A set needs vehicles for the demand of all the edges that touch it. A loop gives a vertex a demand of its own.
    """
    sets = _kernel.Edges(ends, flow, demand).short_borders(vertices, capacity, 2 * LEAST_VIOLATION, 10 * MOST_CUTS)
    return varied(list(as_flags(sets, vertices)), MOST_CUTS)


@dataclass(frozen=True)
class CapacityCuts:
    """The separator for one load, that of the largest vehicle."""

    trips: Trips
    load: Load

    def separate(self, point: Point) -> Sequence[Row]:
        demand, capacity = self.load.coarse()
        one, other = np.nonzero(np.triu(point.followers, 1))
        tasks = np.arange(1, len(demand) + 1)
        sets = short_borders(
            len(demand) + 1,
            np.concatenate([np.column_stack([one, other]), np.column_stack([tasks, tasks])]),
            np.concatenate([point.followers[one, other], np.zeros(len(tasks))]),
            np.concatenate([np.zeros(len(one), dtype=np.int64), demand]),
            capacity,
        )
        return [
            self.trips.entering(inside, self.load.vehicles_for(np.flatnonzero(inside[1:])), point.usable)
            for inside in sets
        ]


def capacity_cuts(largest_loads: Sequence[Load], trips: Trips) -> list[CapacityCuts]:
    """A task that is left out counts as an entry, so none may count as more than a vehicle."""
    return [CapacityCuts(trips, replace(load, demand=np.minimum(load.demand, load.capacity))) for load in largest_loads]
