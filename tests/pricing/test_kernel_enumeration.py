"""The routes that enumeration lists, against all paths."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from random_networks import FAMILIES, cheapest, enumerated, penalised, town

from bnp.pricing import Labeling, Relaxation, all_paths, path_cost


@pytest.mark.parametrize(
    "family", ["three resources", "parallel arcs", "mirror", "wrong mirror", "duration in a mirror", "fine duration"]
)
def test_each_set_of_tasks_keeps_its_cheapest_routes_with_each_signature(family):
    for seed, gap, signed in product(range(4), (4.01, 99), (0, 1)):
        problem, costs = enumerated(family, "elementary", seed)
        network, threshold = problem.network, min(costs.values(), default=0) + gap
        signatures = np.random.default_rng(seed).integers(0, 1 + signed, network.num_arcs)
        below = [path for path, cost in costs.items() if cost < threshold]
        expected = cheapest(network, below, problem.costs, signatures)
        for relaxation in (Relaxation(), Relaxation(3, resources=1), Relaxation(elementary=True)):
            asked = replace(problem, relaxation=relaxation, threshold=threshold)
            routes, _ = Labeling().cheapest_routes(asked, problem.costs, signatures, 10**5)
            assert cheapest(network, routes.paths, problem.costs, signatures) == expected
            assert len(routes.paths) == sum(len(each) for _, each in expected.values())
            assert routes.costs == pytest.approx([costs[path] for path in routes.paths])


def test_deadheading_cycles_are_left_out():
    for seed in range(8):
        problem = FAMILIES["streets"](np.random.default_rng(seed))
        problem = replace(problem, relaxation=Relaxation(elementary=True), threshold=99)
        network, signatures = problem.network, np.zeros(problem.network.num_arcs, dtype=np.int64)
        routes, _ = Labeling().cheapest_routes(problem, problem.costs, signatures, 10**5)
        found = cheapest(network, routes.paths, problem.costs, signatures)
        assert found == cheapest(network, all_paths(problem), problem.costs, signatures)


def test_penalties_are_paid_across_the_join_and_too_many_routes_stop_the_listing():
    rng = np.random.default_rng(0)
    problem = penalised(rng, town(rng, 8, loads=1, stops=5), 8, limited=True, most=300)
    problem = replace(problem, relaxation=Relaxation(elementary=True), threshold=300)
    costs = {path: cost for path in all_paths(problem) if (cost := path_cost(problem, path)) < 300}
    listing = Labeling().within(problem)
    assert len(costs) > 15
    assert dict(zip(listing.paths, listing.costs, strict=True)) == pytest.approx(costs)
    assert Labeling().within(problem, most=len(costs) - 1).stop == "effort_limit"
