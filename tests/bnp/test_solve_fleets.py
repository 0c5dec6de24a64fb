"""Fleets: the solver against exhaustive search and against PyVRP, and cases that can be checked on paper."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from exhaustive_fleets import fleet_optimum
from proofs import PLAIN_TREE
from random_fleets import in_other_units, random_fleet

import bnp
from bnp import VRP, Vehicle

SETTINGS = {
    "fast": {},
    "paper": {"preset": "paper"},
    "plain tree": PLAIN_TREE | {"relaxation": "cycle:2"},
    "cuts and branching": {"heuristics": False, "enumeration": 0},
    "enumeration": {"heuristics": False, "mip_routes": 0},
    "another's pricer": {"pricer": "plain"},
}
LINE = abs(np.arange(4)[:, None] - np.arange(4)) * 10  # the depot and three customers, 10 apart

optimum = cache(fleet_optimum)


def proven(instance, best, **options):
    result = bnp.solve(instance, node_limit=1_000, **options)
    if best is None:
        assert result.status == "infeasible", instance.name
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best)), instance.name
        bounds = [result.lp_bound, result.root_bound, *(lower for _, lower, _ in result.history)]
        assert all(bound <= best + 1e-5 for bound in bounds if bound is not None), instance.name
    return result


@pytest.mark.parametrize("place", range(len(SETTINGS)), ids=list(SETTINGS))
def test_random_combinations_of_all_features(place):
    statuses = set()
    for seed in range(20 * place, 20 * place + 20):
        instance = random_fleet(5 + seed % 3, seed)
        statuses.add(proven(instance, optimum(instance), **list(SETTINGS.values())[place]).status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("factor", [0.1, math.pi, 1e6])
def test_other_units_scale_the_optimum(factor):
    for instance in (random_fleet(5 + seed % 3, seed) for seed in range(12)):
        best = optimum(instance)
        proven(in_other_units(instance, factor), best and best * factor)


@pytest.mark.parametrize("preset", ["fast", "paper"])
class TestOnPaper:
    def test_leaving_everyone_out_can_be_optimal(self, preset):
        result = proven(VRP(LINE, [0, 1, 1, 1], 5, prize=[0, 19, 19, 19]), 57, preset=preset)
        assert (result.routes, result.unserved) == ([], [1, 2, 3])

    def test_a_customer_that_no_vehicle_can_carry_is_left_out(self, preset):
        result = proven(VRP(LINE, [0, 1, 9, 1], 5, prize=[0, None, 500, None]), 560, preset=preset)
        assert result.unserved == [2]

    def test_a_kind_with_count_0_is_not_used(self, preset):
        kinds = [Vehicle("lorry", count=0, capacity=9), Vehicle("bike", capacity=1)]
        result = proven(VRP(LINE, [0, 1, 1, 1], vehicles=kinds), 120, preset=preset)
        assert result.route_vehicles == ["bike"] * 3
        proven(VRP(LINE, [0, 1, 2, 1], vehicles=kinds), None, preset=preset)

    def test_a_late_departure_alone_makes_the_duration_fit(self, preset):
        windows = np.array([(0, 500), (100, 110), (110, 120), (130, 140)])  # leave at 100, and be back at 160
        instance = VRP(LINE, windows=windows, vehicles=[Vehicle(count=1, max_duration=60)])
        proven(instance, 60, preset=preset)
        windows[1] = 100, 109  # which forces a wait of 1
        proven(replace(instance, windows=windows), None, preset=preset)

    def test_a_zone_that_is_1000_times_dearer_for_one_kind(self, preset):
        in_zone = np.arange(4) == 1
        diesel = Vehicle("diesel", capacity=3, distance=np.where(in_zone[:, None] | in_zone, 1000 * LINE, LINE))
        electric = Vehicle("electric", count=1, capacity=1, fixed_cost=7)
        instance = VRP(LINE, [0, 1, 1, 1], vehicles=[diesel, electric])
        result = proven(instance, 87, preset=preset)
        assert result.routes[result.route_vehicles.index("electric")] == [1]
        proven(replace(instance, vehicles=[diesel]), 20_040, preset=preset)

    def test_the_second_load_alone_splits_a_route(self, preset):
        proven(VRP(LINE, [(0, 0), (1, 5), (1, 3), (1, 3)], [9, 6]), 80, preset=preset)

    def test_an_open_route_and_one_to_another_depot(self, preset):
        proven(VRP(LINE, vehicles=[Vehicle(end=None)]), 30, preset=preset)
        proven(VRP(LINE, num_depots=2, vehicles=[Vehicle(depot=0, end=1)]), 50, preset=preset)

    def test_a_missing_road_forces_a_detour(self, preset):
        roads = np.where(np.eye(4, k=1, dtype=bool) | np.eye(4, k=-1, dtype=bool), LINE, math.inf)
        proven(VRP(roads), None, preset=preset)
        roads[3, 0] = 77
        assert proven(VRP(roads), 107, preset=preset).routes == [[1, 2, 3]]


def test_customers_that_are_left_out_do_not_count_as_vehicles():
    instance = VRP(LINE, [0, 1, 1, 1], 1, prize=[0, 100, 100, 100], fleet=(None, 2))
    assert proven(instance, 160, heuristics=False).unserved == [3]


def test_a_starting_solution_gets_its_kinds():
    kinds = [Vehicle("bike", capacity=1), Vehicle("van", capacity=2, depot=1, fixed_cost=5)]
    instance = VRP(LINE, [0, 0, 1, 1], num_depots=2, vehicles=kinds, prize=[0, 0, None, 9])
    result = proven(instance, 34, initial=[[2, 3]], heuristics=False)
    assert next(cost for _, _, cost in result.history if cost is not None) == 45


def test_kinds_that_differ_in_fixed_cost_and_count_share_their_pricing():
    class Counting:
        exact, supports = True, ("penalties",)
        calls = 0

        def price(self, problem):
            self.calls += 1
            return bnp.pricing.Labeling().price(problem)

    plain, pricer = bnp.instances.random_cvrp(7, seed=1, capacity=15), Counting()
    kinds = [Vehicle("own", count=1), Vehicle("hired", count=1, fixed_cost=30), Vehicle("dear", fixed_cost=90)]
    instance = replace(plain, vehicles=kinds)
    result = proven(instance, optimum(instance), pricer=pricer)
    assert set(result.route_vehicles) == {"own", "hired", "dear"}
    assert 0 < pricer.calls <= result.stats["rounds"]


@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
def test_pyvrp_agrees_with_our_cost_and_finds_nothing_cheaper():
    pyvrp = pytest.importorskip("pyvrp")
    compared = 0
    for instance in (random_fleet(12, seed) for seed in range(32)):
        if instance.fleet != bnp.Fleet() or all(kind.count == 0 for kind in instance.kinds):
            continue  # PyVRP cannot state these
        result = bnp.solve(instance)
        data, places = as_pyvrp(pyvrp, instance)
        theirs = pyvrp.solve(data, pyvrp.stop.MaxIterations(200), display=False)
        if result.status == "infeasible":
            assert not theirs.is_feasible(), instance.name
            continue
        names = result.route_vehicles
        routes = [
            pyvrp.Route(data, [stop - instance.num_depots for stop in route], places[name])
            for route, name in zip(result.routes, names, strict=True)
        ]
        ours = pyvrp.Solution(data, routes)
        assert ours.is_feasible(), instance.name
        assert pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(ours) == result.objective, instance.name
        assert result.status == "optimal" and theirs.cost() >= result.objective, instance.name
        compared += theirs.is_feasible()
    assert compared >= 10


def as_pyvrp(pyvrp, instance):
    """With one more depot, at no distance from anywhere, for open routes to end at. A missing road breaks a limit."""
    depots, far = instance.num_depots, 100_000
    places = [*range(depots), 0, *instance.customers]
    kinds = [kind for kind in instance.kinds if kind.count != 0]

    def window(place):
        return {"tw_early": int(instance.hours[place, 0]), "tw_late": int(min(instance.hours[place, 1], far // 2))}

    def matrix(values, kind):
        barred = [kind.name not in instance.allowed.get(place, [kind.name]) for place in places]
        trips = np.where(barred, far, np.minimum(values[np.ix_(places, places)], far)).astype(int)
        trips[:, depots] = 0
        np.fill_diagonal(trips, 0)
        return trips

    clients = [
        pyvrp.Client(
            location,
            delivery=instance.loads[place].astype(int).tolist(),
            service_duration=int(instance.service[place]),
            prize=int(prize) if (prize := instance.prizes[place]) < math.inf else 0,
            required=bool(prize == math.inf),
            **window(place),
        )
        for location, place in enumerate(instance.customers, depots + 1)
    ]
    homes = [pyvrp.Depot(at, service_duration=int(instance.service[at]), **window(at)) for at in range(depots)]
    types = [
        pyvrp.VehicleType(
            kind.count or instance.num_tasks,
            [int(room) for room in kind.capacity],
            kind.depot,
            depots if kind.end is None else kind.end,
            fixed_cost=int(kind.fixed_cost),
            tw_early=int(kind.ready),
            tw_late=int(min(kind.due, far // 2)),
            shift_duration=int(min(kind.max_duration, far // 2)),
            max_distance=int(min(kind.max_distance, far // 2)),
            unit_distance_cost=int(kind.distance_cost),
            profile=profile,
        )
        for profile, kind in enumerate(kinds)
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in places],
        clients,
        [*homes, pyvrp.Depot(depots)],
        types,
        [matrix(instance.distance_of(kind), kind) for kind in kinds],
        [matrix(instance.duration_of(kind), kind) for kind in kinds],
    )
    return data, {kind.name: place for place, kind in enumerate(kinds)}
