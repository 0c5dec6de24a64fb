"""Jepsen, Petersen and Spoorendonk, Table 2: branch-and-cut against labeling on SPPRCLIB."""

from collections.abc import Iterator

from bnp.experiments.papers import elementary_labeling
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.findings import counted, finding, findings, rising
from bnp.experiments.papers.setups import branch_and_cut
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import charged_seconds, ratio, shifted_geometric_mean
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import FAILURES, is_solved
from bnp.instances.catalogue import paper_table

TITLE = "Jepsen, Petersen and Spoorendonk, Table 2"
QUICK = ("P-n50-k8-19", "P-n50-k10-24", "P-n55-k7-116", "P-n70-k10-12")
CUTTING, THEN, NOW = "branch-and-cut", "elementary labeling", "labeling"


def trials(quick: bool) -> Iterator[Trial]:
    limit = 10 if quick else 7200
    for name in QUICK if quick else [row["instance"] for row in paper_table("jepsen-table2")]:
        yield name, CUTTING, branch_and_cut(limit)
        yield name, THEN, {"task": elementary_labeling.TASK, "time_limit": limit, "memory_limit": 8}  # as their machine
        yield name, NOW, {"method": "labeling", "time_limit": limit}


def present(results: Results) -> Report:
    published = {row["instance"]: row for row in paper_table("jepsen-table2")}
    rows = []
    for name, runs in results.items():
        cutting, then, now = (runs[way]["seconds"] if is_solved(runs[way]) else None for way in (CUTTING, THEN, NOW))
        theirs = [number(published[name][column]) for column in ("bac_time_s", "label_time_s", "speedup")]
        rows.append([name, cutting, then, ratio(then, cutting), *theirs, now, ratio(cutting, now)])
    each = ("branch-and-cut seconds:3s", "labeling seconds:3s", "speed-up:3s")
    columns = ["instance", *(f"{whose}{column}" for whose in ("", "paper ") for column in each)]
    columns += ["today's labeling seconds:3s", "its speed-up:3s"]
    later = _wins(results, NOW, CUTTING)
    notes = [
        "No time means that a limit was reached. The speed-up is that of branch-and-cut over the labeling of 2007.",
        f"Today's labeling, in the last two columns, beats branch-and-cut on {sum(later)} of {len(later)}.",
    ]
    ended = [runs[THEN] for runs in results.values() if runs[THEN]["status"] not in FAILURES]
    times = [charged_seconds(run) for run in sorted(ended, key=lambda run: -run["known"]["upper"])]
    hard = {name: runs for name, runs in results.items() if not published[name]["label_time_s"]}
    half = len(times) // 2
    judged = findings(
        TITLE,
        counted("Branch-and-cut beats labeling on all 45 instances.", "go to it", _wins(results, CUTTING, THEN), 0.9),
        counted(
            "It wins where their labeling ran out of time.", "such instances go to it", _wins(hard, CUTTING, THEN), 0.9
        ),
        finding(
            "Labeling is much faster where the optimum is near zero.",
            "A geometric mean of {:.3g} s on the half that is nearest to zero, and {:.3g} s on the other.",
            rising,
            shifted_geometric_mean(times[:half], 0),
            shifted_geometric_mean(times[half:], 0),
        ),
    )
    return Report([Table("times", TITLE, columns, rows, notes), judged])


def _wins(results: Results, one: str, other: str) -> list[bool]:
    """On the instances that either solves. A failure is no defeat of the method."""
    pairs = [(runs[one], runs[other]) for runs in results.values()]
    decided = [pair for pair in pairs if any(map(is_solved, pair)) and all(r["status"] not in FAILURES for r in pair)]
    return [charged_seconds(first) < charged_seconds(second) for first, second in decided]


EXPERIMENT = Experiment(
    "jepsen-table2", "Branch-and-cut against labeling on SPPRCLIB", "four instances, 10 s a run", trials, present
)
