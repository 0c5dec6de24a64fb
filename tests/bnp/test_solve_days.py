"""Delivery days: the split of the root by fleet, and labeling in the order of the tightest resource."""

from dataclasses import replace

import numpy as np
import pytest
from exhaustive_fleets import fleet_optimum
from listed_routes import listed_optimum
from proofs import PLAIN_TREE, assert_valid
from random_fleets import random_fleet

import bnp
from bnp import VRP, Vehicle
from bnp.instances import random_day
from bnp.instances.catalogue.days import day_files

SETTINGS = [{}, {"heuristics": False}, PLAIN_TREE, {"side_lp": False, "enumeration": 0}, {"dual_box": False}]


def with_fixed_costs(seed):
    instance, rng = random_fleet(5 + seed % 3, seed), np.random.default_rng(seed)
    kinds = [replace(kind, fixed_cost=int(rng.choice([0, 30, 100, 170, 400]))) for kind in instance.kinds]
    return replace(instance, vehicles=kinds)


def with_small_vans(seed):
    """A route holds about three stops. Times are in units of 150 s, for the exhaustive search's sake."""
    day = random_day(7, seed)
    kinds = [
        replace(
            kind,
            capacity=[17 + 3 * index, 300][: len(kind.capacity)],
            fixed_cost=kind.fixed_cost // 150,
            max_duration=kind.max_duration / 150,
        )
        for index, kind in enumerate(day.kinds)
    ]
    times = {"windows": day.windows // 150, "service": day.service // 150}
    return VRP(np.ceil(day.distance / 150), day.loads, vehicles=kinds, name=day.name, **times)


def proven(instance, best, **options):
    result = bnp.solve(instance, node_limit=1_000, **options)
    assert result.status == ("infeasible" if best is None else "optimal"), instance.name
    if best is not None:
        assert result.objective == pytest.approx(best), instance.name
        assert_valid(instance, result, best)
    return result


def main_resources(instance, **options):
    """The greatest value of resource 0 in each network that was priced."""
    limits = set()
    bnp.solve(instance, on_round=lambda each: limits.add(each.problem.network.upper[:, 0].max()), **options)
    return limits


@pytest.mark.parametrize("index", range(len(SETTINGS)))
def test_the_split_by_fleet_keeps_the_optimum(index):
    instances = map(with_fixed_costs, range(14 * index, 14 * index + 14))
    results = [proven(instance, fleet_optimum(instance), **SETTINGS[index]) for instance in instances]
    assert any(result.stats.get("fleet_mixes", 0) > 1 for result in results)


@pytest.mark.parametrize("index", range(len(SETTINGS)))
def test_either_order_of_resources_keeps_the_optimum(index):
    for instance in map(with_small_vans, range(4 * index, 4 * index + 4)):
        best = fleet_optimum(instance)
        for is_on in True, False:
            result = proven(instance, best, tightest_first=is_on, fleet_branching=is_on, **SETTINGS[index])
            assert is_on or "fleet_mixes" not in result.stats


def test_a_fleet_that_carries_the_load_but_is_too_slow_is_closed_by_pricing():
    apart = 10 * (1 - np.eye(5))
    instance = VRP(apart, [0, 1, 1, 1, 1], vehicles=[Vehicle(capacity=4, fixed_cost=100, max_distance=30)])
    nodes = []
    result = proven(instance, 260, on_node=nodes.append)
    assert [(node.parent, node.decision, node.bound) for node in nodes] == [(None, "", 150), (1, "fleet 1", 260)]
    assert result.stats["fleet_mixes"] == 1


def test_a_mix_that_waits_for_the_others_is_taken_up_again(monkeypatch):
    monkeypatch.setattr("bnp.engine.price_and_cut._SLOW_ROUND", 0)
    kinds = [Vehicle("van", capacity=20, fixed_cost=100), Vehicle("car", capacity=12, fixed_cost=55)]
    instances = (replace(bnp.instances.random_cvrp(12, seed, capacity=20), vehicles=kinds) for seed in (2, 7, 8))
    results = [proven(instance, listed_optimum(instance)) for instance in instances]
    assert any(result.stats.get("postponed") for result in results)


def test_the_root_alone_is_not_split():
    result = bnp.solve(with_small_vans(5), root_only=True)
    assert "fleet_mixes" not in result.stats and result.nodes == 1


def test_a_tight_load_orders_labeling_unless_the_pricer_is_anothers():
    day = with_small_vans(3)
    assert max(main_resources(day, heuristics=False)) <= 40
    assert min(main_resources(day, heuristics=False, tightest_first=False)) > 100
    assert min(main_resources(day, heuristics=False, pricer="plain")) > 100


@pytest.mark.parametrize("first", [True, False])
def test_a_checkpoint_keeps_its_fleets_and_its_order_of_resources(first, tmp_path):
    day, options = with_small_vans(5), {"checkpoint": tmp_path / "day.bnp"} | PLAIN_TREE
    assert bnp.solve(day, node_limit=2, tightest_first=first, **options).status == "node_limit"
    assert bnp.solve(day, node_limit=3, tightest_first=not first, **options).status in ("node_limit", "optimal")
    proven(day, fleet_optimum(day), tightest_first=not first, **options)


def test_the_files_of_a_set_hold_the_generators_days(tmp_path, monkeypatch):
    monkeypatch.setenv("BNP_CACHE", str(tmp_path))
    for seed, path in enumerate(day_files("days20"), 1):
        read, made = bnp.read(path), random_day(20, seed)
        for name in "distance", "loads", "hours", "service":
            assert np.array_equal(getattr(read, name), getattr(made, name))
        for one, other in zip(read.kinds, made.kinds, strict=True):
            assert vars(replace(one, name=other.name, count=None)) == vars(other)
