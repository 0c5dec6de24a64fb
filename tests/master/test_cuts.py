"""No cut excludes a solution, and the exact separators miss no violated cut."""

from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest
from exhaustive import best_partition, feasible_routes
from proofs import PLAIN_TREE, optimum
from random_instances import awkward, knotty

import bnp
from bnp import CARP, VRP
from bnp.master import Rank1Cut
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.master.cuts.capacity import LEAST_VIOLATION
from bnp.master.cuts.rank1 import Rank1Cuts
from bnp.master.streets.borders import BorderCuts
from bnp.master.streets.streets import Streets
from bnp.pricing.brute_force import coefficient


class Points:
    """A branching rule that only looks."""

    def __init__(self):
        self.seen = []

    def candidates(self, point, most):
        self.seen.append(replace(point, usable=np.ones_like(point.usable)))
        return []


def lp_points(instance, network="dense", relaxation="none"):
    points = Points()
    options = {"carp_network": network, "relaxation": relaxation, "elimination": "none", "node_limit": 3}
    bnp.solve(instance, branching=points, **options, **PLAIN_TREE)
    return points.seen


def task_orders(instance):
    if isinstance(instance, VRP):
        return [[customer - 1 for customer in route] for route in feasible_routes(instance)]
    demand = instance.demand[instance.required]
    sets = (each for size in range(len(demand)) for each in combinations(range(len(demand)), size + 1))
    return [order for each in sets if demand[list(each)].sum() <= instance.capacity for order in permutations(each)]


def assert_no_solution_is_cut_off(instance, master, cuts):
    """The least and the greatest activity of a cut over all solutions are themselves set-partitioning problems."""
    orders, arcs = task_orders(instance), master.network.num_arcs
    paths = [master.assemble(order) for order in orders]
    for cut in cuts:
        if isinstance(cut, Rank1Cut):
            activities = [coefficient(cut.subset, order, instance.num_tasks) for order in orders]
        else:
            on_terms = np.bincount(cut.terms, cut.coefficients, 2 * arcs + 1)
            on_arcs = on_terms[:arcs] + (0 if master.groups is None else on_terms[arcs:][master.groups])
            activities = [on_arcs[list(path)].sum() for path in paths]
        sign, side = (1, cut.lower) if np.isfinite(cut.lower) else (-1, cut.upper)
        least = {}
        for order, activity in zip(orders, activities, strict=True):
            tasks = sum(1 << task for task in order)
            least[tasks] = min(least.get(tasks, np.inf), sign * activity)
        assert best_partition(least, instance.num_tasks) >= sign * side - 1e-9, instance.name


@pytest.mark.parametrize(
    ("problem", "network", "family"),
    [
        ("cvrp", "dense", "1-path"),
        ("cvrp", "dense", "capacity"),
        ("vrptw", "dense", "2-path"),
        *(("carp", network, family) for network in ("dense", "sparse") for family in ("odd", "capacity")),
    ],
)
def test_no_cut_on_arcs_excludes_a_solution(problem, network, family):
    checked = 0
    for instance in (make(problem, 6, seed) for make in (awkward, knotty) for seed in range(8)):
        if points := optimum(instance) and lp_points(instance, network, "loop:2" if problem == "carp" else "none"):
            master = formulate(instance, Choices([family], network)).master
            cuts = [cut for point in points for each in master.separators for cut in each.separate(point)]
            assert_no_solution_is_cut_off(
                instance,
                master,
                {cut.key: cut for cut in [*cuts, *(master.cut_first()[1] if master.cut_first else ())]}.values(),
            )
            checked += len(cuts)
    assert checked >= 5


@pytest.mark.parametrize("memory", ["all", "tasks", "pairs"])
def test_rank1_cuts_are_violated_and_exclude_no_solution(memory):
    sizes = set()
    for instance in (knotty("cvrp", 6, seed) for seed in range(8)):
        for point in lp_points(instance, relaxation="cycle:2")[:1]:
            cuts = Rank1Cuts(5, memory).separate(point)
            for cut in cuts:
                assert np.dot([coefficient(cut.subset, tasks, 6) for tasks in point.tasks], point.values) > cut.upper
            assert_no_solution_is_cut_off(instance, formulate(instance, Choices()).master, cuts)
            sizes |= {len(cut.subset.tasks) for cut in cuts}
    assert {3, 5} <= sizes


def test_one_path_separation_is_exact():
    outcomes = set()
    for instance in (knotty("cvrp", 8, seed) for seed in range(15)):
        (separator,) = formulate(instance, Choices(["1-path"])).master.separators
        for point in lp_points(instance):
            tail, head = point.network.tail, point.network.head
            sets = (each for size in range(1, 9) for each in combinations(range(1, 9), size))
            least = min(point.arc_flow[~np.isin(tail, each) & np.isin(head, each)].sum() for each in sets)
            cuts = separator.separate(point)
            assert bool(cuts) == (least < 0.999)
            assert all(cut.violation(point.flow) > 0 for cut in cuts)
            outcomes.add(bool(cuts))
    assert outcomes == {True, False}


def test_odd_cut_separation_is_exact():
    outcomes = set()
    for seed in range(150):
        streets, rng = Streets(knotty("carp", 11, seed), Choices()), np.random.default_rng(seed)
        flow = rng.choice([0, 0.15, 0.3, 0.45, 0.6, 0.75, 1.2], len(streets.roads.ends))
        sets = (np.arange(1 << streets.num_vertices)[:, None] >> np.arange(streets.num_vertices) & 1).astype(bool)
        odd = (sets[:, streets.served[:, 0]] != sets[:, streets.served[:, 1]]).sum(axis=1) % 2 == 1
        least = ((sets[:, streets.roads.ends[:, 0]] != sets[:, streets.roads.ends[:, 1]]) @ flow)[odd].min(
            initial=np.inf
        )

        separator = BorderCuts(streets, streets.roads.ends, 0, ["odd"])
        violations = [separator.row(border).violation(flow) for border in separator.violated(flow)[0]]
        assert bool(violations) == (least < 1 - LEAST_VIOLATION)
        assert all(violation > 0 for violation in violations)
        outcomes.add(bool(violations))
    assert outcomes == {True, False}


def test_cut_first_gives_a_valid_bound_that_is_often_the_optimum():
    choices, tight = Choices(["odd", "capacity"]), 0
    for instance in (replace(awkward("carp", 8, seed), fleet=None) for seed in range(30)):
        master = formulate(instance, choices).master
        bound = master.cut_first()[0] / master.scale
        assert bound <= optimum(instance) + 1e-9
        tight += bound > optimum(instance) - 1e-3
    assert tight >= 15


def test_full_loads_bound_the_cost_by_their_trips_without_any_cut():
    line = CARP(4, [[0, 1], [1, 2], [2, 3]], cost=[5, 7, 1], demand=[0, 4, 4], capacity=4)
    master = formulate(line, Choices([])).master
    assert master.cut_first()[0] / master.scale == pytest.approx(optimum(line)) == 50
