"""The task that records the pricing rounds of a root, and gives some of them to several pricers."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import bnp
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import solve
from bnp.pricing import Budget, Labeling, PlainLabeling, Pricer, PricingProblem

_REPEATS = 3
_LONG_SECONDS = 1.0  # a call this long is timed only once


def replaying(pricers: dict[str, dict[str, Any] | None], rounds: int | Sequence[int]) -> dict[str, Any]:
    """The options of a job with this task. Half of its time limit goes to the recording.

    Args:
        pricers: By name, the keywords of ``Labeling``, or ``None`` for the plain Python one.
        rounds: So many rounds, evenly spread; or, for each number of cuts in a list, the round that comes closest.
    """
    whole_network = {"root_only": True, "elimination": "none", "enumeration": 0, "heuristics": False}
    return whole_network | {"task": f"{__name__}:replay", "parameters": {"pricers": pricers, "rounds": rounds}}


def replay(job: Job, path: Path) -> Record:
    """Adds ``rounds``: for each its ``cuts`` and, by pricer, its ``labels`` and ``seconds``, if time sufficed."""
    limit = job.settings["time_limit"]
    budget = Budget(limit)
    recorded: list[bnp.Round] = []
    result = solve(replace(job, settings=job.settings | {"time_limit": limit / 2}), path, on_round=recorded.append)
    pricers: dict[str, Pricer] = {
        name: PlainLabeling() if keywords is None else Labeling(**keywords)
        for name, keywords in job.parameters["pricers"].items()
    }
    rounds = []
    for problem in _pick([each.problem for each in recorded if not each.priced.stop], job.parameters["rounds"]):
        timed = {name: _timed(pricer, replace(problem, budget=budget)) for name, pricer in pricers.items()}
        rounds.append({"cuts": len(problem.penalties), **timed})
        bounds = {name: each["bound"] for name, each in timed.items() if each}
        if bounds and not math.isclose(min(bounds.values()), max(bounds.values()), rel_tol=1e-6, abs_tol=1e-4):
            result["contradictions"].append(f"the pricers disagree on a round's least reduced cost: {bounds}")
    return result | {"rounds": rounds}


def _pick(problems: list[PricingProblem], wanted: int | Sequence[int]) -> list[PricingProblem]:
    if isinstance(wanted, int):
        count = min(wanted, len(problems))
        return [problems[(place + 1) * len(problems) // count - 1] for place in range(count)]
    left, picked = problems[::-1], []
    for cuts in wanted[: len(problems)]:
        distances = [abs(len(problem.penalties) - cuts) for problem in left]
        picked.append(left.pop(distances.index(min(distances))))
    return picked


def _timed(pricer: Pricer, problem: PricingProblem) -> dict[str, Any] | None:
    """The fastest of a few calls, as the first compiles the network and balances the two directions."""
    best: dict[str, Any] | None = None
    for _ in range(_REPEATS):
        start = time.perf_counter()
        priced = pricer.price(problem)
        seconds = time.perf_counter() - start
        if priced.stop:
            break
        if best is None or seconds < best["seconds"]:
            best = {"seconds": seconds, "labels": priced.labels, "bound": priced.bound}
        if seconds > _LONG_SECONDS:
            break
    return best
