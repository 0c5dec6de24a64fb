"""The third level of branching on the sparse network: whether two required edges are served one after the other.

Followers form chains. A chain's service arcs give way to joined arcs, one for each order and each direction of its two
ends, with the deadheading and the directions inside that are cheapest under the current reduced costs. Non-followers
clash in the second task set, so pricing eliminates (k,2)-loops. Each edge has a second task of its own, because two
non-followers of one edge may still follow each other.

Decisions leave the order open, and so hold on a mixed graph: once all are whole, each route is one of its two orders.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.master.branching.flows import most_fractional
from bnp.master.point import WHOLE, Point
from bnp.master.protocols import Branching, Child
from bnp.master.streets.street_network import StreetNetwork
from bnp.pricing.network import BLANK, Network
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

Chain = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Followers:
    """The decisions of a node. A chain never follows itself, so that its pairs cannot count more than once."""

    networks: tuple[StreetNetwork, ...]
    chains: tuple[Chain, ...] = ()
    apart: tuple[tuple[int, int], ...] = ()
    _built: dict[StreetNetwork, Network] = field(default_factory=dict, init=False, repr=False)

    def to_data(self) -> dict[str, list[list[int]]]:
        return {"chains": [list(chain) for chain in self.chains], "apart": [list(pair) for pair in self.apart]}

    def from_data(self, data: Any) -> "Followers":
        return replace(self, chains=tuple(map(tuple, data["chains"])), apart=tuple(map(tuple, data["apart"])))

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
            at = 0
            while at < len(sequence):
                piece = starts.get(sequence[at], sequence[at : at + 1])
                if sequence[at : at + len(piece)] != piece or (len(piece) == 1 and piece[0] in chained):
                    return False
                if at and sequence[at - 1 : at + 1] in clashing:
                    return False
                at += len(piece)
            return True

        decided = np.isin(tasks.items, [*chained, *(task for pair in self.apart for task in pair)])
        concerned, allowed = np.unique(tasks.owners[decided]), np.ones(len(tasks), dtype=bool)
        allowed[concerned] = [obeys(sequence) for sequence in tasks.take(concerned)]
        return allowed

    def pricing_network(self, costs: Floats, kind: int = 0) -> tuple[Network, Floats, Ragged]:
        arcs = self.networks[kind]
        if arcs not in self._built:
            self._built[arcs] = self._network(arcs)
        kept, joined = self._kept(arcs), self._joined(arcs, costs)
        prices = np.concatenate([costs[kept], [cost for cost, _ in joined]])
        return self._built[arcs], prices, Ragged.singles(kept) + Ragged.of(path for _, path in joined)

    @cached_property
    def _ordered(self) -> list[Chain]:
        return [order for chain in self.chains for order in (chain, chain[::-1])]

    @cached_property
    def _clashes(self) -> list[tuple[int, int]]:
        return [*self.apart, *((chain[0], chain[-1]) for chain in self.chains)]

    def _kept(self, arcs: StreetNetwork) -> Ints:
        chained = [stop - 1 for chain in self.chains for task in chain for stop in arcs.streets.activities.of(task)]
        return np.setdiff1d(np.arange(arcs.network.num_arcs), np.array(chained, dtype=np.int64))

    def _joined(self, arcs: StreetNetwork, costs: Floats) -> list[tuple[float, list[int]]]:
        """The cheapest path for each order of each chain, each of its first stops and each of its last."""
        base, stops, deadheads = (
            arcs.network,
            arcs.streets.activities.of,
            arcs.deadheads[np.isfinite(costs[arcs.deadheads])],
        )
        where = base.tail[deadheads], base.head[deadheads]
        graph = csr_array((np.maximum(costs[deadheads], 0), where), shape=(base.num_vertices,) * 2)
        origins = np.unique(arcs.streets.served[[task for chain in self.chains for task in chain]]).tolist()
        trees = (
            dict(zip(origins, zip(*dijkstra(graph, True, origins, True), strict=True), strict=True)) if origins else {}
        )

        def onwards(cost: float, path: list[int], arc: int) -> tuple[float, list[int]]:
            origin, walk = int(base.head[path[-1]]), [int(base.tail[arc])]
            distance, before = trees[origin]
            cost += distance[walk[0]] + costs[arc]
            while cost < np.inf and walk[-1] != origin:
                walk.append(int(before[walk[-1]]))
            return cost, [*path, *arcs.along(walk[::-1]), arc]

        joined = []
        for chain in self._ordered:
            for first in stops(chain[0]):
                best = [(float(costs[first - 1]), [first - 1])]
                for task in chain[1:]:
                    best = [min(onwards(*so_far, stop - 1) for so_far in best) for stop in stops(task)]
                joined += best
        return joined

    def _network(self, arcs: StreetNetwork) -> Network:
        """A joined arc uses the length of its shortest path, whichever it takes: that one is driven in the end."""
        base, kept = arcs.network, self._kept(arcs)
        length = base.use[:, base.use[arcs.deadheads].any(axis=0).argmax()]  # the resource that deadheading uses
        shortest = self._joined(arcs, length.astype(np.float64))
        paths, too_much = Ragged.of(path for _, path in shortest), base.upper.max(axis=0) + 1
        use = [np.minimum(base.use[list(path)].sum(axis=0, dtype=object), too_much) for path in paths]
        chains, tasks = paths.expand(base.tasks), base.tasks.take(kept)
        seconds = Ragged(tasks.start, np.where(np.isin(tasks.items, self._clashes), tasks.items, BLANK))
        return Network(
            base.tail[np.append(kept, paths.items[paths.start[:-1]])],
            base.head[np.append(kept, paths.items[paths.start[1:] - 1])],
            np.concatenate([base.use[kept], np.array(use, dtype=np.int64).reshape(-1, base.num_resources)]),
            base.lower,
            base.upper,
            base.source,
            base.sink,
            tasks + chains,
            second_tasks=seconds + Ragged.of((chain[0], BLANK, chain[-1]) for chain in chains),
            clashes=self._clashes,
            needs_task=True,
        )


@dataclass(frozen=True)
class FollowerRule:
    """Branches on the pair of tasks whose following is most fractional."""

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
