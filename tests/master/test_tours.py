"""Routes that nothing limits are proven by branch-and-cut, without pricing."""

import math

import numpy as np
import pytest

import bnp
from bnp import VRP, Vehicle

SIZE = 13  # the fewest customers that go to branch-and-cut


def clustered(seed):
    """Clusters invite subtours. The seed also chooses the rules."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 200, (4, 2))[rng.integers(4, size=SIZE + 1)] + rng.integers(0, 30, (SIZE + 1, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    if seed % 2:
        distance = np.where(
            rng.random(distance.shape) < 0.2, math.inf, np.rint(distance * rng.uniform(1, 2, distance.shape))
        )
    kind = Vehicle(count=[1, 1, 2][seed % 3], end=None if seed % 5 == 4 else 0, fixed_cost=rng.choice([0, 40]))
    prize = np.where(rng.random(SIZE + 1) < 0.8, rng.integers(0, 90, SIZE + 1), math.inf) if seed % 4 > 1 else None
    return VRP(distance, vehicles=[kind], prize=prize, fleet=kind.count if seed % 6 == 5 else None)


def held_karp(instance):
    """The best route for each set of customers, and then the best choice of one or two."""
    (kind,), distance = instance.kinds, instance.distance
    sets, bits = np.arange(1 << SIZE), 1 << np.arange(SIZE)
    reach = np.full((len(sets), SIZE), math.inf)  # by customers served, and the last of them
    reach[bits, np.arange(SIZE)] = distance[0, 1:]
    members = (sets[:, None] & bits) > 0
    for size in range(2, SIZE + 1):
        for last in range(SIZE):
            layer = sets[members[:, last] & (members.sum(axis=1) == size)]
            reach[layer, last] = (reach[layer ^ bits[last]] + distance[1:, last + 1]).min(axis=1)
    one = kind.fixed_cost + (reach + (0 if kind.end is None else distance[1:, 0])).min(axis=1)
    rest = np.where(members, instance.prizes[1:], 0).sum(axis=1)  # of leaving each set out
    if kind.count == 1:
        return min(rest[-1], (one + rest[::-1]).min())
    with_one = one.copy()  # by the set that one route and the prizes account for
    for bit, prize in zip(bits, instance.prizes[1:], strict=True):
        having = sets[sets & bit > 0]
        with_one[having] = np.minimum(with_one[having], with_one[having ^ bit] + prize)
    with_two = (one + with_one[::-1]).min()
    return with_two if instance.fleet.minimum == 2 else min(rest[-1], with_one[-1], with_two)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_dynamic_programming(seed):
    instance = clustered(seed)
    best = held_karp(instance)
    for options in ({}, {"heuristics": False}):
        result = bnp.solve(instance, **options)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))
        assert result.lp_bound is None


def test_sixty_stops_on_a_circle_are_driven_round_it():
    angles = np.random.default_rng(0).permutation(60) * 2 * math.pi / 60
    result = bnp.solve(VRP.from_coordinates(np.column_stack([np.cos(angles), np.sin(angles)]), fleet=1))
    assert (result.status, result.objective) == ("optimal", pytest.approx(120 * math.sin(math.pi / 60)))


def test_two_groups_joined_by_one_road_have_no_tour():
    group = np.arange(SIZE + 1) % 2
    distance = np.where(group[:, None] == group, 1, math.inf)
    distance[2, 3] = distance[3, 2] = 1
    assert bnp.solve(VRP(distance, fleet=1)).status == "infeasible"
