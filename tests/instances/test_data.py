import math
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from fractions import Fraction

import numpy as np
import pytest

from bnp.instances import (
    CARP,
    ESPPCC,
    VRP,
    Fleet,
    InputError,
    check,
    random_carp,
    random_cvrp,
    random_esppcc,
    random_vrptw,
)

PAIR = {"distance": [[0, 1], [2, 0]], "demand": [0, 1], "capacity": 5}
STREET = {"num_vertices": 2, "edges": [(0, 1)], "cost": [1], "demand": [1], "capacity": 5}


@pytest.mark.parametrize(
    ("given", "ends", "text"),
    [(3, (3, 3), "3"), ("3", (3, 3), "3"), ("2:", (2, None), "2:"), (" :4", (0, 4), ":4"), (None, (0, None), ":")],
)
def test_fleet_forms(given, ends, text):
    assert Fleet.of(given) == Fleet(*ends) == Fleet.of(ends) == Fleet.of(text)
    assert str(Fleet.of(given)) == text


@pytest.mark.parametrize("given", [-1, 2.5, True, "", "a", "3:2", "1:2:3", (1, 2, 3)])
def test_bad_fleets_are_refused(given):
    with pytest.raises(InputError):
        Fleet.of(given)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"distance": [[0, -1], [1, 0]]}, r"distance\[0, 1\] is -1"),
        ({"distance": [[0, 1], [-np.inf, 0]]}, "finite"),
        ({"distance": [[0, 1], [1]]}, "equal length"),
        ({"distance": [[0]]}, "shape"),
        ({"demand": [0, None]}, "finite"),
        ({"demand": [1, 1]}, "depot"),
        ({"demand": np.zeros(5000)}, "limit"),
        ({"capacity": 0}, "positive"),
        ({"windows": [(0, 9), (5, 4)]}, "closes at 4"),
        ({"service": -1}, "at least 0"),
        ({"labels": "aa"}, "more than once"),
    ],
)
def test_bad_node_data_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        VRP(**PAIR | change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [(0, 2)]}, "ends at 2"),
        ({"edges": [(0, 0.5)]}, "ends at 0.5"),
        ({"depot": 2}, "depot"),
        ({"cost": [np.nan]}, "finite"),
        ({"required": [False]}, "not required"),
        ({"required": [2]}, "True or False"),
        ({"edge_names": []}, "edge names"),
        ({"num_vertices": 10**9}, "limit"),
    ],
)
def test_bad_street_data_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        CARP(**STREET | change)


def test_instances_are_immutable_copies():
    demand = np.array([0.0, 1])
    instance = VRP(**PAIR | {"demand": demand})
    demand[1] = 2
    assert instance.demand[1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.distance[0, 1] = 3
    with pytest.raises(FrozenInstanceError):
        instance.capacity = 3


@pytest.mark.parametrize("instance", [random_vrptw(3), random_carp(4, 2)])
def test_replace_and_pickle_keep_the_data(instance, data_of):
    changed = pickle.loads(pickle.dumps(replace(instance, fleet=2)))
    assert data_of(changed) == data_of(instance) | {"fleet": Fleet(2, 2)}


def test_defaults():
    instance = VRP(**PAIR | {"distance": [[9999, 1], [2, 9999]]}, service=4)
    assert instance.duration.tolist() == [[0, 1], [2, 0]] and instance.service.tolist() == [0, 4]
    assert (instance.problem, instance.num_tasks) == ("cvrp", 1)
    assert CARP(**STREET | {"demand": [0]}, required=[True]).num_tasks == 1
    assert ESPPCC(weight=[-1, 2], **PAIR).weight.tolist() == [-1, 2]


@pytest.mark.parametrize("shift", [0, 1000, 10**9])
def test_rounding_is_exact(shift):
    tenths = np.random.default_rng(1).integers(0, 12, (40, 2)) + shift
    squares = [[sum(int(step) ** 2 for step in a - b) for b in tenths] for a in tenths]
    expected = {
        "trunc1": lambda square: math.isqrt(square) / 10,
        "nint": lambda square: (math.isqrt(square) + 5) // 10,
        "ceil": lambda square: math.ceil(Fraction(math.isqrt(square - 1) + 1, 10)) if square else 0,
    }
    for rounding, rule in expected.items():
        instance = VRP.from_coordinates(tenths / 10, np.zeros(40), 1, rounding=rounding)
        assert instance.distance.tolist() == [[rule(square) for square in row] for row in squares]


@pytest.mark.parametrize("make", [random_cvrp, random_vrptw, random_esppcc, lambda n, seed: random_carp(6, n, seed)])
def test_generators_follow_their_seed(make, data_of):
    assert data_of(make(8, 1)) == data_of(make(8, 1)) != data_of(make(8, 2))
    assert [make(tasks, 1).num_tasks for tasks in (0, 1, 20)] == [0, 1, 20]


@pytest.mark.parametrize("seed", range(5))
def test_generated_instances_are_feasible(seed):
    assert check(random_vrptw(30, seed, width=seed), [[customer] for customer in range(1, 31)]).feasible
    town = random_carp(9, 10, seed, capacity=4)
    assert check(town, [[[*ends + 1, edge]] for edge, ends in enumerate(town.edges[town.required], 1)]).feasible


def test_the_import_is_light():
    code = "import sys, bnp.instances; print({'scipy', 'networkx', 'matplotlib', 'pyscipopt'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
