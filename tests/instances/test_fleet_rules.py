"""The rules of a mixed fleet: what the API accepts, what the checker says, and why there may be no solution."""

import json
import random
from dataclasses import replace
from itertools import permutations, product
from math import inf

import numpy as np
import pytest
import vrplib

from bnp.cli import main
from bnp.instances import VRP, InputError, Vehicle, check, explain_infeasibility, read_solution, write_solution

VAN, TRUCK = Vehicle("van", count=2, capacity=2), Vehicle("truck", count=1, capacity=9, fixed_cost=100, distance_cost=2)


def road(*vehicles, demand=(0, 1, 2, 1), **fields):
    """A depot at 0, and customers at 10, 20 and 30 along one road."""
    return VRP.from_coordinates([(x, 0) for x in (0, 10, 20, 30)], demand, vehicles=vehicles, **fields)


def test_the_cost_has_fixed_costs_costs_per_distance_and_lost_prizes():
    instance = road(VAN, TRUCK, prize=[None, None, None, 7.5])
    verdict = check(instance, [[1], [], [2]], route_vehicles=["van", "truck", "truck"])
    assert (verdict.cost, verdict.unserved, verdict.feasible) == (20 + 100 + 2 * 40 + 7.5, [3], True)
    assert check(road(VAN, prize=[0, 1, 2, 3]), []).cost == 6


def test_routes_without_vehicles_get_the_kinds_that_suit_them():
    assert check(road(VAN, TRUCK), [[1], [2], [3]]).cost == (100 + 2 * 20) + 40 + 60
    assert check(road(VAN, TRUCK), [[1], [2, 3]]).cost == 20 + (100 + 2 * 60)


def test_a_route_may_end_at_another_depot_or_at_none():
    instance = road(Vehicle("a", depot=1, end=0), Vehicle("b", end=None), demand=None, num_depots=2)
    assert [check(instance, [[2, 3]], route_vehicles=[name]).cost for name in "ab"] == [10 + 10 + 30, 30]


def test_a_late_departure_makes_a_duration_fit():
    windows = [(0, inf), (0, 50), (0, inf), (100, inf)]  # Leaves at 40, waits from 70 to 100, is back at 130.
    assert check(road(Vehicle(max_duration=90), windows=windows), [[1, 2, 3]]).feasible
    (fault,) = check(road(Vehicle(max_duration=89), windows=windows), [[1, 2, 3]]).violations
    assert fault == "route 1 takes 90, more than the longest duration 89: 1 too long"


@pytest.mark.parametrize(
    ("instance", "violation"),
    [
        (road(Vehicle("van", count=0)), "routes of 'van' is 1, but must be at most 0"),
        (road(Vehicle(max_distance=59.9, distance_cost=0)), "is 60 long, more than the longest distance 59.9"),
        (road(Vehicle(ready=5, due=64)), "reaches the depot at 65, after its due time 64"),
        (road(Vehicle(end=None, due=32), service=1), "ends at 33, after its vehicle's due time 32"),
        (road(Vehicle("a"), Vehicle("b"), allowed={2: "b"}), "visits customer 2, which 'a' may not"),
        (
            road(demand=[(0, 0), (1, 1), (1, 1), (1, 2)], capacity=(3, 3), load_names=["kg", "m3"]),
            "carries 4 m3, more than the capacity 3",
        ),
        (VRP(np.where(np.eye(4, k=1) * [0, 0, 1, 0], inf, 1)), "no road from customer 1 to customer 2"),
    ],
)
def test_each_broken_rule_is_one_sentence(instance, violation):
    (found,) = check(instance, [[1, 2, 3]], route_vehicles=[0]).violations
    assert violation in found


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Vehicle("van", fixed_cost=-1), "vehicle 'van': fixed_cost is -1"),
        (lambda: Vehicle(count=1.5), "whole number"),
        (lambda: Vehicle(ready=9, due=8), "hours end at 8, before they begin at 9"),
        (lambda: Vehicle(depot=-1), "depot must be an index from 0"),
        (lambda: road(VAN, VAN), "2 kinds of vehicle are called 'van'"),
        (lambda: road(Vehicle("van", end=1)), "'van' ends at 1, but the depots are 0 to 0"),
        (lambda: road(Vehicle(capacity=(1, 2))), "needs 1 capacities"),
        (lambda: road(Vehicle(distance=np.ones((3, 3)))), "must have shape"),
        (lambda: road(VAN, allowed={1: ["bike"]}), "customer 1 allows 'bike', but the kinds are"),
        (lambda: road(VAN, allowed={0: ["van"]}), "the customers are 1 to 3"),
        (lambda: road(VAN, num_depots=2), "those of the 2 depots, which are 0"),
        (lambda: road(3), "a number goes in fleet"),
        (lambda: check(road(VAN, TRUCK), [[1]], route_vehicles=["bike"]), "no kind of vehicle is called 'bike'"),
    ],
)
def test_bad_data_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_replace_keeps_a_fleet_and_a_new_capacity_reaches_the_kinds_without_one():
    instance = replace(road(VAN, Vehicle("any"), capacity=5, prize=[0, 1, 2, 3], allowed={1: "van"}), capacity=7)
    assert [kind.capacity for kind in instance.kinds] == [(2,), (7,)] and instance.allowed == {1: ("van",)}


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (
            road(VAN, TRUCK, demand=(0, 1, 3, 1), allowed={2: "van"}),
            "no kind of vehicle can serve customer 2: for 'van'",
        ),
        (road(replace(VAN, count=0)), "no vehicles"),
        (road(VAN, TRUCK, demand=(0, 2, 6, 6)), "total demand 14 exceeds 13, the capacity of all 3 vehicles"),
        (road(VAN, TRUCK, demand=(0, 1, 5, 5)), "where only 'truck' can serve"),
        (road(Vehicle(max_distance=59)), "a route to customer 3 needs 60, over the longest distance 59"),
        (road(Vehicle(max_duration=60), service=1), "needs 61, over the longest duration 60"),
        (road(Vehicle(due=50)), "too late to be back at the depot by 50"),
        (VRP([[0, 1, None], [1, 0, None], [1, 1, 0]], labels="DAB"), "no road leads from the depot to customer B"),
    ],
)
def test_an_infeasible_fleet_names_its_cause(instance, cause):
    assert cause in explain_infeasibility(instance)


