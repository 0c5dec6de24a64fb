"""Path cuts (Kohl et al. 1999): a set of customers is entered once, or twice if one pass cannot serve it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, entries_row
from bnp.master.point import Point
from bnp.master.rows import Row
from bnp.master.stops import StopNetwork
from bnp.master.units import Loads
from bnp.master.windows import Times
from bnp.pricing.min_cut import min_cut, undirected

_MOST_MEMBERS = 20
_MOST_STATES = 5_000


@dataclass(frozen=True)
class OnePathCuts:
    """Separated exactly, by minimum cuts."""

    stops: StopNetwork

    def separate(self, point: Point) -> Sequence[Row]:
        ends = np.argwhere(np.triu(point.followers, 1))
        capacities = undirected(len(point.followers), ends, point.followers[tuple(ends.T)])
        rows, covered = [], {0}
        for customer in capacities:
            if customer not in covered and not point.budget.spent and (cut := min_cut(capacities, customer, 0, 1.999)):
                covered |= cut[1]
                rows.append(entries_row(self.stops, np.isin(np.arange(len(capacities)), list(cut[1])), 1, point.usable))
        return rows


@dataclass(frozen=True)
class TwoPathCuts:
    """Grows sets greedily along the flow, and tests the maximal ones that are entered less than twice."""

    stops: StopNetwork
    loads: Loads
    _needs_two: dict[tuple[int, ...], bool] = field(default_factory=dict)

    def separate(self, point: Point) -> Sequence[Row]:
        found: dict[tuple[int, ...], float] = {}
        for seed in range(1, len(point.followers)):
            members, entries, attached = [seed], 1.0, point.followers[seed].copy()
            while len(members) < _MOST_MEMBERS and not point.budget.spent:
                attached[[0, *members]] = 0
                best = int(attached.argmax())
                grown = entries + 1 - attached[best] - point.successions[best, best]
                if attached[best] <= 0 or grown > 2 - LEAST_VIOLATION:
                    break
                members, entries, attached = [*members, best], grown, attached + point.followers[best]
                if entries > 1 + LEAST_VIOLATION and self._too_much(tuple(sorted(members))):
                    found[tuple(sorted(members))] = entries
                    break
        customers = np.arange(len(point.followers))
        best_sets = sorted(found, key=found.__getitem__)[:MOST_CUTS]
        return [entries_row(self.stops, np.isin(customers, members), 2, point.usable) for members in best_sets]

    def _too_much(self, members: tuple[int, ...]) -> bool:
        if members not in self._needs_two:
            assert self.stops.times is not None
            heavy = self.loads.vehicles_for(np.array(members) - 1) > 1
            self._needs_two[members] = heavy or not may_serve_in_one_pass(self.stops.times, members)
        return self._needs_two[members]


def may_serve_in_one_pass(times: Times, members: Sequence[int]) -> bool:
    """The TSPTW test: false only if no order of the customers, with no other in between, meets their windows.

    The pass may start when the first window opens and end anywhere, so the triangle inequality is not assumed.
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
