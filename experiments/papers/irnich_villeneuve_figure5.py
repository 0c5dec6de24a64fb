"""Irnich and Villeneuve, Figure 5: how the root bound rises with k, before and after the 2-path cuts."""

from collections.abc import Iterator

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import Finding, falling, finding, findings, rising
from bnp.experiments.papers.setups import ROOT, k_cycle
from bnp.experiments.reports.document import Report, new_figure
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record

LARGEST_K = {"R204.25": 4, "R209.50": 4, "RC205.100": 5}
PUBLISHED_TREES = {
    ("R204.25", "k=2"): (622, 3524),
    ("R204.25", "k=3"): (104, 385),
    ("R204.25", "k=4"): (35, 123),
    ("R209.50", "k=3"): (59, 703),
    ("R209.50", "k=4"): (6, 142),
    ("RC205.100", "k=5"): (65, 13295.9),
}
"""Nodes and seconds, from Section 8.1 and Table 2."""


def trials(quick: bool) -> Iterator[Trial]:
    for name in ["R209.50"] if quick else LARGEST_K:
        for k in range(1, LARGEST_K[name] + 1):
            yield name, f"k={k}", k_cycle(k, 2, 30 if quick else 4 * 3600) | (ROOT if quick or k == 1 else {})


def present(results: Results) -> Report:
    rows = []
    figure = new_figure(4.5 * len(results), 4)
    for place, (name, runs) in enumerate(results.items(), start=1):
        axes, optimum = figure.add_subplot(1, len(results), place), runs["k=1"]["known"]["upper"]
        for shift, bound, label in ((-0.2, "lp_bound", "before cuts"), (0.2, "root_bound", "after cuts")):
            reached = {k: run[bound] for k, run in enumerate(runs.values(), start=1) if run.get(bound) is not None}
            axes.bar([k + shift for k in reached], list(reached.values()), 0.4, label=label)
        lowest = min(run.get("lp_bound") or optimum for run in runs.values())
        margin = 0.2 * max(optimum - lowest, 1)
        axes.axhline(optimum, color="black", linestyle="--", label=f"optimum {optimum:g}")
        axes.set(title=name, xlabel="k", ylabel="root bound", ylim=(lowest - margin, optimum + 2 * margin))
        axes.set(xticks=range(1, len(runs) + 1), xlim=(0.4, len(runs) + 0.6))
        axes.legend(loc="upper left", ncols=2, frameon=False)
        for k, run in runs.items():
            ours = [run.get("lp_bound"), run.get("root_bound"), optimum, run["status"], run["nodes"], run["seconds"]]
            rows.append([name, k, *ours, *PUBLISHED_TREES.get((name, k), (None, None))])
    columns = ["instance", "cycles", "before cuts:2", "after cuts:2", "optimum", "status", "nodes", "seconds:1"]
    table = Table("bounds", "Irnich and Villeneuve, Figure 5", [*columns, "paper nodes", "paper seconds"], rows)
    judged = [each for name, runs in results.items() for each in _findings(name, runs)]
    return Report([table, findings(table.title, *judged)], {"bounds": figure})


def _findings(name: str, runs: dict[str, Record]) -> Iterator[Finding]:
    bounds = [run.get("lp_bound") for run in runs.values()]
    evidence = ", ".join(["{:.1f}"] * len(bounds)) + " before cuts, from k=1."
    yield finding(f"On {name} the root bound rises with k.", evidence, rising, *bounds)
    compared = {k: runs[k] for instance, k in PUBLISHED_TREES if instance == name}
    if len(compared) == 1:
        ((k, run),) = compared.items()
        yield finding(
            f"{name} is solved with {k}.", "It ends with the status {}.", lambda _: is_solved(run), run["status"]
        )
        return
    for key, subject, form in (("nodes", "tree shrinks", "{} nodes"), ("seconds", "time falls", "{:.1f} s")):
        values = [run[key] if is_solved(run) else None for run in compared.values()]
        evidence = ", ".join(f"{form} with {k}" for k in compared) + "."
        yield finding(f"On {name} the {subject} with k.", evidence, falling, *values)


EXPERIMENT = Experiment(
    "irnich-villeneuve-figure5",
    "Root bounds by k, before and after 2-path cuts",
    "R209.50, the root only",
    trials,
    present,
)
