"""Irnich, Table 2: branch-and-price with and without bidirectional arc elimination, on one tree, given the optimum."""

from collections.abc import Iterator, Mapping

from bnp.experiments.papers import replayed_tree
from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.findings import counted, falling, finding, findings
from bnp.experiments.papers.setups import irnich
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import below_known_percent, fit, mean, ratio, statistic
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record
from bnp.instances.catalogue import paper_table

Measures = Mapping[str, Mapping[str, float | None]]
"""By instance, then under the names of the published columns."""

TITLE = "Irnich, Table 2"
QUICK = ("R110.25", "R112.25", "C207.25", "R203.25", "R103.50", "R101.100")
PARTS = {
    "arcs": {
        "gap before cuts %:2": "gap_before_cuts_pct",
        "gap after cuts %:2": "gap_after_cuts_pct",
        "arcs:0": "arcs_std",
        "arcs left:0": "arcs_b",
        "eliminated %:0": "arcs_eliminated_pct",
    },
    "times": {
        "nodes on:0": "tree_b",
        "more nodes off:0": "tree_extra_std",
        "seconds off:1": "all_std_s",
        "speed-up:2": "speedup_all",
        "tree seconds off:1": "tree_std_s",
        "speed-up in tree:2": "speedup_tree",
    },
    "root": {
        "first LP seconds off:2": "root1_std_s",
        "first LP on + %:0": "root1_delta_pct",
        "root seconds off:2": "root2_std_s",
        "root on + %:0": "root2_delta_pct",
    },
}
# The first gap depends only on the relaxation, and is printed to one decimal. The others depend on which cuts are
# found, on preprocessing, and on which of many optimal duals the LP returns.
MARGINS = {
    "gap before cuts %": Margin(0.05),
    "gap after cuts %": Margin(0.5),
    "arcs": Margin(share=0.1),
    "eliminated %": Margin(10),
}


def trials(quick: bool) -> Iterator[Trial]:
    for row in paper_table("irnich-table2"):
        if not quick or row["instance"] in QUICK:
            name, options = irnich(row, 20 if quick else 2 * 3600)
            yield row["instance"], name, options | replayed_tree.OPTIONS


def present(results: Results) -> Report:
    published = {row["instance"]: row for row in paper_table("irnich-table2")}
    pairs = {name: (_without(run), run) for name, runs in results.items() for run in runs.values()}
    ours = {name: _measures(*pair) for name, pair in pairs.items()}
    off, on = (sum(is_solved(pair[side]) for pair in pairs.values()) for side in (0, 1))
    tables = []
    for part, columns in PARTS.items():
        values = [
            [value for key in columns.values() for value in (ours[name].get(key), number(published[name][key]))]
            for name in results
        ]
        rows: list[list[Cell]] = [[name, *row] for name, row in zip(results, values, strict=True)]
        both = [[row[at : at + 2] for row in values if row[at] is not None] for at in range(0, 2 * len(columns), 2)]
        rows.append(["mean", *(mean(pair[side] for pair in column) for column in both for side in (0, 1))])
        headings = [f"{whose}{column}" for column in columns for whose in ("", "paper ")]
        notes = ["Both means of a pair are over the instances for which we have a value."]
        if part == "times":
            notes.append(f"Solved: {on} of {len(results)} with elimination, {off} without. A speed-up needs both.")
            if strayed := [name for name, (_, run) in pairs.items() if statistic(run, "not_replayed")]:
                notes.append(f"Not every branching could be replayed on {', '.join(strayed)}.")
        tables.append(Table(part, f"{TITLE}: {part}", ["instance", *headings], rows, notes))
    return Report([marked(tables[0], MARGINS), *tables[1:], _findings(ours)])


def _without(run: Record) -> Record:
    """The first solve as a record of its own. A job that failed has none."""
    return {**run, **run.get("without", {})} | {"contradictions": run["contradictions"]}


