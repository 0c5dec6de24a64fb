"""A user's pricer gets the whole engine, and sees where its rounds come from."""

from itertools import pairwise

import numpy as np
import pytest
from proofs import PLAIN_TREE, proven
from random_instances import WITH_GAP

import bnp
from bnp.engine.colgen.stabilization import proximal_start
from bnp.instances import random_cvrp, random_vrptw
from bnp.pricing import Labeling, Priced

CVRP, VRPTW, STREETS = WITH_GAP[1], WITH_GAP[5], WITH_GAP[8]


class Idle:
    exact = False

    def __init__(self, supports=Labeling.supports):
        self.supports, self.calls = supports, 0

    def price(self, problem):
        self.calls += 1
        return Priced()


class Exact:
    exact, supports = True, Labeling.supports

    def __init__(self):
        self.problems, self.paths = [], 0

    def price(self, problem):
        priced = Labeling().price(problem)
        self.problems.append(problem)
        self.paths += len(priced.paths)
        return priced


def trace(instance, **options):
    nodes = []
    result = bnp.solve(instance, on_node=nodes.append, **options)
    return result.routes, [(each.parent, each.decision, each.bound, each.rounds, each.columns) for each in nodes]


@pytest.mark.parametrize("supports", [Labeling.supports, ("second_tasks",)])
@pytest.mark.parametrize("options", [{}, PLAIN_TREE, {"preset": "paper"}], ids=["fast", "tree", "paper"])
@pytest.mark.parametrize("instance", [CVRP, VRPTW, STREETS, random_cvrp(22, seed=4)], ids=lambda each: each.name)
def test_a_heuristic_that_finds_nothing_leaves_the_run_as_it_is(instance, options, supports):
    idle, options = Idle(supports), options | {"node_limit": 12, "compact_models": False}
    assert trace(instance, pricer=[idle, "labeling"], **options) == trace(instance, **options)
    assert idle.calls


@pytest.mark.parametrize("instance", [random_cvrp(22, seed=4), random_vrptw(25, seed=2)], ids=lambda each: each.problem)
def test_an_exact_pricer_keeps_the_techniques(instance, monkeypatch):
    monkeypatch.setattr(proximal_start, "_LEAST_TASKS", 0)
    monkeypatch.setattr(proximal_start, "_LEAST_TASKS_WITH_CUTS", 0)
    result, built_in = bnp.solve(instance, pricer=["heuristic-labeling", Exact()]), bnp.solve(instance)
    assert (result.status, result.objective, result.notes) == ("optimal", built_in.objective, built_in.notes)
    assert result.stats["proximal_starts"] and result.stats["enumerated"]
    assert result.stats["arcs_left"] < result.stats["arcs"]


def test_a_note_names_each_technique_that_is_off():
    pricer = Exact()
    pricer.supports = ()
    notes = " ".join(proven(CVRP, pricer=pricer).notes)
    assert "rank-1 cuts are off" in notes and "heuristic labeling is off" in notes


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_the_duals_give_the_reduced_costs(preset):
    pricer, rounds = Exact(), []
    result = proven(CVRP, pricer=pricer, preset=preset, on_round=rounds.append, **PLAIN_TREE)
    assert {each.node.number for each in pricer.problems} <= set(range(1, result.nodes + 1))
    assert {each.node.depth > 0 for each in pricer.problems if each.node.number > 1} == {True}
    scaled = []
    for each in (each for each in rounds if not each.problem.duals.is_ray):
        network, duals = each.problem.network, each.problem.duals
        for path, cost in zip(each.priced.paths, each.priced.costs, strict=True):
            tasks = [task for arc in path for task in network.tasks[arc]]
            flow = np.bincount(path, minlength=network.num_arcs)
            cost += duals.tasks[tasks].sum() + sum(dual * row.activity(flow) for row, dual in duals.rows)
            places = [0, *(task + 1 for task in tasks), 0]
            scaled.append(cost / each.scale - sum(CVRP.distance[a][b] for a, b in pairwise(places)))
    assert len(scaled) > 10 and scaled == pytest.approx([0] * len(scaled), abs=1e-6)


def test_the_result_counts_each_pricer():
    idle, exact = Idle(), Exact()
    counted = proven(CVRP, pricer=[idle, exact], **PLAIN_TREE).stats["pricers"]
    assert {name: (each["calls"], each["paths"]) for name, each in counted.items()} == {
        "Idle": (idle.calls, 0),
        "Exact": (len(exact.problems), exact.paths),
    }
    assert counted["Exact"]["seconds"] > 0


def test_heuristic_rounds_are_shown_only_when_asked_for():
    usual, every = [], []
    bnp.solve(CVRP, pricer=[Idle(), "labeling"], on_round=usual.append)
    bnp.solve(CVRP, pricer=[Idle(), "labeling"], on_round=every.append, heuristic_rounds=True)
    assert {each.pricer for each in usual} == {"Labeling"} and {each.pricer for each in every} == {"Idle", "Labeling"}
    assert [each.value for each in every if each.priced.bound is not None] == [each.value for each in usual]


def test_our_own_heuristic_labeling_is_not_checked_path_by_path(monkeypatch):
    monkeypatch.delattr("bnp.engine.pricing.pricer_stages.violation")
    instance, pricers = bnp.instances.random_cvrp(14, seed=8), [bnp.pricing.Labeling(nearest=5), "labeling"]
    assert bnp.solve(instance, preset="paper", pricer=pricers).objective == bnp.solve(instance).objective
