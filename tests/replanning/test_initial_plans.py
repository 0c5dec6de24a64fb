"""An old plan is repaired, and its fixed stops are kept: against brute force."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement, permutations, product
from pathlib import Path

import numpy as np
import pytest
from exhaustive_fleets import best_plan, feasible_routes, fleet_optimum
from random_fleets import random_fleet
from towns import mixed_town, optimum

import bnp
from bnp import VRP, Fleet, InputError, Vehicle
from bnp.instances import random_cvrp
from bnp.output.terminal import result_text

DAY = VRP.from_coordinates(
    [(0, 0), (5, 0), (5, 12), (0, 12)], [0, 2, 3, 1], 8, labels=["Depot", "Bakery", "School", "Clinic"]
)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(*rows, header="route,name,fixed"):
    Path("plan.csv").write_text("\n".join([header, *rows, ""]))
    return "plan.csv"


def test_a_new_stop_is_added_to_the_old_routes():
    Path("before.sol").write_text("Route #1: 2 1\nCost 30\n")
    result = bnp.solve(DAY, initial="before.sol")
    assert (result.status, result.objective, result.fixed) == ("optimal", 34, None)
    assert result.notes == ["the initial plan was repaired: Clinic had to be added"]


def test_the_note_names_each_repair():
    old = plan("1,Bakery,van", "1,Mill,van", "1,School,van", "2,School,", header="route,name,vehicle")
    result = bnp.solve(replace(DAY, vehicles=[Vehicle("bike", capacity=4)]), initial=old)
    assert result.objective == 40 and result.notes[0].split(": ", 1)[1].split("; ") == [
        "'Mill' had to go, being no longer in the instance",
        "School came more than once",
        "Clinic had to be added",
        "route 1 carries 5, more than the capacity 4: 1 too much",
        "the fleet has no 'van'",
    ]


def test_the_local_search_starts_from_the_old_routes(monkeypatch):
    from bnp.master.local_search.annealing import Annealing

    starts, run = [], Annealing.run
    monkeypatch.setattr(Annealing, "run", lambda *given: starts.append(list(given[3])) or run(*given))
    bnp.solve(random_cvrp(8, seed=1), initial=[[3, 1, 99], [2, 1]])
    assert starts[0] == [[2, 0], [1]]


@pytest.mark.parametrize("seed", range(20))
def test_no_start_changes_the_optimum(seed):
    rng, stops, town = np.random.default_rng(seed), random_fleet(6, seed), mixed_town(5, seed, "kinds")
    preset = "paper" if seed % 4 == 0 else "fast"
    assert bnp.solve(stops, initial=rng.integers(0, 11, (3, 3)), preset=preset).objective == fleet_optimum(stops)
    old = [[[*town.task_ends[task], task + 1] for task in route] for route in rng.integers(0, 5, (2, 3))]
    assert bnp.solve(town, initial=[*old, [[0, 0, 9]]], preset=preset).objective == pytest.approx(optimum(town))


def beginnings(instance, tasks, rng):
    """One or two, each a vehicle type and its first tasks."""
    order = rng.permutation(tasks).tolist()
    parts = [order[: rng.integers(1, 4)], order[3 : rng.integers(3, 6)]]
    return [(instance.kinds[rng.integers(len(instance.kinds))], part) for part in parts if part]


@pytest.mark.parametrize("seed", range(60))
def test_fixed_customers_give_the_optimum_of_the_plans_that_keep_them(seed):
    instance = random_fleet(6, seed)
    fixed = beginnings(instance, instance.customers, np.random.default_rng(seed))

    def keeps(kind, route):
        return all(kind is own and [*route[: len(part)]] == part for own, part in fixed if set(part) & set(route))

    routes = [[each for each in feasible_routes(instance, kind) if keeps(kind, each[0])] for kind in instance.kinds]
    prizes = instance.prizes
    prizes[[stop for _, part in fixed for stop in part]] = math.inf
    best = best_plan(instance, routes, prizes[instance.num_depots :].tolist())

    rows = [f"{number},{kind.name},{stop},yes" for number, (kind, part) in enumerate(fixed) for stop in part]
    old = plan(*rows, header="route,vehicle,name,fixed")
    result = bnp.solve(instance, initial=old, preset="paper" if seed % 5 == 0 else "fast")
    assert (result.status, result.objective, result.lower_bound) == (
        "infeasible" if best is None else "optimal",
        best,
        best,
    )
    assert result.reason or sum(result.fixed) == len(rows)


def best_with_fixed_streets(town, fixed):
    """Tries every way to deal the other tasks out to routes, with the checker for their costs."""
    done = {task for _, part in fixed for *_, task in part}
    rest = [task for task in range(1, town.num_tasks + 1) if task not in done]
    best = math.inf
    for order, flips in product(permutations(rest), product((1, -1), repeat=len(rest))):
        services = [[*town.task_ends[task - 1, ::flip].tolist(), task] for task, flip in zip(order, flips, strict=True)]
        for homes in combinations_with_replacement(range(len(fixed) + len(rest)), len(rest)):
            routes = [list(part) for _, part in fixed] + [[] for _ in rest]
            for service, home in zip(services, homes, strict=True):
                routes[home].append(service)
            routes = [route for route in routes if route]
            for kinds in product(town.kinds, repeat=len(routes) - len(fixed)):
                verdict = bnp.check(town, routes, None, [kind.name for kind in (*(kind for kind, _ in fixed), *kinds)])
                best = min(best, verdict.cost if verdict.feasible else math.inf)
    return best if best < math.inf else None


@pytest.mark.parametrize("seed", range(45))
def test_fixed_streets_give_the_optimum_of_the_plans_that_keep_them(seed):
    town, rng = mixed_town(4, seed, ["equal", "kinds", "one"][seed % 3]), np.random.default_rng(seed)
    order = rng.permutation(4).tolist()
    parts = [[order[:2]], [order[:1], order[1:2]], [order[:2], order[2:]], [order[:3]]][rng.integers(4)]
    ways = [
        ends if town.task_cost[task, 1] == math.inf else ends[:: rng.choice([1, -1])]
        for task, ends in enumerate(town.task_ends.tolist())
    ]
    fixed = [(town.kinds[rng.integers(len(town.kinds))], [[*ways[task], task + 1] for task in part]) for part in parts]
    routes, vehicles = [part for _, part in fixed], [kind.name for kind, _ in fixed]
    old = bnp.Result(town.name, "carp", "optimal", routes=routes, route_vehicles=vehicles, fixed=[*map(len, routes)])
    bnp.export(town, old, "plan.csv")

    result, best = bnp.solve(town, initial="plan.csv"), best_with_fixed_streets(town, fixed)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", pytest.approx(best))
    assert result.lower_bound == result.objective


def test_a_route_under_way_keeps_its_number_and_its_marks():
    result = bnp.solve(DAY, initial=plan("2,Bakery,yes", "2,Gone,yes", "1,School,x", "1,Clinic,"), export="new.csv")
    assert (result.named_routes, result.fixed, result.objective) == ([["School", "Clinic"], ["Bakery"]], [1, 1], 40)
    assert "about the plans that keep the 2 fixed stops" in result.notes[0] and "no road" not in str(result.notes)
    assert "costs less)\n            among the plans that keep the fixed stops\n" in result_text(result, DAY)
    assert bnp.read_solution("new.csv", DAY).fixed == [[0], [0]]


def test_fixed_stops_hold_after_a_checkpoint_and_bind_it():
    instance, old = random_cvrp(12, seed=3), plan("1,5,yes", "1,2,yes")
    whole = bnp.solve(instance, initial=old)
    bnp.solve(instance, initial=old, checkpoint="search.bnp", root_only=True, preset="paper")
    assert bnp.solve(instance, initial=old, checkpoint="search.bnp", preset="paper").objective == whole.objective
    with pytest.raises(InputError):
        bnp.solve(instance, checkpoint="search.bnp", preset="paper")


@pytest.mark.parametrize(
    ("changes", "rows", "reason"),
    [
        ({"capacity": 4}, ["1,Bakery,yes", "1,School,yes"], "cannot be kept: route 1 carries 5, more than the"),
        ({"fleet": Fleet(0, 1)}, ["1,Bakery,yes", "2,School,yes"], "cannot be kept: the number of routes is 2"),
        (
            {"windows": [(0, 99), (0, 5), (0, 99), (0, 99)], "fleet": 1},
            ["1,Clinic,yes"],
            "no plan begins with the fixed stops",
        ),
    ],
)
def test_fixed_stops_that_cannot_be_kept_get_a_reason(changes, rows, reason):
    result = bnp.solve(replace(DAY, **changes), initial=plan(*rows), advice=True)
    assert result.status == "infeasible" and reason in result.reason and result.advice[0]["change"] == "unfix"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1,Bakery,,", "1,School,yes,"], "plan.csv: only the first stops .* in route 1, Bakery comes before"),
        (["1,Bakery,yes,", "2,Bakery,yes,"], "Bakery is fixed twice"),
        (["1,Bakery,yes,lorry"], "route 1 has fixed stops, but no vehicle type is called 'lorry'"),
    ],
)
def test_marks_that_mean_nothing_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        bnp.solve(replace(DAY, vehicles=[Vehicle("van")]), initial=plan(*rows, header="route,name,fixed,vehicle"))
