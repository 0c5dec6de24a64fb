"""Where the master takes long to build, a short local search comes first, so that a limit leaves routes."""

import pytest
from exhaustive_fleets import fleet_optimum
from random_fleets import random_fleet

import bnp
from bnp.master.customers import node_routing
from bnp.pricing.budget import Spent

FLEETS = [random_fleet(7, seed) for seed in range(20)]


@pytest.fixture(autouse=True)
def all_are_slow_to_build(monkeypatch):
    monkeypatch.setattr(node_routing, "_SLOW_TO_BUILD", 0)
    monkeypatch.setattr(node_routing, "_FIRST_EFFORT", 100_000)


def test_a_limit_while_building_leaves_checked_routes_and_no_bound(monkeypatch):
    def too_slow(*given):
        raise Spent

    monkeypatch.setattr(node_routing, "dense_kinds", too_slow)
    solvable = [instance for instance in FLEETS if fleet_optimum(instance) is not None]
    for instance in solvable:
        result = bnp.solve(instance)
        assert (result.status, result.lower_bound) == ("time_limit", None)
        verdict = bnp.check(instance, result.routes, route_vehicles=result.route_vehicles)
        assert verdict.feasible and verdict.cost == result.objective
        assert bnp.solve(instance, upper_bound=fleet_optimum(instance) - 1).objective is None
        assert bnp.solve(instance, local_search=False).objective is None
    assert len(solvable) >= 8


def test_the_optimum_stays():
    for instance in FLEETS:
        assert bnp.solve(instance).objective == pytest.approx(fleet_optimum(instance))
