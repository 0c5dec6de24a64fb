"""The guards against a false result, each of which is given the fault that it is there for."""

import copy
from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from random_instances import WITH_GAP

import bnp
from bnp import VRP, InputError, Vehicle
from bnp.master import Kind, Master, Routing
from bnp.pricing import Labeling, Network, Penalty, PricingProblem, Subset

CVRP, STREETS = WITH_GAP[1], WITH_GAP[8]
# From 0 to 2 by way of 1, which does the one task and has a loop that does none.
LINE = Network([0, 1, 1], [1, 2, 1], [1, 1, 0], [0] * 3, [5] * 3, 0, 2, tasks=[[0], [], []])


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("instance", [CVRP, STREETS], ids=lambda instance: instance.problem)
def test_routes_that_fail_the_checker_are_never_returned(instance, preset):
    """The capacity shrinks once the solver has read it, as if it had misread it."""
    instance = copy.copy(instance)

    def shrink(done):
        vars(instance)["kinds"] = (replace(instance.kinds[0], capacity=1),)

    with pytest.raises(RuntimeError, match="fail the independent check"):
        bnp.solve(instance, preset=preset, heuristics=False, on_round=shrink)


def test_a_pricer_that_knows_no_longest_duration_is_refused():
    class Unaware:
        exact, supports, price = True, ("penalties",), Labeling().price

    windows = [(0, 200), (0, 20), (100, 120), (50, 70)]
    instance = VRP(np.full((4, 4), 10), windows=windows, vehicles=[Vehicle(max_duration=60)])
    with pytest.raises(InputError, match="Unaware does not support a longest duration"):
        bnp.solve(instance, pricer=Unaware())


@pytest.mark.parametrize("costs", [[1, nan, 1], [1, inf, 1], [1, -inf, 1]], ids=str)
def test_a_formulation_needs_finite_costs(costs):
    class Line:
        def __init__(self, instance):
            self.master = Master.of([Kind(LINE, np.array(costs), bnp.Fleet(0, 1))])

        def routing(self, paths):
            return Routing(0, [])

    with pytest.raises(InputError, match="each arc a finite cost"):
        bnp.solve(object(), formulation=Line)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"costs": np.array([1, nan, 1])}, "NaN"),
        ({"costs": np.array([1, -inf, 1])}, "minus infinity"),
        ({"costs": np.ones(2)}, "one number per arc"),
        ({"windows": np.zeros((2, 2), dtype=int)}, "arcs by two"),
        ({"costs": np.array([1, 1, -1.0])}, "no path is cheapest"),
    ],
)
def test_labeling_refuses_a_problem_without_an_answer(changes, cause):
    problem = PricingProblem(LINE, np.ones(3), threshold=inf)
    assert Labeling().price(problem).bound == 2
    with pytest.raises(ValueError, match=cause):
        Labeling().price(replace(problem, **changes))


@pytest.mark.parametrize("cost", [-1, inf, nan])
def test_a_penalty_cannot_be_a_reward(cost):
    """Dominance relies on it."""
    with pytest.raises(ValueError, match="finite and not negative"):
        Penalty(Subset((0, 1, 2), (1, 1, 1), 2), cost)


def test_a_table_is_not_made_from_the_result_of_another_instance():
    result = bnp.solve(CVRP)
    with pytest.raises(InputError, match="result is of a CVRP, but the instance is a CARP"):
        result.table(STREETS)
    with pytest.raises(InputError, match="not of this instance"):
        result.table(VRP(np.ones((3, 3))))
