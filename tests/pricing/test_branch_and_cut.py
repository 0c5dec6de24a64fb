import math
from dataclasses import replace

import numpy as np
import pytest
from random_networks import assert_solves, customers, penalised, streets, tours

from bnp.pricing import BranchAndCut, Budget, CutSettings, Labeling, Network, Relaxation
from bnp.pricing.branch_and_cut import SETTINGS, separator, solver
from bnp.pricing.branch_and_cut.tours import Tours

ELEMENTARY = Relaxation(elementary=True)
VARIANTS = {
    **SETTINGS,
    "cold": CutSettings(warm_start=False, covers=True),
    "no elimination": CutSettings(elimination=False, capacity_cuts=3),
    "lazy": CutSettings(subtour_cuts=0, capacity_cuts=0),
}


def with_duals(rng, problem):
    return replace(problem, costs=problem.costs - rng.random(problem.network.num_vertices)[problem.network.head])


def with_windows(rng, problem):
    """Symmetric costs, but some customers must come early, so that a tour may be feasible in one direction only."""
    old = problem.network
    upper = old.upper - rng.integers(0, 14, old.upper.shape) * (np.arange(len(old.upper)) % old.sink > 0)[:, None]
    return replace(problem, network=Network(old.tail, old.head, old.use, old.lower, upper, 0, old.sink, old.tasks))


def sparse(rng, problem):
    return replace(problem, costs=np.where(rng.random(len(problem.costs)) < 0.5, math.inf, problem.costs))


SHAPES = {
    "symmetric": lambda rng: tours(rng, size=9, capacity=11, least_demand=0),
    "duals": lambda rng: with_duals(rng, tours(rng, size=8, capacity=9)),
    "asymmetric": lambda rng: tours(rng, size=8, capacity=10, skew=9),
    "one-way arcs": lambda rng: sparse(rng, tours(rng, size=8, capacity=3 + int(rng.integers(8)))),
    "early customers": lambda rng: with_windows(rng, tours(rng, size=6, capacity=9)),
    "time windows": lambda rng: customers(rng, size=6, parallel=5),
    "huge capacity": lambda rng: customers(rng, scale=2**55 + 1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_branch_and_cut_equals_labeling(shape):
    for seed, settings in enumerate([*VARIANTS.values(), *["fast"] * 3]):
        problem = replace(SHAPES[shape](np.random.default_rng(seed)), relaxation=ELEMENTARY, max_paths=3)
        least = Labeling().price(problem).bound
        threshold = [math.inf, least + 0.25, least - 0.25][seed % 3]
        assert_solves(BranchAndCut(settings), replace(problem, threshold=threshold), least)


def test_a_first_tree_on_few_links_proves_nothing_about_the_others(monkeypatch):
    monkeypatch.setattr(solver, "_CORE_LINKS_PER_CUSTOMER", 1)
    monkeypatch.setattr(solver, "_CORE_SHARE", 1.0)
    for seed in range(6):
        problem = replace(tours(np.random.default_rng(seed), size=10, capacity=12), relaxation=ELEMENTARY)
        assert_solves(BranchAndCut(VARIANTS["cold"]), problem, Labeling().price(problem).bound)


def test_duals_on_entering_arcs_keep_the_undirected_model():
    rng = np.random.default_rng(0)
    for shape, undirected in [("duals", True), ("asymmetric", False)]:
        problem = SHAPES[shape](rng)
        found = Tours.of(problem.network, problem.costs)
        assert (found.reverse is not None) == undirected
        assert (found.demand.tolist(), found.extra.any()) == (problem.network.lower[:-1, 0].tolist(), False)


def test_statistics_of_the_tree():
    problem = tours(np.random.default_rng(3), size=14, capacity=12)
    outcome = BranchAndCut(replace(SETTINGS["gci"], scip_defaults=False)).search(problem)
    assert outcome.root_bound <= outcome.bound == outcome.costs[0]
    assert outcome.nodes >= 1
    assert outcome.cuts["subtour"] > 0
    assert outcome.separation_seconds["capacity"] > 0


def test_what_it_cannot_price_is_refused():
    rng, pricer = np.random.default_rng(0), BranchAndCut()
    assert pricer.refuses(tours(rng).network) is None
    assert "one resource" in pricer.refuses(customers(rng, resources=2).network)
    assert "one task" in pricer.refuses(streets(rng).network)
    assert "second task" in pricer.refuses(streets(rng, second_tasks=True).network)
    with pytest.raises(ValueError, match="penalties"):
        pricer.price(penalised(rng, tours(rng)))
    with pytest.raises(ValueError, match="choose from"):
        BranchAndCut("quick")
    with pytest.raises(ValueError, match="threshold"):
        CutSettings(subtour_violation=0)


@pytest.mark.parametrize("settings", ["fast", "paper"])
def test_a_spent_budget_gives_no_bound(settings):
    priced = BranchAndCut(settings).price(replace(tours(np.random.default_rng(0)), budget=Budget(0)))
    assert (priced.stop, priced.bound) == ("time_limit", None)


@pytest.mark.parametrize("settings", ["fast", "gsec"])
def test_an_interrupt_in_separation_leaves_a_valid_bound(monkeypatch, settings):
    problem = replace(tours(np.random.default_rng(3), size=14, capacity=12), relaxation=ELEMENTARY)
    least, original = Labeling().price(problem).bound, separator.subtour_sets
    monkeypatch.setattr(separator, "subtour_sets", lambda *args: problem.budget.interrupt() or original(*args))
    outcome = BranchAndCut(settings).search(problem)
    assert outcome.stop == "interrupted"
    assert -math.inf < outcome.bound <= least


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_in_a_callback_reaches_the_caller(monkeypatch, error):
    def broken(*_):
        raise error

    monkeypatch.setattr(separator, "subtour_sets", broken)
    with pytest.raises(error):
        BranchAndCut("gsec").price(tours(np.random.default_rng(3), size=14, capacity=12))
