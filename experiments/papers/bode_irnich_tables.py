"""Bode and Irnich, Tables 1 to 5: branch-and-price for the CARP with (k,2)-loop elimination.

Our copy of the paper lacks the tables' bodies, so the comparison is with what its text states.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import Finding, counted, falling, finding, findings
from bnp.experiments.papers.setups import k_loop
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import below_known_percent, charged_seconds, mean
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record
from bnp.instances.catalogue import entries

LOOPS = (2, 3, 4)
QUICK = {
    "egl": ("kshs4", "C17"),
    "C": ("C17", "C25"),
    "D": ("D17", "D25"),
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
EGL_GAPS = (0.54, 0.46, 0.43)


class Totals(NamedTuple):
    """The last rows of the paper's tables, for one k."""

    best_bounds: int
    optima: int
    seconds: float | None
    gap: float | None


def trials(group: str, quick: bool) -> Iterator[Trial]:
    for name in QUICK[group] if quick else _instances(group):
        for k in LOOPS:
            yield name, f"k={k}", k_loop(k, 8 if quick else 4 * 3600)


def present(group: str, results: Results) -> Report:
    rows = []
    for name, runs in results.items():
        row: list[Cell] = [name, runs["k=2"]["known"]["upper"]]
        for run in runs.values():
            tree = "OPT" if is_solved(run) else run["lower_bound"]
            row += [run.get("root_bound"), tree, run["seconds"], run["nodes"]]
        rows.append([*row, _best_bound(runs), REMARKS.get(name, "")])
    each = [f"k={k} {column}" for k in LOOPS for column in ("root:1", "tree", "seconds:1", "nodes")]
    columns = ["instance", "best known", *each, "best bound", "in the paper"]
    title, totals = f"Bode and Irnich, {group}", {k: _totals(results, k) for k in LOOPS}
    summary: list[list[Cell]] = [[k, *totals[k]] for k in LOOPS]
    headings = ["k", "best bounds", "optima", "mean seconds:1", "mean gap %:2"]
    if group == "egl":
        summary = [[*row, theirs] for row, theirs in zip(summary, EGL_GAPS, strict=True)]
        headings.append("paper's, on all 24:2")
    note = "The mean gap is over the instances on which every k has a bound."
    own = _egl_findings(results, totals) if group == "egl" else _bmcv_findings(group, results, totals)
    relaxation = finding(
        "A larger k gives a better LP bound.",
        "Before cuts, the mean gap is {:.2f}, {:.2f} and {:.2f} % for k = 2, 3 and 4.",
        falling,
        *(_mean_gap(results, k, "lp_bound") for k in LOOPS),
    )
    return Report(
        [
            Table("instances", title, columns, rows, ["The fleet is unlimited."]),
            Table("summary", f"{title}: summary", headings, summary, [note]),
            Table(
                "counts", f"{title}: counts", ["instances", "ours", "of", "the paper's text"], _counts(group, results)
            ),
            findings(title, relaxation, *own),
        ]
    )


def _instances(group: str) -> list[str]:
    return [entry.name for entry in entries("egl" if group == "egl" else "bmcv") if entry.name.startswith(group)]


def _best_bound(runs: dict[str, Record]) -> float | None:
    return max((run["lower_bound"] for run in runs.values() if run["lower_bound"] is not None), default=None)


def _is_closed(runs: dict[str, Record]) -> bool:
    """As in the paper, a bound that meets the best known solution is a proof."""
    bound, known = _best_bound(runs), runs["k=2"]["known"]["upper"]
    is_sound = not any(run["contradictions"] for run in runs.values())
    return any(map(is_solved, runs.values())) or (is_sound and None not in (bound, known) and bound >= known)


def _mean_gap(results: Results, k: int, bound: str) -> float | None:
    bounded = [runs for runs in results.values() if all(run.get(bound) is not None for run in runs.values())]
    return mean(below_known_percent(runs[f"k={k}"], bound) for runs in bounded)


def _totals(results: Results, k: int) -> Totals:
    own = [runs[f"k={k}"] for runs in results.values()]
    best = [_best_bound(runs) for runs in results.values()]
    reached = sum(bound is not None and run["lower_bound"] == bound for run, bound in zip(own, best, strict=True))
    return Totals(
        reached, sum(map(is_solved, own)), mean(map(charged_seconds, own)), _mean_gap(results, k, "lower_bound")
    )