def random_fleet(rng):
    depots = rng.randint(1, 2)
    size = depots + 3

    def maybe(**values):
        return {name: value for name, value in values.items() if rng.random() < 0.35}

    def trips():
        return np.reshape(rng.choices([0, 1, 2, 3, 9, inf], k=size * size), (size, size))

    kinds = [
        Vehicle(
            name,
            count=rng.choice([0, 1, 1, 2, None]),
            capacity=rng.choices(range(2, 6), k=2),
            depot=rng.randrange(depots),
            end=rng.choice([None, *range(depots)]),
            **maybe(max_distance=rng.randint(2, 9), max_duration=rng.randint(2, 12), ready=2, due=rng.randint(5, 20)),
        )
        for name in "ab"
    ]
    fields = maybe(
        duration=trips(),
        windows=[(rng.randint(0, 5), rng.randint(5, 20)) for _ in range(size)],
        service=rng.choices(range(3), k=size),
        prize=rng.choices([1, inf], k=size),
        allowed={depots: ["a"], depots + 1: [rng.choice("ab")]},
        fleet=rng.choice([1, 2, ":1"]),
    )
    demand = [(0, 0)] * depots + [rng.choices(range(4), k=2) for _ in range(3)]
    return VRP(trips(), demand, num_depots=depots, vehicles=kinds, **fields)


def has_solution(instance):
    """Tries every order, with each customer left out, put behind the one before, or first on a route of either kind."""
    for order, moves in product(permutations(instance.customers), product(["out", "on", "a", "b"], repeat=3)):
        routes, kinds = [], []
        for customer, move in zip(order, moves, strict=True):
            if move in ("a", "b"):
                routes.append([customer])
                kinds.append(move)
            elif move == "on" and routes:
                routes[-1].append(customer)
            elif instance.prizes[customer] == inf:
                break
        else:
            if routes == sorted(routes) and check(instance, routes, route_vehicles=kinds).feasible:
                return True
    return False


def test_a_cause_is_never_named_for_a_feasible_fleet():
    rng = random.Random(0)
    explained = [one for one in (random_fleet(rng) for _ in range(200)) if explain_infeasibility(one)]
    assert 40 < len(explained) < 180 and not any(map(has_solution, explained))


def test_a_solution_file_has_a_line_for_each_vehicle(tmp_path):
    instance, path = road(VAN, TRUCK), tmp_path / "a.sol"
    write_solution(path, instance, [[2, 3], [1]], 240, route_vehicles=["truck", "van"])
    assert path.read_text() == "Route #1: 1\nRoute #2:\nRoute #3: 2 3\nCost 240\n"
    assert read_solution(path, instance).route_vehicles == ["van", "van", "truck"]
    with pytest.raises(InputError, match="too few of 'truck'"):
        write_solution(path, instance, [[2, 3], [1]], 0, route_vehicles=["truck", "truck"])
    path.write_text("Route #1:\nRoute #2:\nRoute #3:\nRoute #4: 1 2 3\n")
    with pytest.raises(InputError, match="more routes than the 3 vehicles"):
        read_solution(path, instance)


