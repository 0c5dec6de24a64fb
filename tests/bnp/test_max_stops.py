"""The most stops of a route, among random other rules and against exhaustive search."""

from dataclasses import replace

import numpy as np
import pytest
import towns
from exhaustive_fleets import fleet_optimum
from proofs import PLAIN_TREE
from random_fleets import random_fleet

import bnp
from bnp import CARP, VRP, InputError, Vehicle

LINE = VRP.from_coordinates([(x, 0) for x in range(4)], vehicles=[Vehicle(max_stops=2)])
ROAD = CARP(4, [[0, 1], [1, 2], [2, 3]], [1, 1, 1], vehicles=[Vehicle(max_stops=2)])


def changed_optima(instances, optimum, **options):
    """Proves each instance with random limits, and counts those in which they leave a solution of another cost."""
    changed = 0
    for seed, free in enumerate(instances):
        limits = np.random.default_rng(seed).choice([1, 2, 2, 2, 3, 3, np.inf], len(free.kinds))
        kinds = [replace(kind, max_stops=most) for kind, most in zip(free.kinds, limits, strict=True)]
        instance = replace(free, vehicles=kinds)
        result, best = bnp.solve(instance, node_limit=1_000, **options), optimum(instance)
        expected = ("infeasible", None) if best is None else ("optimal", pytest.approx(best, rel=1e-7))
        assert (result.status, result.objective) == expected, instance.name
        changed += best not in (None, optimum(free))
    return changed


@pytest.mark.parametrize("options", [{}, {"preset": "paper"}], ids=["fast", "paper"])
def test_customers(options):
    assert changed_optima([random_fleet(6, seed) for seed in range(24)], fleet_optimum, **options) >= 4


@pytest.mark.parametrize(
    "options", [{}, {"carp_network": "sparse", **PLAIN_TREE}], ids=["dense", "sparse with followers"]
)
def test_streets(options):
    instances = [towns.mixed_town(6, seed, fleet) for seed in range(8) for fleet in ("equal", "kinds", "one")]
    assert changed_optima(instances, towns.optimum, **options) >= 4


def test_a_tour_that_nothing_else_limits_is_split():
    """Thirteen customers would go to the subtour model. The routes turn at 13, 8 and 3."""
    instance = VRP.from_coordinates([(x, 0) for x in range(14)], vehicles=[Vehicle(max_stops=5)])
    assert bnp.solve(instance).objective == 48


@pytest.mark.parametrize("instance", [LINE, ROAD], ids=["customers", "streets"])
def test_the_checker_counts_and_too_few_vehicles_are_explained(instance):
    one_route = bnp.solve(replace(instance, vehicles=(), fleet=1)).routes
    assert list(bnp.check(instance, one_route).violations) == ["route 1 has 3 stops, but may have at most 2"]
    assert bnp.solve(instance).objective == 8
    result = bnp.solve(instance, vehicles=1)
    assert result.status == "infeasible" and "its max_stops allow 2 in all" in result.reason


@pytest.mark.parametrize("most", [0, -1, 2.5, "many"])
def test_it_is_a_whole_number_from_one(most):
    with pytest.raises(InputError, match="max_stops"):
        Vehicle(max_stops=most)
