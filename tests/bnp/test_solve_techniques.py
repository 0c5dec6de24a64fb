"""Each technique is made to act on small instances, is seen to act, and leaves the optimum as it is."""

from dataclasses import replace

import pytest
from proofs import PLAIN_TREE, optimum, proven
from random_instances import PROBLEMS, WITH_GAP, awkward, knotty

import bnp
from bnp.instances import random_carp, random_vrptw
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing import Labeling, Priced

ROOT = {"root_only": True, "heuristics": False, "elimination": "none", "enumeration": 0}


def with_gap(problem):
    return [instance for instance in WITH_GAP if instance.problem == problem]


def total(results, count):
    return sum(result.stats.get(count, 0) for result in results)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_enumeration_then_a_mip(problem):
    results = [proven(each, cuts="none", upper_bound=optimum(each), heuristics=False) for each in with_gap(problem)]
    assert total(results, "enumerated") and total(results, "mips")


@pytest.mark.parametrize(("problem", "network"), [*((each, "auto") for each in PROBLEMS), ("carp", "sparse")])
def test_enumeration_then_a_tree_over_the_pool(problem, network):
    options = {"cuts": "none", "heuristics": False, "mip_routes": 0, "carp_network": network}
    results = [proven(each, upper_bound=optimum(each) * 1.1, **options) for each in with_gap(problem)]
    assert any(result.stats.get("enumerated") and result.nodes > 1 for result in results)
    assert not total(results, "mips")


@pytest.mark.parametrize("method", ["walker", "bidirectional"])
@pytest.mark.parametrize(("problem", "network"), [*((each, "auto") for each in PROBLEMS), ("carp", "sparse")])
def test_elimination_removes_arcs_but_not_the_optimum(problem, network, method):
    options = {"heuristics": False, "elimination": method, "carp_network": network}
    instances = [awkward("carp", 7, 0)] if network == "sparse" else with_gap(problem)
    results = [proven(each, preset="paper", upper_bound=optimum(each), **options) for each in instances]
    assert total(results, "arcs_left") < total(results, "arcs")


@pytest.mark.parametrize("cuts", ["subset-row", "rank-1"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_rank1_cuts_raise_the_root_bound(problem, cuts):
    rises = []
    for instance in with_gap(problem):
        root = bnp.solve(instance, cuts=cuts, relaxation="elementary", **ROOT)
        assert root.lower_bound <= optimum(instance) + 1e-6
        rises.append(root.root_bound - root.lp_bound)
    assert max(rises) > 0.01


@pytest.mark.parametrize(("problem", "cuts"), [("cvrp", "1-path"), ("vrptw", "2-path"), ("cvrp", "capacity")])
def test_cuts_on_arcs_raise_the_root_bound(problem, cuts):
    roots = [bnp.solve(knotty(problem, 10, seed), cuts=cuts, relaxation="none", **ROOT) for seed in range(6)]
    assert max(root.root_bound - root.lp_bound for root in roots) > 0.01


@pytest.mark.parametrize("instance", WITH_GAP[1::3], ids=lambda instance: instance.problem)
def test_cuts_that_slow_pricing_are_taken_back(instance):
    class SlowedByPenalties:
        exact, supports = True, Labeling.supports

        def price(self, problem):
            return Priced(stop="effort_limit") if problem.penalties else Labeling().price(problem)

    options = {"cuts": "rank-1", "heuristics": False, "elimination": "none", "strong_branching": 0}
    assert proven(instance, pricer=SlowedByPenalties(), **options).stats["rollbacks"]


def test_memories_grow_unless_the_relaxation_is_named():
    instance = random_carp(12, 16, 0, capacity=60)
    fixed, grown = (bnp.solve(instance, relaxation=name, cuts="none", **ROOT) for name in ("ng:8", None))
    assert fixed.root_bound == pytest.approx(grown.lp_bound, abs=1e-3)
    assert fixed.root_bound + 1 < grown.root_bound
    assert grown.root_bound <= bnp.solve(instance, relaxation="elementary", cuts="none", **ROOT).root_bound + 1e-3


def test_a_capacity_that_is_ignored_at_first_is_heeded_once_it_binds():
    heeded = set()
    for seed in range(12):
        rounds = []
        proven(random_vrptw(9, seed, capacity=24), on_round=rounds.append)
        heeded.add(tuple(dict.fromkeys(done.problem.relaxation.resources for done in rounds)))
    assert (1, None) in heeded


def test_diving_finds_a_solution_at_the_root():
    options = {"root_only": True, "cuts": "none", "local_search": False, "restricted_mip": False, "enumeration": 0}
    assert bnp.solve(WITH_GAP[3], diving=False, **options).objective is None
    assert bnp.solve(WITH_GAP[3], diving=True, **options).objective >= optimum(WITH_GAP[3]) - 1e-6


class Watched:
    """A built-in formulation that notes what its rules branch on, and the follower decisions that hold there."""

    def __init__(self, instance, network="auto", first=0):
        built_in = formulate(instance, Choices(carp_network=network))
        self.rules, self.routing = list(built_in.master.branching), built_in.routing
        self.rules.insert(0, self.rules.pop(first))
        self.master = replace(built_in.master, branching=[self])
        self.levels, self.decisions = set(), []

    def candidates(self, point, most):
        self.decisions += [point.restriction] if point.restriction else []
        for rule in self.rules:
            if found := rule.candidates(point, most):
                key = found[0].key
                self.levels.add(key if isinstance(key, str) else key[0])
                return found
        return []


@pytest.mark.parametrize(
    ("problem", "network", "levels"),
    [
        ("cvrp", "auto", {"vehicles", "pair", "arc"}),
        ("vrptw", "auto", {"vehicles", "arc"}),
        ("carp", "dense", {"vehicles", "degree", "edge", "pair"}),
        ("carp", "sparse", {"degree", "edge", "follower"}),
    ],
)
def test_every_level_of_branching(problem, network, levels):
    """Even degrees seldom leave an edge's flow fractional, so every other time the last rule but one goes first."""
    reached = set()
    for seed in range(60):
        instance = knotty(problem, 8, seed)
        watched = Watched(instance, network, first=-2 * (seed % 2))
        proven(instance, formulation=watched, relaxation="loop:2", **PLAIN_TREE)
        reached |= watched.levels
        if reached >= levels:
            break
    assert reached >= levels


@pytest.mark.parametrize("relaxation", ["loop:2", "loop:3", None])
def test_followers_and_non_followers_chain_and_overlap(relaxation):
    overlap = long_chain = False
    for seed in range(40):
        instance = knotty("carp", 7, seed)
        watched = Watched(instance, "sparse", first=-1)
        proven(instance, formulation=watched, relaxation=relaxation, **PLAIN_TREE)
        for decided in watched.decisions:
            chained = {task for chain in decided.chains for task in chain}
            overlap |= any(chained & set(pair) for pair in decided.apart)
            long_chain |= any(len(chain) > 2 for chain in decided.chains)
        if seed >= 7 and overlap and long_chain:
            break
    assert overlap
    assert long_chain


def test_follower_decisions_hold_for_enumerated_routes():
    for seed in range(4):
        instance = knotty("carp", 7, seed)
        watched = Watched(instance, "sparse", first=-1)
        options = {"cuts": "none", "heuristics": False, "mip_routes": 0, "node_limit": 500}
        proven(instance, formulation=watched, upper_bound=1.2 * optimum(instance), **options)