def _counts(group: str, results: Results) -> list[list[Cell]]:
    still_open = "12, after all work up to then" if group == "egl" else "10 of all 100, after all work up to then"
    rows: list[list[Cell]] = [
        ["open with every k", sum(not _is_closed(runs) for runs in results.values()), len(results), still_open]
    ]
    if group == "egl":
        ahead = sum(_is_ahead(runs) for runs in results.values())
        return [*rows, ["with a better bound for k=2 than for a larger k", ahead, len(results), "4 of 24"]]
    theirs = [name for name in FIRST_PROVEN.split() if name.startswith(group)]
    ours = [_is_closed(results[name]) for name in theirs if name in results]
    return [*rows, ["closed, of those that the paper proved first", sum(ours), len(ours), str(len(theirs))]]


def _is_ahead(runs: dict[str, Record]) -> bool:
    two, *larger = (run["lower_bound"] for run in runs.values())
    return None not in (two, *larger) and two > max(larger)


def _egl_findings(results: Results, totals: dict[int, Totals]) -> Iterator[Finding]:
    gaps, is_whole = [totals[k].gap for k in LOOPS], len(results) == len(_instances("egl"))
    yield finding("The mean gap at the end falls with k.", "{:.2f}, {:.2f} and {:.2f} %.", falling, *gaps)
    yield finding(
        "It is 0.54, 0.46 and 0.43 %.",
        "{:.2f}, {:.2f} and {:.2f} %; the test asks for no more, and needs all 24 instances.",
        lambda *ours: all(round(a, 2) <= b for a, b in zip(ours, EGL_GAPS, strict=True)) if is_whole else None,
        *gaps,
    )
    for series, fastest in (("egl-e", 2), ("egl-s", 4)):
        solved = [
            runs for name, runs in results.items() if name.startswith(series) and any(map(is_solved, runs.values()))
        ]
        yield finding(
            f"On {series}, proofs come fastest with k={fastest}.",
            "A mean of {:.1f}, {:.1f} and {:.1f} s on those that some k proves.",
            partial(lambda index, *seconds: seconds[index] == min(seconds), LOOPS.index(fastest)),
            *(mean(charged_seconds(runs[f"k={k}"]) for runs in solved) for k in LOOPS),
        )


def _bmcv_findings(group: str, results: Results, totals: dict[int, Totals]) -> Iterator[Finding]:
    everything = Totals._fields
    if group == "C":
        yield _leads("k=2 reaches the most best bounds.", totals, 2, (3, 4), ("best_bounds",))
        yield _leads("k=3 equals k=2 in optima and gap, and is faster.", totals, 3, (2,), ("optima", "seconds", "gap"))
    elif group == "E":
        yield _leads("k=4 beats k=2 in best bounds, optima, time and gap.", totals, 4, (2,), everything)
    else:
        yield _leads("k=2 leads in best bounds, optima, time and gap.", totals, 2, (3, 4), everything)
    theirs = [name for name in FIRST_PROVEN.split() if name.startswith(group)]
    closed = (_is_closed(results[name]) for name in theirs if name in results)
    yield counted(f"The method proves {', '.join(theirs)} within four hours.", "that were run are closed", closed)


def _leads(
    claim: str, totals: dict[int, Totals], k: int, others: tuple[int, ...], measures: tuple[str, ...]
) -> Finding:
    """It holds if k is behind in no measure, and ahead in one."""
    values = {measure: [getattr(totals[each], measure) for each in (k, *others)] for measure in measures}
    if any(None in row for row in values.values()):
        return finding(claim, "", bool, None)
    sign = {"best_bounds": 1, "optima": 1, "seconds": -1, "gap": -1}
    leads = [round(sign[name] * (own - other), 6) for name, (own, *rest) in values.items() for other in rest]
    shown = [f"{name.replace('_', ' ')} " + ", ".join(f"{round(x, 2):g}" for x in row) for name, row in values.items()]
    evidence = f"For k = {', '.join(map(str, (k, *others)))}: {'; '.join(shown)}."
    return Finding(claim, min(leads) >= 0 if any(leads) else None, evidence)


EXPERIMENTS = [
    Experiment(
        "bode-irnich-egl" if group == "egl" else f"bode-irnich-bmcv-{group.lower()}",
        f"CARP bounds, times and nodes for k = 2, 3, 4 on {'egl' if group == 'egl' else f'bmcv group {group}'}",
        " and ".join(names) + (" in place of egl, which takes minutes" if group == "egl" else "") + ", 8 s a run",
        partial(trials, group),
        partial(present, group),
    )
    for group, names in QUICK.items()
]
