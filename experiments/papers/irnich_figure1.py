"""Irnich, Figure 1: the share of arcs eliminated against the gap, in 48 set-ups for each instance."""

import statistics
from collections.abc import Iterator

from bnp.experiments.papers.arc_bounds import METHODS, TASK, eliminated
from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.setups import ROOT, k_cycle
from bnp.experiments.reports.document import Report, new_figure
from bnp.experiments.reports.measures import mean
from bnp.experiments.reports.table import Cell, Table

EXCESSES = (0.0, 0.1, 0.5, 1.0)
"""Of the upper bound over the optimum, in percent."""

PUBLISHED = {
    "R103.100": "gap about 0.2 %; lead about 10",
    "RC107.100": "nearly linear in the gap",
    "R112.50": "gap 2.2 to 3.7 %; fit 89.1 - 8.59 gap",
    "RC205.50": "gap 0 to about 14 %; lead up to about 5",
}
MARKERS = {2: "o", 3: "s", 4: "^"}


def trials(quick: bool) -> Iterator[Trial]:
    for name in ("R112.50", "RC205.50") if quick else PUBLISHED:
        for k in MARKERS:
            for cuts in (1, 2):
                options = k_cycle(k, cuts, 20 if quick else 3600) | ROOT | {"task": TASK}
                yield name, f"k={k} {cuts}-path", options


def present(results: Results) -> Report:
    rows: list[list[Cell]] = []
    summary: list[list[Cell]] = []
    across = min(2, len(results))
    down = -(-len(results) // across)
    figure = new_figure(5.5 * across + 2, 4 * down)
    handles = {}
    for place, (name, runs) in enumerate(results.items(), start=1):
        axes = figure.add_subplot(down, across, place, title=name, xlabel="gap, %", ylabel="arcs eliminated, %")
        points = []
        for setup, run in runs.items():
            if "arc_bounds" not in run:
                continue
            optimum, k, two_path = run["known"]["upper"], int(setup[2]), "2-path" in setup
            gaps = [excess + 100 * (1 - run["root_bound"] / optimum) for excess in EXCESSES]
            shares = [
                [100 * eliminated(bounds, optimum * (1 + excess / 100)) / len(bounds) for excess in EXCESSES]
                for bounds in (run["arc_bounds"][method] for method in METHODS)
            ]
            for method, share, colour in zip(METHODS, shares, ("C1", "C0"), strict=True):
                face = colour if two_path else "none"
                handles[method, setup] = axes.scatter(gaps, share, marker=MARKERS[k], edgecolor=colour, facecolor=face)
            points += list(zip(gaps, *shares, strict=True))
            rows += [[name, setup, *values] for values in zip(EXCESSES, gaps, *shares, strict=True)]
        if points:
            summary.append([name, *_summed(points), PUBLISHED[name]])
    keys = sorted(handles)
    figure.legend([handles[key] for key in keys], [", ".join(key) for key in keys], loc="outside right center")
    columns = ["instance", "set-up", "upper bound + %", "gap %:2", "Walker %:1", "bidirectional %:1"]
    totals = ["instance", "least gap %:2", "largest gap %:2", "lead:1", "fit at 0:1", "fit slope:2", "paper"]
    note = "Lead: mean points of the bidirectional method over Walker's. Fit: its percentage against the gap."
    tables = [
        Table("points", "Irnich, Figure 1: the points", columns, rows),
        Table("summary", "Irnich, Figure 1", totals, summary, [note]),
    ]
    return Report(tables, {"points": figure})


def _summed(points: list[tuple[float, ...]]) -> list[Cell]:
    gaps, _, shares = zip(*points, strict=True)
    fit = statistics.linear_regression(gaps, shares)
    lead = mean(bidirectional - walker for _, walker, bidirectional in points)
    return [min(gaps), max(gaps) - EXCESSES[-1], lead, fit.intercept, fit.slope]


EXPERIMENT = Experiment(
    "irnich-figure1",
    "Arcs eliminated against the gap, in 48 set-ups",
    "R112.50 and RC205.50, 20 s a root",
    trials,
    present,
)
