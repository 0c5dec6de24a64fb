"""A pricing network, seen as the search for one tour through a depot."""

import math
from dataclasses import dataclass

import numpy as np

from bnp.pricing.compiled import tasks_at_vertices
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats, Ints

_LARGEST_CAPACITY = 10**6  # an LP solver cannot tell finer shares of it apart
_ASYMMETRY = 1e-10  # far below the LP solver's tolerances


def misfit(network: Network) -> str | None:
    """Why the network is not one of tours, or ``None`` if it is."""
    if network.num_resources != 1:
        return f"it handles one resource, and the network has {network.num_resources}"
    if network.longest_duration is not None:
        return "it handles no longest duration"
    if network.resources:
        return "it handles no resources that are given as functions"
    if len(network.second_tasks.items):
        return "it handles no second task set"
    customers = np.unique(network.head[network.head != network.sink])
    if tasks_at_vertices(network) and len(np.unique(network.tasks.items)) == len(customers):
        return None
    return "it needs each inner vertex to have one task of its own, on all the arcs into it, and no other tasks"


@dataclass(frozen=True, eq=False)
class Tours:
    """The usable arcs between a depot, which is vertex 0 and stands for source and sink, and customers.

    The knapsack of ``demand``, ``extra`` and ``capacity`` holds for every feasible tour. It need not be all that the
    windows ask: ``drivable`` has the last word.

    Attributes:
        arcs: For each link from ``tail`` to ``head``, the network's arc.
        extra: What each link uses beyond the demands of its ends.
        reverse: If every tour costs the same both ways round, for each link the one that runs the other way.
    """

    network: Network
    arcs: Ints
    tail: Ints
    head: Ints
    cost: Floats
    demand: Ints
    extra: Ints
    capacity: int
    reverse: Ints | None

    @classmethod
    def of(cls, network: Network, costs: Floats) -> "Tours":
        """Needs a network that is no misfit. Arcs from the source straight to the sink are left out."""
        is_customer = np.ones(network.num_vertices, dtype=bool)
        is_customer[[network.source, network.sink]] = False
        vertex = np.cumsum(is_customer) * is_customer
        tail, head = vertex[network.tail], vertex[network.head]
        arcs = np.flatnonzero(tail != head)
        leaving, entering, extra = _split_use(network, arcs)
        lower, upper = network.lower[:, 0], network.upper[:, 0]
        capacity = int(upper[network.sink] - lower[network.source] - leaving[network.source] - entering[network.sink])
        demand = np.concatenate([[0], (leaving + entering)[is_customer]])

        usable = (costs[arcs] < math.inf) & (demand[tail[arcs]] + demand[head[arcs]] + extra <= capacity)
        arcs, extra = arcs[usable], extra[usable]
        # Rounding down keeps the knapsack valid, and its numbers within what an LP solver can tell apart.
        unit = max(math.gcd(*demand.tolist(), *np.unique(extra).tolist()), -(-capacity // _LARGEST_CAPACITY), 1)
        links = tail[arcs], head[arcs], costs[arcs]
        reverse = None if extra.any() else _reverse_links(len(demand), *links)
        demand = np.minimum(demand, max(capacity, 0))
        return cls(network, arcs, *links, demand // unit, extra // unit, max(capacity // unit, 1), reverse)

    @property
    def size(self) -> int:
        return len(self.demand)

    def drivable(self, tour: Path) -> int:
        """How many of the links, from the depot on, can be driven within the windows."""
        network = self.network
        value = network.lower[network.source, 0]
        for position, arc in enumerate(self.arcs[list(tour)]):
            value = max(network.lower[network.head[arc], 0], value + network.use[arc, 0])
            if value > network.upper[network.head[arc], 0]:
                return position
        return len(tour)

    def oriented(self, tour: Path) -> Path | None:
        """The tour if it is feasible, else its reverse if that stands for it and is feasible."""
        both = [tour] if self.reverse is None else [tour, tuple(self.reverse[list(tour[::-1])].tolist())]
        return next((each for each in both if self.drivable(each) == len(each)), None)

    def price(self, tour: Path) -> float:
        return float(self.cost[list(tour)].sum())


def _split_use(network: Network, arcs: Ints) -> tuple[Ints, Ints, Ints]:
    """Writes each arc's use as a part for leaving its tail, a part for entering its head, and a small rest."""
    tail, head, use = network.tail[arcs], network.head[arcs], network.use[arcs, 0]
    # Where a load is split over the arcs, the windows open at each vertex's part.
    guess = network.lower[:, 0]
    if (use < guess[tail] + guess[head]).any():
        guess = np.zeros_like(guess)
    rest, parts = use - guess[tail] - guess[head], []
    for ends in (head, tail):
        least = np.zeros_like(guess)
        least[ends] = rest
        np.minimum.at(least, ends, rest)
        rest = rest - least[ends]
        parts.append(guess + least)
    return parts[1], parts[0], rest


def _reverse_links(size: int, tail: Ints, head: Ints, cost: Floats) -> Ints | None:
    """Tours cost the same both ways round if cost(i, j) - cost(j, i) is a difference of potentials, as duals are."""
    link = np.full((size, size), -1)
    link[tail, head] = np.arange(len(tail))
    reverse = link[head, tail]
    if (reverse < 0).any() or (link >= 0).sum() < len(tail):
        return None
    skew = cost - cost[reverse]
    potential = np.full(size, np.nan)
    potential[0] = 0
    while len(frontier := np.flatnonzero(~np.isnan(potential[tail]) & np.isnan(potential[head]))):
        potential[head[frontier]] = potential[tail[frontier]] + skew[frontier]
    worst = float(np.nanmax(np.abs(skew - potential[head] + potential[tail]), initial=0))
    return reverse if worst <= _ASYMMETRY else None
