from itertools import permutations, product

import numpy as np
import pytest

from bnp.instances import CARP, ESPPCC, VRP, check, explain_infeasibility


def loads(demands, capacity, fleet=None):
    return VRP(np.ones((len(demands) + 1,) * 2), [0, *demands], capacity, fleet=fleet)


def detour(*windows):
    """Customer 2 is 50 from the depot, but only 2 by way of customer 1."""
    return VRP([[0, 1, 50], [1, 0, 1], [50, 1, 0]], [0, 1, 1], 9, windows=windows, labels=["D", "Ann", "Bob"])


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (loads([1, 10**9 + 1], 10**9), "demand 1000000001 of customer 2 exceeds the capacity 1000000000"),
        (loads([6, 6, 9], 10, 2), "total demand 21 needs at least 3"),
        (loads([6, 6, 6], 10, 2), "demands need at least 3"),
        (loads([4, 4, 4, 4, 4], 10, 2), "demands need at least 3"),
        (loads([7, 7, 4, 4, 4], 10, 3), "demands need at least 4"),
        (loads([0], 10, 0), "no vehicles"),
        (loads([1, 1], 10, "3:"), "fleet is too large"),
        (detour((0, 99), (0, 9), (0, 1.9)), "Bob cannot be met: it closes at 1.9"),
        (detour((0, 99), (5, 9), (0, 5)), "no vehicle can arrive before 6"),
        (detour((0, 20), (0, 2), (2, 9)), "too late to be back at the depot by 20"),
        (CARP(3, [(1, 2)], [1], [1], 1, edge_names=["Isle Road"]), "street Isle Road (1, 2) cannot be reached"),
        (CARP(2, [(0, 1)], [1], [2], 1), "demand 2 of street (0, 1)"),
        (CARP(2, [(0, 1)] * 3, [1] * 3, [6] * 3, 10, fleet=2), "fleet is too small"),
        (ESPPCC(np.ones((2, 2)), [0, 0], [0, 2], 1), "no customer fits"),
    ],
)
def test_causes(instance, cause):
    assert cause in explain_infeasibility(instance)


@pytest.mark.parametrize(
    "instance",
    [
        loads([], 1),
        loads([0.1, 0.2], 0.3, 1),
        loads([0.1 + 0.2], 0.3),
        loads([5 / 6, 1 / 6], 1, 1),
        loads([0, 0], 1, 1),
        detour((0, 4), (0, 9), (0, 2)),
        CARP(4, [(0, 1), (2, 3)], [0, 1], [1, 0], 1),
    ],
)
def test_borderline_feasible_instances_have_no_cause(instance):
    assert explain_infeasibility(instance) is None


def solutions(customers):
    for order in permutations(range(1, customers + 1)):
        for cuts in product((False, True), repeat=customers - 1):
            routes = [[order[0]]]
            for customer, cut in zip(order[1:], cuts, strict=True):
                routes += [[]] * cut
                routes[-1] = [*routes[-1], customer]
            if routes == sorted(routes):
                yield routes


def test_a_missed_window_is_never_claimed_wrongly():
    rng = np.random.default_rng(0)
    named = 0
    for _ in range(300):
        ready = rng.integers(0, 6, 4)
        windows = np.column_stack([ready, ready + rng.integers(0, 9, 4)])
        windows[0] = rng.integers(0, 2), rng.integers(8, 20)
        times = {"windows": windows / 10, "service": rng.integers(0, 2, 4) / 10}
        instance = VRP(rng.choice([0, 0.1, 0.2, 0.9], (4, 4)), [0, 1, 1, 1], 3, **times)
        if explain_infeasibility(instance):
            named += 1
            assert not any(check(instance, routes).feasible for routes in solutions(3))
    assert 50 < named < 250


def test_a_small_fleet_is_never_claimed_wrongly():
    rng = np.random.default_rng(0)
    named = 0
    for _ in range(400):
        demands, vehicles = rng.integers(0, 9, 6), int(rng.integers(2, 5))
        if explain_infeasibility(loads(demands / 10, 1, (0, vehicles))):
            named += 1
            packings = np.array(list(product(range(vehicles), repeat=6)))
            heaviest = np.max([(packings == vehicle) @ demands for vehicle in range(vehicles)], axis=0)
            assert heaviest.min() > 10
    assert 50 < named < 350
