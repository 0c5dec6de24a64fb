"""An exported plan is read back by its names, whatever a planner or a spreadsheet did to it."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from plans import AWKWARD, block, deliveries
from random_fleets import random_fleet
from towns import mixed_town

import bnp
from bnp import CARP, VRP, InputError, Vehicle
from bnp.cli import main

DAY = """Stop,x,y,Crates,Window,Service
Yard,0,0,,08:00-12:00,
Bakery,5,0,2,08:00-08:30,10
School,5,12,3,,10
Clinic,0,12,4,,10
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text):
    Path("plan.csv").write_text(text, encoding="utf-8")
    return "plan.csv"


def read_back(instance, result, name="plan.csv"):
    bnp.export(instance, result, name)
    return bnp.read_solution(name, instance)


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
@pytest.mark.parametrize(
    "plan",
    [deliveries(names) for names in (AWKWARD, ["007", "7", "a,\nb"], ["Café", "café", "depot"])] + [block()],
    ids=["awkward", "numbers", "alike", "streets"],
)
def test_an_export_reads_back_as_its_result(plan, name):
    solution = read_back(*plan, name)
    assert (solution.routes, solution.route_vehicles, solution.notes) == (plan[1].routes, plan[1].route_vehicles, [])


@pytest.mark.parametrize("seed", range(12))
def test_plans_without_names_and_on_parallel_streets_keep_their_cost(seed):
    for instance in (random_fleet(5, seed), mixed_town(5, seed, "kinds")):
        result = bnp.solve(instance)
        solution = read_back(instance, result)
        verdict = bnp.check(instance, solution.routes, None, solution.route_vehicles)
        assert verdict.feasible == (result.status == "optimal")
        assert not verdict.feasible or verdict.cost == pytest.approx(result.objective)


def test_a_plan_survives_other_programs():
    instance, result = deliveries(["0012", "Café Olé", "=1+1"])
    bnp.export(instance, result, "plan.csv")
    frame = pd.read_csv("plan.csv").replace("0012", 12)
    frame.to_csv("german.csv", sep=";", decimal=",", encoding="cp1252")
    frame.rename(columns=str.title)[["Name", "Vehicle", "Route"]].to_csv("few.txt", sep="\t", encoding="utf-16")
    frame.to_excel("sheet.xlsx", startrow=2, startcol=1, index=False)
    for name in ("german.csv", "few.txt", "sheet.xlsx"):
        solution = bnp.read_solution(name, instance)
        assert (solution.routes, solution.route_names) == (result.routes, ["1", "2"]), name


def test_orders_of_one_name_are_told_apart_by_their_other_cells():
    instance = VRP([[1] * 3] * 3, [0, 6, 7], labels=["Yard", "Hotel", "Hotel (2)"])
    assert bnp.read_solution(written("route,name,demand\n1,Hotel,7\n2,Hotel,6\n"), instance).routes == [[2], [1]]
    assert bnp.read_solution(written("route,name\n1,Hotel (2)\n1,Hotel\n"), instance).routes == [[2, 1]]


