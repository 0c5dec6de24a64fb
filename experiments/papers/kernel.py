"""Our own experiment: the kernel against plain Python, vector instructions, and a second thread, on the same rounds."""

from collections.abc import Iterator
from typing import Any

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.rounds import replaying
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import ratio, shifted_geometric_mean
from bnp.experiments.reports.table import Cell, Table

# Without symmetry, so that there are two directions to run side by side.
PRICERS: dict[str, dict[str, dict[str, Any] | None]] = {
    "python": {"plain": None, "kernel forward": {"bidirectional": False}, "kernel": {}},
    "simd": {"portable": {"simd": False}, "vector": {}},
    "threads": {"one thread": {"symmetry": False}, "two threads": {"symmetry": False, "threads": 2}},
}
LIGHT = {
    "R101.100": "cycle:2",
    "RC105.50": "cycle:3",
    "R201.25": "elementary",
    "gdb1": "loop:3",
    "R205.50": "ng:8",
    "C102.50": "cycle:3",
    "A-n32-k5": "ng:8",
    "egl-e1-A": "loop:2",
}
"""Rounds that plain Python can finish."""
HEAVY = ("R203.50", "A-n53-k7", "R202.100", "R112.100", "RC202.100", "E-n76-k7", "egl-e2-A")


def trials(quick: bool) -> Iterator[Trial]:
    limit = {"time_limit": 20 if quick else 600}
    for name, relaxation in list(LIGHT.items())[: 4 if quick else None]:
        options = {"relaxation": relaxation, "cuts": "none", "lazy_resources": False}
        yield name, f"light {relaxation}", replaying(PRICERS["python"], 5) | options | limit
    for name in HEAVY[: 2 if quick else None]:
        yield name, "heavy", replaying(PRICERS["simd"] | PRICERS["threads"], 10) | limit


def present(results: Results) -> Report:
    tables = []
    for part, (baseline, *others) in PRICERS.items():
        rows: list[list[Cell]] = []
        gains = []
        for name, runs in results.items():
            for run in runs.values():
                if rounds := [each for each in run.get("rounds", []) if all(map(each.get, PRICERS[part]))]:
                    times = [1000 * sum(each[pricer]["seconds"] for each in rounds) for pricer in PRICERS[part]]
                    gains.append([ratio(times[0], time) for time in times[1:]])
                    rows.append([name, run["definition"]["relaxation"] or "default", len(rounds), *times, *gains[-1]])
        if gains:
            means = [shifted_geometric_mean(column, shift=0) for column in zip(*gains, strict=True)]
            rows.append(["geometric mean", "", "", *[""] * len(PRICERS[part]), *means])
        columns = ["instance", "relaxation", "rounds", *(f"{pricer} ms:1" for pricer in PRICERS[part])]
        columns += [f"speed-up {pricer}:2" for pricer in others]
        tables.append(Table(part, f"{baseline.capitalize()} against {others[-1]}", columns, rows))
    return Report(tables)


EXPERIMENT = Experiment(
    "kernel",
    "The kernel against plain Python, SIMD on and off, two threads against one",
    "four light instances and two heavy ones, 20 s each",
    trials,
    present,
)
