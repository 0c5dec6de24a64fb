"""Irnich and Villeneuve, Table 2: the Solomon instances that k-cycle elimination solved for the first time."""

from collections.abc import Iterator

from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.setups import k_cycle
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.table import Table
from bnp.instances.catalogue import paper_table

QUICK = ("R204.25", "R208.25", "R209.50", "RC205.50")


def trials(quick: bool) -> Iterator[Trial]:
    for row in paper_table("irnich-villeneuve-table2"):
        if not quick or row["instance"] in QUICK:
            yield row["instance"], f"k={row['k']}", k_cycle(int(row["k"]), 2, 30 if quick else 24 * 3600)


def present(results: Results) -> Report:
    rows = []
    for row in paper_table("irnich-villeneuve-table2"):
        for run in results.get(row["instance"], {}).values():
            ours = [run["objective"], len(run.get("routes", [])) or None, run["nodes"], run["seconds"]]
            theirs = [number(row[column]) for column in ("distance", "vehicles", "tree_nodes", "time_s")]
            pairs = [value for pair in zip(ours, theirs, strict=True) for value in pair]
            rows.append([row["instance"], int(row["k"]), run["status"], *pairs])
    columns = [
        f"{whose}{column}" for column in ("distance:1", "vehicles", "nodes", "seconds:1") for whose in ("", "paper ")
    ]
    table = Table("optima", "Irnich and Villeneuve, Table 2", ["instance", "k", "status", *columns], rows)
    return Report([marked(table, {"distance": Margin(), "vehicles": Margin()})])


EXPERIMENT = Experiment(
    "irnich-villeneuve-table2",
    "Optima of 21 formerly open Solomon instances",
    ", ".join(QUICK) + ", 30 s a run",
    trials,
    present,
)
