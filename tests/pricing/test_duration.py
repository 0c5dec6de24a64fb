"""A longest duration: from a departure that may be late to the return, waiting included."""

import math
from dataclasses import replace

import numpy as np
import pytest
from random_networks import assert_solves, customers, relaxed, timed

from bnp.pricing import (
    BranchAndCut,
    Labeling,
    Network,
    PlainLabeling,
    PricingProblem,
    Ragged,
    all_paths,
    path_cost,
    violation,
)
from bnp.pricing.brute_force import duration

PRICERS = [Labeling(), Labeling(bidirectional=False), Labeling(completion_bounds=True), PlainLabeling()]


def two_stops(longest, leave_by=100):
    """The first stop is open from 20 to 30, the second from 50 on, and each leg takes 5. Leaving at 25 takes 30."""
    lower, upper = [0, 20, 50, 0], [leave_by, 30, 90, 100]
    network = Network([0, 1, 2], [1, 2, 3], [5, 5, 5], lower, upper, 0, 3, [[0], [1], []], longest_duration=longest)
    return PricingProblem(network, -np.ones(3))


@pytest.mark.parametrize(("longest", "leave_by", "fits"), [(30, 100, 1), (29, 100, 0), (45, 10, 1), (44, 10, 0)])
def test_a_late_departure_shortens_the_wait_as_far_as_the_windows_allow(longest, leave_by, fits):
    problem = two_stops(longest, leave_by)
    assert (violation(problem, (0, 1, 2)) is None) == fits
    assert Labeling().admits(problem, Ragged.of([(0, 1, 2)])).tolist() == [fits]
    for pricer in PRICERS:
        assert list(pricer.price(problem).paths) == [(0, 1, 2)] * fits


def test_a_limit_that_cannot_bind_is_dropped_and_a_bad_one_refused():
    assert [two_stops(each).network.longest_duration for each in (99, 100, math.inf)] == [99, None, None]
    for bad in (-1, 2.5, math.nan):
        with pytest.raises(ValueError, match="longest_duration"):
            two_stops(bad)


def test_branch_and_cut_refuses_it():
    assert "duration" in BranchAndCut().refuses(two_stops(30).network)


def shortest_by_trial(network, path):
    durations = []
    for departure in range(network.lower[network.source, 0], network.upper[network.source, 0] + 1):
        times = [departure]
        for arc in path:
            times.append(max(network.lower[network.head[arc], 0], times[-1] + network.use[arc, 0]))
        if (times[1:] <= network.upper[network.head[list(path)], 0]).all():
            durations.append(times[-1] - departure)
    return min(durations)


def test_the_duration_is_the_least_over_all_departures():
    for seed in range(8):
        problem = customers(np.random.default_rng(seed), size=4, horizon=11)
        for path in all_paths(problem):
            assert duration(problem.network, path) == shortest_by_trial(problem.network, path)


def narrow_windows(rng, loads):
    """Windows so narrow that most routes wait. A longest distance is one more load."""
    problem = customers(rng, size=6, resources=1 + loads, density=0.8, horizon=40)
    old = problem.network
    lower, upper = np.zeros_like(old.lower), np.full_like(old.upper, 6)
    lower[1:-1, 0] = rng.integers(0, 34, 6)
    upper[:, 0] = [40, *(lower[1:-1, 0] + rng.integers(0, 9, 6)), 45]
    network = Network(old.tail, old.head, old.use, lower, upper, old.source, old.sink, old.tasks, num_tasks=6)
    return relaxed(rng, timed(rng, replace(problem, network=network)), "elementary")


@pytest.mark.parametrize("seed", range(40))
def test_pricing_and_enumeration_where_routes_wait(seed):
    problem = narrow_windows(np.random.default_rng(seed), loads=seed % 4)
    network, costs = problem.network, {path: path_cost(problem, path) for path in all_paths(problem)}
    for pricer in PRICERS:
        assert_solves(pricer, replace(problem, threshold=99), min(costs.values(), default=math.inf))

    def cheapest_by_tasks(paths):
        return {frozenset(network.tasks_of(path)): costs[path] for path in sorted(paths, key=costs.get, reverse=True)}

    signatures = np.zeros(network.num_arcs, dtype=np.int64)
    routes, _ = Labeling().cheapest_routes(replace(problem, threshold=99), problem.costs, signatures, 10**5)
    assert cheapest_by_tasks(routes.paths) == cheapest_by_tasks(costs)
