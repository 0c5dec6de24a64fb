"""Cuts on how many vehicles of each kind are used.

With ``n[k]`` routes of capacity ``Q[k]``, every solution has ``sum(Q * n) >= demand``. The LP buys just that much, in
fractions of vehicles, and so pays too little of the fixed costs. These cuts put ``n`` into the convex hull of the whole
fleets that carry the demand: a small LP looks for weights under which each such fleet weighs at least 1 and ``n``
weighs less, and a knapsack gives it the lightest fleet for its weights so far.
"""

import math
from collections.abc import Sequence

import numpy as np
from pyscipopt import LP

from bnp.master.kinds import Kind
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.resources.load import Load
from bnp.master.model.routing_model import RoutingModel
from bnp.master.point import Point
from bnp.master.rows import Row
from bnp.pricing.ragged import Floats, Ints

_CELLS = 20_000  # of the knapsack; a larger demand is counted in coarser units, with the capacities rounded up
_MOST_FLEETS = 100  # in the small LP; the cut is valid whenever it stops
_LEAST_VIOLATION = 0.01  # of the heaviest vehicle
_WEIGHT_GRID = 720_720  # the weights become multiples of its inverse, which 1/2 to 1/16 all are


class CountCuts:
    """The separator for one load.

    Args:
        ends: For each kind, the master's arcs that start or end its routes.
        loads: One load, for each kind.
        counts: The most routes of each kind.
        required: The tasks that cannot be left out.
    """

    def __init__(self, ends: Sequence[Ints], loads: Sequence[Load], counts: Sequence[int], required: Ints) -> None:
        demand = sum(loads[0].demand[required].tolist())
        rooms = [min(load.capacity, demand) for load in loads]
        unit = max(1, math.gcd(*rooms), -(-demand // _CELLS))
        self._ends, self._demand = ends, -(-demand // unit)
        self._rooms = [-(-room // unit) for room in rooms]
        self._bundles = [
            (kind, size)
            for kind, (room, count) in enumerate(zip(self._rooms, counts, strict=True))
            for size in _bundle_sizes(min(count, -(-self._demand // room)) if room else 0)
        ]

    def separate(self, point: Point) -> Sequence[Row]:
        used = np.array([point.flow[ends].sum() / 2 for ends in self._ends])
        if (found := self.violated(used)) is None:
            return []
        weights, least = found
        halves = np.repeat(weights / 2, [len(ends) for ends in self._ends])
        return [Row(np.concatenate(self._ends)[halves > 0], halves[halves > 0], lower=least)]

    def violated(self, used: Floats) -> tuple[Floats, float] | None:
        """Weights up to 1, and the least weight of a fleet that carries the demand, if these counts weigh less."""
        weights = np.array(self._rooms, dtype=np.float64)
        if not self._demand or (fleet := self._lightest(weights)) is None:
            return None
        lp = LP()
        lp.addCols([[] for _ in used], (np.maximum(used, 0) + 1e-6).tolist())  # an unused kind gets its least weight
        for _ in range(_MOST_FLEETS):
            lp.addRow(list(enumerate(fleet.tolist())), 1)
            if lp.solve() >= 1 or not lp.isOptimal():
                return None
            weights = np.maximum(lp.getPrimal(), 0)
            if (fleet := self._lightest(weights)) is None or weights @ fleet > 1 - 1e-9:
                break
        weights = np.rint(weights / weights.max() * _WEIGHT_GRID)
        if (fleet := self._lightest(weights)) is None or weights @ (fleet - used) < _LEAST_VIOLATION * _WEIGHT_GRID:
            return None
        return weights / _WEIGHT_GRID, float(weights @ fleet) / _WEIGHT_GRID

    def _lightest(self, weights: Floats) -> Floats | None:
        """The counts of the lightest fleet that carries the demand, if any does."""
        least = np.append(0.0, np.full(self._demand, np.inf))  # by the demand to carry
        is_taken = []
        for kind, size in self._bundles:
            rest = np.maximum(np.arange(len(least)) - size * self._rooms[kind], 0)
            with_it = least[rest] + size * weights[kind]
            is_taken.append(with_it < least)
            least = np.minimum(least, with_it)
        if least[-1] == np.inf:
            return None
        fleet, left = np.zeros(len(weights)), self._demand
        for (kind, size), taken in zip(reversed(self._bundles), reversed(is_taken), strict=True):
            if taken[left]:
                fleet[kind] += size
                left = max(0, left - size * self._rooms[kind])
        return fleet


@assumes(Assumption.ADDITIVE_LOAD, otherwise=())
def count_cuts(model: RoutingModel, kinds: Sequence[Kind]) -> Sequence[CountCuts]:
    """For each load in which the capacities differ."""
    ends, counts, first = [], [], 0
    for kind in kinds[: len(model.vehicle_types)]:
        network, most = kind.network, kind.fleet.maximum
        ends.append(first + np.flatnonzero((network.tail == network.source) | (network.head == network.sink)))
        counts.append(network.num_tasks if most is None else most)
        first += network.num_arcs
    differing = [loads for loads in model.loads if len({load.capacity for load in loads}) > 1]
    return [CountCuts(ends, loads, counts, np.flatnonzero(model.activities.is_required)) for loads in differing]


def _bundle_sizes(count: int) -> list[int]:
    """1, 2, 4 and so on, and the rest: every number up to the count is a sum of some of them."""
    sizes: list[int] = []
    while left := count - sum(sizes):
        sizes.append(min(left, 1 << len(sizes)))
    return sizes
