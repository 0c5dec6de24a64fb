"""Path cuts (Kohl et al. 1999): a set of customers is entered once, or twice if one pass cannot serve it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, varied
from bnp.master.model.activity_network import ActivityNetwork
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.routing_model import RoutingModel
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Row
from bnp.master.trips import Trips
from bnp.pricing.min_cut import min_cut, undirected

_MOST_MEMBERS = 20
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
        networks: Their activities are the customers.
    """

    trips: Trips
    networks: Sequence[ActivityNetwork]
    _needs_two: dict[tuple[int, ...], bool] = field(default_factory=dict)

    def separate(self, point: Point) -> Sequence[Row]:
        found = [(round(entries, 6), members) for entries, members in _thin_sets(point) if self._too_much(members)]
        customers = np.arange(len(point.followers))
        sets = [np.isin(customers, members) for _, members in sorted(found, key=lambda each: each[0])]
        return [self.trips.entering(inside, 2, point.usable) for inside in varied(sets, MOST_CUTS)]

    def _too_much(self, members: tuple[int, ...]) -> bool:
        if members not in self._needs_two:
            self._needs_two[members] = not any(_may_serve(arcs, members) for arcs in self.networks)
        return self._needs_two[members]


@assumes(Assumption.ONE_TRIP, otherwise=())
def one_path_cuts(model: RoutingModel, trips: Trips) -> Sequence[OnePathCuts]:
    return [OnePathCuts(trips)]


@assumes(Assumption.ONE_TRIP | Assumption.ADDITIVE_LOAD | Assumption.FIXED_LEGS, otherwise=())
def two_path_cuts(model: RoutingModel, trips: Trips, networks: Sequence[ActivityNetwork]) -> Sequence[TwoPathCuts]:
    """Where the order of a route does not matter, the capacity cuts say as much."""
    return [] if Assumption.REVERSIBLE in model.granted else [TwoPathCuts(trips, list(dict.fromkeys(networks)))]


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


def _may_serve(arcs: ActivityNetwork, members: tuple[int, ...]) -> bool:
    tasks = np.array(members) - 1
    return bool(arcs.is_visited[tasks + 1].all()) and all(each.may_serve(members, tasks) for each in arcs.resources)
