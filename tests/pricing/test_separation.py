"""The separation of branch-and-cut against enumeration of all sets."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from bnp.pricing.branch_and_cut.separation import Point, capacity_sets, cover_sets, subtour_sets


def mixture(*weighted_cycles):
    point = Point({}, {0: {}})
    for weight, cycle in weighted_cycles:
        for one, other in pairwise([*cycle, cycle[0]]):
            flow = point.flows.setdefault(one, {}).get(other, 0) + weight
            point.flows[one][other] = point.flows.setdefault(other, {})[one] = flow
            if one:
                point.visits[one] = point.visits.get(one, 0) + weight
    return point


def random_point(seed):
    rng = np.random.default_rng(seed)
    cycles = [rng.permutation(np.arange(1, 8))[: rng.integers(3, 6)].tolist() for _ in range(4)]
    weights = rng.dirichlet(np.ones(4)).tolist()
    return mixture(*((w, [0] * (rng.random() < 0.6) + cycle) for w, cycle in zip(weights, cycles, strict=True)))


def all_sets(point):
    return [set(each) for size in range(1, len(point.visits) + 1) for each in combinations(point.visits, size)]


def crossing(point, inside):
    return [(other, flow) for one in inside for other, flow in point.flows[one].items() if other not in inside]


def assert_worst_is_found(found, violation, point, threshold):
    worst = max(map(violation, all_sets(point)))
    assert [each.violation for each in found[:1]] == ([pytest.approx(worst)] if worst >= threshold else [])
    assert [each.violation for each in found] == pytest.approx([violation(each.customers) for each in found])
    assert all(each.violation >= threshold - 1e-5 for each in found)
    return bool(found)


def test_figure_1_of_jepsen_et_al():
    """The text gives the demands, the set and both sides of its inequality. We lack the picture; these flows fit."""
    point, demand = mixture((2 / 3, [0, 1, 2, 3]), (1 / 3, [0, 4, 5])), [0, 2, 2, 2, 2, 1]
    assert sum(demand[customer] * visits for customer, visits in point.visits.items()) == pytest.approx(5)
    assert subtour_sets(point, 0.01) == []
    assert cover_sets(point, demand, 5, 0.01) == []
    [(violation, customers)] = capacity_sets(point, [each / 5 for each in demand], 0.01)
    assert customers == {1, 2, 3}
    assert 5 * violation == pytest.approx(12 / 3 - 10 / 3)


@pytest.mark.parametrize("threshold", [0.01, 0.4])
def test_subtour_separation_is_exact(threshold):
    violated = 0
    for point in map(random_point, range(40)):

        def violation(inside, point=point):
            return max(point.visits[one] for one in inside) - sum(flow for _, flow in crossing(point, inside)) / 2

        violated += assert_worst_is_found(subtour_sets(point, threshold), violation, point, threshold)
    assert violated


@pytest.mark.parametrize("multistars", [False, True])
def test_capacity_separation_is_exact(multistars):
    shares = [0, 0.1, 0.5, 0.3, 0.0, 0.45, 0.2, 0.25]
    violated = 0
    for point in map(random_point, range(40)):

        def violation(inside, point=point):
            load = sum(shares[one] * point.visits[one] for one in inside)
            return load + sum(flow * (multistars * shares[other] - 0.5) for other, flow in crossing(point, inside))

        violated += assert_worst_is_found(capacity_sets(point, shares, 0.1, 3, multistars), violation, point, 0.1)
    assert violated


def test_cover_separation_is_exact():
    demand = [0, 1, 5, 3, 0, 4, 2, 3]
    violated = 0
    for point in map(random_point, range(40)):

        def violation(inside, point=point):
            return 1 - sum(1 - point.visits[one] for one in inside) if sum(demand[one] for one in inside) > 7 else 0

        violated += assert_worst_is_found(cover_sets(point, demand, 7, 0.05), violation, point, 0.05)
    assert violated
