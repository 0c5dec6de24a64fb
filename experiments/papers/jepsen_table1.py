"""Jepsen, Petersen and Spoorendonk, Table 1: root bounds and tree sizes under three ways of separating cuts."""

from collections.abc import Iterator

from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.findings import counted, falling, finding, findings, rising
from bnp.experiments.papers.setups import branch_and_cut
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import below_known_percent, mean, ratio
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record
from bnp.instances.catalogue import paper_table

QUICK = ("P-n50-k8-19", "P-n55-k7-116", "P-n70-k10-12")
SEPARATIONS: dict[str, dict[str, float]] = {
    "gsec": {"subtour_violation": 0.01},
    "gci": {"subtour_violation": 0.01, "capacity_cuts": 1},
    "default": {},
}


def trials(quick: bool) -> Iterator[Trial]:
    for name in QUICK if quick else [row["instance"] for row in paper_table("jepsen-table1")]:
        for separation, changes in SEPARATIONS.items():
            yield name, separation, branch_and_cut(10 if quick else 600, **changes)


def present(results: Results) -> Report:
    published = {row["instance"]: row for row in paper_table("jepsen-table1")}
    rows, agreeing = [], []
    for name, runs in results.items():
        theirs = published[name]
        row: list[Cell] = [name]
        for separation, run in runs.items():
            row += [run["nodes"] if is_solved(run) else None, number(theirs[f"{separation}_nodes"])]
            row += [run.get("root_bound"), number(theirs[f"{separation}_root"])]
        optimum = next((run["objective"] for run in runs.values() if is_solved(run)), None)
        rows.append([*row, optimum, number(theirs["optimum"])])
        agreeing += [] if optimum is None else [optimum == number(theirs["optimum"])]
    each = [f"{separation} {column}" for separation in SEPARATIONS for column in ("nodes", "root:0")]
    columns = ["instance", *(f"{whose}{column}" for column in [*each, "optimum"] for whose in ("", "paper "))]
    notes = ["No number of nodes means a time-out."]
    table = Table("bounds", "Jepsen, Petersen and Spoorendonk, Table 1", columns, rows, notes)
    return Report([marked(table, {"optimum": Margin()}), _findings(table.title, results, agreeing)])


def _findings(title: str, results: Results, agreeing: list[bool]) -> Table:
    every = list(results.values())
    solved = {way: [runs for runs in every if is_solved(runs["gsec"]) and is_solved(runs[way])] for way in SEPARATIONS}

    def closed(chosen: list[dict[str, Record]]) -> float | None:
        left = mean(
            ratio(*(below_known_percent(runs[way], "root_bound") for way in ("gci", "gsec"))) for runs in chosen
        )
        return None if left is None else 100 * (1 - left)

    def nodes(way: str, compared: str) -> float | None:
        return mean(runs[way]["nodes"] for runs in solved[compared])

    nodes_left = ratio(nodes("gci", "gci"), nodes("gsec", "gci"))
    return findings(
        title,
        counted("The optima of its last column.", "that we prove agree", agreeing),
        finding(
            "Capacity inequalities close 63 % of the root gap.",
            "{:.0f} % on average; the test asks for half of the paper's.",
            lambda share: share >= 63 / 2,
            closed(every),
        ),
        finding(
            "The tree shrinks far less than the gap: by 7 % against 76 %, on the solved instances.",
            "By {:.0f} % against {:.0f} %.",
            rising,
            None if nodes_left is None else 100 * (1 - nodes_left),
            closed(solved["gci"]),
        ),
        finding(
            "The default threshold of 0.4 needs more nodes than one of 0.01.",
            "A mean of {:.0f} against {:.0f}.",
            falling,
            nodes("default", "default"),
            nodes("gsec", "default"),
        ),
    )


EXPERIMENT = Experiment(
    "jepsen-table1",
    "Root bounds and nodes of branch-and-cut on SPPRCLIB",
    ", ".join(QUICK) + ", 10 s a run",
    trials,
    present,
)
