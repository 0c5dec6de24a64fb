"""Completion bounds on chains save labels, and lose no path."""

from dataclasses import replace

import numpy as np
import pytest

from bnp.pricing import Labeling, Network, Penalty, PricingProblem, Subset, all_paths, path_cost


def chain(seed, size, unit):
    """Each task is taken or skipped, a few arcs jump, and some vertices have a window."""
    random = np.random.default_rng(seed)
    step, takes = np.divmod(np.arange(2 * size), 2)
    jumps = random.integers(size - 1, size=3)
    tail, head = np.append(step, jumps), np.append(step + 1, jumps + 2)
    use = random.integers(3 * unit, 9 * unit, (len(tail), 2)) * np.append(takes, [1, 1, 1])[:, None]
    lower, upper = np.zeros((size + 1, 2)), np.full((size + 1, 2), 2 * size * unit)
    lower[random.integers(size), 0], upper[random.integers(size), 0] = 5 * unit, size * unit
    tasks = [*([each] * taken for each, taken in zip(step, takes, strict=True)), [], [], []]
    network = Network(tail, head, use, lower, upper, 0, size, tasks)
    penalties = [Penalty(Subset(tuple(random.choice(size, 3, replace=False).tolist()), (1, 1, 1), 2), 2.0)] * (seed % 2)
    return PricingProblem(network, random.uniform(-6, 3, len(tail)) * (use[:, 0] > 0), penalties=penalties)


@pytest.mark.parametrize("unit", [1, 10**9])
@pytest.mark.parametrize("bidirectional", [True, False])
def test_the_cheapest_path_survives_any_threshold_above_it(bidirectional, unit):
    for seed in range(25):
        problem = chain(seed, 8, unit)
        best = min(path_cost(problem, path) for path in all_paths(problem))
        for slack in 1e-6, 3:
            priced = Labeling(bidirectional=bidirectional).price(replace(problem, threshold=best + slack))
            assert priced.costs[0] == pytest.approx(best) == priced.bound
        assert not Labeling(bidirectional=bidirectional).price(replace(problem, threshold=best - 1e-6)).paths


def test_they_save_labels():
    problem = chain(0, 40, 5)
    problem = replace(problem, threshold=Labeling().price(problem).bound + 1)
    on, off = (Labeling(chain_bounds=switch).price(problem) for switch in (True, False))
    assert on.costs == pytest.approx(off.costs) and on.costs and 2 * on.labels < off.labels
