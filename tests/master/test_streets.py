"""Street problems with one-way streets, junctions and kinds of vehicle, against exhaustive search."""

from itertools import pairwise

import pytest
from proofs import PLAIN_TREE
from towns import mixed_town, optimum

import bnp

SETTINGS = {
    "default": {},
    "dense tree": {"carp_network": "dense", **PLAIN_TREE},
    "sparse tree": {"carp_network": "sparse", **PLAIN_TREE},
    "sparse cuts": {"carp_network": "sparse", "heuristics": False, "enumeration": 0, "relaxation": "ng:3"},
}


def proven(instance, **options):
    result, best = bnp.solve(instance, node_limit=400, **options), optimum(instance)
    if best is None:
        assert result.status == "infeasible", instance.name
        return result
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-7)), instance.name
    bounds = [result.lp_bound, result.root_bound, *(lower for _, lower, _ in result.history)]
    assert all(bound <= best + 1e-6 for bound in bounds if bound is not None), instance.name
    two_way = instance.edges if instance.oneway is None else instance.edges[~instance.oneway]
    allowed = {*map(tuple, instance.edges.tolist()), *map(tuple, two_way[:, ::-1].tolist())}
    assert {step for walk in result.walks for step in pairwise(walk)} <= allowed, instance.name
    return result


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("fleet", ["equal", "kinds"])
def test_small_towns(fleet, settings):
    statuses = [proven(mixed_town(7, seed, fleet), **SETTINGS[settings]).status for seed in range(14)]
    assert statuses.count("optimal") >= 7


def test_one_vehicle_needs_no_labeling():
    results = [proven(mixed_town(8, seed, "one"), heuristics=seed % 2 == 0) for seed in range(40)]
    labels = [result.stats["labels"] for result in results if result.status == "optimal"]
    assert len(labels) > 10 and not any(labels)
