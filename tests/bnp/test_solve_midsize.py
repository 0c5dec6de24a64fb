"""The solver at 15 to 40 tasks, where trees, cuts and elimination meet, against a list of all routes.

``BNP_SEEDS=100:200`` runs other seeds.
"""

import os
from dataclasses import fields

import numpy as np
import pytest
import towns
from exhaustive_fleets import fleet_optimum
from listed_routes import listed_optimum
from midsize import FAMILIES, midsize
from proofs import PLAIN_TREE, assert_valid
from random_fleets import random_fleet

import bnp

SEEDS = range(*map(int, os.environ.get("BNP_SEEDS", "1:7").split(":")))
SWITCHES = [item.name for item in fields(bnp.Settings) if isinstance(item.default, bool) and item.name != "root_only"]
CHOICES = {
    "relaxation": ["cycle:2", "loop:2", "ng:2", "elementary"],
    "direction": ["forward"],
    "carp_network": ["sparse", "dense"],
    "cuts": ["none", "capacity", "rank-1", "1-path,2-path,capacity,odd,subset-row"],
    "elimination": ["none", "walker"],
    "enumeration": [0, 0, 300],
    "mip_routes": [0, 20],
    "strong_branching": [0, 4],
    "columns_per_round": [5],
    "pricing_effort": [5_000],
}


def set_ups(family, seed, best):
    """The last one is told a value just above the optimum, so that reductions have the least room for an error."""
    rng = np.random.default_rng([FAMILIES.index(family), seed])
    varied = {name: values[rng.integers(len(values))] for name, values in CHOICES.items() if rng.random() < 0.5}
    varied |= {name: bool(rng.integers(2)) for name in SWITCHES if rng.random() < 0.4}
    yield from ({}, {"preset": "paper"}, {"heuristics": False}, PLAIN_TREE)
    yield varied | {"heuristics": False, "upper_bound": best and best + 1}


def checked(instance, best, options):
    """A tree that outgrows its limit must still have true bounds."""
    result, case = bnp.solve(instance, node_limit=60, **options), f"{instance.name} with {options}"
    assert result.status in ("node_limit", "infeasible" if best is None else "optimal"), case
    if result.status == "optimal":
        assert result.objective == pytest.approx(best, rel=1e-7), case
    if best is None:
        assert result.objective is None, case
    else:
        assert_valid(instance, result, best)
    return result


@pytest.mark.parametrize("family", FAMILIES)
def test_every_claim_is_true(family):
    results = []
    for seed in SEEDS:
        instance = midsize(family, seed)
        best = listed_optimum(instance)
        results += [checked(instance, best, options) for options in set_ups(family, seed, best)]
    proofs = [result for result in results if result.status == "optimal"]
    assert len(proofs) > 0.6 * len(results)
    assert sum(result.nodes > 1 for result in proofs) > 0.15 * len(results)


def test_the_list_agrees_with_exhaustive_search():
    for seed in range(40):
        fleet, town = random_fleet(5, seed), towns.mixed_town(5, seed, "kinds")
        assert listed_optimum(fleet) == pytest.approx(fleet_optimum(fleet)), fleet.name
        assert listed_optimum(town) == pytest.approx(towns.optimum(town)), town.name
