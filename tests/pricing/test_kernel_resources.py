"""Resources that are given as functions: pricing, arc bounds and enumeration against all paths."""

import ctypes
import math
import pickle
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from random_networks import FAMILIES, assert_solves, assert_within_windows, relaxed, town
from supplied_resources import KINDS, carry, drive, drive_back, supplied

from bnp.pricing import (
    BranchAndCut,
    Labeling,
    Network,
    PlainLabeling,
    PricingProblem,
    Ragged,
    Resource,
    all_paths,
    path_cost,
    violation,
)
from bnp.pricing.brute_force import resource_cost
from bnp.testing import ResourceFailure, check_resource

SHAPES = "windows", "three resources", "streets", "mirror", "limited memory", "duration and loads"
PRICERS = [
    Labeling(),
    Labeling(bidirectional=False, buckets=False),
    Labeling(completion_bounds=True, threads=2),
    PlainLabeling(),
]


@cache
def cases(kind):
    found = []
    for seed, (shape, relaxation) in enumerate(product(SHAPES, ["loop3", "ng", "elementary"])):
        rng = np.random.default_rng([KINDS.index(kind), seed])
        problem = relaxed(rng, FAMILIES[shape](rng), relaxation)
        weight = [0.25, 1, 0.25, 0][seed % 4]
        problem = replace(problem, network=supplied(kind, rng, problem.network), resource_weight=weight)
        found.append((problem, {path: path_cost(problem, path) for path in all_paths(problem)}))
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_pricing_finds_the_cheapest_path(kind):
    for (problem, costs), pricer in product(cases(kind), PRICERS):
        assert_solves(pricer, replace(problem, threshold=99, max_paths=3), min(costs.values(), default=math.inf))


@pytest.mark.parametrize("kind", KINDS)
def test_arc_bounds_exclude_no_path_below_the_threshold(kind):
    for (problem, costs), method in product(cases(kind), ["walker", "bidirectional"]):
        threshold = min(costs.values(), default=0) + 4.01
        below = [path for path, cost in costs.items() if cost < threshold]
        found = Labeling().arc_bounds(replace(problem, threshold=threshold), method)
        assert all(found.bounds[list(path)].max() <= costs[path] + 1e-6 for path in below)
        assert_within_windows(problem.network, below, found.windows)


@pytest.mark.parametrize("kind", KINDS)
def test_enumeration_keeps_the_cheapest_route_for_each_set_of_tasks(kind):
    for (problem, costs), gap in product(cases(kind)[2::3], [5.01, 99]):
        problem = replace(problem, threshold=min(costs.values(), default=0) + gap)
        network, signatures = problem.network, np.zeros(problem.network.num_arcs, dtype=np.int64)

        def cheapest(paths, problem=problem):
            pairs = sorted((path_cost(replace(problem, penalties=()), path), path) for path in paths)
            return {frozenset(problem.network.tasks_of(path)): cost for cost, path in reversed(pairs)}

        problem = replace(problem, penalties=())
        below = [path for path in costs if path_cost(problem, path) < problem.threshold]
        routes, _ = Labeling().cheapest_routes(problem, problem.costs, signatures, 10**5)
        assert cheapest(routes.paths) == cheapest(below)
        assert routes.costs == pytest.approx([path_cost(problem, path) for path in routes.paths])
        assert all(resource_cost(network, path) < math.inf for path in routes.paths)


@pytest.mark.parametrize("kind", ["limited load", "battery", "fatigue"])
def test_limits_change_no_answer_where_buckets_are_full(kind):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        problem = town(rng, 14, loads=seed % 2)
        hinted = replace(problem, network=supplied(kind, rng, problem.network), resource_weight=20)
        (plain := pickle.loads(pickle.dumps(hinted.network))).resources[0].limits = None
        plain.resources[0].least_use = None
        quick, slow = Labeling().price(hinted), Labeling(bidirectional=False).price(replace(hinted, network=plain))
        assert quick.bound == pytest.approx(slow.bound)


def two_legs(*resources):
    network = Network([0, 1], [1, 2], [1, 1], [0] * 3, [2] * 3, 0, 2, [[0], []], resources=resources)
    return PricingProblem(network, np.array([1.0, 1.0]))


def test_a_case_on_paper():
    problem = two_legs(Resource(drive, [0], [(3, 5), (4, 2)]))
    assert Labeling().price(problem).costs == [2 + 3 * 5 + 7 * 2]
    assert Labeling().price(replace(problem, resource_weight=0)).costs == [2]
    refused = two_legs(Resource(lambda arc, state, data: math.inf if arc else 0, [0]))
    assert "refuses" in violation(refused, (0, 1))
    assert not Labeling().price(refused).paths and not Labeling().admits(refused, Ragged.of([(0, 1)])).any()
    assert "functions" in BranchAndCut().refuses(problem.network)


