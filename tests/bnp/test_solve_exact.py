"""The solver against exhaustive search, under each preset and with settings mixed at random."""

from dataclasses import fields, replace

import numpy as np
import pytest
from proofs import PLAIN_TREE, assert_valid, optimum, proven
from random_instances import PROBLEMS, WITH_GAP, awkward, knotty

import bnp
from bnp import Settings

ALL_CUTS = "1-path,2-path,capacity,odd,rank-1"
SWITCHES = [item.name for item in fields(Settings) if isinstance(item.default, bool) and item.name != "root_only"]
CHOICES = {
    "relaxation": ["none", "cycle:2", "cycle:3", "loop:2", "loop:4", "ng:2", "elementary"],
    "direction": ["forward"],
    "threads": [2],
    "searcher": ["pyvrp"],
    "carp_network": ["sparse", "dense"],
    "cuts": ["none", "1-path", "2-path", "capacity", "odd", "subset-row", ALL_CUTS],
    "elimination": ["none", "walker"],
    "elimination_relaxation": ["none", "cycle:2"],
    "enumeration": [0, 30, 10_000],
    "mip_routes": [0],
    "strong_branching": [0, 4],
    "columns_per_round": [1],
    "pricing_effort": [1, 5_000],
}


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_awkward_instances(problem, preset):
    statuses = {proven(awkward(problem, 1 + seed % 9, seed), preset=preset).status for seed in range(45)}
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_instances_whose_lp_leaves_a_gap(preset):
    for instance in WITH_GAP:
        result = proven(instance, preset=preset)
        assert result.lp_bound < result.objective


@pytest.mark.parametrize("seed", range(36))
def test_random_settings(seed):
    rng = np.random.default_rng(seed)
    options = {name: values[rng.integers(len(values))] for name, values in CHOICES.items() if rng.random() < 0.4}
    options |= {name: bool(rng.integers(2)) for name in SWITCHES if rng.random() < 0.3}
    instance = (knotty if seed % 4 else awkward)(PROBLEMS[seed % 3], 8, seed)
    proven(instance, preset=["fast", "paper"][seed % 2], **options)


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_size_of_fleet(problem, preset):
    free = knotty(problem, 6, 1)
    fleets = [*range(1, 8), ":2", ":3", "4:", "3:5"]
    statuses = [proven(replace(free, fleet=fleet), preset=preset).status for fleet in fleets]
    assert (statuses[0], statuses[5], statuses[6]) == ("infeasible", "optimal", "infeasible")


@pytest.mark.parametrize("options", [{}, {"preset": "paper"}, {"heuristics": False}, PLAIN_TREE], ids=str)
def test_upper_bound_at_the_optimum_finds_it_and_just_below_is_a_cutoff(options):
    for instance in WITH_GAP[::2]:
        best = optimum(instance)
        proven(instance, upper_bound=best, **options)
        below = bnp.solve(instance, upper_bound=best - 0.01, **options)
        assert (below.status, below.objective) == ("cutoff", None)
        assert_valid(instance, below, best)


def test_a_tree_keeps_the_nodes_that_are_far_above_its_root():
    proven(awkward("cvrp", 10, 14), preset="paper", cuts="none", relaxation="loop:2", heuristics=False)


def test_the_mip_keeps_a_solution_at_the_upper_bound_when_costs_have_an_irrational_unit():
    instance = awkward("carp", 10, 116)
    proven(instance, cuts="none", heuristics=False, upper_bound=optimum(instance))


def test_farkas_pricing_after_the_primal_simplex():
    options = {"heuristics": False, "columns_per_round": 5}
    proven(awkward("cvrp", 8, 177), direction="forward", column_cleanup=False, **options)
    proven(awkward("cvrp", 6, 270), preset="paper", cuts="none", relaxation="loop:2", strong_branching=30, **options)


def test_the_root_bound_holds_for_the_solutions_that_elimination_removed():
    instance = awkward("vrptw", 12, 1073)
    options = {"enumeration": 0, "heuristics": False, "columns_per_round": 1, "symmetry": False}
    assert_valid(instance, bnp.solve(instance, upper_bound=optimum(instance) - 0.01, **options), optimum(instance))


def test_a_street_free_of_cost_does_not_make_the_tree_endless():
    proven(awkward("carp", 10, 12), preset="paper")
