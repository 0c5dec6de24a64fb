"""Irnich, Figure 1: the share of arcs eliminated against the gap, in 48 set-ups for each instance."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bnp.experiments.papers.arc_bounds import METHODS, TASK, eliminated
from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import counted, finding, findings, rising
from bnp.experiments.papers.setups import ROOT, k_cycle
from bnp.experiments.reports.document import Report, new_figure
from bnp.experiments.reports.measures import Fit, below_known_percent, fit, mean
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


class Point(NamedTuple):
    """One set-up under one upper bound, in percent."""

    setup: str
    excess: float
    gap: float
    walker: float
    bidirectional: float


def trials(quick: bool) -> Iterator[Trial]:
    for name in ("R112.50", "RC205.50") if quick else PUBLISHED:
        for k in MARKERS:
            for cuts in (1, 2):
                options = k_cycle(k, cuts, 20 if quick else 3600) | ROOT | {"task": TASK}
                yield name, f"k={k} {cuts}-path", options


def present(results: Results) -> Report:
    points: dict[str, list[Point]] = {name: [] for name in PUBLISHED}
    across = min(2, len(results))
    down = -(-len(results) // across)
    figure = new_figure(5.5 * across + 2, 4 * down)
    handles = {}
    for place, (name, runs) in enumerate(results.items(), start=1):
        axes = figure.add_subplot(down, across, place, title=name, xlabel="gap, %", ylabel="arcs eliminated, %")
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
            points[name] += [Point(setup, *values) for values in zip(EXCESSES, gaps, *shares, strict=True)]
    rows: list[list[Cell]] = [[name, *point] for name, own in points.items() for point in own]
    summary = [[name, *_summed(own), PUBLISHED[name]] for name, own in points.items() if own]
    keys = sorted(handles)
    figure.legend([handles[key] for key in keys], [", ".join(key) for key in keys], loc="outside right center")
    columns = ["instance", "set-up", "upper bound + %", "gap %:2", "Walker %:1", "bidirectional %:1"]
    totals = ["instance", "least gap %:2", "largest gap %:2", "lead:1", "fit at 0:1", "fit slope:2", "paper"]
    note = "Lead: mean points of the bidirectional method over Walker's. Fit: its percentage against the gap."
    tables = [
        Table("points", "Irnich, Figure 1: the points", columns, rows),
        Table("summary", "Irnich, Figure 1", totals, summary, [note]),
        _findings(points, results),
    ]
    return Report(tables, {"points": figure})


def _summed(points: Sequence[Point]) -> list[Cell]:
    line = _line(points)
    return [*_gaps(points), _lead(points), line and line.intercept, line and line.slope]


def _gaps(points: Sequence[Point]) -> list[float | None]:
    """The least and the largest, with the optimum as the upper bound."""
    gaps = [point.gap for point in points if not point.excess]
    return [min(gaps, default=None), max(gaps, default=None)]


def _lead(points: Sequence[Point]) -> float | None:
    return mean(point.bidirectional - point.walker for point in points)


def _line(points: Sequence[Point]) -> Fit | None:
    return fit((point.gap, point.bidirectional) for point in points)


def _findings(points: dict[str, list[Point]], results: Results) -> Table:
    every = [point for own in points.values() for point in own]
    r103, rc107, r112, rc205 = (points[name] for name in PUBLISHED)
    line, fitted = _line(rc107), _line(r112)
    with_two_path = [point for point in rc107 if "2-path" in point.setup]
    uncut = [below_known_percent(run, "lp_bound") for run in results.get("RC205.50", {}).values()]
    others = [lead for own in (r103, rc107, r112) if (lead := _lead(own)) is not None]
    return findings(
        "Irnich, Figure 1",
        counted(
            "The bidirectional method always eliminates more arcs than Walker's.",
            "pairs of set-ups show it",
            (point.bidirectional > point.walker for point in every),
        ),
        finding(
            "Its lead is up to 20 points.",
            "Up to {:.1f}; the test allows 5 points.",
            lambda lead: abs(lead - 20) <= 5,
            max((point.bidirectional - point.walker for point in every), default=None),
        ),
        finding(
            "On R103.100 the gap is about 0.2 % in every set-up, and the lead about 10 points.",
            "{:.2f} to {:.2f} %, and {:.1f} points; the test allows 0.1 and 5.",
            lambda least, most, lead: least >= 0.1 and most <= 0.3 and abs(lead - 10) <= 5,
            *_gaps(r103),
            _lead(r103),
        ),
        finding(
            "On RC107.100 the share eliminated is nearly linear in the gap.",
            "R² is {:.2f}; the test asks for 0.9.",
            lambda explained: explained >= 0.9,
            line and line.explained,
        ),
        finding(
            "There, 2-path cuts leave fewer arcs eliminated at the same gap.",
            "Their set-ups lie {:+.1f} points from the line through all.",
            lambda residual: residual < 0,
            line and mean(point.bidirectional - line.intercept - line.slope * point.gap for point in with_two_path),
        ),
        finding(
            "On R112.50 the share is 89.1 - 8.59 gap, with an R² of 0.97.",
            "{1:.1f} - {0:.2f} gap, with {2:.2f}; the test allows a tenth of each.",
            lambda *ours: all(abs(a - b) <= b / 10 for a, b in zip(ours, (8.59, 89.1, 0.97), strict=True)),
            *((-fitted.slope, fitted.intercept, fitted.explained) if fitted else [None]),
        ),
        finding(
            "On RC205.50 the gap runs from 0 to about 14 %, by the set-up.",
            "{:z.1f} to {:.1f} % after the cuts, and up to {:.1f} % before them; the test allows 2 points, after them.",
            lambda least, most, _: least <= 2 and abs(most - 14) <= 2,
            *_gaps(rc205),
            max(filter(None, uncut), default=None),
        ),
        finding(
            "The lead is smallest there.",
            "A mean of {:.1f} points, and at least {:.1f} on the others.",
            rising,
            _lead(rc205),
            min(others, default=None),
        ),
    )


EXPERIMENT = Experiment(
    "irnich-figure1",
    "Arcs eliminated against the gap, in 48 set-ups",
    "R112.50 and RC205.50, 20 s a root",
    trials,
    present,
)