def test_a_row_moves_by_its_route_alone_and_most_rows_name_the_vehicle():
    instance, result = deliveries(["A", "B", "C"])
    bnp.export(instance, result, "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    book["Plan"]["A3"], book["Plan"]["A8"] = 2, "Extra"
    book.save("plan.xlsx")
    solution = bnp.read_solution("plan.xlsx", instance)
    assert (solution.routes, solution.route_names) == ([[3], [2, 4], [5]], ["1", "2", "Extra"])
    assert solution.route_vehicles == ["van", "bike", "van"]
    assert solution.notes == ["the rows of route 2 name 'van' and 'bike'; it was given 'bike'"]


def test_the_check_says_what_each_edit_broke(capfd):
    Path("day.csv").write_text(DAY)
    plan = written("route,name\n7,Clinic\n7,Yard\n7,bakery\n7,Clinic\nAnna,Shcool\n,School\n")
    words = ["check", "day.csv", plan, "--capacity", "8", "--speed", "30", "--distance-unit", "km"]
    assert main(words) == 1
    out, err = capfd.readouterr()
    assert out.splitlines()[0].startswith("day: infeasible, cost 50 km")
    assert [line.replace(" Crates", "") for line in out.splitlines() if line.startswith("violation")] == [
        "violation: route 7 carries 10, more than the capacity 8: 2 too much",
        "violation: route 7 reaches Bakery at 09:00, after its due time 08:30: 30 min late",
        "violation: route Anna visits 'Shcool', which is not among the customers; did you mean 'School'?",
        "violation: School is not served",
        "violation: Clinic is served 2 times",
    ]
    assert "the plan gives no route for 'School'" in err and "the depot between the stops of route 7" in err
    assert main([*words, "--json"]) == 1
    facts = json.loads(capfd.readouterr().out)
    assert (facts["cost"], facts["cost_unit"], len(facts["violations"])) == (50, "km", 5)


def test_the_check_names_what_played_no_part(capfd, monkeypatch):
    monkeypatch.setattr(bnp.instances, "read", lambda file: VRP([[0, 1], [1, 0]], not_considered=["Lift"]))
    assert main(["check", "day.csv", written("route,name\n1,1\n")]) == 0
    assert capfd.readouterr().out == "unnamed: feasible, cost 2\nnot considered: Lift\n"


def test_a_street_is_found_by_its_name_and_takes_the_better_direction():
    line = CARP(4, [(1, 0), (1, 2), (3, 2)], [1, 2, 4], edge_names="ABC", vehicles=[Vehicle(end=3)])
    assert bnp.read_solution(written("route,name\n1,A\n1,B\n1,C\n"), line).routes == [[[0, 1, 1], [1, 2, 2], [2, 3, 3]]]
    routes = bnp.read_solution(written("route,name,from,to\n1,A,1,0\n1,D,,\n1,C,,\n"), line).routes
    assert routes == [[[1, 0, 1], "D", [2, 3, 3]]]
    assert bnp.check(line, routes).violations[0] == "route 1 serves 'D', which is not among the streets to serve"
    with pytest.raises(InputError, match="line 2: 3 streets are called 'A'; say which"):
        bnp.read_solution(written("route,name\n1,A\n"), replace(line, edge_names="AAA"))


def test_streets_that_look_alike_are_dealt_out_so_that_none_is_driven_the_wrong_way():
    pair = CARP(2, [(0, 1), (0, 1)], [1, 1], oneway=[False, True], edge_names="AA")
    plan = written("route,name,from,to\n1,A,0,1\n1,A,1,0\n")
    assert bnp.read_solution(plan, pair).routes == [[[0, 1, 2], [1, 0, 1]]]


def test_a_nameless_street_is_found_by_its_ends_when_its_name_became_a_date():
    instance, result = block()
    bnp.export(instance, result, "plan.csv")
    assert (
        bnp.read_solution(written(Path("plan.csv").read_text().replace("2-3", "3 Feb")), instance).routes
        == result.routes
    )


def test_the_users_own_columns_are_not_taken_for_ours():
    instance = VRP([[0, 1], [1, 0]], columns={"fixed": ["", "yes"], "Route": ["", "9"], "name": ["", "x"]})
    solution = read_back(instance, bnp.solve(instance))
    assert (solution.routes, solution.route_names, solution.fixed) == ([[1]], ["1"], [[]])
    with open("plan.csv") as file:
        assert next(csv.reader(file))[-3:] == ["fixed", "Route", "name (input)"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,x\nA,1\n", "needs the columns 'route' and 'name'"),
        ("route,name,fixed\n1,A,maybe\n", "line 2: the column 'fixed' takes yes or no, not 'maybe'"),
        ("route,name,fixed\n,A,yes\n", "line 2: 'A' is fixed, but has no route"),
    ],
)
def test_a_table_that_is_no_plan_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        bnp.read_solution(written(text), deliveries(["A", "B", "C"])[0])
