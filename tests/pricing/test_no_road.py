"""The three branch-and-cuts are as exact where most costs are a huge number for "no road" as anywhere else."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from towns import mixed_town, optimum

from bnp import VRP
from bnp.instances import ESPPCC, check
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing import solve_path

NO_ROAD = [999_999_999, 2_147_483_647, 1e15]


class Record:
    """A ``Reporter`` whose cutoff stays as it is."""

    def __init__(self, cutoff):
        self.cutoff, self.best_bound = cutoff, -math.inf

    def bound(self, value):
        self.best_bound = max(self.best_bound, value)

    def routes(self, *_):
        pass

    search_from = worked = routes


def assert_direct_proves(instance, best):
    master = formulate(instance, Choices()).master
    best *= master.scale
    for cutoff in (math.inf, 3 * max(NO_ROAD), best * 1.1, best * (1 + 1e-12)):
        master.direct(record := Record(cutoff))
        assert best * (1 - 1e-10) <= record.best_bound <= best * (1 + 1e-14)
    master.direct(record := Record(best * (1 - 1e-6)))
    assert record.best_bound > record.cutoff


def few_roads(rng, size, seed):
    """A ring and a few more roads. The seed says whether they are one-way, and whether their lengths are whole."""
    has_road = rng.random((size, size)) < 0.2
    ring = rng.permutation(size)
    has_road[ring, np.roll(ring, 1)] = True
    distance = np.where(has_road, rng.integers(1, 60, (size, size)) / [1, np.e][seed // 2 % 2], NO_ROAD[seed % 3])
    np.fill_diagonal(distance, 0)
    return distance if seed % 2 else np.minimum(distance, distance.T)


def held_karp(distance):
    count = len(distance) - 1
    sets = np.arange(1 << count)
    members = (sets[:, None] >> np.arange(count) & 1) > 0
    reach = np.full(members.shape, math.inf)  # by customers served, and the last of them
    reach[1 << np.arange(count), np.arange(count)] = distance[0, 1:]
    for size in range(2, count + 1):
        for last in range(count):
            layer = sets[members[:, last] & (members.sum(axis=1) == size)]
            reach[layer, last] = (reach[layer ^ 1 << last] + distance[1:, last + 1]).min(axis=1)
    return (reach[-1] + distance[1:, 0]).min()


@pytest.mark.parametrize("seed", range(12))
def test_a_salesman(seed):
    distance = few_roads(np.random.default_rng(seed), 14, seed)
    assert_direct_proves(VRP(distance, fleet=1), held_karp(distance))


def test_a_salesman_who_must_take_a_missing_road():
    distance = few_roads(np.random.default_rng(0), 14, 1)
    distance[5, np.arange(14) != 5] = NO_ROAD[1]
    assert_direct_proves(VRP(distance, fleet=1), held_karp(distance))


@pytest.mark.parametrize("seed", range(12))
def test_a_postman(seed):
    """Most streets are closed, and some are closed in one direction."""
    rng, town = np.random.default_rng(seed), mixed_town(8, seed, "one")
    closed = rng.integers(town.num_vertices, size=(3 * len(town.edges), 2))
    forth, back = np.append(town.cost + 1, [NO_ROAD[seed % 3]] * len(closed)), None
    if seed % 2:
        back = np.where(rng.random(len(forth)) < 0.3, NO_ROAD[seed % 3], forth)
    edges, required = np.concatenate([town.edges, closed]), np.append(town.required, [False] * len(closed))
    if seed % 4 == 3:
        edges, forth, back = edges[:, ::-1], back, forth
    instance = type(town)(town.num_vertices, edges, forth, required=required, reverse_cost=back)
    assert_direct_proves(instance, optimum(instance))


@pytest.mark.parametrize("seed", range(12))
def test_a_shortest_path(seed):
    rng = np.random.default_rng(seed)
    instance = ESPPCC(few_roads(rng, 7, seed), rng.integers(-50, 5, 7), [0, *rng.integers(1, 3, 6)], 9)
    tiny = replace(instance, distance=instance.distance * 2.0**-24, weight=instance.weight * 2.0**-24)
    verdicts = (check(instance, [tour]) for size in range(1, 7) for tour in permutations(range(1, 7), size))
    best = min(verdict.cost for verdict in verdicts if not verdict.violations)
    for method, settings in [("labeling", "fast"), ("branch-and-cut", "fast"), ("branch-and-cut", "paper")]:
        for scaled, factor in [(instance, 1), (tiny, 2.0**-24)]:
            result = solve_path(scaled, method, settings=settings)
            assert (result.status, result.objective / factor) == ("optimal", pytest.approx(best, rel=1e-10))
