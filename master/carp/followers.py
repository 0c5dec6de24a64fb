"""The third level of branching on the sparse network: whether two required edges are served one after the other.

Followers form chains. A chain's service arcs give way to joined arcs, one for each order and each direction of its two
ends, with the deadheading and the directions inside that are cheapest under the current reduced costs. Non-followers
clash in the second task set, so pricing eliminates (k,2)-loops. Each edge has a second task of its own, because two
non-followers of one edge may still follow each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.master.branching import most_fractional
from bnp.master.carp.street_network import StreetNetwork
from bnp.master.point import WHOLE, Point
from bnp.master.protocols import Branching, Child
from bnp.pricing.network import BLANK, Network
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

Chain = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Followers:
    """The decisions of a node. A chain never follows itself, so that its pairs cannot count more than once."""

    arcs: StreetNetwork
    chains: tuple[Chain, ...] = ()
    apart: tuple[tuple[int, int], ...] = ()

    def separated(self, one: int, other: int) -> "Followers":
        return replace(self, apart=(*self.apart, (one, other)))

    def joined(self, one: int, other: int) -> "Followers":
        first, second = (next((chain for chain in self.chains if task in chain), (task,)) for task in (one, other))
        merged = (first if first[-1] == one else first[::-1]) + (second if second[0] == other else second[::-1])
        return replace(self, chains=(*(chain for chain in self.chains if chain not in (first, second)), merged))

    def admits(self, tasks: Ragged) -> Bools:
        starts = {chain[0]: chain for chain in self._ordered}
        chained = {task for chain in self.chains for task in chain}
        clashing = {pair for one, other in self._clashes for pair in product((one, other), repeat=2)}

        def obeys(sequence: Chain) -> bool:
            place = 0
            while place < len(sequence):
                piece = starts.get(sequence[place], sequence[place : place + 1])
                if sequence[place : place + len(piece)] != piece or (len(piece) == 1 and piece[0] in chained):
                    return False
                if place and sequence[place - 1 : place + 1] in clashing:
                    return False
                place += len(piece)
            return True

        return np.array([obeys(sequence) for sequence in tasks], dtype=bool)

    def pricing_network(self, costs: Floats) -> tuple[Network, Floats, Ragged]:
        base, deadheads = self.arcs.network, self.arcs.deadheads[np.isfinite(costs[self.arcs.deadheads])]
        where = base.tail[deadheads], base.head[deadheads]
        graph = csr_array((np.maximum(costs[deadheads], 0), where), shape=(base.num_vertices,) * 2)
        origins = np.unique(self.arcs.streets.served[[task for chain in self.chains for task in chain]]).tolist()
        trees = (
            dict(zip(origins, zip(*dijkstra(graph, True, origins, True), strict=True), strict=True)) if origins else {}
        )

        def onwards(cost: float, path: list[int], arc: int) -> tuple[float, list[int]]:
            origin, walk = int(base.head[path[-1]]), [int(base.tail[arc])]
            distance, before = trees[origin]
            cost += distance[walk[0]] + costs[arc]
            while cost < np.inf and walk[-1] != origin:
                walk.append(int(before[walk[-1]]))
            return cost, [*path, *self.arcs.along(walk[::-1]), arc]

        joined = []
        for chain, turned in product(self._ordered, (0, 1)):
            best = [(float(costs[2 * chain[0] + turned]), [2 * chain[0] + turned])]
            for task in chain[1:]:
                best = [min(onwards(*so_far, arc) for so_far in best) for arc in (2 * task, 2 * task + 1)]
            joined += best
        prices = np.concatenate([costs[self._kept], [cost for cost, _ in joined]])
        return self._network, prices, Ragged.singles(self._kept) + Ragged.of(path for _, path in joined)

    @cached_property
    def _ordered(self) -> list[Chain]:
        return [order for chain in self.chains for order in (chain, chain[::-1])]

    @cached_property
    def _clashes(self) -> list[tuple[int, int]]:
        return [*self.apart, *((chain[0], chain[-1]) for chain in self.chains)]

    @cached_property
    def _kept(self) -> Ints:
        chained = [2 * task + turned for chain in self.chains for task in chain for turned in (0, 1)]
        return np.setdiff1d(np.arange(self.arcs.network.num_arcs), np.array(chained, dtype=np.int64))

    @cached_property
    def _network(self) -> Network:
        base, kept = self.arcs.network, self._kept
        joined = list(product(self._ordered, (0, 1), (0, 1)))
        firsts = np.array([2 * chain[0] + turned for chain, turned, _ in joined], dtype=np.int64)
        lasts = np.array([2 * chain[-1] + turned for chain, _, turned in joined], dtype=np.int64)
        demand = self.arcs.streets.loads.demand.tolist()
        loads = [min(sum(demand[task] for task in chain), int(base.upper.max()) + 1) for chain, _, _ in joined]
        tasks = base.tasks.take(kept)
        seconds = Ragged(tasks.start, np.where(np.isin(tasks.items, self._clashes), tasks.items, BLANK))
        return Network(
            base.tail[np.concatenate([kept, firsts])],
            base.head[np.concatenate([kept, lasts])],
            np.concatenate([base.use[kept, 0], np.array(loads, dtype=np.int64)]),
            base.lower,
            base.upper,
            base.source,
            base.sink,
            tasks + Ragged.of(chain for chain, _, _ in joined),
            second_tasks=seconds + Ragged.of((chain[0], BLANK, chain[-1]) for chain, _, _ in joined),
            clashes=self._clashes,
            needs_task=True,
        )


@dataclass(frozen=True)
class FollowerRule:
    undecided: Followers

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        decided = point.restriction if isinstance(point.restriction, Followers) else self.undecided
        for task in np.flatnonzero(point.followers.diagonal()[1:] > WHOLE).tolist():  # no solution repeats an edge
            return [Branching(("repeat", task), [Child(restriction=decided.separated(task, task))])]
        values = np.triu(point.followers[1:, 1:], 1)
        for chain in decided.chains:
            for pair in pairwise(chain):
                values[min(pair), max(pair)] = 0
        ones, others = np.nonzero(values)

        def branch(index: int) -> Branching:
            pair = int(ones[index]), int(others[index])
            sides = decided.joined(*pair), decided.separated(*pair)  # followers first: they lead to a solution
            return Branching(("follower", *pair), [Child(restriction=side) for side in sides])

        return most_fractional(values[ones, others], 1, branch)
