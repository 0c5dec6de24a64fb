"""Irnich, Table 2: branch-and-price with and without bidirectional arc elimination, given the optimum."""

import time
from collections.abc import Iterator
from pathlib import Path

from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.setups import k_cycle
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import below_known_percent, mean, ratio, statistic
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import solve
from bnp.instances.catalogue import paper_table

QUICK = ("R110.25", "R112.25", "C207.25", "R203.25", "R103.50", "R101.100")
BOUNDS = {
    "gap before cuts %:2": "gap_before_cuts_pct",
    "gap after cuts %:2": "gap_after_cuts_pct",
    "arcs:0": "arcs_std",
    "arcs left:0": "arcs_b",
    "eliminated %:0": "arcs_eliminated_pct",
}
# The first gap depends only on the relaxation, and is printed to one decimal. The others depend on which cuts are
# found, on preprocessing, and on which of many optimal duals the LP returns.
MARGINS = {
    "gap before cuts %": Margin(0.05),
    "gap after cuts %": Margin(0.5),
    "arcs": Margin(share=0.1),
    "eliminated %": Margin(10),
}
TIMES = {
    "nodes on:0": "tree_b",
    "seconds off:1": "all_std_s",
    "speed-up:2": "speedup_all",
    "speed-up in tree:2": "speedup_tree",
}


def trials(quick: bool) -> Iterator[Trial]:
    for row in paper_table("irnich-table2"):
        if not quick or row["instance"] in QUICK:
            options = k_cycle(int(row["k"]), int(row["path_cuts"]), 20 if quick else 2 * 3600)
            options |= {"known_upper_bound": True, "task": f"{__name__}:solve_and_time_tree"}
            for switch, method in (("off", "none"), ("on", "bidirectional")):
                name = f"k={row['k']} {row['path_cuts']}-path {switch}"
                yield row["instance"], name, options | {"elimination": method}


def present(results: Results) -> Report:
    published = {row["instance"]: row for row in paper_table("irnich-table2")}
    ours = {name: _measures(*runs.values()) for name, runs in results.items()}
    tables = []
    for part, columns in (("arcs", BOUNDS), ("times", TIMES)):
        values = [
            [value for key in columns.values() for value in (ours[name][key], number(published[name][key]))]
            for name in results
        ]
        rows: list[list[Cell]] = [[name, *row] for name, row in zip(results, values, strict=True)]
        pairs = [[row[at : at + 2] for row in values if row[at] is not None] for at in range(0, 2 * len(columns), 2)]
        rows.append(["mean", *(mean(pair[side] for pair in column) for column in pairs for side in (0, 1))])
        headings = [f"{whose}{column}" for column in columns for whose in ("", "paper ")]
        notes = ["Both means of a pair are over the instances for which we have a value."]
        if part == "times":
            off, on = (sum(is_solved(list(runs.values())[side]) for runs in results.values()) for side in (0, 1))
            notes.append(f"Solved: {on} of {len(results)} with elimination, {off} without. A speed-up needs both.")
        tables.append(Table(part, f"Irnich, Table 2: {part}", ["instance", *headings], rows, notes))
    arcs, times = tables
    return Report([marked(arcs, MARGINS), times])


def _measures(off: Record, on: Record) -> dict[str, float | None]:
    """Under the names of the published columns."""
    arcs, left = statistic(on, "arcs"), statistic(on, "arcs_left")
    both = is_solved(off) and is_solved(on)
    return {
        "gap_before_cuts_pct": below_known_percent(off, "lp_bound"),
        "gap_after_cuts_pct": below_known_percent(off, "root_bound"),
        "arcs_std": arcs,
        "arcs_b": left,
        "arcs_eliminated_pct": None if left is None else 100 * (1 - left / arcs),
        "tree_b": on["nodes"],
        "all_std_s": off["seconds"] if is_solved(off) else None,
        "speedup_all": ratio(off["seconds"], on["seconds"]) if both else None,
        "speedup_tree": ratio(off["tree_seconds"], on["tree_seconds"]) if both else None,
    }


def solve_and_time_tree(job: Job, path: Path) -> Record:
    """Adds ``tree_seconds``: from the first exact pricing round below the root to the end."""
    first_rounds: dict[int, float] = {}
    result = solve(job, path, on_round=lambda each: first_rounds.setdefault(each.node, time.monotonic()))
    below_root = list(first_rounds.values())[1:]
    return result | {"tree_seconds": time.monotonic() - below_root[0] if below_root else None}


EXPERIMENT = Experiment(
    "irnich-table2",
    "33 Solomon instances with arc elimination on and off",
    ", ".join(QUICK) + ", 20 s a run",
    trials,
    present,
)
