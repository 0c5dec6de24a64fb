"""Data at the edges: degenerate, fractional, huge and infeasible."""

import math
from dataclasses import replace

import numpy as np
import pytest
from proofs import PLAIN_TREE, optimum, proven
from random_instances import WITH_GAP, knotty

import bnp
from bnp import CARP, VRP, InputError
from bnp.instances import random_esppcc

LINE = np.abs(np.subtract.outer(range(4), range(4)))
TRIANGLE = [(0, 1), (1, 2), (2, 0)]
DAY = [(0, 100)] * 4
CONFIGURATIONS = {
    "fast": {},
    "paper": {"preset": "paper"},
    "no heuristics": {"heuristics": False},
    "no relaxation": PLAIN_TREE | {"relaxation": "none"},
}

SOLVABLE = {
    "no customers": (VRP([[0]], [0], 5), 0),
    "no required street": (CARP(3, TRIANGLE, [1, 1, 1], [0, 0, 0], 5), 0),
    "one customer": (VRP([[0, 3], [4, 0]], [0, 5], 5), 7),
    "one street": (CARP(2, [(0, 1)], [3], [5], 5), 6),
    "one loop at the depot": (CARP(1, [(0, 0)], [3], [5], 5), 3),
    "all on one route": (VRP(LINE, [0, 1, 1, 1], 3), 6),
    "each on its own route": (VRP(LINE, [0, 6, 6, 6], 10), 12),
    "a customer at the depot": (VRP.from_coordinates([(0, 0), (0, 0), (3, 4)], [0, 3, 3], 5), 10),
    "all distances zero": (VRP(0 * LINE, [0, 2, 2, 2], 4), 0),
    "no demand at all": (VRP(LINE, [0, 0, 0, 0], 1), 6),
    "free customers at one spot": (VRP.from_coordinates([(0, 0), *[(3, 4)] * 4], [0, 0, 0, 0, 1], 1), 10),
    "free customers at one spot and time": (
        VRP.from_coordinates([(0, 0), *[(3, 4)] * 4], [0, 0, 0, 0, 1], 1, windows=[(0, 20), *[(7, 7)] * 4]),
        10,
    ),
    "windows of no width": (VRP(LINE, [0, 1, 1, 1], 3, [(0, 20), (9, 9), (2, 2), (11, 11)]), 8),
    "in time only through another": (
        VRP([[0, 1, 50], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 2, [(0, 100), (0, 100), (0, 2)]),
        3,
    ),
    "home in time only through another": (VRP([[0, 1, 1], [1, 0, 1], [50, 1, 0]], [0, 1, 1], 2, [(0, 3)] * 3), 3),
    "two routes beat one": (VRP([[0, 1, 1], [1, 0, 9], [1, 9, 0]], [0, 1, 1], 2), 4),
    "a capacity of a billion": (VRP(LINE, [0, 1, 1, 1], 10**9), 6),
    "a billion and one": (VRP(LINE, [0, 5 * 10**8, 5 * 10**8, 1], 10**9), 8),
    "tenths that just fit": (VRP(LINE[:3, :3], [0, 0.1, 0.2], 0.3), 4),
    "thirds that just fit": (VRP(LINE, [0, 1 / 3, 1 / 3, 1 / 3], 1), 6),
    "a horizon of a trillion": (VRP(LINE, [0, 1, 1, 1], 3, [(0, 1e12), (1e11, 1e11), (0, 5), (1e9, 1e10)]), 6),
    "a forbidden trip priced at a billion": (VRP([[0, 1, 1e9], [1, 0, 1], [2, 1, 0]], [0, 1, 1], 2), 4),
    "parallel streets": (CARP(2, [(0, 1), (1, 0), (0, 1)], [5, 7, 1], [3, 3, 0], 5), 14),
    "streets free of cost": (CARP(3, TRIANGLE, [0, 0, 0], [2, 2, 2], 3), 0),
    "required streets without demand": (CARP(3, TRIANGLE, [1, 2, 0], [0, 0, 1], 1, [True] * 3), 3),
    "an island that needs no service": (CARP(5, [*TRIANGLE, (3, 4)], [1, 2, 3, 4], [1, 1, 1, 0], 3), 6),
}

INFEASIBLE = {
    "a demand above the capacity": (VRP(LINE, [0, 1, 11, 1], 10), "customer 2"),
    "a window out of reach": (VRP(LINE, [0, 1, 1, 1], 10, [*DAY[:3], (0, 2)]), "customer 3"),
    "a street out of reach": (CARP(4, [(0, 1), (2, 3)], [1, 1], [1, 1], 5), "street (2, 3)"),
    "too little fleet": (VRP(LINE, [0, 6, 6, 6], 10, fleet=":1"), "vehicle"),
    "three sixes in two tens": (VRP(LINE, [0, 6, 6, 6], 10, fleet=":2"), ""),
    "three streets of six in two tens": (CARP(3, TRIANGLE, [1, 1, 1], [6, 6, 6], 10, fleet=2), ""),
    "more vehicles than customers": (VRP(LINE, [0, 1, 1, 1], 10, fleet=4), ""),
    "a vehicle and no customers": (VRP([[0]], [0], 5, fleet=1), ""),
    "no vehicle": (VRP(LINE, [0, 0, 0, 0], 5, fleet=0), ""),
    "two places at once": (VRP(LINE, [0, 1, 1, 1], 10, [DAY[0], (5, 5), DAY[0], (5, 5)], fleet=1), ""),
    "loads that cannot be packed": (VRP(1 - np.eye(6), [0, 4, 4, 4, 4, 4], 10, fleet=2), ""),
}


@pytest.fixture(params=CONFIGURATIONS)
def options(request):
    return CONFIGURATIONS[request.param]


@pytest.mark.parametrize("case", SOLVABLE)
def test_solvable(case, options):
    instance, cost = SOLVABLE[case]
    assert proven(instance, **options).objective == pytest.approx(cost)


@pytest.mark.parametrize("case", INFEASIBLE)
def test_infeasible(case, options):
    instance, cause = INFEASIBLE[case]
    assert optimum(instance) is None
    assert cause in (proven(instance, **options).reason or "")


@pytest.mark.parametrize("factor", [0.001, 1e6, math.pi, 1e-7 / 3, 1e9 / 7])
@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_scaling_the_costs_scales_the_optimum(preset, factor):
    for instance in WITH_GAP[1::3]:
        name = "cost" if isinstance(instance, CARP) else "distance"
        result = bnp.solve(replace(instance, **{name: getattr(instance, name) * factor}), preset=preset)
        assert (result.status, result.objective / factor) == ("optimal", pytest.approx(optimum(instance), rel=1e-7))


@pytest.mark.parametrize("factor", [0.001, 1e6, 1 / 3])
def test_scaling_the_loads_and_times_keeps_the_optimum(factor):
    for instance in WITH_GAP[1::3]:
        names = ["demand", "capacity", *(["windows", "service", "duration"] if instance.problem == "vrptw" else [])]
        result = bnp.solve(replace(instance, **{name: getattr(instance, name) * factor for name in names}))
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(instance)))


@pytest.mark.parametrize("seed", range(4))
def test_costs_of_very_different_sizes(seed, options):
    instance, rng = knotty("cvrp", 7, seed), np.random.default_rng(seed)
    uneven = replace(instance, distance=np.where(rng.random((8, 8)) < 0.3 + 0.1 * seed, 1e9, instance.distance))
    assert proven(uneven, **options).objective == pytest.approx(optimum(uneven), abs=1e-3)


def test_a_tolerance_is_stated_only_where_costs_have_no_unit():
    instance = WITH_GAP[-1]
    assert bnp.solve(instance).notes == []
    assert "within" in " ".join(bnp.solve(replace(instance, cost=instance.cost * math.pi)).notes)


def test_other_kinds_of_instance_are_refused():
    with pytest.raises(InputError, match="VRP or a CARP"):
        bnp.solve(random_esppcc(3))
