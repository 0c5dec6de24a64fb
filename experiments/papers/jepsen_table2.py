"""Jepsen, Petersen and Spoorendonk, Table 2: branch-and-cut against labeling on SPPRCLIB."""

from collections.abc import Iterator

from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.setups import branch_and_cut
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import ratio
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import is_solved
from bnp.instances.catalogue import paper_table

QUICK = ("P-n50-k8-19", "P-n50-k10-24", "P-n55-k7-116", "P-n70-k10-12")


def trials(quick: bool) -> Iterator[Trial]:
    limit = 10 if quick else 7200
    for name in QUICK if quick else [row["instance"] for row in paper_table("jepsen-table2")]:
        yield name, "branch-and-cut", branch_and_cut(limit)
        yield name, "labeling", {"method": "labeling", "time_limit": limit}


def present(results: Results) -> Report:
    published = {row["instance"]: row for row in paper_table("jepsen-table2")}
    rows = []
    for name, runs in results.items():
        cutting, labeling = (run["seconds"] if is_solved(run) else None for run in runs.values())
        theirs = [number(published[name][column]) for column in ("bac_time_s", "label_time_s", "speedup")]
        rows.append([name, cutting, labeling, ratio(labeling, cutting), *theirs])
    each = ("branch-and-cut seconds:2", "labeling seconds:2", "speed-up:2")
    columns = ["instance", *(f"{whose}{column}" for whose in ("", "paper ") for column in each)]
    note = "No time means a time-out. The speed-up is that of branch-and-cut over labeling."
    return Report([Table("times", "Jepsen, Petersen and Spoorendonk, Table 2", columns, rows, [note])])


EXPERIMENT = Experiment(
    "jepsen-table2", "Branch-and-cut against labeling on SPPRCLIB", "four instances, 10 s a run", trials, present
)
