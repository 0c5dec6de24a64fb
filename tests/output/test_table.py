from dataclasses import replace

import numpy as np
import pytest
from plans import block, deliveries

import bnp
from bnp.instances import CARP, VRP, InputError, check, random_carp, random_vrptw
from bnp.output.summary import verdict
from bnp.output.terminal import result_text
from bnp.result import Result


def columns(rows, *headings):
    return [tuple(row[heading] for heading in headings) for row in rows]


def test_the_plans_of_these_tests_are_feasible_at_their_costs():
    for instance, result in (deliveries(), block()):
        found = check(instance, result.routes, result.walks, result.route_vehicles)
        assert found.feasible and found.cost == result.objective


def test_stops_have_clock_times_and_leave_as_late_as_saves_waiting():
    instance, result = deliveries(["A", "B", "C"])
    assert columns(result.table(instance), "route", "order", "name", "arrival", "start", "waiting", "departure") == [
        (1, 0, "North", None, "08:00", None, "08:00"),
        (1, 1, "A", "08:10", "08:10", 0, "08:15"),
        (1, 2, "B", "08:25", "09:00", 35, "09:05"),
        (1, 3, "North", "09:25", None, 0, None),
        (2, 0, "South", None, "07:00", None, "07:00"),
        (2, 1, "C", "07:05", "07:05", 0, "07:10"),
        (None, None, "Far", None, None, None, None),
    ]


def test_stops_have_their_vehicle_loads_distance_and_the_users_columns():
    instance, result = deliveries()
    rows = result.table(instance)
    assert columns(rows, "vehicle", "stop", "load weight", "load volume", "distance", "prize", "Address") == [
        ("van", "depot", 7, 0.3, 0, None, "Dock 1"),
        ("van", "customer", 4, 0.2, 10, None, "<img src=x>"),
        ("van", "customer", 0, 0, 20, None, "http://example.invalid/"),
        ("van", "depot", 0, 0, 40, None, "Dock 1"),
        ("bike", "depot", 1, 0.5, 0, None, ""),
        ("bike", "customer", 0, 0, 5, None, "007"),
        (None, "left out", None, None, None, 7, "Hill"),
    ]
    assert len({tuple(row) for row in rows}) == 1


def test_a_users_column_never_replaces_one_of_ours():
    instance = VRP([[0, 2], [2, 0]], columns={"route": ["", "old"], "route (input)": ["", "older"]})
    row = Result("one", "cvrp", "optimal", routes=[[1]]).table(instance)[1]
    assert row == {
        **{"route": 1, "order": 1, "name": "1", "stop": "customer", "distance": 2},
        **{"route (input) (input)": "old", "route (input)": "older"},
    }


def test_streets_are_listed_as_driven():
    instance, result = block()
    assert columns(result.table(instance), "order", "name", "serving", "turn", "load", "distance", "surface") == [
        (1, "Low Road", "yes", None, 1, 140, "tar"),
        (2, 'A & "B"', "yes", "left", 3, 255, "cobbles"),
        (3, "2-3", "yes", "left", 6, 395, "tar"),
        (4, "Bin", "yes", None, 10, 395, ""),
        (5, "Back Lane", "no", "left", 10, 505, "mud"),
    ]


def test_turns_are_named_from_the_drivers_seat():
    points = [(0, 0), (0, 1), (0, 2), (1, 2)]
    instance = CARP(4, [(0, 1), (1, 2), (2, 3)], [1, 1, 1], coordinates=points)
    result = Result("hook", "carp", "optimal", routes=[[[0, 1, 1], [1, 2, 2], [2, 3, 3]]])
    turns = [row["turn"] for row in result.table(instance)]
    assert turns == [None, "straight on", "right", "back", "left", "straight on"]


@pytest.mark.parametrize("instance", [random_vrptw(9, seed=1), random_carp(8, 7, seed=1)], ids=["stops", "streets"])
def test_the_table_of_a_solve_adds_up_to_its_cost(instance):
    result = bnp.solve(instance)
    rows = Result.from_dict(result.to_dict()).table(instance)
    assert sum({row["route"]: row["distance"] for row in rows}.values()) == pytest.approx(result.objective)
    assert sum(row["demand"] or 0 for row in rows) == instance.demand.sum()
    timed = [row for row in rows if row.get("start") is not None]
    assert bool(timed) == (instance.problem == "vrptw")
    assert all(row["ready"] <= row["start"] <= row["due"] for row in timed)


@pytest.mark.parametrize(
    ("instance", "cause"),
    [(block()[0], "the instance is a CARP"), (random_vrptw(2), "no customer 3"), ("monday.csv", "not for str")],
)
def test_another_instance_is_refused(instance, cause):
    with pytest.raises(InputError, match=cause):
        deliveries()[1].table(instance)


def test_the_terminal_shows_times_loads_vehicles_and_who_is_left_out():
    instance, result = deliveries(["A", "B, Ltd", "C\x1b[2J\nD"])
    text = result_text(result, instance)
    assert text.startswith(
        'Route 1 (van): A, "B, Ltd"\n'
        "   arrival  start  departure  unload weight  on board  unload volume  on board  distance  stop\n"
        "            08:00      08:00                        7                      0.3         0  North\n"
        "     08:10  08:10      08:15              3         4            0.1       0.2        10  A\n"
    )
    assert "Route 2 (bike): C\N{REPLACEMENT CHARACTER}[2J D\n" in text and "\nleft out    Far\n" in text


def test_the_terminal_lists_plain_numbers_for_an_instance_without_names():
    result = Result("two", "cvrp", "optimal", 3, routes=[[2, 1]])
    assert result_text(result, VRP(np.ones((3, 3)))).startswith("Route 1: 2 1\n\ninstance    two (CVRP)\n")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"status": "optimal"}, "proven to be the best: no plan costs less than its 505."),
        ({}, "time limit. No plan costs less than 500, so a better one could save at most 1%."),
        ({"gap": 1e-7}, "at most 0.01%"),
        ({"lower_bound": 123456.789}, "No plan costs less than 123456.7,"),
        ({"lower_bound": None, "gap": None}, "before it could tell"),
        ({"objective": None}, "before it found a plan. No plan costs less than 500."),
        ({"status": "infeasible", "reason": "too heavy"}, "no plan meets all the rules: too heavy."),
        ({"status": "cutoff"}, "upper bound"),
    ],
)
def test_the_verdict_claims_no_more_than_is_proven(changes, words):
    assert words in verdict(replace(block()[1], **changes))
