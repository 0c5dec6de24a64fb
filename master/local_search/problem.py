"""A routing problem as the local searches see it: stops, and the kinds of vehicle that drive between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bnp.instances import Fleet
from bnp.master.kinds import kind_of
from bnp.master.model.windows import Times
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class StopKind:
    """A kind of vehicle. In all its arrays stop 0 is its own depot: row 0 leaves its start, column 0 reaches its end.

    An open route has a column 0 of zeros. A route costs ``fixed_cost`` plus ``distance_cost`` times its distances.

    Attributes:
        distance: Stops by stops, with the cost of serving the stop that is reached; infinite where there is no road.
        capacity: One for each load of ``Stops.demand``.
        fleet: How many routes of this kind.
        serves: For each task, whether this kind may do it. By default it may do all.
        times: The trips and windows of the stops. The window of stop 0 is the working hours.
        longest_duration: From the departure, which may be late, to the return, in the units of ``times``.
        length, longest_length: Stops by stops, and the most that a route may sum up of it.
    """

    distance: Floats
    capacity: Sequence[int] = ()
    fleet: Fleet = field(default_factory=Fleet)
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    serves: Bools | None = None
    times: Times | None = None
    longest_duration: int | None = None
    length: Ints | None = None
    longest_length: int | None = None


@dataclass(frozen=True, eq=False)
class Stops:
    """Stop 0 is the depot; then come the stops of each task in turn. A task is done at any one of its stops.

    Attributes:
        task: Of each stop; -1 for the depot. A two-way street has two stops, one for each direction; others have one.
        demand: Tasks by loads. Without capacities it has no columns.
        kinds: In the order of the master's kinds, which ``Tour.kind`` counts.
        fleet: How many routes of all kinds together.
        prize: What it costs to leave each task out; infinite if it must be done, as by default all must.
    """

    task: Ints
    demand: Ints
    kinds: Sequence[StopKind]
    fleet: Fleet = field(default_factory=Fleet)
    prize: Floats | None = None

    def stops_of(self, tour: Sequence[int]) -> list[int]:
        """The stops at which the tasks of a tour, in this order, need the least distance."""
        if len(self.task) == len(self.demand) + 1:
            return [task + 1 for task in tour]
        distance, first = self.kinds[kind_of(tour)].distance, self._first_stops
        ways = [[0], *(range(first[task], first[task + 1]) for task in tour), [0]]
        best = [{0: (0.0, 0)}]  # for each stop of each step: the least distance to it, and the stop before
        for stops in ways[1:]:
            before = best[-1].items()
            best.append({to: min((far + distance[at, to], at) for at, (far, _) in before) for to in stops})
        chosen = [0]
        for step in best[:1:-1]:
            chosen.append(step[chosen[-1]][1])
        return chosen[:0:-1]

    @cached_property
    def _first_stops(self) -> list[int]:
        firsts: list[int] = np.searchsorted(self.task, np.arange(len(self.demand) + 1)).tolist()
        return firsts
