"""The cuts of Jepsen, Petersen and Spoorendonk (2008), and their exact separation.

Vertex 0 is the depot. A point has a value y for each customer, and a value x for each pair of vertices, both
directions together. S is a set of customers, d are the demands and Q is the capacity:

- generalized subtour elimination: x(δ(S)) / 2 ≥ y(i), for each i in S;
- generalized capacity: x(δ(S)) / 2 ≥ Σ d(i) y(i) / Q over S. Its multistar form (Jepsen et al. 2014) adds
  d(j) x(i, j) / Q for each i in S and each customer j outside;
- knapsack cover: y(S) ≤ |S| - 1, if the demand of S exceeds Q.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bnp.pricing.min_cut import Capacities, min_cut

DEPOT = 0
_OUTSIDE = -1
_ROUNDING = 1e-6


class Point(NamedTuple):
    """The support of an LP solution: y by customer, and x as a symmetric table that includes the depot."""

    visits: dict[int, float]
    flows: Capacities


class Violated(NamedTuple):
    """A set whose cut is violated."""

    violation: float
    customers: frozenset[int]


def subtour_sets(point: Point, threshold: float) -> list[Violated]:
    """Sets whose subtour constraint, for their most visited customer, is violated by the threshold; worst first.

    Customers are tried from the most visited down. One that was tried joins the depot: a set that holds it is no more
    violated than the one found for it.
    """
    found: list[Violated] = []
    tried = {DEPOT}
    for customer, visits in sorted(point.visits.items(), key=lambda item: -item[1]):
        if cut := min_cut(point.flows, customer, tried, below=2 * (visits - threshold + _ROUNDING)):
            value, inside = cut
            found.append(Violated(visits - value / 2, frozenset(inside)))
        tried.add(customer)
    return _worst_first(found)


def capacity_sets(
    point: Point, shares: Sequence[float], threshold: float, most: int = 1, multistars: bool = False
) -> list[Violated]:
    """At most ``most`` sets whose capacity inequality is violated by the threshold; worst first.

    The violation is a sum over S minus a cut function, so one minimum cut finds the worst set. Further sets come, as
    in the paper, from one more cut for each customer, which is forced inside.

    Args:
        shares: Each vertex's demand over the capacity. The shares of two neighbours add up to at most 1.
    """
    star = shares if multistars else [0.0] * len(shares)
    capacities: Capacities = {_OUTSIDE: {}}
    for tail, heads in point.flows.items():
        capacities[tail] = {head: flow * (1 - star[tail] - star[head]) / 2 for head, flow in heads.items()}
    total = 0.0
    for customer, visits in point.visits.items():
        spread = sum(flow * (star[other] - star[customer]) / 2 for other, flow in point.flows[customer].items())
        gain = shares[customer] * visits + spread
        total += max(gain, 0.0)
        capacities[_OUTSIDE][customer], capacities[customer][_OUTSIDE] = max(gain, 0.0), 0.0
        capacities[customer][DEPOT] = capacities[customer].get(DEPOT, 0.0) + max(-gain, 0.0)
        capacities[DEPOT][customer] = 0.0

    def worst_set(forced: dict[int, float]) -> list[Violated]:
        graph = capacities | {_OUTSIDE: capacities[_OUTSIDE] | forced}
        cut = min_cut(graph, _OUTSIDE, DEPOT, below=total - threshold + _ROUNDING)
        return [Violated(total - cut[0], frozenset(cut[1] - {_OUTSIDE}))] if cut and len(cut[1]) > 1 else []

    found = worst_set({})
    if found and most > 1:
        for customer in point.visits.keys() - found[0].customers:
            found += worst_set({customer: math.inf})
    return _worst_first(found)[:most]


def cover_sets(point: Point, demand: Sequence[int], capacity: int, threshold: float) -> list[Violated]:
    """The most violated knapsack cover, if it is violated by the threshold.

    A dynamic program over the Pareto-optimal pairs of demand and Σ (1 - y), so its size does not follow the capacity.
    """
    front: list[tuple[float, int, tuple[int, ...]]] = [(0.0, 0, ())]
    for customer, visits in point.visits.items():
        grown = [(slack + 1 - visits, load + demand[customer], (*chosen, customer)) for slack, load, chosen in front]
        merged, front = sorted(front + grown, key=lambda state: (state[0], -state[1])), []
        for slack, load, chosen in merged:
            if slack <= 1 - threshold and (not front or front[-1][1] < min(load, capacity + 1)):
                front.append((slack, load, chosen))
    slack, load, chosen = front[-1]
    return [Violated(1 - slack, frozenset(chosen))] if load > capacity else []


def _worst_first(found: list[Violated]) -> list[Violated]:
    distinct = {each.customers: each for each in found}
    return sorted(distinct.values(), key=lambda each: -each.violation)
