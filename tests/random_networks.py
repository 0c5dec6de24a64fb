"""Seeded pricing problems that are small enough to enumerate, and the checks that all pricers' tests share."""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from bnp.pricing.brute_force import all_paths, path_cost, violation
from bnp.pricing.network import BLANK, Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.relaxation import Relaxation

RELAXATIONS = ["none", "loop2", "loop3", "loop4", "loop5", "elementary", "partly", "partly+loop3", "ng", "ng+loop3"]


def customers(rng, size=5, resources=1, density=0.6, parallel=0, scale=1, stride=1, horizon=13):
    """Node routing with windows. The tasks are ``stride`` apart, and all resource values are scaled."""
    sink = size + 1
    arcs = [(0, v) for v in range(1, sink) if rng.random() < 0.7] + [(0, sink)] * (rng.random() < 0.3)
    arcs += [(u, v) for u, v in permutations(range(1, sink), 2) if rng.random() < density]
    arcs += [(u, sink) for u in range(1, sink) if rng.random() < 0.7]
    arcs += [arcs[index] for index in rng.integers(len(arcs), size=parallel)]
    use = rng.integers(0, 4, (len(arcs), resources))
    use[:, 0] = rng.integers(1, 4, len(arcs))
    lower = rng.integers(0, horizon // 2, (size + 2, resources)) * (rng.random((size + 2, resources)) < 0.4)
    upper = np.where(rng.random(lower.shape) < 0.25, lower + rng.integers(0, horizon // 2, lower.shape), horizon)
    upper[sink] = horizon + 1
    tasks = [[] if head == sink else [(head - 1) * stride] for _, head in arcs]
    network = Network(
        *zip(*arcs, strict=True),
        use * scale,
        lower * scale,
        upper * scale,
        0,
        sink,
        tasks,
        num_tasks=size * stride,
        needs_task=bool(rng.integers(2)),
    )
    costs = rng.integers(-9, 5, len(arcs)).astype(float)
    costs[rng.random(len(arcs)) < 0.05] = math.inf
    return PricingProblem(network, costs)


def timed(rng, problem):
    """With a longest duration that rules out some paths, and a source that may be left late."""
    old = problem.network
    upper = old.upper.copy()
    upper[old.source, 0] = upper[old.sink, 0] if rng.random() < 0.7 else upper[old.source, 0]
    ends = old.source, old.sink, old.tasks
    options = {"num_tasks": old.num_tasks, "needs_task": old.needs_task, "mirror": old.mirror}
    longest = int(upper[old.sink, 0] * rng.uniform(0.35, 0.8))
    network = Network(old.tail, old.head, old.use, old.lower, upper, *ends, **options, longest_duration=longest)
    return replace(problem, network=network)


def blurred(rng, problem, scale=100_000):
    """With amounts so fine that they differ within a level, and within the 16 bits of the vector filter."""
    old = problem.network
    use, lower, upper = (scale * x + rng.integers(0, scale // 2, x.shape) for x in (old.use, old.lower, old.upper))
    longest = None if old.longest_duration is None else scale * old.longest_duration
    options = {"num_tasks": old.num_tasks, "needs_task": old.needs_task, "longest_duration": longest}
    network = Network(old.tail, old.head, use, lower, upper + scale // 2, old.source, old.sink, old.tasks, **options)
    return replace(problem, network=network)


def town(rng, size, loads=0, stops=6, neighbours=4):
    """Customers in a square, with fine times, wide windows and small ng-memories. Some are next door to each other."""
    places = rng.random((size + 1, 2)) * 1000
    places[2::4] = places[1::4][: len(places[2::4])] + rng.random((len(places[2::4]), 2)) * 30
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    tail, head = np.nonzero(~np.eye(size + 1, dtype=bool))
    demand, horizon = np.vstack([[0] * loads, rng.integers(1, 200, (size, loads))]).astype(int), 330 * stops
    use = np.column_stack([distance[tail, head].astype(int) + 15, demand[head]])
    lower, upper = np.zeros((size + 2, 1 + loads), dtype=int), np.tile([horizon, *[90 * stops] * loads], (size + 2, 1))
    lower[1:-1, 0] = rng.integers(0, horizon // 2, size) * (rng.random(size) < 0.5)
    upper[1:-1, 0] = lower[1:-1, 0] + rng.integers(horizon // 4, horizon // 2, size)
    tasks = [[stop - 1] if stop else [] for stop in head]
    network = Network(tail, np.where(head, head, size + 1), use, lower, upper, 0, size + 1, tasks)
    near = distance[1:, 1:].argsort(axis=1).argsort(axis=1) < neighbours
    costs = distance[tail, head] - (rng.random(size + 1) * 600)[head]
    return PricingProblem(network, costs, Relaxation(neighbours=near))


def streets(rng, size=3, services=6, deadheads=3, capacity=7, second_tasks=False):
    """Arc routing: deadheading uses nothing, and a service arc may be a loop and have two tasks."""
    source, sink, num_tasks = size, size + 1, services - 1
    arcs = [(source, 0, 0, [], 0), (0, sink, 0, [], 0), (size - 1, sink, 0, [], 1)]
    pairs = list(permutations(range(size), 2))
    arcs += [(*pairs[index], 0, [], rng.integers(4)) for index in rng.permutation(len(pairs))[:deadheads]]
    for _ in range(services):
        tasks = rng.choice(num_tasks, 1 + (rng.random() < 0.25), replace=False).tolist()
        arcs.append((*rng.integers(size, size=2), rng.integers(1, 3) + len(tasks) - (rng.random() < 0.3), tasks, None))
    tail, head, use, tasks, costs = zip(*arcs, strict=True)
    seconds = [rng.integers(BLANK, 4, len(own)).tolist() for own in tasks] if second_tasks else None
    clashes = [rng.choice(4, 2, replace=False) for _ in range(rng.integers(3))] if second_tasks else ()
    network = Network(
        tail,
        head,
        use,
        [0] * (size + 2),
        [capacity] * (size + 2),
        source,
        sink,
        tasks,
        second_tasks=seconds,
        clashes=clashes,
        num_tasks=num_tasks,
        needs_task=bool(rng.integers(2)),
    )
    return PricingProblem(network, np.array([rng.integers(-9, 3) if c is None else c for c in costs], dtype=float))


def tours(rng, size=5, capacity=8, skew=0, least_demand=1):
    """A CVRP network with the load split over the arcs. Without ``skew``, a tour costs the same both ways round."""
    sink = size + 1
    arcs = [(u, v) for u in range(sink) for v in range(1, sink + 1) if u != v and (u, v) != (0, sink)]
    tail, head = np.array(arcs).T
    demand = np.array([0, *rng.integers(least_demand, 5, size), 0])
    place = {(u, v % sink): index for index, (u, v) in enumerate(arcs)}
    network = Network(
        tail,
        head,
        demand[tail] + demand[head],
        demand,
        2 * capacity - demand,
        0,
        sink,
        [[] if v == sink else [v - 1] for v in head],
        mirror=[place[v % sink, u] for u, v in arcs],
    )
    distance, prize = rng.integers(0, 6, (sink, sink)), rng.integers(0, 14, sink)
    distance = distance + distance.T + rng.integers(0, skew + 1, (sink, sink))
    return PricingProblem(network, distance[tail, head % sink] - (prize[tail] + prize[head % sink]) / 2)


def relaxed(rng, problem, name, second_loop=2):
    count = problem.network.num_tasks
    rules = {"second_loop": second_loop}
    for part in name.split("+"):
        if part.startswith("loop"):
            rules["loop"] = int(part[4:])
        elif part == "elementary":
            rules["elementary"] = True
        elif part == "partly":
            rules["elementary"] = np.flatnonzero(rng.random(count) < 0.4).tolist()
        elif part == "ng":
            rules["neighbours"] = (rng.random((count, count)) < 0.6) | np.eye(count, dtype=bool)
    return replace(problem, relaxation=Relaxation(**rules))


def penalised(rng, problem, count=3, limited=False, most=6.0):
    network, penalties = problem.network, []
    present = np.unique(network.tasks.items)
    for _ in range(count):
        tasks = rng.permutation(present)[: rng.integers(1, 5)].tolist()
        denominator = int(rng.choice([2, 2, 3, 5, 64]))
        memory = None
        if limited and rng.random() < 0.8:
            pairs = [(t, u) for t in present for u in present if t < u and rng.random() < 0.6]
            codes = [t * network.num_tasks + u for pair in pairs for t, u in permutations(pair)]
            memory = np.array(sorted(codes), dtype=np.int64)
        subset = Subset(tuple(tasks), tuple(rng.integers(1, denominator, len(tasks)).tolist()), denominator, memory)
        penalties.append(Penalty(subset, float(rng.integers(0, 9)) * most / 8))
    return replace(problem, penalties=penalties)


FAMILIES = {
    "windows": lambda rng: customers(rng),
    "three resources": lambda rng: customers(rng, resources=int(rng.integers(2, 4))),
    "parallel arcs": lambda rng: customers(rng, size=4, parallel=4, horizon=10),
    "huge capacity": lambda rng: customers(rng, resources=2, scale=2**55 + 1),
    "200 tasks": lambda rng: customers(rng, stride=40),
    "streets": lambda rng: streets(rng),
    "second tasks": lambda rng: streets(rng, capacity=8, second_tasks=True),
    "mirror": lambda rng: tours(rng, size=4),
    "wrong mirror": lambda rng: tours(rng, size=4, skew=5),
    "penalties": lambda rng: penalised(rng, customers(rng)),
    "penalised streets": lambda rng: penalised(rng, streets(rng, second_tasks=True)),
    "penalised mirror": lambda rng: penalised(rng, tours(rng, size=4), limited=bool(rng.integers(2))),
    "limited memory": lambda rng: penalised(rng, customers(rng), limited=True),
    "70 penalties": lambda rng: penalised(rng, customers(rng, horizon=10), 70, bool(rng.integers(2)), most=0.5),
    "duration": lambda rng: timed(rng, customers(rng, horizon=17)),
    "duration and loads": lambda rng: penalised(rng, timed(rng, customers(rng, resources=int(rng.integers(2, 6))))),
    "duration in a mirror": lambda rng: timed(rng, tours(rng, size=4, capacity=11)),
    "fine amounts": lambda rng: blurred(rng, customers(rng, resources=int(rng.integers(1, 4)), horizon=15)),
    "fine duration": lambda rng: blurred(rng, timed(rng, customers(rng, resources=3, horizon=17))),
}
WITHOUT_DEADHEADING = [family for family in FAMILIES if "streets" not in family and family != "second tasks"]
"""Enumeration leaves out the paths with an idle cycle, so only in these families does it list them all."""


@cache
def enumerated(family, relaxation, seed):
    """A problem, and the cost of each of its paths."""
    rng = np.random.default_rng([seed, list(FAMILIES).index(family), RELAXATIONS.index(relaxation)])
    problem = relaxed(rng, FAMILIES[family](rng), relaxation, second_loop=int(rng.choice([1, 2, 2, 2, 3])))
    return problem, {path: path_cost(problem, path) for path in all_paths(problem)}


def assert_solves(pricer, problem, least):
    """The pricer finds the least cost, with paths that are feasible, distinct and rightly costed."""
    priced = pricer.price(problem)
    assert priced.stop is None
    assert priced.bound == pytest.approx(min(least, problem.threshold), abs=1e-6)
    assert len(set(priced.paths)) == len(priced.paths) <= problem.max_paths
    assert min(priced.costs, default=problem.threshold) == pytest.approx(priced.bound, abs=1e-6)
    for path, cost in zip(priced.paths, priced.costs, strict=True):
        assert violation(problem, path) is None
        assert cost == pytest.approx(path_cost(problem, path), abs=1e-6)
        assert cost < problem.threshold


def assert_within_windows(network, paths, windows):
    use, lower, windows = network.use[:, 0].tolist(), network.lower[network.head, 0].tolist(), windows.tolist()
    for path in paths:
        value = network.lower[network.source, 0]
        for arc in path:
            assert windows[arc][0] <= value <= windows[arc][1]
            value = max(lower[arc], value + use[arc])


def cheapest(network, paths, costs, signatures):
    """For each set of tasks, the least cost and the signatures of the paths that have it."""
    best = {}
    for path in paths:
        tasks, cost = frozenset(network.tasks_of(path)), round(costs[list(path)].sum(), 6)
        if cost < best.setdefault(tasks, (math.inf, set()))[0]:
            best[tasks] = cost, set()
        if cost == best[tasks][0]:
            best[tasks][1].add(signatures[list(path)].sum())
    return best
