"""The network whose vertices are stops: customers, or required streets in one direction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bnp.instances import Fleet
from bnp.master.units import Loads
from bnp.master.windows import Times
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats, Ints, Ragged


@dataclass(frozen=True)
class Stops:
    """A problem as the local searches see it. Stop 0 is the depot; then come the stops of each task in turn.

    Attributes:
        stops_of: The cheapest stops for a sequence of tasks.
    """

    distance: Floats
    task: Ints
    loads: Loads
    fleet: Fleet
    stops_of: Callable[[Sequence[int]], Sequence[int]]
    times: Times | None = None


class StopNetwork:
    """Stop 0 is the depot and the source; the sink comes after the last stop.

    Without times, each demand is split between the arcs into and out of its stop, and the capacity doubled. A route
    then looks the same from both ends, so labeling can search one direction only.

    Args:
        task: Of each stop; -1 for the depot.
        opposite: For each stop, the stop that does its task when the route is driven the other way round, if the
            costs are the same then.

    Attributes:
        tail, head: The stops at the ends of each arc.
        tail_task, head_task: Their tasks plus one, so that the depot is 0.
    """

    def __init__(self, task: Ints, loads: Loads, times: Times | None = None, opposite: Ints | None = None) -> None:
        size = len(task)
        demand = np.append(loads.demand, 0)[task]
        allowed = (demand[:, None] <= loads.capacity - demand) & (task[:, None] != task)
        if times is not None:
            times, allowed = times.tightened(allowed)
        self.times = times
        self.tail, self.head = tail, head = np.nonzero(allowed)
        self.tail_task, self.head_task = task[tail] + 1, task[head] + 1
        self._arc = np.full((size, size), -1, dtype=np.int32)
        self._arc[tail, head] = np.arange(len(tail))

        own = np.minimum(np.append(demand, 0), loads.capacity)
        if times is None:
            use, lower, upper = demand[tail] + demand[head], own, 2 * loads.capacity - own
        else:
            use = np.column_stack([times.trip[tail, head], demand[head]])
            lower = np.column_stack([np.append(times.ready, times.ready[0]), own])
            upper = np.column_stack([np.append(times.due, times.due[0]), np.full(size + 1, loads.capacity)])
        self.network = Network(
            tail,
            np.where(head == 0, size, head),
            use,
            lower,
            upper,
            source=0,
            sink=size,
            tasks=Ragged.singles(task[head]),
            num_tasks=len(loads.demand),
            mirror=None if opposite is None or times is not None else self._arc[opposite[head], opposite[tail]],
        )

    def path(self, stops: Sequence[int]) -> Path | None:
        """The arcs from the depot through the stops and back, if they all exist."""
        arcs = self._arc[[0, *stops], [*stops, 0]]
        return tuple(arcs.tolist()) if arcs.min() >= 0 else None

    def single_routes(self, stops: Ints) -> list[Path]:
        return [path for stop in stops.tolist() if (path := self.path([stop]))]
