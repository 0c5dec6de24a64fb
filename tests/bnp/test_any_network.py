"""Branching is complete for any network: chains, parallel arcs, several tasks on an arc, and none at all."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from any_networks import SHAPES, Given, optimum, packing, random_master

import bnp
from bnp.engine import methods
from bnp.engine.branching import complete
from bnp.pricing import PlainLabeling

BARE = {"heuristics": False, "enumeration": 0, "cuts": "none"}
SETUPS = {
    "fast": {},
    "bare": BARE,
    "listed": {"heuristics": False, "mip_routes": 0, "cuts": "none"},
    "paper": {"preset": "paper", "heuristics": False},
}


@cache
def case(shape, seed):
    master = random_master(shape, seed)
    return master, optimum(master)


def proven(shape, seed, **options):
    master, best = case(shape, seed)
    if options.get("mip_routes") == 0 and best is not None:  # a list needs a gap
        options["upper_bound"] = best + 4
    result = bnp.solve(master, formulation=Given, node_limit=5000, **options)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best), (shape, seed)
    assert all(lower <= best for _, lower, _ in result.history if lower is not None and best is not None)
    return Counter({name: count for name, count in result.stats.items() if isinstance(count, int)})


@pytest.mark.parametrize("setup", SETUPS)
def test_the_optimum_is_that_of_all_paths(setup):
    counts = sum((proven(shape, seed, **SETUPS[setup]) for shape in SHAPES for seed in range(8)), Counter())
    assert setup == "fast" or counts["prefix_branchings"] + counts["threshold_branchings"]  # dives close most
    assert setup != "bare" or counts["pair_branchings"]


@pytest.mark.parametrize("setup", ["bare", "listed", "paper"])
@pytest.mark.parametrize("first", ["pair", "threshold", "prefix"])
def test_the_last_resorts_need_no_other_rule(first, setup, monkeypatch):
    monkeypatch.setattr(methods, "_rules", lambda context: [])
    for earlier in ["pair", "threshold"][: ["pair", "threshold", "prefix"].index(first)]:
        monkeypatch.setattr(complete, f"_{earlier}s", lambda *given: [])
    counts = sum((proven(shape, seed, **SETUPS[setup]) for shape in SHAPES for seed in range(2)), Counter())
    assert counts[f"{first}_branchings"] >= 3
    assert setup != "listed" or counts["closed_by_listed"] >= 3


def test_a_users_pricer_meets_the_same_optimum():
    counts = sum(
        (proven(shape, seed, pricer=PlainLabeling(), **BARE) for shape in SHAPES[:3] for seed in range(6)), Counter()
    )
    assert counts["pair_branchings"] and counts["threshold_branchings"]


@pytest.mark.parametrize("shape", SHAPES[:3])
def test_the_decisions_outlast_a_checkpoint(shape, tmp_path, monkeypatch):
    monkeypatch.setattr(methods, "_rules", lambda context: [])
    parts = 0
    for seed in range(30):
        (master, best), options = case(shape, seed), {"checkpoint": tmp_path / str(seed), "node_limit": 1, **BARE}
        while (result := bnp.solve(master, formulation=Given, **options)).status == "node_limit":
            parts += 1
            assert result.lower_bound <= best and parts < 500
        assert (result.status, result.objective) == ("optimal", best)
        if parts >= 4:
            break
    assert parts >= 4


def test_a_node_that_cannot_be_split_stays_open(monkeypatch):
    monkeypatch.setattr(methods, "_rules", lambda context: [])
    for rule in "_pairs", "_thresholds", "_prefixes":
        monkeypatch.setattr(complete, rule, lambda *given: [])
    notes = []
    for master, best in (case("tasks", seed) for seed in range(8)):
        result = bnp.solve(master, formulation=Given, upper_bound=best + 1, **BARE)
        assert result.lower_bound <= best and (result.status == "node_limit" or result.objective == best)
        notes += result.notes
    assert any("neither closed nor split" in note for note in notes)


@pytest.mark.parametrize(("tasks", "count", "seed", "bins"), [(True, 120, 1, 49), (False, 12, 8, 5)])
def test_whole_flows_on_a_chain_are_no_packing(tasks, count, seed, bins):
    sizes = np.sort(np.random.default_rng(seed).integers(20, 101, count))[::-1]
    result = bnp.solve(packing(sizes, 150, tasks=tasks), formulation=Given)
    assert (result.status, result.objective) == ("optimal", bins)
    assert all(sizes[[arc // 2 for arc in path if arc % 2 == 0]].sum() <= 150 for path in result.routes)
