"""The pricing network under follower decisions holds each route that obeys them, at its least cost, and no other."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest

from bnp import CARP
from bnp.master.choices import Choices
from bnp.master.streets.followers import Followers
from bnp.master.streets.street_network import StreetNetwork
from bnp.master.streets.streets import Streets
from bnp.pricing import Labeling, PricingProblem, Ragged, Relaxation

TOWN = CARP(4, [(0, 1), (1, 2), (2, 3), (3, 0), (1, 3)], [1, 2, 3, 4, 5], [1, 1, 1, 1, 1], capacity=4)


def obeys(order, together, apart):
    pairs = {frozenset(pair) for pair in pairwise(order)}
    kept = all(frozenset(pair) in pairs or not set(pair) & set(order) for pair in together)
    return kept and not any(frozenset(pair) in pairs for pair in apart)


def orders_of(tasks, most):
    return (
        [()] if not most else [(), *((task, *rest) for task in tasks for rest in orders_of(tasks - {task}, most - 1))]
    )


def least_cost(network, costs, order):
    """Of a path that does the tasks in this order, by Bellman-Ford between one task and the next."""
    task_of = np.array([next(iter(tasks), -1) for tasks in network.tasks])
    reach = np.where(np.arange(network.num_vertices) == network.source, 0.0, math.inf)
    for task in (*order, -1):
        for _ in reach:
            np.minimum.at(reach, network.head[task_of < 0], (reach[network.tail] + costs)[task_of < 0])
        before, reach = reach, np.full(len(reach), math.inf)
        np.minimum.at(reach, network.head[task_of == task], (before[network.tail] + costs)[task_of == task])
    return reach[network.sink]


@pytest.mark.parametrize(
    ("together", "apart"),
    [
        ([(0, 2)], []),
        ([], [(0, 1)]),
        ([], [(0, 1), (0, 2)]),
        ([], list(combinations(range(4), 2))),
        ([(0, 2), (2, 4)], []),
        ([(2, 0), (2, 4)], [(4, 1)]),
        ([(0, 1), (2, 3)], [(1, 2), (0, 4)]),
        ([(0, 1), (2, 3), (3, 0)], []),
        ([(0, 1)], [(0, 2), (1, 2)]),
        ([(0, 1), (1, 2), (2, 3), (3, 4)], []),
    ],
    ids=str,
)
def test_decisions(together, apart):
    streets = Streets(TOWN, Choices())
    arcs = StreetNetwork(streets, streets.vehicles[0])
    base, decided = arcs.network, Followers((arcs,))
    for pair in together:
        decided = decided.joined(*pair)
    for pair in apart:
        decided = decided.separated(*pair)
    orders = orders_of(set(range(5)), 4)[1:]
    allowed = [order for order in orders if obeys(order, together, apart)]
    assert decided.admits(Ragged.of(orders)).tolist() == [order in allowed for order in orders]

    for seed in range(12):
        rng = np.random.default_rng(seed)
        costs = rng.integers(0, 9, base.num_arcs) - base.tasks.sums(rng.integers(0, 18, 5))
        network, prices, parts = decided.pricing_network(costs)
        priced = Labeling().price(PricingProblem(network, prices, Relaxation(elementary=True), max_paths=20))
        assert priced.bound == min((least_cost(base, costs, order) for order in allowed), default=math.inf)
        for path, cost in zip(Ragged.of(priced.paths).expand(parts), priced.costs, strict=True):
            assert tuple(base.tasks_of(path)) in allowed
            assert base.tail[list(path[1:])].tolist() == base.head[list(path[:-1])].tolist()
            assert costs[list(path)].sum() == cost
