"""The kernel on networks that are not routing, against all their paths."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice, product

import numpy as np
import pytest
from random_networks import RELAXATIONS, assert_solves, assert_within_windows, cheapest, penalised, relaxed

from bnp.pricing import Labeling, Network, PlainLabeling, PricingProblem, Ragged, Relaxation, all_paths, path_cost

SEEDS = range(40)
SWITCHES = [{}, {"bidirectional": False, "buckets": False}, {"completion_bounds": True, "varied": True, "threads": 2}]


def chain(rng, size):
    """As in bin packing: each step takes an item or leaves it."""
    return [(v, v + 1) for v in range(size) for _ in range(rng.integers(1, 4))]


def acyclic(rng, size):
    return [tuple(sorted(rng.choice(size + 1, 2, replace=False))) for _ in range(3 * size)]


def cyclic(rng, size):
    """With loops."""
    return [*acyclic(rng, size)[: 2 * size], *(tuple(rng.integers(1, size, 2)) for _ in range(3))]


def direct(rng, size):
    """Only arcs from the source to the sink, if any."""
    return [(0, size)] * rng.integers(4)


SHAPES = {"chain": chain, "acyclic": acyclic, "cyclic": cyclic, "free cycles": cyclic, "direct": direct}


@cache
def case(shape, seed):
    """A problem, and the cost of each of its paths. Many arcs use no resource."""
    rng = np.random.default_rng([seed, list(SHAPES).index(shape)])
    size, resources, num_tasks = rng.integers(2, 6), rng.integers(1, 4), rng.choice([0, 1, 3, 6])
    arcs = np.array(SHAPES[shape](rng, size) + [(0, size)] * (rng.random() < 0.3), dtype=int).reshape(-1, 2)
    horizon = rng.choice([0, 1, 5, 7] if "cycl" in shape else [0, 1, 6, 9, 200])
    use = rng.integers(0, 4, (len(arcs), resources)) * (rng.random((len(arcs), resources)) < rng.choice([0, 0.5, 1]))
    use[arcs[:, 0] >= arcs[:, 1], 0] += 0 if shape == "free cycles" else 2
    lower = rng.integers(0, horizon // 2 + 1, (size + 1, resources)) * (rng.random((size + 1, resources)) < 0.3)
    upper = np.where(rng.random(lower.shape) < 0.15, rng.integers(0, horizon + 1, lower.shape), horizon)
    tasks = [rng.integers(0, max(1, num_tasks), rng.choice([0, 0, 1, 1, 3]) * (num_tasks > 0)) for _ in arcs]
    if rng.random() < 0.3 and num_tasks:  # all arcs into a vertex end with the same task, which others may have too
        tasks = [[*own[: rng.integers(2)], head % num_tasks] for own, head in zip(tasks, arcs[:, 1], strict=True)]
    name = rng.permutation(size + 1)  # the source need not come first
    network = Network(
        *name[arcs].T,
        use,
        lower[name.argsort()],
        upper[name.argsort()],
        name[0],
        name[size],
        tasks,
        num_tasks=int(num_tasks),
        needs_task=bool(rng.integers(2)),
        longest_duration=int(rng.integers(horizon + 1)) if rng.random() < 0.25 else None,
    )
    problem = PricingProblem(network, rng.integers(-9, 9, len(arcs)).astype(float), max_paths=5)
    problem = relaxed(rng, problem, "elementary" if shape == "free cycles" else rng.choice(RELAXATIONS))
    if shape == "free cycles":  # no idle cycle may pay
        problem = replace(problem, costs=np.where(network.tasks.lengths > 0, problem.costs, np.abs(problem.costs) + 1))
    if rng.random() < 0.3 and len(network.tasks.items):
        problem = penalised(rng, problem)
    return problem, {path: path_cost(problem, path) for path in all_paths(problem)}


def cases(shape):
    """With thresholds, and the paths below them."""
    for seed, gap in product(SEEDS, (0.01, 6.01, math.inf)):
        problem, costs = case(shape, seed)
        threshold = min(costs.values(), default=0) + gap
        yield replace(problem, threshold=threshold), {path: cost for path, cost in costs.items() if cost < threshold}


@pytest.mark.parametrize("shape", SHAPES)
def test_pricing(shape):
    assert sum(bool(below) for _, below in cases(shape)) > len(SEEDS) / 2
    for problem, below in cases(shape):
        for pricer in (PlainLabeling(), *(Labeling(**switches) for switches in SWITCHES)):
            assert_solves(pricer, problem, min(below.values(), default=math.inf))
        assert Labeling().admits(problem, Ragged.of(islice(below, 50))).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_arc_bounds_and_windows(shape):
    for (problem, below), switches in product(cases(shape), SWITCHES):
        arcs, labeling = range(problem.network.num_arcs), Labeling(**switches)
        least = np.array([min((c for path, c in below.items() if arc in path), default=math.inf) for arc in arcs])
        found = labeling.arc_bounds(problem)
        assert (found.bounds <= least + 1e-6).all()
        assert shape == "free cycles" or found.bounds == pytest.approx(least)  # `all_paths` leaves idle cycles out
        assert (labeling.arc_bounds(problem, "walker").bounds <= least + 1e-6).all()
        assert_within_windows(problem.network, below, found.windows)
        left = replace(problem, costs=np.where(found.bounds < math.inf, problem.costs, math.inf), windows=found.windows)
        assert_solves(labeling, left, min(below.values(), default=math.inf))


@pytest.mark.parametrize("shape", sorted(SHAPES.keys() - {"free cycles"}))
def test_listing(shape):
    for problem, below in cases(shape):
        listing = Labeling().within(problem)
        assert len(listing.paths) == len(below)
        assert dict(zip(listing.paths, listing.costs, strict=True)) == pytest.approx(below)


@pytest.mark.parametrize("shape", SHAPES)
def test_cheapest_routes(shape):
    for problem, below in cases(shape):
        network = problem.network
        signatures = np.random.default_rng(0).integers(0, 2, network.num_arcs)
        elementary = [path for path in below if len(set(tasks := network.tasks_of(path))) == len(tasks)]
        expected = cheapest(network, elementary, problem.costs, signatures)
        for relaxation in (problem.relaxation, Relaxation(resources=1)):
            routes, _ = Labeling().cheapest_routes(
                replace(problem, relaxation=relaxation), problem.costs, signatures, 10**5
            )
            assert cheapest(network, routes.paths, problem.costs, signatures) == expected
