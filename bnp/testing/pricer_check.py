"""Tries a pricer against enumeration, on small seeded problems."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.random import Generator

from bnp.pricing import (
    BLANK,
    Feature,
    Network,
    Penalty,
    Priced,
    Pricer,
    PricingProblem,
    Relaxation,
    Resource,
    Subset,
    all_paths,
    path_cost,
    violation,
)

_TOLERANCE = 1e-6
_MOST_TASKS = 6


class PricerFailure(AssertionError):
    """A wrong answer. ``problem`` is the smallest that the pricer failed on, and ``cause`` says how."""

    def __init__(self, pricer: Pricer, problem: PricingProblem, cause: str) -> None:
        super().__init__(f"{type(pricer).__name__} is wrong: {cause}\n{_describe(problem)}")
        self.problem, self.cause = problem, cause


def check_pricer(pricer: Pricer, cases: int = 300, seed: int = 0) -> int:
    """Prices small problems, the smallest first, and returns how many it tried.

    They are shaped like those of the CVRP, the VRPTW and the CARP. Penalties, second tasks and ``resources`` appear
    only if the pricer ``supports`` them, and a network is skipped if its optional method ``refuses(network)`` gives a
    reason.

    Every path must be feasible, allowed by the relaxation, below the threshold and rightly costed. A heuristic must
    claim no bound. An exact pricer must do at least as well as the cheapest elementary path.

    Raises:
        PricerFailure: On the first wrong answer. An exception in the pricer passes as it is, with a note of the case.
    """
    refuses = getattr(pricer, "refuses", lambda _network: None)
    problems = [each for each in _problems(cases, seed, pricer.supports) if not refuses(each.network)]
    if not problems:
        raise ValueError(f"{type(pricer).__name__} refuses all {cases} cases, so nothing was checked")
    for problem in sorted(problems, key=lambda each: (each.network.num_arcs, len(each.penalties))):
        try:
            priced = pricer.price(replace(problem, costs=problem.costs.copy()))
        except Exception as error:
            error.add_note(_describe(problem))
            raise
        if cause := wrong_answer(problem, priced, pricer.exact):
            raise PricerFailure(pricer, problem, cause)
    return len(problems)


def wrong_answer(problem: PricingProblem, priced: Priced, exact: bool) -> str | None:
    return _wrong_path(problem, priced) or _wrong_bound(problem, priced, exact)


def _wrong_path(problem: PricingProblem, priced: Priced) -> str | None:
    if not len(priced.paths) == len(priced.costs) <= problem.max_paths:
        return f"it gives {len(priced.paths)} paths and {len(priced.costs)} costs, for at most {problem.max_paths}"
    if len(set(map(tuple, priced.paths))) < len(priced.paths):
        return "it gives the same path twice"
    for path, claimed in zip(priced.paths, priced.costs, strict=True):
        if reason := violation(problem, path):
            return f"the path {path} is not allowed: {reason}"
        cost = path_cost(problem, path)
        if not abs(cost - claimed) <= _TOLERANCE:
            return f"the path {path} costs {cost}, not {claimed}"
        if cost >= problem.threshold:
            return f"the path {path} costs {cost}, which is not below the threshold"
    return None


def _wrong_bound(problem: PricingProblem, priced: Priced, exact: bool) -> str | None:
    if not exact:
        return None if priced.bound is None else "it is a heuristic, but claims a bound"
    if priced.bound is None:
        return "it is exact and has no limit, but gives no bound"
    elementary = replace(problem, relaxation=replace(problem.relaxation, elementary=True))
    least, path = min(((path_cost(problem, path), path) for path in all_paths(elementary)), default=(math.inf, ()))
    if priced.bound > least + _TOLERANCE:
        return f"it claims the bound {priced.bound}, but the elementary path {path} costs {least}"
    expected = min(priced.costs, default=problem.threshold)
    if not math.isclose(min(priced.bound, problem.threshold), expected, abs_tol=_TOLERANCE):
        return f"its bound is {priced.bound}, but its least cost, or else the threshold, is {expected}"
    return None


def _problems(cases: int, seed: int, supports: Collection[Feature]) -> Iterator[PricingProblem]:
    for case in range(cases):
        rng = np.random.default_rng([seed, case])
        size, shape = 1 + case * _MOST_TASKS // cases, case % 3
        network = _streets(rng, size, "second_tasks" in supports) if shape == 2 else _customers(rng, size, shape == 1)
        costs = rng.integers(0, 24, network.num_arcs) / 2 - network.tasks.sums(rng.integers(4, 16, size))
        costs[rng.random(network.num_arcs) < 0.08] = math.inf
        relaxations = [
            Relaxation(loop=int(rng.integers(1, 5))),
            Relaxation(neighbours=(rng.random((size, size)) < 0.6) | np.eye(size, dtype=bool)),
            Relaxation(elementary=True),
        ]
        count = rng.integers(3) if "penalties" in supports else 0
        if "resources" in supports and case % 4 == 3:
            network.resources = (Resource(_carry, [0], rng.integers(-2, 4, network.num_arcs) * network.tasks.lengths),)
        yield PricingProblem(
            network,
            costs,
            relaxations[rng.integers(3)],
            [_penalty(rng, size, limited=shape != 2 and rng.random() < 0.5) for _ in range(count)],
            threshold=[math.inf, -0.25, -10.25][rng.integers(3)],
            max_paths=int(rng.choice([1, 5])),
            resource_weight=float(rng.choice([0, 0.5, 1])),
        )


def _carry(arc: int, state: list[int], data: Sequence[int]) -> float:
    """A load that goes up and down. It may not pass 5, and costs its size on each arc."""
    state[0] = max(0, state[0] + data[arc])
    return state[0] if state[0] <= 5 else math.inf


def _customers(rng: Generator, size: int, timed: bool) -> Network:
    """Vertex 0 is the source and ``size + 1`` the sink. Without time windows, the load is split over the arcs."""
    sink, capacity = size + 1, int(rng.integers(4, 12))
    pairs = [(u, v) for u in range(sink) for v in range(1, sink + 1) if u != v and (u, v) != (0, sink)]
    tail, head = np.array(pairs).T
    tasks = [[] if vertex == sink else [vertex - 1] for vertex in head]
    demand = np.array([0, *rng.integers(1, 5, size), 0])
    if not timed:
        return Network(tail, head, demand[tail] + demand[head], demand, 2 * capacity - demand, 0, sink, tasks)
    ready = np.array([0, *rng.integers(0, 12, size), 0])
    due = np.array([30, *(ready[1:-1] + rng.integers(0, 16, size)), 30])
    use = np.column_stack([rng.integers(1, 6, len(tail)), demand[head]])
    lower, upper = np.column_stack([ready, 0 * ready]), np.column_stack([due, 0 * due + capacity])
    return Network(tail, head, use, lower, upper, 0, sink, tasks)


def _streets(rng: Generator, size: int, second_tasks: bool) -> Network:
    """A path of three vertices; each task is a street that can be served either way."""
    source, sink = 3, 4
    arcs = [(source, 0, 0, -1), (0, sink, 0, -1), (0, 1, 0, -1), (1, 0, 0, -1), (1, 2, 0, -1), (2, 1, 0, -1)]
    for task in range(size):
        end, demand = int(rng.integers(2)), int(rng.integers(2, 5))
        arcs += [(end, end + 1, demand, task), (end + 1, end, demand, task)]
    tail, head, use, own = zip(*arcs, strict=True)
    second = rng.integers(BLANK, 2, size).tolist()
    tasks = [[task] if task >= 0 else [] for task in own]
    seconds = [[second[task] for task in each] for each in tasks] if second_tasks else None
    return Network(tail, head, use, [0] * 5, [7] * 5, source, sink, tasks, second_tasks=seconds, needs_task=True)


def _penalty(rng: Generator, size: int, limited: bool) -> Penalty:
    tasks, denominator = rng.permutation(size)[:3].tolist(), int(rng.integers(2, 5))
    linked = rng.random((size, size)) < 0.4
    codes = [t * size + u for t, u in permutations(range(size), 2) if linked[t, u] or linked[u, t]]
    numerators = tuple(rng.integers(1, denominator, len(tasks)).tolist())
    subset = Subset(tuple(tasks), numerators, denominator, np.array(codes, dtype=np.int64) if limited else None)
    return Penalty(subset, float(rng.integers(1, 12)))


def _describe(problem: PricingProblem) -> str:
    network = problem.network
    lines = [
        f"The case: source {network.source}, sink {network.sink}, threshold {problem.threshold}, {problem.relaxation}",
        f"  lower {network.lower.tolist()}, upper {network.upper.tolist()}",
        *(f"  {penalty}" for penalty in problem.penalties),
        *(f"  a resource of weight {problem.resource_weight} with data {each.data}" for each in network.resources),
    ]
    for arc in range(network.num_arcs):
        seconds = f", second tasks {list(network.second_tasks[arc])}" if network.second_tasks[arc] else ""
        lines.append(
            f"  arc {arc}: {network.tail[arc]} -> {network.head[arc]}, cost {problem.costs[arc]}, "
            f"use {network.use[arc].tolist()}, tasks {list(network.tasks[arc])}{seconds}"
        )
    return "\n".join(lines)
