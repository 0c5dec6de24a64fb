"""Branching rules on flows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from bnp.master.point import WHOLE, Point
from bnp.master.protocols import Branching, BranchingRule
from bnp.master.rows import Row
from bnp.master.trips import Trips
from bnp.pricing.network import Network
from bnp.pricing.ragged import Floats


def most_fractional(
    values: Floats, most: int, branch: Callable[[int], Branching | None], weights: Floats | None = None
) -> list[Branching]:
    """Branchings on the values that are farthest from whole, that distance multiplied by the weights."""
    distance = np.abs(values - np.rint(values))
    fractional = np.flatnonzero(distance > WHOLE)
    score = distance[fractional] * (1 if weights is None else weights[fractional])
    best = fractional[np.argsort(-score.round(7), kind="stable")[:most]]
    return [branching for index in best.tolist() if (branching := branch(index))]


def route_halves(network: Network) -> Floats:
    """What each arc adds to the number of routes: half of a route counts at either end."""
    halves: Floats = (network.tail == network.source) / 2 + (network.head == network.sink) / 2
    return halves


def vehicle_count(network: Network) -> Row:
    halves = route_halves(network)
    return Row(halves > 0, halves[halves > 0])


class Vehicles:
    """The number of routes."""

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        total = vehicle_count(point.network)
        branching = Branching.on("vehicles", point, total.terms, total.coefficients)
        return [branching] if branching else []


@dataclass(frozen=True)
class Arcs:
    """The arc with the greatest product of its weight and its distance from a whole flow (Irnich et al. 2010)."""

    weights: Floats | None = None

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        return most_fractional(point.arc_flow, most, lambda arc: Branching.on(("arc", arc), point, [arc]), self.weights)


@dataclass(frozen=True)
class Pairs:
    """Whether two tasks, or a task and the depot, follow each other: in either order, unless they are ``ordered``."""

    trips: Trips
    ordered: bool = False

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        tail, head = self.trips.tail_task, self.trips.head_task
        flow = point.successions if self.ordered else np.triu(point.followers)
        firsts, seconds = np.nonzero(flow)

        def branch(pair: int) -> Branching | None:
            one, other = int(firsts[pair]), int(seconds[pair])
            forth = (tail == one) & (head == other)
            if self.ordered:
                return Branching.on(("succession", one, other), point, forth)
            return Branching.on(("pair", one, other), point, forth | ((tail == other) & (head == one)))

        return most_fractional(flow[firsts, seconds], most, branch)


@dataclass(frozen=True)
class Mixed:
    """The candidates of several rules, taken from each in turn."""

    rules: Sequence[BranchingRule]

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        turns = zip_longest(*(rule.candidates(point, most) for rule in self.rules))
        return [branching for turn in turns for branching in turn if branching][:most]
