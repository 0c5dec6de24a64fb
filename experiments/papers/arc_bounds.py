"""The task behind Irnich's figures: each arc's lower bound under the duals of a solved root."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import bnp
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import solve
from bnp.pricing import Budget, Labeling

TASK = f"{__name__}:measure"
METHODS: tuple[Literal["walker", "bidirectional"], ...] = ("walker", "bidirectional")


def measure(job: Job, path: Path) -> Record:
    """Adds ``arc_bounds``: by method, the least cost of a solution with each arc, or null if there is none."""
    budget = Budget(job.settings["time_limit"])
    rounds: deque[bnp.Round] = deque(maxlen=1)
    result = solve(job, path, on_round=rounds.append)
    if result["status"] not in ("node_limit", "optimal") or not rounds:
        return result
    last = rounds.pop()
    problem = replace(last.problem, threshold=math.inf, budget=budget)
    usable = problem.costs < math.inf
    by_method = {}
    for method in METHODS:
        found = Labeling(bidirectional=method == "bidirectional").arc_bounds(problem, method)
        if found.stop:
            return result | {"status": found.stop}
        bounds = (last.value + found.bounds[usable]) / last.scale
        by_method[method] = [round(bound, 5) if bound < math.inf else None for bound in bounds.tolist()]
    return result | {"arc_bounds": by_method}


def eliminated(bounds: Sequence[float | None], upper_bound: float) -> int:
    return sum(bound is None or bound > upper_bound + 1e-4 for bound in bounds)
