"""Irnich and Villeneuve, Table 2: the Solomon instances that k-cycle elimination solved for the first time."""

from collections.abc import Iterator

from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.findings import counted, findings
from bnp.experiments.papers.setups import k_cycle
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import is_solved
from bnp.instances.catalogue import paper_table

QUICK = ("R204.25", "R208.25", "R209.50", "RC205.50")


def trials(quick: bool) -> Iterator[Trial]:
    for row in paper_table("irnich-villeneuve-table2"):
        if not quick or row["instance"] in QUICK:
            yield row["instance"], f"k={row['k']}", k_cycle(int(row["k"]), 2, 30 if quick else 24 * 3600)


def present(results: Results) -> Report:
    rows, solved, agreeing = [], [], []
    for row in paper_table("irnich-villeneuve-table2"):
        for run in results.get(row["instance"], {}).values():
            ours = [run["objective"], len(run.get("routes", [])) or None, run["nodes"], run["seconds"]]
            theirs = [number(row[column]) for column in ("distance", "vehicles", "tree_nodes", "time_s")]
            pairs = [value for pair in zip(ours, theirs, strict=True) for value in pair]
            rows.append([row["instance"], int(row["k"]), run["status"], *pairs])
            solved.append(is_solved(run))
            if run["status"] == "optimal":
                agreeing.append(round(run["objective"], 1) == theirs[0])
    columns = [
        f"{whose}{column}" for column in ("distance:1", "vehicles", "nodes", "seconds:1") for whose in ("", "paper ")
    ]
    table = Table("optima", "Irnich and Villeneuve, Table 2", ["instance", "k", "status", *columns], rows)
    judged = findings(
        table.title,
        counted("Its distances are optimal.", "optima that we prove agree", agreeing),
        counted(
            "k-cycle elimination solves these instances, in up to 11 days each.", "are solved within our limit", solved
        ),
    )
    return Report([marked(table, {"distance": Margin(), "vehicles": Margin()}), judged])


EXPERIMENT = Experiment(
    "irnich-villeneuve-table2",
    "Optima of 21 formerly open Solomon instances",
    ", ".join(QUICK) + ", 30 s a run",
    trials,
    present,
)
