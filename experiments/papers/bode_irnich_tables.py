"""Bode and Irnich, Tables 1 to 5: branch-and-price for the CARP with (k,2)-loop elimination.

Our copy of the paper lacks the tables' bodies, so the comparison is with what its text states.
"""

from collections.abc import Iterator
from functools import partial

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.setups import k_loop
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import below_known_percent, charged_seconds, mean
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import is_solved
from bnp.instances.catalogue import entries

LOOPS = (2, 3, 4)
QUICK = {
    "egl": ("egl-e1-A", "egl-e1-B"),
    "C": ("C16", "C25"),
    "D": ("D16", "D25"),
    "E": ("E17", "E25"),
    "F": ("F17", "F25"),
}
FIRST_PROVEN = "C04 C19 C21 C24 D08 D14 D19 D23 E11 E16 E19 E20 E24 F04 F08 F12 F23"
REMARKS = {
    **dict.fromkeys(FIRST_PROVEN.split(), "first proof"),
    **dict.fromkeys(("egl-e4-A", "egl-s3-A", "egl-s3-B", "egl-s4-A"), "best bound with k=2"),
    **dict.fromkeys(("egl-e2-B", "egl-e3-B"), "new lower bound"),
    "egl-e4-C": "new lower bound; solution 11529",
    "E11": "first proof; solution 4650",
}
FINDINGS = {
    "egl": "mean gaps of 0.54, 0.46 and 0.43 % for k = 2, 3 and 4; k=2 is fastest on egl-e",
    "C": "k=2 has the most best bounds; k=3 ties it in optima and gap, and is faster",
    "D": "k=2 leads in bounds, optima, time and gap",
    "E": "k=4 beats k=2 in bounds, optima, time and gap",
    "F": "k=2 leads in bounds, optima, time and gap",
}


def trials(group: str, quick: bool) -> Iterator[Trial]:
    names = [entry.name for entry in entries("egl" if group == "egl" else "bmcv") if entry.name.startswith(group)]
    for name in QUICK[group] if quick else names:
        for k in LOOPS:
            yield name, f"k={k}", k_loop(k, 8 if quick else 4 * 3600)


def present(group: str, results: Results) -> Report:
    rows, best = [], {}
    for name, runs in results.items():
        best[name] = max((run["lower_bound"] for run in runs.values() if run["lower_bound"] is not None), default=None)
        row: list[Cell] = [name, runs["k=2"]["known"]["upper"]]
        for run in runs.values():
            tree = "OPT" if is_solved(run) else run["lower_bound"]
            row += [run.get("root_bound"), tree, run["seconds"], run["nodes"]]
        rows.append([*row, best[name], REMARKS.get(name, "")])
    each = [f"k={k} {column}" for k in LOOPS for column in ("root:1", "tree", "seconds:1", "nodes")]
    columns = ["instance", "best known", *each, "best bound", "in the paper"]
    summary = []
    for k in LOOPS:
        own = {name: runs[f"k={k}"] for name, runs in results.items()}
        reached = sum(best[name] is not None and run["lower_bound"] == best[name] for name, run in own.items())
        gap = mean(below_known_percent(run, "lower_bound") for run in own.values())
        summary.append([k, reached, sum(map(is_solved, own.values())), mean(map(charged_seconds, own.values())), gap])
    title = f"Bode and Irnich, {group}"
    totals = ["k", "best bounds", "optima", "mean seconds:1", "mean gap %:2"]
    return Report(
        [
            Table("instances", title, columns, rows, ["The fleet is unlimited."]),
            Table("summary", f"{title}: summary", totals, summary, [f"The paper: {FINDINGS[group]}."]),
        ]
    )


EXPERIMENTS = [
    Experiment(
        "bode-irnich-egl" if group == "egl" else f"bode-irnich-bmcv-{group.lower()}",
        f"CARP bounds, times and nodes for k = 2, 3, 4 on {'egl' if group == 'egl' else f'bmcv group {group}'}",
        " and ".join(names) + ", 8 s a run",
        partial(trials, group),
        partial(present, group),
    )
    for group, names in QUICK.items()
]