def test_a_solution_that_leaves_everyone_out_is_read_back(tmp_path):
    instance = road(VAN, prize=[0, 1, 2, 3])
    write_solution(tmp_path / "a.sol", instance, [], 6)
    assert (read_solution(tmp_path / "a.sol", instance).routes, check(instance, []).feasible) == ([], True)


def test_other_keys_that_vrplib_writes_are_passed_over(tmp_path):
    keys = {"Route count": 2, "Cost per km": 2, "Cost": 80, "Routes": 2, "Route_time": 3, "Run time (s)": 1, "2opt": 1}
    vrplib.write_solution(tmp_path / "a.sol", [[1], [2, 3]], keys)
    solution = read_solution(tmp_path / "a.sol", road())
    assert (solution.routes, solution.cost) == ([[1], [2, 3]], 80)


@pytest.fixture
def checked(tmp_path, capsys):
    """Runs ``bnp check`` on a customer at the root of 2, and one at 5 with a prize."""

    def run(solution, *options, fleet=""):
        head = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 3 4\n"
        (tmp_path / "a.vrp").write_text(f"{head}{fleet}PRIZE_SECTION\n1 0\n2 0\n3 4\nEOF\n")
        (tmp_path / "a.sol").write_text(solution)
        return main(["check", str(tmp_path / "a.vrp"), str(tmp_path / "a.sol"), *options]), capsys.readouterr().out

    return run


def test_the_command_shows_the_vehicles_and_who_is_left_out(checked):
    fleet = "VEHICLES_FIXED_COST_SECTION\n1 10\n2 20\n"
    status, shown = checked("Route #1:\nRoute #2: 1\nCost 26.83\n", fleet=fleet)
    assert (status, shown.splitlines()[1:]) == (0, ["vehicles: 1 of type 2", "left out: customer 2"])
    _, shown = checked('{"routes": [[1]], "route_vehicles": ["type 1"]}', "--json", fleet=fleet)
    facts = json.loads(shown)
    assert (facts["cost"], facts["unserved"], facts["route_vehicles"]) == (pytest.approx(14 + 8**0.5), [2], ["type 1"])
    assert json.loads(checked('{"routes": [[1]]}', "--json", fleet=fleet)[1]) == facts


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        (12828, "they differ only by a scale of 1,000, as in PyVRP and LKH"),
        (128, "only by a scale of 10, as in PyVRP's rounding 'dimacs'"),
        (12, "that is the cost with --rounding nint"),
        (12900, None),
    ],
)
def test_a_cost_that_differs_only_by_a_convention_is_named(checked, stated, cause):
    status, shown = checked(f"Route #1: 1\nRoute #2: 2\nCost: {stated}\n")
    assert status == 1 and (cause in shown if cause else ";" not in shown)


@pytest.mark.parametrize("wrap", [np.float32, lambda values: [0, *np.float32(values[1:])]], ids=["array", "list"])
def test_three_single_precision_tenths_fit_three_tenths(wrap):
    for instance in (
        road(demand=wrap([0, 0.1, 0.1, 0.1]), capacity=0.3),
        road(Vehicle(capacity=np.float32(0.7)), demand=wrap([0, 0.1, 0.3, 0.3])),
        road(Vehicle(max_duration=60.3), service=wrap([0, 0.1, 0.1, 0.1])),
    ):
        assert check(instance, [[1, 2, 3]]).feasible


@pytest.mark.parametrize("endless", [None, inf, 2**63 - 1])
def test_arrays_may_lack_a_road_and_windows_may_never_close(endless):
    instance = VRP([[0, 1, endless], [1, 0, 2], [3, 2, 0]], windows=[(0, endless)] * 3, labels="DAB")
    assert instance.distance[0, 2] == inf and (instance.windows[:, 1] == inf).all()
    assert replace(instance, name="again").notes == ("there is no road from 'D' to 'B'",)
    assert check(instance, [[1, 2]]).feasible and not check(instance, [[2, 1]]).feasible


def test_an_array_with_an_empty_triangle_is_symmetric():
    assert VRP([[0, None, None], [1, 0, None], [3, 2, 0]]).distance.tolist() == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]
