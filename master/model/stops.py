"""The network whose vertices are stops: customers, or required streets in one direction."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bnp.master.model.units import Length, Loads
from bnp.master.model.windows import Times
from bnp.master.trips import Trips
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Ints, Ragged


class _Resource(NamedTuple):
    """Its use by arc, its window by vertex, and about how much of the limit one stop takes."""

    use: Ints
    lower: Ints
    upper: Ints
    share: float


class StopNetwork(Trips):
    """The routes of one kind of vehicle. Stop 0 is its depot and the source; the sink comes after the last stop.

    Time is the main resource if there are times, and otherwise the one that is used up soonest. Without times, each
    demand is split between the arcs into and out of its stop, and the capacity doubled. A route then looks the same
    from both ends, so labeling can search one direction only.

    Args:
        task: Of each stop; -1 for the depot.
        loads: One or several.
        opposite: For each stop, the stop that does its task when the route is driven the other way round, if the
            costs are the same then.
        allowed: Stops by stops, the trips that there is a road for; by default all.

    Attributes:
        tail, head: The stops at the ends of each arc.
        is_visited: For each stop, whether an arc leads to it.
    """

    def __init__(
        self,
        task: Ints,
        loads: Loads | Sequence[Loads],
        times: Times | None = None,
        opposite: Ints | None = None,
        *,
        allowed: Bools | None = None,
        lengths: Sequence[Length] = (),
    ) -> None:
        size = len(task)
        self.loads = [loads] if isinstance(loads, Loads) else loads
        allowed = (task[:, None] != task) & (True if allowed is None else allowed)
        demands = [np.append(load.demand, 0)[task] for load in self.loads]
        for demand, load in zip(demands, self.loads, strict=True):
            allowed &= demand[:, None] <= load.capacity - demand
        reaches = [length.reach(allowed) for length in lengths]
        for _, _, fits in reaches:
            allowed &= fits
        if times is not None:
            times, allowed = times.tightened(allowed)
        self.times = times
        self.tail, self.head = tail, head = np.nonzero(allowed)
        self.is_visited: Bools = np.bincount(head, minlength=size) > 0
        super().__init__(task[tail] + 1, task[head] + 1)
        self._arc = np.full((size, size), -1, dtype=np.int32)
        self._arc[tail, head] = np.arange(len(tail))

        resources = [self._load(demand, load) for demand, load in zip(demands, self.loads, strict=True)]
        resources += [self._length(length, *reach[:2]) for length, reach in zip(lengths, reaches, strict=True)]
        resources += [] if times is None else [self._time(times)]
        use, lower, upper, _ = map(np.column_stack, zip(*sorted(resources, key=lambda each: -each.share), strict=True))
        mirror = None if opposite is None or times is not None else self._arc[opposite[head], opposite[tail]]
        self.network = Network(
            tail,
            np.where(head == 0, size, head),
            use,
            lower,
            upper,
            source=0,
            sink=size,
            tasks=Ragged.singles(task[head]),
            num_tasks=len(self.loads[0].demand),
            mirror=None if mirror is None or (mirror < 0).any() else mirror,
            longest_duration=None if times is None else times.longest,
        )

    def path(self, stops: Sequence[int]) -> Path | None:
        """The arcs from the depot through the stops and back, if they all exist."""
        arcs = self._arc[[0, *stops], [*stops, 0]]
        return tuple(arcs.tolist()) if arcs.min() >= 0 else None

    def single_routes(self, stops: Ints) -> list[Path]:
        return [path for stop in stops.tolist() if (path := self.path([stop]))]

    def _load(self, demand: Ints, load: Loads) -> _Resource:
        own = np.minimum(np.append(demand, 0), load.capacity)
        share = float(own.mean()) / max(1, load.capacity) if load.can_bind else 0.0
        if self.times is None:
            return _Resource(demand[self.tail] + demand[self.head], own, 2 * load.capacity - own, share)
        return _Resource(demand[self.head], own, np.full(len(own), load.capacity), share)

    def _length(self, length: Length, before: Ints, after: Ints) -> _Resource:
        use = length.trip[self.tail, self.head]
        nearest = np.full(len(before), length.longest)
        np.minimum.at(nearest, self.head, use)
        spare = (length.longest - before - after + nearest)[self.is_visited].sum(dtype=np.float64)
        share = float(nearest[self.is_visited].sum(dtype=np.float64) / max(1.0, spare))
        return _Resource(use, np.append(before, 0), np.maximum(length.longest - np.append(after, 0), 0), share)

    def _time(self, times: Times) -> _Resource:
        upper = np.concatenate([[times.last_start], times.due[1:], times.due[:1]])
        return _Resource(times.trip[self.tail, self.head], np.append(times.ready, times.first_end), upper, math.inf)
