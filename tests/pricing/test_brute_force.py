import math
from dataclasses import replace

import numpy as np
import pytest

from bnp.pricing.brute_force import all_paths, coefficient, path_cost, violation
from bnp.pricing.network import BLANK, Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.relaxation import Relaxation


def petals(use=(1, 1, 1), capacity=4, **extras):
    """Arc 0 leads to a hub and arc 4 away from it; the loops 1, 2 and 3 have the tasks 0, 1 and 2."""
    tasks = [[], [0], [1], [2], []]
    network = Network([0, 1, 1, 1, 1], [1, 1, 1, 1, 2], [0, *use, 0], [0] * 3, [capacity] * 3, 0, 2, tasks, **extras)
    return PricingProblem(network, np.array([0.0, -1, -2, -4, 0]))


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ((0, 9), "no arc 9"),
        ((0, -1), "no arc -1"),
        ((1, 4), "starts at vertex 1"),
        ((0, 3, 4), "may not be used"),
        ((0, 1, 1, 1, 1, 1, 4), "resource 0 reaches 5"),
        ((0, 1), "ends at vertex 1"),
        ((), "ends at vertex 0"),
        ((0, 4), "no task"),
    ],
)
def test_each_violation_is_named(path, cause):
    problem = replace(petals(needs_task=True), costs=np.array([0, 0, 0, math.inf, 0]))
    assert cause in violation(problem, path)


@pytest.mark.parametrize(
    ("relaxation", "allowed", "forbidden"),
    [
        (Relaxation(loop=2), (1, 2, 1), (1, 1)),
        (Relaxation(loop=3), (1, 2, 3, 1), (1, 2, 1)),
        (Relaxation(elementary=True), (1, 2, 3), (1, 2, 3, 1)),
        (Relaxation(loop=2, elementary=[1]), (1, 3, 1), (1, 2, 1)),
        (Relaxation(neighbours=np.tri(3, dtype=bool)), (2, 1, 2), (1, 2, 1)),
    ],
)
def test_relaxations(relaxation, allowed, forbidden):
    problem = replace(petals(), relaxation=relaxation)
    assert violation(problem, (0, *allowed, 4)) is None
    assert violation(problem, (0, *forbidden, 4)) is not None
    assert violation(problem, (0, *forbidden, 4), relaxation=False) is None


def test_second_tasks_clash_unless_a_blank_parts_them():
    problem = petals(second_tasks=[[], [0], [1], [BLANK], []], clashes=[(1, 0)])
    assert "clash" in violation(problem, (0, 1, 2, 4))
    assert violation(problem, (0, 1, 3, 3, 2, 4)) is None


def test_penalties_and_limited_memory():
    subset = Subset((0, 1), (1, 1), 2)
    assert path_cost(replace(petals(), penalties=[Penalty(subset, 10.0)]), (0, 1, 3, 2, 1, 4)) == -8 + 10
    limited = replace(subset, memory=np.array([0 * 3 + 1, 1 * 3 + 0]))
    assert [coefficient(limited, tasks, 3) for tasks in ([0, 1], [0, 2, 1], [0, 2, 1, 0])] == [1, 0, 1]


def test_the_number_of_paths():
    assert len(set(all_paths(petals()))) == 1 + 3 + 9 + 27 + 81
    assert len(set(all_paths(replace(petals(needs_task=True), relaxation=Relaxation(elementary=True))))) == 3 + 6 + 6


def test_a_cycle_without_an_end_is_refused():
    assert len(list(all_paths(replace(petals(use=(0, 0, 9)), relaxation=Relaxation(loop=3))))) == 5
    with pytest.raises(ValueError, match="for ever"):
        list(all_paths(replace(petals(use=(0, 0, 9)), relaxation=Relaxation(loop=2))))
