"""Arc elimination against enumeration."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from random_networks import FAMILIES, RELAXATIONS, WITHOUT_DEADHEADING, assert_solves, assert_within_windows, enumerated

from bnp.pricing import Labeling

SWITCHES = [{}, {"symmetry": False, "buckets": False, "strong_dominance": False}, {"completion_bounds": True}]


def cases(family):
    """Problems with a threshold, their paths below it, and for each arc the least cost of these that uses it."""
    for relaxation, (seed, gap) in product(RELAXATIONS, [(0, 0.01), (0, 4.01), (1, 2.01), (1, math.inf)]):
        problem, costs = enumerated(family, relaxation, seed)
        threshold = min(costs.values(), default=0) + gap
        below = {path: cost for path, cost in costs.items() if cost < threshold}
        least = [math.inf] * problem.network.num_arcs
        for path, cost in below.items():
            for arc in path:
                least[arc] = min(least[arc], cost)
        yield replace(problem, threshold=threshold), below, np.array(least)


@pytest.mark.parametrize("family", FAMILIES)
def test_bounds_and_windows_exclude_no_path_below_the_threshold(family):
    for (problem, below, least), switches in product(cases(family), SWITCHES):
        labeling = Labeling(**switches)
        walker, both = labeling.arc_bounds(problem, "walker"), labeling.arc_bounds(problem, "bidirectional")
        assert (walker.stop, both.stop) == (None, None)
        assert (walker.bounds <= both.bounds + 1e-6).all()
        assert (both.bounds <= least + 1e-6).all()
        assert np.array_equal(labeling.arc_bounds(problem, tight=False).bounds == math.inf, both.bounds == math.inf)
        if not switches:
            assert_within_windows(problem.network, below, both.windows)


@pytest.mark.parametrize("family", WITHOUT_DEADHEADING)
def test_bidirectional_bounds_are_attained(family):
    for problem, _, least in cases(family):
        assert Labeling().arc_bounds(problem).bounds == pytest.approx(least)


@pytest.mark.parametrize("family", FAMILIES)
def test_pricing_on_what_is_left_finds_the_same(family):
    for problem, below, _ in cases(family):
        found = Labeling().arc_bounds(problem)
        left = replace(problem, costs=np.where(found.bounds < math.inf, problem.costs, math.inf), windows=found.windows)
        assert_solves(Labeling(), left, min(below.values(), default=math.inf))
