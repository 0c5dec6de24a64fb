"""Jepsen, Petersen and Spoorendonk, Figures 2 to 4: the least violation of a cut, and the number of cuts per round.

The paper does not name its ten instances. We take the two of each series, except G, that took longest in its Table 2.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import Finding, falling, finding, findings
from bnp.experiments.papers.setups import branch_and_cut
from bnp.experiments.reports.document import Report, new_figure
from bnp.experiments.reports.measures import charged_seconds, mean, ratio, statistic
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record
from bnp.instances.catalogue import paper_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUICK = ("P-n50-k8-19", "P-n70-k10-12")
PAPER = "Jepsen, Petersen and Spoorendonk"


def trials(family: str, quick: bool) -> Iterator[Trial]:
    slowest = sorted(paper_table("jepsen-table2"), key=lambda row: -float(row["bac_time_s"]))
    hard = [name for x in "ABEMP" for name in [row["instance"] for row in slowest if row["instance"][0] == x][:2]]
    violations = [0.1, 0.4, 0.8] if quick else [tenths / 10 for tenths in range(1, 11)]
    for name in QUICK if quick else hard:
        for violation in [0.01, *violations] if family == "capacity" else violations:
            for cuts in (1, 10) if quick else (1, *range(10, 101, 10)):
                changes = {f"{family}_violation": violation, f"{family}_cuts": cuts}
                yield name, f"{violation} {cuts}", branch_and_cut(8 if quick else 600, **changes)


def present(family: str, results: Results) -> Report:
    scaled = [_scaled({point: _seconds(run, family) for point, run in runs.items()}) for runs in results.values()]
    violations, counts = (list(dict.fromkeys(axis)) for axis in zip(*map(str.split, scaled[0]), strict=True))
    grid = [[sum(each[f"{v} {count}"] for each in scaled) / len(scaled) for count in counts] for v in violations]
    number = 2 if family == "subtour" else 3
    best = min((grid[i][j], v, count) for i, v in enumerate(violations) for j, count in enumerate(counts))
    theirs = "violation 0.4 and 1 cut" if family == "subtour" else "a violation of 0.8 or more"
    notes = [f"Fastest: violation {best[1]} and {best[2]} per round. In the paper: {theirs}."]
    rows = [[float(violation), *row] for violation, row in zip(violations, grid, strict=True)]
    columns = ["violation", *(f"{count} cuts:2" for count in counts)]
    tables = [Table(f"figure{number}", f"{PAPER}, Figure {number}: mean scaled time", columns, rows, notes)]
    figures = {f"figure{number}": _heat_map(family, violations, counts, grid)}
    by_violation = dict(zip(map(float, violations), grid, strict=True))
    is_timed = any(is_solved(run) for runs in results.values() for run in runs.values())
    if family == "subtour":
        judged = [
            finding(
                "One cut per round, violated by at least 0.4, is fastest.",
                "Its scaled time is {:.2f}, and the least is {:.2f}; the test allows 0.1 more.",
                lambda theirs, least: theirs <= least + 0.1,
                by_violation[0.4][0] if is_timed else None,
                best[0],
            )
        ]
    else:
        shares = [
            mean(
                ratio(_added(runs[f"{v} {c}"]), _added(runs[f"0.01 {c}"])) for runs in results.values() for c in counts
            )
            for v in violations
        ]
        note = "In the paper: about 0.5 at a violation of 0.1, and next to none from 0.8."
        pairs = list(zip(map(float, violations), shares, strict=True))
        tables.append(Table("figure4", f"{PAPER}, Figure 4", ["violation", "share of cuts:2"], pairs, [note]))
        figures["figure4"] = new_figure(6, 4)
        axes = figures["figure4"].add_subplot(xlabel="least violation", ylabel="capacity cuts, relative to 0.01")
        axes.bar(violations, [share or 0 for share in shares])
        judged = _capacity_findings(by_violation if is_timed else {}, dict(pairs))
    return Report([*tables, findings(PAPER, *judged)], figures)


def _capacity_findings(times: dict[float, list[float]], shares: dict[float, float | None]) -> list[Finding]:
    return [
        finding(
            "Even without the time to separate them, a threshold of 0.8 or more is fastest for capacity inequalities.",
            "A mean scaled time of {:.2f} below 0.8, and {:.2f} from there.",
            falling,
            mean(time for violation, row in times.items() if violation < 0.8 for time in row),
            mean(time for violation, row in times.items() if violation >= 0.8 for time in row),
        ),
        finding(
            "A threshold of 0.1 adds about half as many as one of 0.01.",
            "A share of {:.2f}; the test allows 0.25 to 0.75.",
            lambda share: 0.25 <= share <= 0.75,
            shares[0.1],
        ),
        finding(
            "From 0.8, next to none are added.",
            "A share of {:.2f} at 0.8; the test allows 0.1.",
            lambda share: share <= 0.1,
            shares[0.8],
        ),
    ]


def _seconds(run: Record, family: str) -> float:
    """As in the paper, without the separation of capacity inequalities."""
    if family == "capacity" and is_solved(run):
        return float(run["seconds"] - statistic(run, "separation_seconds").get("capacity", 0))
    return charged_seconds(run)


def _added(run: Record) -> int | None:
    cuts = statistic(run, "cuts")
    return None if cuts is None else int(cuts.get("capacity", 0))


def _scaled(times: dict[str, float]) -> dict[str, float]:
    least, most = min(times.values()), max(times.values())
    return {point: (time - least) / ((most - least) or 1) for point, time in times.items()}


def _heat_map(family: str, violations: Sequence[str], counts: Sequence[str], grid: list[list[float]]) -> "Figure":
    figure = new_figure(7, 5)
    axes = figure.add_subplot(title=f"{family.capitalize()} cuts", xlabel="cuts per round", ylabel="least violation")
    image = axes.imshow(grid, origin="lower", aspect="auto", vmin=0, vmax=1)
    axes.set_xticks(range(len(counts)), counts)
    axes.set_yticks(range(len(violations)), violations)
    figure.colorbar(image, label="mean time, from 0 (fastest) to 1 (slowest)")
    return figure


EXPERIMENTS = [
    Experiment(
        name,
        f"Time of branch-and-cut by the threshold and number of {family} cuts",
        " and ".join(QUICK) + " on a coarse grid, 8 s a run",
        partial(trials, family),
        partial(present, family),
    )
    for name, family in (("jepsen-figure2", "subtour"), ("jepsen-figures3-4", "capacity"))
]
