"""Irnich, Section 4.2: what one call of each method of arc elimination costs.

Both methods get the forward labels from the last round of pricing, so their work is counted without that search.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import bnp
from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import finding, findings
from bnp.experiments.papers.setups import irnich, irnich_labeling
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import mean, ratio
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import solve
from bnp.instances.catalogue import paper_table
from bnp.pricing import Budget, Network, PricingProblem, Ragged

QUICK = ("R110.25", "R112.25", "C207.25", "R203.25", "R103.50", "R101.100")
TITLE = "Irnich, Section 4.2"


def trials(quick: bool) -> Iterator[Trial]:
    for row in paper_table("irnich-table2"):
        if not quick or row["instance"] in QUICK:
            name, options = irnich(row, 20 if quick else 3600)
            yield row["instance"], name, options | {"root_only": True, "task": f"{__name__}:measure"}


def measure(job: Job, path: Path) -> Record:
    """Adds the counted ``effort`` of each search under the root's last duals, and ``elimination_seconds``."""
    budget = Budget(job.settings["time_limit"])
    rounds: deque[bnp.Round] = deque(maxlen=1)
    result = solve(job, path, on_round=rounds.append)
    if result["status"] not in ("node_limit", "optimal") or not rounds:
        return result
    problem = replace(rounds.pop().problem, threshold=math.inf, budget=budget)
    labeling = irnich_labeling()
    forward, backward = labeling.labels(problem), labeling.labels(reversed_problem(problem))
    walker = labeling.arc_bounds(problem, "walker")
    start = time.perf_counter()
    both = labeling.arc_bounds(problem, "bidirectional")
    seconds = time.perf_counter() - start
    if stop := forward.stop or backward.stop or walker.stop or both.stop:
        return result | {"status": stop}
    effort = {"forward": forward.effort, "backward": backward.effort, "walker": walker.effort, "both": both.effort}
    return result | {"effort": effort, "elimination_seconds": seconds}


def reversed_problem(problem: PricingProblem) -> PricingProblem:
    """The same paths from the sink to the source, on a network whose vertices stand for tasks."""
    network = problem.network
    task_at = np.full(network.num_vertices, -1)
    task_at[network.head[network.tasks.owners]] = network.tasks.items
    horizon = network.upper.max(axis=0)
    windows = horizon - network.upper, horizon - network.lower
    tasks = Ragged.singles(task_at[network.tail])
    backward = Network(network.head, network.tail, network.use, *windows, network.sink, network.source, tasks)
    return replace(problem, network=backward, windows=None)


def present(results: Results) -> Report:
    measured = {name: _measures(run) for name, runs in results.items() for run in runs.values() if "effort" in run}
    rows: list[list[Cell]] = [[name, *measured.get(name, [None] * 5)] for name in results]
    ours = [[each[index] for each in measured.values()] for index in (2, 3, 4)]
    for label, summed, theirs in (
        ("least", lambda values: min(filter(None, values), default=None), [1.7, 9, 0.1]),
        ("mean", mean, [3.5, 32, 2.8]),
        ("most", lambda values: max(filter(None, values), default=None), [7.5, 85, 12]),
    ):
        rows += [[label, None, None, *map(summed, ours)], [f"{label} in the paper", None, None, *theirs]]
    columns = [
        "instance",
        "Walker's effort",
        "bidirectional effort",
        "ratio:1",
        "backward search %:0",
        "of the root %:1",
    ]
    notes = [
        "Effort is the work that the kernel counts, less that of the forward search; the paper compares times.",
        "The last column is the time of one bidirectional call, its forward search included, over that of the root.",
    ]
    factor, backward, of_root = map(mean, ours)
    judged = findings(
        TITLE,
        finding(
            "The bidirectional method takes 1.7 to 7.5 times as long as Walker's, 3.5 on average.",
            "{:.1f} times the effort on average; the test is the paper's range.",
            lambda value: 1.7 <= value <= 7.5,
            factor,
        ),
        finding(
            "Its backward search takes 9 to 85 % of that, 32 % on average.",
            "{:.0f} % on average; the test is the paper's range.",
            lambda value: 9 <= value <= 85,
            backward,
        ),
        finding(
            "One call takes up to 12 % of the root's time, 2.8 % on average.",
            "{:.1f} % on average; the test is the paper's range.",
            lambda value: value <= 12,
            of_root,
        ),
    )
    return Report([Table("effort", TITLE, columns, rows, notes), judged])


def _measures(run: Record) -> list[float | None]:
    effort = run["effort"]
    walker, both = effort["walker"] - effort["forward"], effort["both"] - effort["forward"]
    of_root = ratio(100 * run["elimination_seconds"], run["seconds"])
    return [walker, both, ratio(both, walker), ratio(100 * effort["backward"], both), of_root]


EXPERIMENT = Experiment(
    "irnich-effort",
    "The cost of one call of each method of arc elimination",
    ", ".join(QUICK) + ", 20 s a root",
    trials,
    present,
)
