"""What only large or long solves use is made to act on small instances, and leaves the optimum as it is."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from proofs import assert_valid, optimum, proven
from random_instances import PROBLEMS, WITH_GAP, awkward, knotty
from towns import mixed_town
from towns import optimum as town_optimum

import bnp
from bnp.engine import cut_rounds, price_and_cut
from bnp.engine.colgen import column_generation
from bnp.engine.colgen.stabilization import dual_box, proximal_start
from bnp.engine.primal import likely_routes, primal_heuristics
from bnp.instances import random_carp, random_cvrp, random_vrptw
from bnp.master.cuts.search import path_costs
from bnp.master.local_search.annealing import Annealing
from bnp.pricing import Labeling, PlainLabeling
from bnp.pricing.brute_force import path_cost


@pytest.fixture
def starts(monkeypatch):
    """Every root begins with proximal rounds. Gives the bound that each start ended with."""
    bounds, run = [], proximal_start.ProximalStart.run
    monkeypatch.setattr(proximal_start, "_LEAST_TASKS", 0)
    monkeypatch.setattr(proximal_start, "_LEAST_TASKS_WITH_CUTS", 0)
    monkeypatch.setattr(proximal_start, "_FIRST_BOUNDING", 0)

    def noting(start, meanwhile):
        run(start, meanwhile)
        bounds.append(start._context.model.to_user(start._node_bound.value))

    monkeypatch.setattr(proximal_start.ProximalStart, "run", noting)
    return bounds


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_proximal_start_leaves_the_optimum(problem, starts):
    for instance in (make(problem, 8, seed) for make in (awkward, knotty) for seed in range(15)):
        proven(instance)
    assert len(starts) >= 2


def test_a_proximal_start_with_kinds_of_vehicle(starts):
    for instance in (mixed_town(7, seed, "kinds") for seed in range(40)):
        best = town_optimum(instance)
        assert bnp.solve(instance).objective == (best and pytest.approx(best, rel=1e-7)), instance.name
    assert starts


@pytest.mark.parametrize("make", [random_cvrp, random_vrptw])
def test_a_proximal_start_ends_just_below_the_lp_bound(make, starts):
    options = {"cuts": "none", "relaxation": "ng:8", "root_only": True, "enumeration": 0, "elimination": "none"}
    instance = make(50, 1)
    started, plain = bnp.solve(instance, **options), bnp.solve(instance, proximal_start=False, **options)
    assert started.lp_bound == pytest.approx(plain.lp_bound, rel=1e-6)
    (bound,) = starts
    assert 0.98 * plain.lp_bound < bound <= plain.lp_bound + 1e-6


@pytest.mark.parametrize("source", ["cheap", "met"])
def test_lists_of_routes_give_solutions_and_leave_the_optimum(source, monkeypatch):
    monkeypatch.setattr(likely_routes, "_LEAST_EFFORT", 0)
    monkeypatch.setattr(likely_routes, "_SHARE", 100)
    options = {"local_search": source == "met", "diving": False, "enumeration": 1 if source == "cheap" else 0}
    assert sum(proven(instance, **options).stats.get("lists", 0) for instance in WITH_GAP)
    lists = 0
    for instance in (random_cvrp(30, seed) for seed in range(3)):
        with_lists, without = (bnp.solve(instance, restricted_mip=on, **options) for on in (True, False))
        assert (with_lists.status, with_lists.objective) == ("optimal", without.objective)
        assert not without.stats.get("lists")
        lists += with_lists.stats.get("lists", 0)
    assert lists


def test_a_pool_is_priced_as_the_plain_rules_say():
    rounds = []
    bnp.solve(WITH_GAP[1], heuristics=False, enumeration=0, on_round=rounds.append)
    problems = [done.problem for done in rounds if done.problem.penalties]
    assert problems
    for problem in problems[:5]:
        paths = Labeling().within(bnp.pricing.PricingProblem(problem.network, problem.costs, problem.relaxation)).paths
        expected = np.array([path_cost(problem, path) for path in paths])
        assert path_costs(problem.network, paths, problem.costs, problem.penalties, np.inf) == pytest.approx(expected)
        capped = path_costs(problem.network, paths, problem.costs, problem.penalties, 0)
        assert np.minimum(capped, 0) == pytest.approx(np.minimum(expected, 0), abs=1e-9)


def test_the_second_thread_searches_repeatably_and_ends_with_the_solve(monkeypatch):
    monkeypatch.setattr(primal_heuristics, "_FIRST_PAUSE", 0)
    monkeypatch.setattr(primal_heuristics, "_SLICE", 500_000)
    names, run = set(), Annealing.run
    monkeypatch.setattr(Annealing, "run", lambda *given: names.add(threading.current_thread().name) or run(*given))
    instance = random_cvrp(35, 2)
    one, two, again = (bnp.solve(instance, threads=threads) for threads in (1, 2, 2))
    assert (two.status, two.objective) == ("optimal", one.objective)
    assert (two.routes, two.nodes, two.stats["rounds"]) == (again.routes, again.nodes, again.stats["rounds"])
    assert any("local-search" in name for name in names)
    assert proven(WITH_GAP[0], threads=2).objective == pytest.approx(optimum(WITH_GAP[0]))
    for thread in threading.enumerate():
        if "local-search" in thread.name:
            thread.join(5)
            assert not thread.is_alive()


@pytest.mark.parametrize("widenings", [0, 8])
@pytest.mark.parametrize("make", [random_cvrp, random_vrptw, lambda tasks, seed: random_carp(15, 18, seed)])
def test_a_box_around_the_duals_leaves_the_lp_bound_and_the_optimum(make, widenings, monkeypatch):
    bound, note = [], dual_box.DualBox.note_solution
    monkeypatch.setattr(dual_box, "_MOST_WIDENINGS", widenings)
    monkeypatch.setattr(dual_box.DualBox, "note_solution", lambda box, lp: note(box, lp) or bound.append(box.binds))
    for instance in (make(25, seed) for seed in range(3)):
        options = {"relaxation": "ng:4", "early_bounds": False, "enumeration": 0, "cuts": "subset-row"}
        boxed, plain = (bnp.solve(instance, dual_box=on, **options) for on in (True, False))
        assert (boxed.status, boxed.objective) == ("optimal", plain.objective)
        assert boxed.lp_bound == pytest.approx(plain.lp_bound, rel=1e-6)
    assert any(bound)


def test_pricing_that_ends_roughly_gives_no_bound_and_leaves_the_optimum(monkeypatch):
    monkeypatch.setattr(price_and_cut, "_SLOW_ROUND", 0)
    monkeypatch.setattr(price_and_cut, "_ELIMINATION_DUE", -100)
    monkeypatch.setattr(column_generation, "_TAILING_OFF", 1e9)
    ends, priced_out = [], price_and_cut.PriceAndCut.priced_out

    def noting(solve):
        ends.append(solve._generation.stopped_early)
        priced_out(solve)

    monkeypatch.setattr(price_and_cut.PriceAndCut, "priced_out", noting)
    options = {"enumeration": 0, "columns_per_round": 2}
    for instance in WITH_GAP:
        proven(instance, **options)
    ends.clear()
    for instance in (random_cvrp(25, seed) for seed in range(4)):
        rough, so_far = bnp.solve(instance, **options), len(ends)
        exact = bnp.solve(instance, early_stops=False, **options)
        assert not any(ends[so_far:])
        assert (rough.status, rough.objective) == ("optimal", exact.objective)
        assert_valid(instance, rough, exact.objective)
    assert any(ends)


def test_a_node_that_closes_before_its_pricing_ends_hides_no_better_solution(monkeypatch):
    outcomes, closes = [], column_generation.ColumnGeneration._closes_early

    def noting(generation, prices, least):
        outcomes.append(closes(generation, prices, -1e-3))  # far too hopeful, so only the exact round stands in the way
        return outcomes[-1]

    monkeypatch.setattr(column_generation.ColumnGeneration, "_closes_early", noting)
    options = {"cuts": "none", "enumeration": 0, "elimination": "none"}
    for instance in (random_cvrp(25, 3), random_carp(12, 16, 0, capacity=30), random_carp(12, 16, 3, capacity=30)):
        early, so_far = bnp.solve(instance, **options), len(outcomes)
        late = bnp.solve(instance, early_bounds=False, **options)
        assert early.stats["rounds"] and not any(outcomes[so_far:])
        assert (early.status, early.objective) == ("optimal", late.objective)
        assert_valid(instance, early, late.objective)
    assert set(outcomes) == {True, False}


@pytest.mark.parametrize("growth", [1e-9, 1e9])
def test_cuts_on_streets_are_taken_back_if_pricing_grows_too_much(growth, monkeypatch):
    monkeypatch.setattr(price_and_cut, "_MOST_GROWTH", growth)
    monkeypatch.setattr(cut_rounds, "_WORTH_OF_GROWTH", 0)
    options = {"cuts": "rank-1", "heuristics": False, "enumeration": 0, "elimination": "none"}
    streets = [random_carp(12, 16, seed, capacity=30) for seed in range(3)]
    results = [bnp.solve(instance, **options) for instance in streets]
    assert [(each.status, each.objective) for each in results] == [
        ("optimal", bnp.solve(instance, early_branching=False).objective) for instance in streets
    ]
    assert any(result.stats.get("rollbacks") for result in results) == (growth < 1)


@pytest.mark.parametrize("instance", [random_cvrp(25, 1, capacity=120), random_vrptw(25, 1, capacity=70, width=300)])
def test_the_shortcuts_of_full_buckets_leave_the_cheapest_path(instance):
    """Duals that are far too high give each vertex hundreds of labels."""
    rounds = []
    bnp.solve(instance, lazy_resources=False, relaxation="ng:10", root_only=True, cuts="none", on_round=rounds.append)
    problem = rounds[0].problem
    problem = replace(problem, costs=problem.costs - 2 * np.median(np.abs(problem.costs[problem.costs < np.inf])))
    plain = Labeling(buckets=False, simd=False, bidirectional=False).price(problem)
    for switches in ({}, {"simd": False}, {"bidirectional": False}):
        assert Labeling(**switches).price(problem).bound == pytest.approx(plain.bound)
    assert plain.labels > 400 * 25


def test_the_routes_of_any_local_search_are_combined(monkeypatch):
    class Own:
        def __init__(self, stops):
            self.run, self._routes = (search := Annealing(stops)).run, search.good_routes

        def good_routes(self, most):
            asked.append(most)
            return self._routes(most)

    asked = []
    monkeypatch.setattr(likely_routes, "_LEAST_EFFORT", 0)
    monkeypatch.setattr("bnp.master.local_search.Annealing", Own)
    proven(WITH_GAP[0], enumeration=0)
    assert asked


@pytest.mark.parametrize("seed", range(3))
def test_skipped_blocks_and_buckets_leave_the_plain_labelings_cheapest_path(seed):
    """Two resources, and duals so high that buckets fill. No switch turns these skips off."""
    rounds, instance = [], random_vrptw(13, seed, capacity=45, width=300)
    bnp.solve(instance, lazy_resources=False, relaxation="ng:8", root_only=True, cuts="none", on_round=rounds.append)
    problem = rounds[0].problem
    problem = replace(problem, costs=problem.costs - 2 * np.median(np.abs(problem.costs[problem.costs < np.inf])))
    plain = PlainLabeling().price(problem)
    for switches in ({}, {"simd": False}, {"bidirectional": False}):
        assert Labeling(**switches).price(problem).bound == pytest.approx(plain.bound)
