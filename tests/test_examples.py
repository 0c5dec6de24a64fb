"""Each example runs from any folder, and its plug-in gives the true optimum."""

import re
import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from exhaustive import optimum
from proofs import PLAIN_TREE, proven
from random_instances import WITH_GAP

import bnp
from bnp.testing import check_pricer

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def defined_in(example):
    return runpy.run_path(str(EXAMPLES / f"{example}.py"))


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.stem)
def test_it_runs_and_its_proofs_agree(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed
    assert len(set(re.findall(r"optimal, cost ([\d.]+)", printed))) == ("bnp.solve(" in script.read_text())


def test_the_heuristic_pricer():
    greedy = defined_in("heuristic_pricer")["Greedy"]()
    assert check_pricer(greedy, cases=100) == 100
    for instance in WITH_GAP[::3]:
        proven(instance, pricer=[greedy, "labeling"])


def test_the_cut_raises_the_bound():
    small_sets, instance = defined_in("custom_cut")["SmallSets"], bnp.instances.random_cvrp(12, seed=2, capacity=20)
    result = proven(instance, separators=small_sets(instance), **PLAIN_TREE)
    assert result.root_bound > result.lp_bound


def test_the_branching_rule():
    clusters = defined_in("custom_branching")["Clusters"]
    assert proven(WITH_GAP[1], branching=clusters(WITH_GAP[1]), **PLAIN_TREE).nodes > 1


@pytest.mark.parametrize("seed", range(4))
def test_multi_depot_equals_trying_every_assignment_to_depots(seed):
    example, vehicles = defined_in("multi_depot"), [1, 1 + seed % 2]
    instance = example["random_instance"](7, vehicles, seed)

    def cost(depot, assignment):
        own = [customer for customer in range(7) if assignment[customer] == depot]
        distance = instance.distance[np.ix_([7 + depot, *own], [7 + depot, *own])]
        demand = [0, *(instance.demand[customer] for customer in own)]
        best = optimum(bnp.VRP(distance, demand, instance.capacity, fleet=(0, vehicles[depot])))
        return np.inf if best is None else best

    best = min(cost(0, assignment) + cost(1, assignment) for assignment in product((0, 1), repeat=7))
    for options in ({}, PLAIN_TREE | {"relaxation": "cycle:2"}):
        result = bnp.solve(instance, formulation=example["MultiDepot"], **options)
        assert (result.status, result.objective) == ("optimal", best)
