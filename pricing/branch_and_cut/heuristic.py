"""Good tours, quickly: a beam search and the rounding of an LP solution, each followed by a local search."""

import math
from collections.abc import Iterator

import numpy as np

from bnp.pricing.branch_and_cut.tours import Tours
from bnp.pricing.budget import Budget
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats, Ints

_LOAD_RANGES = 24  # of the beam at each customer; with fewer, light paths crowd out the full ones
_MOST_EXTENSIONS = 10**6  # in one step of the beam, which narrows for many customers
_IMPROVED = 4  # the best cycles of the beam; the others lead to much the same local optima
_ROUNDING_LEVELS = (0.9, 0.5, 0.3, 0.1)  # the least visits of the customers that are inserted, in turn
_LONGEST = 200  # a move weighs the square of a tour's length times all customers, so longer tours are left as they are


class TourHeuristic:
    """Works on cycles: arrays of vertices that start with the depot. Of parallel links it knows only the cheapest."""

    def __init__(self, tours: Tours, budget: Budget) -> None:
        self._tours, self._budget = tours, budget
        order = np.argsort(-tours.cost)
        self._link = np.full((tours.size, tours.size), -1)
        self._link[tours.tail[order], tours.head[order]] = order
        # A missing link costs more than any tour, yet not infinity: moves subtract costs.
        self._missing = 4 * tours.size * (1 + float(np.abs(tours.cost).max(initial=0)))
        self._cost = np.append(tours.cost, self._missing)[self._link]
        self._load = np.append(tours.extra, tours.capacity + 1)[self._link] + tours.demand

    def good_tours(self) -> list[Path]:
        """Feasible tours, as links."""
        cycles = sorted(self._beam(), key=self._price)
        cycles += [self._descend(cycle) for cycle in cycles[:_IMPROVED]]
        return [tour for cycle in cycles if (tour := self._feasible(cycle))]

    def rounded(self, visits: Floats) -> list[Path]:
        """Feasible tours near an LP solution: its most visited customers are inserted for as long as they fit."""
        demand, cost, cycles = self._tours.demand, self._cost, []
        for least in _ROUNDING_LEVELS:
            cycle = np.zeros(1, dtype=np.int64)
            for customer in 1 + np.argsort(-visits[1:], kind="stable")[: (visits[1:] >= least).sum()]:
                if demand[cycle].sum() + demand[customer] <= self._tours.capacity:
                    following = np.roll(cycle, -1)
                    detour = cost[cycle, customer] + cost[customer, following] - cost[cycle, following]
                    cycle = np.insert(cycle, detour.argmin() + 1, customer)
            cycles.append(self._descend(cycle))
        return [tour for cycle in cycles if (tour := self._feasible(cycle))]

    def _beam(self) -> Iterator[Ints]:
        """Keeps one elementary path per customer and range of load, and yields the best cycle of each length."""
        size, capacity = self._tours.size, self._tours.capacity
        ranges = max(1, min(_LOAD_RANGES, _MOST_EXTENSIONS // size**2))
        best = np.full((size, ranges), math.inf)
        paths, costs, loads = np.zeros((1, 1), dtype=int), np.zeros(1), np.zeros(1, dtype=int)
        while len(paths) and not self._budget.spent:
            last = paths[:, -1]
            next_costs, next_loads = costs[:, None] + self._cost[last], loads[:, None] + self._load[last]
            next_costs[next_loads > capacity] = math.inf
            if next_costs[:, 0].min() < math.inf:
                yield paths[next_costs[:, 0].argmin()]
            np.put_along_axis(next_costs, paths, math.inf, axis=1)

            states = np.arange(size) * ranges + np.minimum(next_loads, capacity) * ranges // (capacity + 1)
            rows, heads = np.nonzero(next_costs < best.ravel()[states])
            states, values = states[rows, heads], next_costs[rows, heads]
            np.minimum.at(best.ravel(), states, values)
            np.minimum.accumulate(best, axis=1, out=best)
            winners = np.flatnonzero(values == best.ravel()[states])
            winners = winners[np.unique(states[winners], return_index=True)[1]]
            rows, heads = rows[winners], heads[winners]
            paths, costs, loads = np.column_stack([paths[rows], heads]), values[winners], next_loads[rows, heads]

    def _descend(self, cycle: Ints) -> Ints:
        while 1 < len(cycle) <= _LONGEST and not self._budget.spent:
            shorter = np.array([np.delete(cycle, position) for position in range(1, len(cycle))])
            moves = [self._best_reversal(cycle), self._best_insertion(cycle[None]), self._best_insertion(shorter)]
            best = min([*moves, *shorter], key=self._price)
            if self._price(best) >= self._price(cycle):
                break
            cycle = best
        return cycle

    def _best_insertion(self, cycles: Ints) -> Ints:
        """Over all the cycles, which have one length. After a removal, this is an exchange or a relocation."""
        cost, demand = self._cost, self._tours.demand
        following = np.roll(cycles, -1, axis=1)
        links = cost[cycles, following]
        prices = cost[cycles] + cost.T[following] + (links.sum(axis=1, keepdims=True) - links)[:, :, None]
        barred = demand[cycles].sum(axis=1, keepdims=True) + demand > self._tours.capacity
        np.put_along_axis(barred, cycles, True, axis=1)
        cheapest = np.where(barred, math.inf, prices.min(axis=1))
        row, customer = divmod(int(cheapest.argmin()), len(demand))
        position = prices[row, :, customer].argmin() + 1
        return np.array(cycles[row]) if barred.all() else np.insert(cycles[row], position, customer)

    def _best_reversal(self, cycle: Ints) -> Ints:
        cost, following = self._cost, np.roll(cycle, -1)
        links = cost[cycle, following]
        skew = np.cumsum(cost[following, cycle] - links)
        change = cost[np.ix_(cycle, cycle)] + cost[np.ix_(following, following)] - links[:, None] - links
        change += np.roll(skew, 1) - skew[:, None]
        before, last = divmod(int(np.triu(change, 2).argmin()), len(cycle))
        return np.concatenate([cycle[: before + 1], cycle[last:before:-1], cycle[last + 1 :]]) if last else cycle

    def _price(self, cycle: Ints) -> float:
        return float(self._cost[cycle[:-1], cycle[1:]].sum() + self._cost[cycle[-1], 0])

    def _feasible(self, cycle: Ints) -> Path | None:
        links = self._link[cycle, np.roll(cycle, -1)]
        return self._tours.oriented(tuple(links.tolist())) if links.min() >= 0 else None
