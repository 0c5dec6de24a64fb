"""The advice for a day without a plan, against brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from exhaustive_fleets import fleet_optimum
from random_fleets import random_fleet
from towns import mixed_town, optimum

import bnp
from bnp import CARP, VRP, Fleet, Vehicle
from bnp.instances import random_vrptw
from bnp.instances.model.clock import Clock
from bnp.replanning.advice import advised
from bnp.replanning.relaxations import relaxations

# On a road: Near at 10 km, Mid at 20 and Far at 30. A kilometre takes a minute.
ALONG = np.array([0, 10, 20, 30])
ROAD = VRP(abs(ALONG[:, None] - ALONG), [0, 2, 3, 4.5], labels=["Yard", "Near", "Mid", "Far"], distance_unit="km")


def texts(instance, **options):
    return [entry["text"] for entry in bnp.solve(instance, advice=True, **options).advice]


def test_advice_comes_only_on_request_and_without_a_plan():
    assert bnp.solve(replace(ROAD, capacity=4)).advice == [] == texts(ROAD)


def test_too_little_room():
    assert texts(replace(ROAD, vehicles=[Vehicle("van", count=1, capacity=5)], load_names=["Weight (t)"])) == [
        "leave out 1 stop, such as Far",
        "add 1 of the vehicle 'van'",
        "let each vehicle carry 4.5 t more; 4.4 t would not do",
    ]


def test_too_little_time_or_range():
    shift = replace(ROAD, vehicles=[Vehicle(max_duration=35)], clock=Clock())
    assert texts(shift) == [
        "leave out 2 stops, such as Mid and Far; fewer would not do",
        "let each vehicle work 25 min longer; 24 min would not do",
    ]
    windows = replace(ROAD, windows=[(0, None), (0, None), (0, None), (0, 23.5)], clock=Clock())
    assert texts(windows)[1].endswith("to be up to 7 min late; 6 min would not do")
    assert texts(replace(ROAD, vehicles=[Vehicle(max_distance=58.5)]))[1].startswith("let each route be 1.5 km longer;")
    assert texts(replace(ROAD, fleet=5)) == ["lower the least number of routes by 2; 1 would not do"]


def assert_each_amount_is_the_least(instance, advice, best):
    offered = {(each["change"], each.get("vehicle"), each.get("load")): each for each in advice}
    for relaxation in relaxations(instance):
        entry = offered.get((relaxation.change, relaxation.about.get("vehicle"), relaxation.about.get("load")))
        if entry is None and (relaxation.change, None, None) in offered:
            assert "vehicle" in relaxation.about
        elif entry is None:
            assert best(relaxation.loosened(relaxation.amount(relaxation.most_steps))) is None
        else:
            assert entry["at_least"] == entry["amount"] and best(relaxation.loosened(entry["amount"])) is not None
            assert best(relaxation.loosened(relaxation.amount(round(entry["amount"] / relaxation.step) - 1))) is None


@pytest.fixture
def _unhurried(monkeypatch):
    monkeypatch.setattr("bnp.replanning.advice._LEAST_SECONDS", 1000)


@pytest.mark.usefixtures("_unhurried")
def test_the_advice_for_customers_is_the_least_that_would_do():
    days = [replace(random_fleet(5, seed), fleet=Fleet(0, 1 + seed % 2)) for seed in range(30)]
    days = [day for day in days if fleet_optimum(day) is None]
    assert len(days) >= 10
    for day in days:
        leave_out, *others = bnp.solve(day, advice=True).advice
        free = [replace(kind, fixed_cost=0, distance_cost=0) for kind in day.kinds]
        fewest = fleet_optimum(replace(day, vehicles=free, prize=np.isinf(day.prizes)))
        assert leave_out["amount"] == leave_out["at_least"] == fewest
        prizes = day.prizes
        prizes[leave_out["unserved"]] = 0
        assert fleet_optimum(replace(day, prize=prizes)) is not None
        assert_each_amount_is_the_least(day, others, fleet_optimum)


def without(town, tasks):
    required, junctions = town.required.copy(), np.ones(len(town.junctions), dtype=bool)
    for task in tasks:
        if town.task_edges[task] >= 0:
            required[town.task_edges[task]] = False
        else:
            junctions[task - town.num_tasks] = False
    fields = {"junctions": town.junctions[junctions], "junction_demand": town.junction_demand[junctions]}
    return replace(town, required=required, demand=town.demand * required, **fields)


@pytest.mark.usefixtures("_unhurried")
def test_the_advice_for_streets_claims_only_what_is_true():
    towns = [replace(mixed_town(5, seed, ["equal", "kinds"][seed % 2]), fleet=Fleet(0, 1)) for seed in range(16)]
    towns = [town for town in towns if optimum(town) is None]
    assert len(towns) >= 8
    for town in towns:
        leave_out, *others = bnp.solve(town, advice=True).advice
        assert optimum(without(town, [task - 1 for task in leave_out["unserved"]])) is not None
        assert all(optimum(without(town, few)) is None for few in combinations(range(5), leave_out["at_least"] - 1))
        assert_each_amount_is_the_least(town, others, optimum)


def test_the_loads_alone_can_prove_how_many_stops_must_wait():
    day, solves = VRP(np.ones((7, 7)), [0, 1, 1, 2, 2, 3, 3], 3, fleet=(0, 2)), []

    def without_bounds(instance, **settings):
        solves.append(np.isfinite(instance.prizes).any())
        return replace(bnp.solve(instance, **settings), lower_bound=None)

    leave_out = advised(bnp.solve(day), day, [], bnp.Settings(), without_bounds, 0).advice[0]
    assert (leave_out["unserved"], leave_out["at_least"], sum(solves)) == ([5, 6], 2, 1)


def test_the_heaviest_streets_are_left_out_first():
    star = CARP(5, [(0, 1), (0, 2), (0, 3), (0, 4)], [1] * 4, [2, 5, 2, 4], 5, fleet=1, edge_names="ABCD")
    assert texts(star)[0] == "leave out 2 streets, such as street B (0, 2) and street D (0, 4); fewer would not do"


def test_a_figure_that_is_not_proven_says_so():
    def never_proves(instance, **settings):
        result = bnp.solve(instance, **settings)
        return replace(result, status="time_limit", lower_bound=None)

    day = replace(ROAD, windows=[(0, 99), (25, 25), (25, 25), (40, 40)], fleet=1, clock=Clock())
    late = advised(bnp.solve(day), day, [], bnp.Settings(), never_proves, 0).advice[-1]
    assert (late["at_least"], late["amount"]) == (1, 10)
    assert late["text"].endswith("10 min late; the least that would do is at most that, and more than 0 min")


def test_the_advice_keeps_to_the_time_limit_and_to_ctrl_c():
    day, limits = replace(ROAD, capacity=4), []
    result = bnp.solve(day)

    def interrupted_later(instance, **settings):
        limits.append(settings["time_limit"])
        return bnp.solve(instance) if len(limits) == 1 else replace(result, status="interrupted")

    assert advised(result, day, [], bnp.Settings(time_limit=5), pytest.fail, spent=5).advice[0]["change"] is None
    advice = advised(result, day, [], bnp.Settings(time_limit=50), interrupted_later, spent=45).advice
    assert [entry["change"] for entry in advice] == ["leave_out"] and len(limits) == 2 and max(limits) < 5


@pytest.mark.parametrize(
    ("options", "words"), [({"time_limit": 0}, "--time-limit"), ({"upper_bound": 1}, "--upper-bound")]
)
def test_a_run_that_ends_with_no_plan_says_what_to_try(options, words):
    assert words in texts(random_vrptw(8, seed=1), **options)[0]
