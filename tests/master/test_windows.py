"""Window tightening and the test behind 2-path cuts, on times that break the triangle inequality."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from exhaustive import feasible_routes, service_times

from bnp import VRP
from bnp.master.model.resources.times import Times
from bnp.pricing.budget import Budget


def timed(seed):
    rng = np.random.default_rng(seed)
    ready = rng.integers(0, 60, 6)
    windows = np.column_stack([ready, ready + rng.integers(0, 50, 6)])
    windows[0] = 2, 90
    instance = VRP(rng.integers(0, 40, (6, 6)), [0] * 6, 1, windows, rng.integers(0, 5, 6))
    return instance, Times.of(instance.duration, instance.service, instance.windows)


def starts(times, stops, time):
    """When each service starts, if the first does at the given time."""
    yield time
    for last, stop in pairwise(stops):
        yield (time := max(times.ready[stop], time + times.trip[last, stop]))


def test_tightening_keeps_exactly_the_feasible_routes():
    narrowed = removed = 0
    for seed in range(40):
        instance, times = timed(seed)
        tight, allowed = times.reduced(np.arange(-1, 5), ~np.eye(6, dtype=bool), Budget())
        kept = set()
        for route in (each for size in range(1, 6) for each in permutations(range(1, 6), size)):
            stops = [0, *route, 0]
            if allowed[stops[:-1], stops[1:]].all() and (list(starts(tight, stops, 2)) <= tight.due[stops]).all():
                kept.add(route)
        assert kept == set(feasible_routes(instance))
        narrowed += np.count_nonzero(tight.due - tight.ready < times.due - times.ready)
        removed += 30 - allowed.sum()
    assert narrowed > 40 and removed > 40


def test_tightening_on_paper():
    times = Times.of(np.array([[0.0, 5], [7, 0]]), np.array([0.0, 2]), np.array([[0.0, 25], [0, 25]]))
    tight, _ = times.reduced(np.arange(-1, 1), ~np.eye(2, dtype=bool), Budget())
    assert (tight.ready[1], tight.due[1]) == (5, 16)


@pytest.mark.parametrize("seed", range(15))
def test_one_pass_agrees_with_trying_every_order(seed):
    _, times = timed(seed)
    for members in (each for size in range(1, 6) for each in combinations(range(1, 6), size)):
        orders = map(list, permutations(members))
        possible = any((list(starts(times, each, times.ready[each[0]])) <= times.due[each]).all() for each in orders)
        assert times.may_serve(members, np.array(members) - 1) == possible


def test_windows_are_dropped_only_if_no_route_can_be_late():
    outcomes = set()
    for due in range(60, 260, 20):
        instance = VRP(timed(0)[0].distance, [0] * 6, 1, [(0, due)] * 6, service=3)
        can_bind = Times.of(instance.duration, instance.service, instance.windows).can_bind
        assert can_bind or all(service_times(instance, route) for route in permutations(range(1, 6)))
        outcomes.add(can_bind)
    assert outcomes == {True, False}
