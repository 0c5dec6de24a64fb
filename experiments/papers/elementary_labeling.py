"""The task that solves a path problem by the labeling of 2007, which Jepsen et al. compare with.

It is bidirectional, all customers are elementary from the start, and dominance counts those that are out of reach.
Unlike ``bnp path``, it has no relaxation that grows, no arc elimination, no buckets and no vector instructions.
"""

import time
from pathlib import Path

import numpy as np

from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import violations
from bnp.instances import ESPPCC, read
from bnp.pricing import Budget, Labeling, Network, PricingProblem, Ragged, Relaxation

TASK = f"{__name__}:solve"


def solve(job: Job, path: Path) -> Record:
    instance = read(path)
    assert isinstance(instance, ESPPCC)
    start, memory = time.perf_counter(), job.settings["memory_limit"]
    budget = Budget(job.settings["time_limit"], memory=None if memory is None else memory * 2**30)
    problem = _problem(instance, budget)
    priced = Labeling(buckets=False, simd=False, symmetry=False).price(problem)
    result = {
        "status": priced.stop or ("optimal" if priced.paths else "infeasible"),
        "objective": min(priced.costs, default=None),
        "lower_bound": priced.bound if priced.paths else None,
        "routes": [[task + 1 for task in problem.network.tasks_of(arcs)] for arcs in priced.paths[:1]],
        "seconds": time.perf_counter() - start,
        "stats": {"labels": priced.labels},
    }
    return result | {"contradictions": violations(instance, result)}


def _problem(instance: ESPPCC, budget: Budget) -> PricingProblem:
    """Vertex 0 is the depot, and so is the last. An arc pays the weight and loads the demand of its head."""
    size = len(instance.demand)
    tail, head = np.nonzero(~np.eye(size, dtype=bool))
    network = Network(
        tail,
        np.where(head == 0, size, head),
        instance.demand[head],
        lower=np.zeros(size + 1),
        upper=np.full(size + 1, instance.capacity),
        source=0,
        sink=size,
        tasks=Ragged.singles(head - 1),
    )
    costs = instance.distance[tail, head] + instance.weight[head]
    return PricingProblem(network, costs, Relaxation(elementary=True), budget=budget)
