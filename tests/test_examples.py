"""Each example runs from any folder, and its plug-in gives the true optimum."""

import re
import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from exhaustive_fleets import fleet_optimum
from proofs import PLAIN_TREE, proven
from random_instances import WITH_GAP

import bnp
from bnp.testing import check_pricer

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
WITHOUT_FILE = [script for script in sorted(EXAMPLES.glob("*.py")) if "argparse" not in script.read_text("utf-8")]


def defined_in(example):
    return runpy.run_path(str(EXAMPLES / f"{example}.py"))


@pytest.mark.parametrize("script", WITHOUT_FILE, ids=lambda script: script.stem)
def test_it_runs_and_its_proofs_agree(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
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


@pytest.mark.parametrize("seed", range(3))
def test_delivery_options_equal_trying_every_choice_of_places(seed):
    example = defined_in("delivery_options")
    instance = example["random_instance"](5, seed)

    def cost(chosen):
        _, ready, due, fee = np.array(instance.places)[[0, *chosen]].T
        km = instance.km[np.ix_([0, *chosen], [0, *chosen])]
        kinds = [
            bnp.Vehicle(name, count=count, capacity=room, fixed_cost=fixed, distance_cost=rate, duration=pace * km)
            for name, count, room, fixed, pace, rate in instance.carriers
        ]
        windows = np.column_stack([ready, due])
        return fee.sum() + fleet_optimum(bnp.VRP(km, [0, *instance.weights], windows=windows, vehicles=kinds))

    best = min(map(cost, product(*((home, home + 1) for home in range(1, 11, 2)))))
    for options in ({}, PLAIN_TREE | {"relaxation": "cycle:2"}):
        result = bnp.solve(instance, formulation=example["DeliveryOptions"], **options)
        assert (result.status, result.objective) == ("optimal", best)
