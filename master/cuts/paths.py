"""Path cuts (Kohl et al. 1999): a set of customers is entered once, or twice if one pass cannot serve it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, varied
from bnp.master.model.stops import StopNetwork
from bnp.master.model.windows import Times
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Row
from bnp.master.trips import Trips
from bnp.pricing.min_cut import min_cut, undirected

_MOST_MEMBERS = 20
_MOST_STATES = 5_000  # of one test, after which it says that one pass may do
_SETS_PER_SIZE = 300  # 2,000 give the same root bounds on Solomon's instances
_MOST_ENTRIES = 3  # on the way to a set that is entered less than twice, all smaller ones may be entered more often


@dataclass(frozen=True)
class OnePathCuts:
    """Separated exactly, by minimum cuts."""

    trips: Trips

    def separate(self, point: Point) -> Sequence[Row]:
        ends = np.argwhere(np.triu(point.followers, 1))
        capacities = undirected(len(point.followers), ends, point.followers[tuple(ends.T)])
        rows, covered = [], {0}
        for customer in capacities:
            if customer not in covered and not point.budget.spent and (cut := min_cut(capacities, customer, 0, 1.999)):
                covered |= cut[1]
                rows.append(self.trips.entering(np.isin(np.arange(len(capacities)), list(cut[1])), 1, point.usable))
        return rows


@dataclass(frozen=True)
class TwoPathCuts:
    """Tests sets that are entered less than twice: can any kind of vehicle serve them in one pass?

    Attributes:
        kinds: Their stops are the customers.
    """

    trips: Trips
    kinds: Sequence[StopNetwork]
    _needs_two: dict[tuple[int, ...], bool] = field(default_factory=dict)

    def separate(self, point: Point) -> Sequence[Row]:
        found = [(round(entries, 6), members) for entries, members in _thin_sets(point) if self._too_much(members)]
        customers = np.arange(len(point.followers))
        sets = [np.isin(customers, members) for _, members in sorted(found, key=lambda each: each[0])]
        return [self.trips.entering(inside, 2, point.usable) for inside in varied(sets, MOST_CUTS)]

    def _too_much(self, members: tuple[int, ...]) -> bool:
        if members not in self._needs_two:
            self._needs_two[members] = not any(_may_serve(kind, members) for kind in self.kinds)
        return self._needs_two[members]


def _thin_sets(point: Point) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Sets of two or more customers that are entered less than twice, and how often; the small ones first.

    A beam search: the sets of each size that are entered least grow by each customer that the flow joins to them.
    """
    around = [
        {other: float(row[other]) for other in np.flatnonzero(row > WHOLE).tolist() if other} for row in point.followers
    ]
    alone = (1 - np.diag(point.successions)).tolist()
    beam = {frozenset([seed]): alone[seed] for seed in range(1, len(around))}
    for _ in range(1, _MOST_MEMBERS):
        grown = {}
        for members, entries in beam.items():
            attached: dict[int, float] = {}
            for member in members:
                for other, flow in around[member].items():
                    if other not in members:
                        attached[other] = attached.get(other, 0.0) + flow
            for other, flow in attached.items():
                if entries + alone[other] - flow < _MOST_ENTRIES:
                    grown[members | {other}] = entries + alone[other] - flow
        beam = dict(sorted(grown.items(), key=lambda each: each[1])[: max(_SETS_PER_SIZE, 3 * len(around))])
        for members, entries in beam.items():
            if point.budget.spent:
                return
            if entries < 2 - LEAST_VIOLATION:
                yield entries, tuple(sorted(members))


def _may_serve(kind: StopNetwork, members: tuple[int, ...]) -> bool:
    tasks = np.array(members) - 1
    return (
        bool(kind.is_visited[tasks + 1].all())
        and all(load.vehicles_for(tasks) <= 1 for load in kind.loads)
        and (kind.times is None or may_serve_in_one_pass(kind.times, members))
    )


def may_serve_in_one_pass(times: Times, members: Sequence[int]) -> bool:
    """The TSPTW test: false only if no order of the customers, with no other in between, meets their windows.

    The pass may start when its first window opens and end anywhere, so the triangle inequality is not assumed.
    Tightened windows already allow for the quickest ways from and to the depot.
    """
    order = sorted(members, key=lambda customer: int(times.due[customer]))
    ready, due = times.ready[order].tolist(), times.due[order].tolist()
    trip = times.trip[np.ix_(order, order)].tolist()
    everyone = range(len(order))
    shortest = [min((trip[i][j] for i in everyone if i != j), default=0) for j in everyone]
    earliest: dict[tuple[int, int], int] = {}
    stack = [(1 << first, first, ready[first]) for first in reversed(everyone)]
    while stack and len(earliest) < _MOST_STATES:
        served, last, time = stack.pop()
        if earliest.get((served, last), time + 1) <= time:
            continue
        earliest[served, last] = time
        left = [j for j in everyone if not served >> j & 1]
        if not left:
            return True
        clock = time
        if all((clock := clock + shortest[j]) <= due[j] for j in left):  # by due date, as in Jackson's rule
            starts = ((j, max(ready[j], time + trip[last][j])) for j in reversed(left))
            stack += [(served | 1 << j, j, start) for j, start in starts if start <= due[j]]
    return bool(stack)