def _measures(off: Record, on: Record) -> dict[str, float | None]:
    arcs, left = statistic(on, "arcs"), statistic(on, "arcs_left")
    before, after = off.get("stage_seconds", {}), on.get("stage_seconds", {})
    found = {
        "gap_before_cuts_pct": below_known_percent(off, "lp_bound"),
        "gap_after_cuts_pct": below_known_percent(off, "root_bound"),
        "arcs_std": arcs,
        "root1_std_s": before.get("first_lp"),
        "root1_delta_pct": _percent(on.get("first_elimination_seconds"), before.get("first_lp")),
    }
    if on.get("root_bound") is not None and left is not None:
        found |= {"arcs_b": left, "arcs_eliminated_pct": 100 * (1 - left / arcs)}
    if before.get("tree") and after.get("tree"):
        found |= {"root2_std_s": before["root"], "root2_delta_pct": 100 * (after["root"] / before["root"] - 1)}
    if is_solved(off) and is_solved(on):
        found |= {"tree_b": on["nodes"], "tree_extra_std": off["nodes"] - on["nodes"]}
        found |= {"all_std_s": off["seconds"], "speedup_all": ratio(off["seconds"], on["seconds"])}
        found |= {"tree_std_s": before["tree"], "speedup_tree": ratio(before["tree"] or None, after["tree"])}
    return found


def _percent(part: float | None, whole: float | None) -> float | None:
    return None if part is None else ratio(100 * part, whole)


def _findings(ours: Measures) -> Table:
    def values(key: str, *endings: str) -> list[float]:
        chosen = (row.get(key) for name, row in ours.items() if name.endswith(endings or ""))
        return [value for value in chosen if value is not None]

    def series(digit: str) -> float | None:
        return mean(row.get("speedup_all") for name, row in ours.items() if name.lstrip("RC")[0] == digit)

    by_gap = {
        key: fit((row.get("gap_after_cuts_pct"), row.get(key)) for row in ours.values())
        for key in ("arcs_eliminated_pct", "speedup_all")
    }
    arcs, speed = by_gap.values()
    return findings(
        TITLE,
        finding(
            "At a gap of 1 %, about 80 % of the arcs are eliminated.",
            "{:.0f} % by a linear fit; the test allows 10 points.",
            lambda share: abs(share - 80) <= 10,
            arcs and arcs.intercept + arcs.slope,
        ),
        finding(
            "One call adds 28, 17 and 4 % to the first LP's time at 25, 50 and 100 customers, so it falls with size.",
            "{:.1f}, {:.1f} and {:.1f} %.",
            falling,
            *(mean(values("root1_delta_pct", f".{size}")) for size in (25, 50, 100)),
        ),
        counted(
            "Elimination speeds up 32 of 33 solves.", "are faster", (each > 1 for each in values("speedup_all")), 0.9
        ),
        finding(
            "The mean speed-up is 2.8.",
            "{:.2f}; the test allows a quarter less.",
            lambda speedup: speedup >= 0.75 * 2.8,
            mean(values("speedup_all")),
        ),
        finding(
            "It is larger in the tree, at 5.1.",
            "{:.2f} in the tree, and {:.2f} in all.",
            falling,
            mean(values("speedup_tree")),
            mean(values("speedup_all")),
        ),
        finding(
            "The second series, with its long routes, gains most.",
            "A mean of {:.2f}, against {:.2f} in the first.",
            falling,
            series("2"),
            series("1"),
        ),
        finding(
            "The speed-up does not follow the gap: R² is 0.02.",
            "R² is {:.2f}; the test allows 0.2, and needs ten instances.",
            lambda explained: explained <= 0.2 if len(values("speedup_all")) >= 10 else None,
            speed and speed.explained,
        ),
    )


EXPERIMENT = Experiment(
    "irnich-table2",
    "33 Solomon instances with arc elimination on and off",
    ", ".join(QUICK) + ", 20 s a solve",
    trials,
    present,
)