C_SOURCE = """
#include <stdint.h>
double drive(int64_t arc, int64_t* s, const int64_t* d) { return (s[0] += d[2 * arc]) * d[2 * arc + 1]; }
double drive_back(int64_t arc, int64_t* s, const int64_t* d) { return (s[0] += d[2 * arc + 1]) * d[2 * arc]; }
int32_t less(const int64_t* s, const int64_t* o, const int64_t* d) { return s[0] <= o[0]; }
double carry(const int64_t* f, const int64_t* b, const int64_t* d) { return f[0] * b[0]; }
"""


def test_functions_in_c(tmp_path):
    if not (compiler := shutil.which("cc")):
        pytest.skip("there is no C compiler")
    subprocess.run(
        [compiler, "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "own.so"], input=C_SOURCE.encode(), check=True
    )
    own = ctypes.CDLL(tmp_path / "own.so")
    for problem, costs in cases("load"):
        network = pickle.loads(pickle.dumps(problem.network))
        functions = {"extend_back": own.drive_back, "join": own.carry, "dominates": own.less}
        network.resources = (Resource(own.drive, [0], network.resources[0].data, **functions),)
        for pricer in Labeling(), PlainLabeling():
            assert_solves(pricer, replace(problem, network=network), min(costs.values(), default=math.inf))


def test_functions_from_numba():
    numba = pytest.importorskip("numba")
    words, data = numba.types.CPointer(numba.int64), [(3, 5), (4, 2)]
    compiled = numba.cfunc(numba.float64(numba.int64, words, words))(drive)
    problem = two_legs(Resource(compiled, [0], data, extend_back=drive_back, join=carry, jit=True))
    assert Labeling().price(problem).costs == [31]
    assert check_resource(problem.network, cases=2)
    with pytest.raises(ValueError, match="has failed"):
        Labeling().price(two_legs(Resource(lambda arc, state, data: 1 // arc, [0], jit=True)))


@pytest.mark.parametrize("name", ["extend", "extend_back", "dominates", "join"])
def test_an_exception_reaches_the_caller_each_time(name):
    class Own(Exception):
        pass

    def fail(*arguments):
        raise Own

    problem = town(np.random.default_rng(0), 12)
    data = np.random.default_rng(0).integers(3, size=(problem.network.num_arcs, 2))
    functions = {"extend": drive, "extend_back": drive_back, "join": carry, name: fail}
    problem.network.resources = (Resource(start=[0], data=data, **functions),)
    for _ in range(2):
        with pytest.raises(Own):
            Labeling(threads=2).price(problem)


def overflow(arc, state, data):
    state[0] = 2**70
    return 0


@pytest.mark.parametrize(
    ("resource", "cause"),
    [
        (Resource(lambda *_: -1, [0]), "negative"),
        (Resource(lambda *_: 0.5, [0]), "no whole number"),
        (Resource(lambda *_: math.nan, [0]), "has failed"),
        (Resource(lambda *_: None, [0]), "NoneType"),
        (Resource(overflow, [0]), "too large|out of range|format requires"),
        (Resource(drive, [0], [3, 5, 4, 2], limits=[6]), "between 0 and its limit"),
    ],
)
def test_a_broken_contract_is_an_error(resource, cause):
    with pytest.raises(Exception, match=cause):
        Labeling().price(two_legs(resource))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"extend": None}, "must be a function"),
        ({"start": []}, "at least one"),
        ({"data": [0.5]}, "whole numbers"),
        ({"join": carry}, "both extend_back and join"),
        ({"limits": [1, 2]}, "a limit for each"),
        ({"limits": [1], "dominates": carry}, "default dominance"),
        ({"least_use": [0, 0]}, "needs limits"),
        ({"limits": [1], "least_use": [0]}, "arcs by places"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        two_legs(Resource(**{"extend": drive, "start": [0]} | arguments))


@pytest.mark.parametrize("kind", KINDS)
def test_right_resources_pass_the_check(kind):
    rng = np.random.default_rng(0)
    assert check_resource(supplied(kind, rng, town(rng, 30).network), cases=4) > 10


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"dominates": lambda state, other, data: state[0] >= other[0]}, "dominates"),
        ({"extend_back": drive_back, "join": lambda *_: 0}, "the join of"),
        ({"extend_back": drive, "join": carry}, "extend_back on the others"),
        ({"limits": [2]}, "limits"),
        ({"limits": [99], "least_use": [1] * 110}, "least_use"),
    ],
)
def test_the_check_names_each_fault(fault, cause):
    rng = np.random.default_rng(0)
    network = town(rng, 10).network
    network.resources = (Resource(drive, [0], rng.integers(3, size=(network.num_arcs, 2)), **fault),)
    with pytest.raises(ResourceFailure, match=cause):
        check_resource(network)


def test_labeling_itself_notices_a_wrong_join():
    problem = town(np.random.default_rng(0), 10)
    data = np.ones((problem.network.num_arcs, 2))
    problem.network.resources = (Resource(drive, [0], data, extend_back=drive_back, join=lambda *_: 0),)
    with pytest.raises(ValueError, match="disagree"):
        Labeling().price(problem)
