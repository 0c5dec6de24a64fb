import math
from dataclasses import replace

import numpy as np
import pytest

import bnp
from bnp.instances import Fleet
from bnp.instances.generators import random_carp, random_cvrp
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.master.kinds import Tour
from bnp.master.local_search import StopKind, Stops, annealing, local_search
from bnp.master.local_search.district import District
from bnp.pricing.budget import Budget
from tests.master.random_stops import cost_of, optimum, random_stops


@pytest.mark.parametrize("effort", [1, 20_000, 2_000_000])
@pytest.mark.parametrize("instance", [random_carp(150, 120, 1), random_cvrp(120, 1)], ids=["carp", "cvrp"])
def test_with_a_free_fleet_any_effort_gives_a_solution(instance, effort):
    formulation = formulate(instance, Choices())
    master = formulation.master
    routes = master.local_search.run(effort, 0, [], Budget())
    routing = formulation.routing([master.assemble(tasks) for tasks in routes])
    assert bnp.check(instance, routing.routes, routing.walks).feasible


@pytest.mark.parametrize("seed", range(4))
def test_full_vehicles_on_streets_get_feasible_routes_close_to_the_optimum(seed):
    """Nearly every good change overloads a route here, which then hands a task over."""
    instance = random_carp(10, 14, seed, capacity=20)
    formulation = formulate(instance, Choices())
    master = formulation.master
    routing = formulation.routing([master.assemble(tour) for tour in master.local_search.run(500_000, 0, [], Budget())])
    verdict = bnp.check(instance, routing.routes, routing.walks)
    assert verdict.feasible
    assert verdict.cost <= 1.01 * bnp.solve(instance, local_search=False).objective


def cost_found(stops, effort, start=(), searcher="annealing"):
    tours = local_search(stops, Choices(local_search=searcher)).run(effort, 0, start, Budget())
    if tours is None:
        return math.inf
    assert cost_of(stops, tours) < math.inf
    return cost_of(stops, tours)


def test_any_mix_of_rules_is_kept_and_the_optimum_is_nearly_always_found():
    found, best = np.array([(cost_found(s, 200_000), optimum(s)) for s in map(random_stops, range(150))]).T
    assert np.isfinite(best).sum() > 100
    assert (found >= best).all()
    assert (found > best).sum() <= 2


@pytest.mark.parametrize("seed", range(30))
def test_a_start_may_break_any_rule(seed):
    stops, random = random_stops(seed, tasks=9), np.random.default_rng(seed)
    start = [Tour(random.integers(9, size=size).tolist(), int(random.integers(4))) for size in (7, 0, 3, 3, 1, 1)]
    tours = local_search(stops, Choices()).run(100_000, seed, start, Budget())
    assert cost_of(stops, tours) < math.inf if tours is not None else cost_found(stops, 10_000) == math.inf


def test_leaving_everything_out_is_a_solution():
    stops = replace(random_stops(1), prize=np.zeros(5), fleet=Fleet())
    assert local_search(stops, Choices()).run(10_000, 0, [], Budget()) == []


def test_equal_calls_give_equal_solutions_and_further_calls_never_worse_ones():
    def costs():
        master = formulate(random_cvrp(60, 2), Choices()).master
        solutions = [master.local_search.run(300_000, seed, [], Budget()) for seed in range(12)]
        return [sum(master.costs[list(master.assemble(tour))].sum() for tour in tours) for tours in solutions]

    first = costs()
    assert first == costs() == sorted(first, reverse=True)


def test_pyvrp_is_given_the_rules_too():
    """But for those that it cannot express."""
    pairs = []
    for stops in map(random_stops, range(60)):
        if not any(kind.times and (kind.length is not None or kind.times.last_start < 40) for kind in stops.kinds):
            stops = replace(stops, fleet=Fleet())
            pairs.append((cost_found(stops, 2_000_000, searcher="pyvrp"), optimum(stops)))
    assert sum(found == best for found, best in pairs) > 0.7 * len(pairs) > 20


def test_districts_keep_any_mix_of_rules_and_their_costs_add_up(monkeypatch):
    monkeypatch.setattr(annealing, "_LARGE", 1)
    monkeypatch.setattr(annealing, "_DISTRICT_EFFORT", 500)
    gains = 0
    for stops in (random_stops(seed, tasks=14) for seed in range(80)):
        search = annealing.Annealing(stops.model())
        if first := search.run(1, 0, [], Budget()):
            search._district_share = 100  # nothing else from here on
            later = search.run(30_000, 1, [], Budget())
            assert cost_of(stops, later) <= search._population.members[0].cost + 1e-6 < math.inf
            gains += cost_of(stops, later) < cost_of(stops, first)
    assert gains > 15


def test_a_district_is_a_few_routes_that_lie_together():
    places = np.array([0, 10, 11, 12, 13, 500, 501, 502, 503])
    stops = Stops(np.arange(-1, 8), np.zeros((8, 0)), [StopKind(np.abs(places - places[:, None]) * 1.0)], Fleet(3, 4))
    tours = [Tour(pair, 0) for pair in ([0, 2], [4, 6], [3, 1], [7, 5])]
    for seed in range(6):
        district = District(stops.model(), tours, 4, np.random.default_rng(seed))
        assert district.model.vehicle_types[0].cost[1:, 1:].max() == 3
        assert district.model.fleet == Fleet(1, 2)
        assert sorted(district.merged(district.tours)) == sorted(tours)
