"""From a whole solution of the aggregated relaxation to routes: an Euler tour, shared among the vehicles."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from bnp.master import _kernel
from bnp.master.kinds import Tour
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.pricing.compiled import arrays
from bnp.pricing.ragged import Floats, Ints, Ragged

_SHARING_EFFORT = 4_000  # times the drives


class Circuits:
    """The *drives* of a solution: first the service of each task, then the deadheading and the returns."""

    def __init__(self, aggregate: Aggregate, values: Floats) -> None:
        self._streets = streets = aggregate.streets
        times = np.rint(values).astype(np.int64)
        stops = streets.first_stop[:-1].copy()
        stops[streets.task[aggregate.turned]] += times[aggregate.turns]
        links = np.repeat(np.arange(len(aggregate.links)), times[: len(aggregate.links)])
        self._tasks = len(stops)
        self._ends = np.concatenate([np.column_stack([streets.enters, streets.leaves])[stops], aggregate.links[links]])
        self._length = np.append(streets.length[stops], aggregate.link_length[links])
        returns = np.flatnonzero(links >= aggregate.returns[0])
        kinds = streets.returns[links[returns] - aggregate.returns[0], 2]
        self._kind_of_return = dict(zip((self._tasks + returns).tolist(), kinds.tolist(), strict=True))

    def routes(self, seed: int) -> tuple[list[Tour], int]:
        """With the effort taken. They cost as much as the solution, but vehicles may be left with too much to do."""
        streets = self._streets
        walks = [walk for walk in self._walks() if min(walk[2], default=self._tasks) < self._tasks]
        walks += self._spare_walks(walks)
        drives = Ragged.of(drives for _, _, drives in walks)
        limits = [(streets.vehicles[kind].loads[0].capacity, streets.longest[kind]) for kind, _, _ in walks]
        load = np.append(streets.vehicles[0].loads[0].demand, np.zeros(len(self._ends) - self._tasks))
        shared, effort = _kernel.share_drives(
            streets.num_vertices,
            self._ends,
            load.astype(np.float64),
            self._length,
            arrays(drives),
            np.array([start for _, start, _ in walks], dtype=np.int64),
            np.maximum(np.array(limits, dtype=np.float64), 0.5),
            streets.is_symmetric,
            _SHARING_EFFORT * len(self._ends),
            seed,
        )
        tours = (
            Tour((drive for drive in own if drive < self._tasks), kind)
            for own, (kind, _, _) in zip(Ragged(*shared), walks, strict=True)
        )
        return [tour for tour in tours if tour], effort

    def _walks(self) -> Iterator[tuple[int, int, list[int]]]:
        """The kind, the first vertex and the drives of each piece between two returns."""
        kind_at = {vehicle.depot: kind for kind, vehicle in enumerate(self._streets.vehicles)}
        firsts = [*self._kind_of_return, *range(self._tasks)]
        for tour in _euler_tours(self._ends, firsts, self._streets.is_symmetric):
            kind = next((kind_at[head] for _, head in tour if head in kind_at), 0)
            start, drives = tour[-1][1], list[int]()
            for drive, head in tour:
                if drive in self._kind_of_return:
                    yield kind, start, drives
                    kind, start, drives = self._kind_of_return[drive], head, []
                else:
                    drives.append(drive)
            yield kind, start, drives

    def _spare_walks(self, walks: list[tuple[int, int, list[int]]]) -> list[tuple[int, int, list[int]]]:
        """Empty ones: for the returns that got no task, and for more vehicles where those cost nothing."""
        streets, used = self._streets, Counter(kind for kind, _, _ in walks)
        paid_for, spare = Counter(self._kind_of_return.values()), list[tuple[int, int, list[int]]]()
        deadheads_and_services = np.delete(self._ends, list(self._kind_of_return), axis=0)
        room = (math.inf if streets.fleet.maximum is None else streets.fleet.maximum) - len(walks)
        for kind, vehicle in enumerate(streets.vehicles):
            most = int(np.count_nonzero(deadheads_and_services == vehicle.depot)) // 2
            count = paid_for[kind] if vehicle.fixed_cost else vehicle.fleet.maximum
            most = most if count is None else min(most, count)
            if vehicle.is_closed and not streets.is_postman:
                spare += [(kind, vehicle.depot, [])] * int(min(most - used[kind], room - len(spare)))
        return spare


def _euler_tours(ends: Ints, firsts: list[int], either_way: bool) -> Iterator[list[tuple[int, int]]]:
    """A closed walk from each first drive that no earlier walk has, by Hierholzer's method: drives, and their heads."""
    ways: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for drive, (tail, head) in enumerate(ends.tolist()):
        ways[tail].append((drive, head))
        if either_way:
            ways[head].append((drive, tail))
    done = set()
    for first in firsts:
        if first not in done:
            done.add(first)
            stack, backwards = [(first, int(ends[first, 1]))], []
            while stack:
                if not (onward := ways[stack[-1][1]]):
                    backwards.append(stack.pop())
                elif (step := onward.pop())[0] not in done:
                    done.add(step[0])
                    stack.append(step)
            yield backwards[::-1]
