"""The kernel against enumeration and the plain labeling."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from random_networks import (
    FAMILIES,
    RELAXATIONS,
    WITHOUT_DEADHEADING,
    assert_solves,
    customers,
    enumerated,
    penalised,
    relaxed,
    streets,
    timed,
    tours,
    town,
)

from bnp.pricing import (
    Budget,
    Labeling,
    Network,
    PlainLabeling,
    PricingProblem,
    Relaxation,
    all_paths,
    path_cost,
    violation,
)
from bnp.pricing.plain import Search, model_of, pareto_labels

SEEDS = range(2)
SWITCHES = [
    {},
    {"bidirectional": False},
    {"threads": 2},
    {"buckets": False},
    {"simd": False},
    {"symmetry": False},
    {"strong_dominance": False},
    {"completion_bounds": True},
    {"completion_bounds": True, "bidirectional": False},
    {"varied": True},
    {"bidirectional": False, "buckets": False, "simd": False, "symmetry": False, "strong_dominance": False},
]


def assert_all_switches_solve(problem, least):
    """Each pricer is called several times, as the midpoint moves, and threads start, only from the second call."""
    for switches in SWITCHES:
        pricer = Labeling(**switches)
        for threshold, max_paths in [(math.inf, 3), (least + 0.01, 1), (least - 0.01, 1)]:
            assert_solves(pricer, replace(problem, threshold=threshold, max_paths=max_paths), least)


@pytest.mark.parametrize("family", FAMILIES)
def test_kernel_equals_enumeration(family):
    for relaxation, seed in product(RELAXATIONS, SEEDS):
        problem, costs = enumerated(family, relaxation, seed)
        assert_all_switches_solve(problem, min(costs.values(), default=math.inf))


@pytest.mark.parametrize("family", WITHOUT_DEADHEADING)
def test_within_lists_every_path_below_the_threshold(family):
    for relaxation, seed in product(RELAXATIONS, SEEDS):
        problem, costs = enumerated(family, relaxation, seed)
        threshold = min(costs.values(), default=0) + 5.01
        listing = Labeling().within(replace(problem, threshold=threshold))
        listed = dict(zip(listing.paths, listing.costs, strict=True))
        expected = {path: cost for path, cost in costs.items() if cost < threshold}
        assert (listing.stop, len(listed)) == (None, len(listing.paths))
        assert listed == pytest.approx(expected)


@pytest.mark.parametrize("family", FAMILIES)
def test_labels_hold_the_pareto_paths_to_every_vertex(family):
    for relaxation, seed in product(RELAXATIONS, SEEDS):
        problem, _ = enumerated(family, relaxation, seed)
        labels, search = Labeling().labels(problem), Search(model_of(problem))
        search.run()
        for label in (each for kept in search.useful.values() for each in pareto_labels(kept)):
            if not label.memory.lacks_task:
                resources = label.resources[: problem.network.num_resources]
                as_good = (labels.costs <= label.cost + 1e-9) & (labels.resources <= resources).all(axis=1)
                assert (as_good & (labels.vertices == label.vertex)).any()


LARGER = {
    "windows": lambda rng: customers(rng, size=8, resources=2, density=0.45, horizon=15),
    "streets": lambda rng: streets(rng, size=5, services=10, deadheads=7, capacity=7, second_tasks=True),
    "penalised mirror": lambda rng: penalised(rng, tours(rng, size=6, capacity=10), 4, limited=True),
}


@pytest.mark.parametrize("family", LARGER)
def test_kernel_equals_plain_labeling_beyond_enumeration(family):
    for index, relaxation in enumerate(RELAXATIONS):
        rng = np.random.default_rng(index)
        problem = relaxed(rng, LARGER[family](rng), relaxation)
        assert_all_switches_solve(problem, PlainLabeling().price(problem).bound)


@pytest.mark.parametrize("loads", range(3))
@pytest.mark.parametrize("seed", range(4))
def test_kernel_equals_plain_labeling_where_tasks_share_bits(loads, seed):
    rng = np.random.default_rng([loads, seed])
    problem = town(rng, 11, loads, stops=5, neighbours=3)
    problem = penalised(rng, timed(rng, problem) if seed % 2 else problem, 6, limited=True, most=200)
    assert_all_switches_solve(problem, PlainLabeling().price(problem).bound)


@pytest.mark.parametrize(("loads", "neighbours"), [(0, 5), (1, 5), (2, 5), (0, 40), (1, 70)])
def test_a_packed_memory_gives_the_bounds_of_one_bit_for_each_task(loads, neighbours):
    """An unusable arc with two tasks keeps the kernel from packing. The largest memories do not fit in one word."""
    rng = np.random.default_rng([loads, neighbours])
    problem = town(rng, 72, loads, stops=4, neighbours=neighbours)
    problem, old = penalised(rng, problem, 30, most=100), problem.network
    arcs = np.append(old.tail, 0), np.append(old.head, old.sink), np.vstack([old.use, old.use[0]])
    network = Network(*arcs, old.lower, old.upper, 0, old.sink, [*old.tasks, (0, 1)])
    problem = replace(problem, threshold=Labeling().price(problem).bound + 300)
    spread = replace(problem, network=network, costs=np.append(problem.costs, math.inf))
    expected = Labeling(buckets=False, simd=False, strong_dominance=False).arc_bounds(spread).bounds[:-1]
    assert Labeling().arc_bounds(problem).bounds == pytest.approx(expected)


@pytest.mark.parametrize(
    "uses", [(9, 0, 1), (1, 0, 9), (5, 0, 5), (4, 1, 5), (5, 1, 4), (0, 10, 0), (0, 0, 0), (10, 0, 0), (0, 0, 10)]
)
@pytest.mark.parametrize("scale", [1, 1000])
def test_the_only_path_is_joined_once_wherever_it_meets_the_midpoint(uses, scale):
    """On its first arc, on its last, exactly at a vertex, on a plateau, or never."""
    for capacity, expected in [(10 * scale, [(0, 1, 2)]), (sum(uses) * scale - 1, [])]:
        if capacity >= 0:
            network = Network([0, 1, 2], [1, 2, 3], np.multiply(uses, scale), [0] * 4, [capacity] * 4, 0, 3)
            problem = PricingProblem(network, np.array([1.0, -3, 1]), max_paths=9)
            for pricer in (Labeling(), Labeling(bidirectional=False), Labeling(threads=2)):
                assert [list(pricer.price(problem).paths) for _ in range(3)] == [expected] * 3


def test_windows_of_zero_width():
    network = Network([0, 0, 1, 2], [1, 2, 2, 3], [2, 6, 3, 1], [0, 2, 5, 6], [0, 2, 5, 6], 0, 3)
    assert_all_switches_solve(PricingProblem(network, np.array([1.0, -9, 1, 1])), 3)


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_customers_without_demand_are_elementary(relaxation):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        problem = relaxed(rng, tours(rng, size=4, capacity=4, least_demand=0), relaxation)
        network, rules = problem.network, problem.relaxation
        free = np.flatnonzero(network.lower[1:-1, 0] == 0).tolist()
        elementary = rules.elementary_tasks(network.num_tasks) + (free if len(free) > 1 else [])
        stricter = replace(problem, relaxation=replace(rules, elementary=elementary))
        least = min(path_cost(problem, path) for path in all_paths(stricter))
        assert_all_switches_solve(problem, least)
        assert_solves(PlainLabeling(), problem, least)


@pytest.mark.parametrize("relaxation", ["loop3", "ng", "elementary"])
def test_hundreds_of_tasks_in_one_memory(relaxation):
    """A ring with chords, on which the best path does all of 150 tasks."""
    size, rng = 150, np.random.default_rng(0)
    arcs = [(v, v + 1) for v in range(size + 1)] + [(v + 2, v) for v in range(20, size - 2, 25)]
    tail, head = np.array(arcs).T
    tasks = [[v - 1] if v <= size else [] for v in head]
    network = Network(tail, head, [1] * len(arcs), [0] * (size + 2), np.arange(size + 2) + 7, 0, size + 1, tasks)
    problem = relaxed(rng, PricingProblem(network, -rng.random(len(arcs))), relaxation)
    assert_all_switches_solve(problem, PlainLabeling().price(problem).bound)


def test_ignored_resources_do_not_limit_paths():
    for seed in range(10):
        problem = replace(customers(np.random.default_rng(seed), resources=3), relaxation=Relaxation(3, resources=1))
        assert_all_switches_solve(problem, min((path_cost(problem, p) for p in all_paths(problem)), default=math.inf))


@pytest.mark.parametrize("heuristic", [{"nearest": 2}, {"bucket_size": 1}, {"bucket_size": 2}])
def test_heuristics_give_feasible_paths_and_no_bound(heuristic):
    found = 0
    for family, relaxation in product(FAMILIES, RELAXATIONS):
        problem, _ = enumerated(family, relaxation, 0)
        priced = Labeling(**heuristic).price(replace(problem, max_paths=5))
        assert priced.bound is None
        assert [violation(problem, path) for path in priced.paths] == [None] * len(priced.paths)
        assert priced.costs == pytest.approx([path_cost(problem, path) for path in priced.paths])
        found += bool(priced.paths)
    assert found > len(FAMILIES)


def test_a_search_that_is_cut_short_gives_no_bound():
    problem = replace(tours(np.random.default_rng(0), size=40, capacity=60), relaxation=Relaxation(elementary=True))
    interrupted = Budget()
    interrupted.interrupt()
    for budget, effort, stop in [
        (Budget(0), math.inf, "time_limit"),
        (Budget(memory=1e4), math.inf, "memory_limit"),
        (interrupted, math.inf, "interrupted"),
        (Budget(), 1000, "effort_limit"),
    ]:
        priced = Labeling().price(replace(problem, budget=budget), effort)
        assert (priced.stop, priced.bound) == (stop, None)


@pytest.mark.parametrize("resources", [2, 3])
@pytest.mark.parametrize("switches", SWITCHES[:2] + SWITCHES[3:4])
def test_resources_that_fall_as_well_as_rise(resources, switches):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        problem = customers(rng, 6, resources, parallel=6, horizon=16)
        old, use = problem.network, problem.network.use.copy()
        use[:, 1:] = rng.integers(-9, 10, use[:, 1:].shape)
        network = Network(old.tail, old.head, use, old.lower, old.upper, old.source, old.sink, old.tasks, num_tasks=6)
        problem = replace(problem, network=network, relaxation=Relaxation(elementary=True))
        least = min((path_cost(problem, path) for path in all_paths(problem)), default=math.inf)
        assert Labeling(**switches).price(problem).bound == least
