"""A formulation's own resources get the whole engine, and the optimum is that of all paths."""

import json
import runpy
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import count, permutations
from pathlib import Path

import numpy as np
import pytest
from any_networks import optimum, random_master
from proofs import PLAIN_TREE
from supplied_resources import KINDS, supplied

import bnp
from bnp.engine import methods
from bnp.engine.branching import complete
from bnp.master import Kind, Master, Routing
from bnp.pricing import Labeling, Network, PlainLabeling, Resource
from bnp.pricing.brute_force import resource_cost
from bnp.testing import check_resource

EXAMPLE = runpy.run_path(str(Path(__file__).resolve().parents[2] / "examples" / "load_dependent_cost.py"))
SHAPES = "tasks", "bundles", "kinds", "cycles"
SETUPS = {
    "fast": {},
    "plain tree": PLAIN_TREE,
    "listed": {"heuristics": False, "mip_routes": 0, "cuts": "none"},
    "paper": {"preset": "paper"},
}


class Charged:
    """The instance is its own master."""

    def __init__(self, master):
        self.master = master

    def routing(self, paths):
        master, cost = self.master, 0.0
        for path in paths:
            kind = master.tour(path).kind
            own = np.subtract(path, master.first_arcs[kind])
            cost += master.costs[list(path)].sum() + resource_cost(master.kinds[kind].network, own)
        return Routing(cost, [list(path) for path in paths])


@cache
def case(shape, seed, scale=1):
    plain, rng = random_master(shape, seed), np.random.default_rng(seed)
    kinds = [
        replace(kind, network=supplied(KINDS[seed % len(KINDS)], rng, kind.network), costs=scale * kind.costs)
        if kind.is_vehicle
        else kind
        for kind in plain.kinds or [Kind(plain.network, plain.costs)]
    ]
    master = Master.of(kinds, fleet=plain.fleet)
    return master, optimum(master)


def proven(*which, **options):
    master, best = case(*which)
    if options.get("mip_routes") == 0 and best is not None:  # a list needs a gap
        options["upper_bound"] = best + 4
    result = bnp.solve(master, formulation=Charged, node_limit=5000, **options)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best), which
    assert all(lower <= best for _, lower, _ in result.history if lower is not None and best is not None)
    return Counter({name: value for name, value in result.stats.items() if isinstance(value, int)})


@pytest.mark.parametrize("setup", SETUPS)
def test_the_optimum_is_that_of_all_paths(setup):
    counts = sum((proven(shape, seed, **SETUPS[setup]) for shape in SHAPES for seed in range(len(KINDS))), Counter())
    assert setup != "listed" or counts["enumerated"]


@pytest.mark.parametrize("scale", [0, 7, 10**6])
def test_the_step_between_costs_is_not_that_of_the_arcs_alone(scale):
    for seed in 0, 3, 4:
        proven("bundles", seed, scale, **PLAIN_TREE)


@pytest.mark.parametrize("first", ["pair", "threshold", "prefix"])
def test_the_last_resorts_of_branching_keep_the_resources(first, monkeypatch):
    monkeypatch.setattr(methods, "_rules", lambda context: [])
    for earlier in ["pair", "threshold"][: ["pair", "threshold", "prefix"].index(first)]:
        monkeypatch.setattr(complete, f"_{earlier}s", lambda *given: [])
    counts = sum((proven(shape, seed, **PLAIN_TREE) for shape in SHAPES for seed in range(1, 5)), Counter())
    assert counts[f"{first}_branchings"]


def test_a_users_pricer_must_say_that_it_supports_them():
    proven("bundles", 3, pricer=PlainLabeling())

    class Unaware:
        exact, supports, price = True, ("penalties",), Labeling().price

    with pytest.raises(bnp.InputError, match="Unaware does not support resources"):
        proven("bundles", 3, pricer=Unaware())


def test_what_cannot_be_made_safe_is_refused(tmp_path):
    with pytest.raises(bnp.InputError, match="cannot have a checkpoint"):
        proven("bundles", 0, checkpoint=tmp_path / "state")
    master, _ = case("bundles", 0)
    with pytest.raises(bnp.InputError, match="restrictions"):
        bnp.solve(Master.of(master.kinds, fleet=master.fleet, restricts=True), formulation=Charged)


def test_an_exception_reaches_the_caller_through_scip():
    plain = random_master("tasks", 0)
    plain.network.resources = (Resource(lambda arc, state, data: data[arc], [0]),)
    for preset in "fast", "paper":
        with pytest.raises(IndexError):
            bnp.solve(Master.of([Kind(plain.network, plain.costs)]), formulation=Charged, preset=preset)


def by_all_partitions(instance):
    size, capacity, best = len(instance.demand) - 1, instance.capacity, {}
    for order in (order for stops in range(1, size + 1) for order in permutations(range(1, size + 1), stops)):
        if (load := sum(instance.demand[place] for place in order)) <= capacity:
            cost = 0
            for last, place in zip((0, *order), (*order, 0), strict=True):
                cost, load = cost + instance.distance[last, place] * (capacity + load), load - instance.demand[place]
            served = sum(1 << place for place in order)
            best[served] = min(cost, best.get(served, np.inf))

    @cache
    def least(left):
        own = (each for each in best if each & left & -left and not each & ~left)
        return min(best[each] + least(left - each) for each in own) if left else 0

    return least(2 ** (size + 1) - 2)


@pytest.fixture
def formulation(monkeypatch):
    """The example, without the time that Numba takes."""
    monkeypatch.setitem(EXAMPLE["extend"].__globals__, "find_spec", lambda name: None)
    return EXAMPLE["LoadDependentCost"]


@pytest.mark.parametrize("seed", range(4))
def test_the_example_equals_all_partitions(seed, formulation):
    rng = np.random.default_rng(seed)
    distance = rng.integers(1, 30, (8, 8)) * ~np.eye(8, dtype=bool)
    instance = bnp.VRP(distance, [0, *rng.integers(seed % 2, 7, 7)], 12)
    best = by_all_partitions(instance)
    assert check_resource(formulation(instance).master.network, cases=3)
    for options in SETUPS.values():
        result = bnp.solve(instance, formulation=formulation, **options)
        assert (result.status, result.objective) == ("optimal", best)


def test_the_example_prints_its_result_as_json(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["example", str(bnp.sample("cvrp")), "--time-limit", "60"])
    monkeypatch.chdir(tmp_path)
    runpy.run_path(EXAMPLE["__file__"], run_name="__main__")
    printed = json.loads(capsys.readouterr().out)
    assert printed["status"] == "optimal" and printed["routes"]


def test_imitated_time_windows_give_the_bounds_of_the_built_in_ones(monkeypatch):
    example = runpy.run_path(str(Path(EXAMPLE["__file__"]).with_name("time_window_resource.py")))
    plain = {"REPEATS": 1, "Resource": lambda *given, jit, **named: Resource(*given, **named)}
    example["compare"].__globals__.update(plain)
    monkeypatch.setattr("time.process_time", count().__next__)
    assert "alone" in example["compare"](bnp.instances.random_vrptw(8, seed=1))  # it asserts that the bounds agree


def test_workers_get_the_resource():
    pytest.importorskip("distributed")
    master, best = case("tasks", 1)
    assert bnp.solve(master, formulation=Charged, workers=2, **PLAIN_TREE).objective == best


def test_an_assemble_that_ignores_the_resource_loses_no_solution():
    """Of three parallel arcs, it takes the cheapest or the next; the resource refuses the one and charges the other."""
    network = Network([0] * 3, [1] * 3, [1] * 3, [0, 0], [1, 1], 0, 1, [[0]] * 3)
    network.resources = (Resource(lambda arc, state, data: [np.inf, 9, 1][arc], [0]),)
    for arc in 0, 1:
        kind = Kind(network, np.array([1.0, 2.0, 3.0]), assemble=lambda tasks, arc=arc: (arc,))
        result = bnp.solve(Master.of([kind]), formulation=Charged)
        assert (result.status, result.objective) == ("optimal", 4)
