"""Irnich, Figure 2: each arc's lower bound on R205.100, by Walker's method and by the bidirectional one."""

import math
from collections.abc import Iterator

from bnp.experiments.papers.arc_bounds import METHODS, TASK, eliminated
from bnp.experiments.papers.differences import Margin, marked
from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import finding, findings
from bnp.experiments.papers.setups import ROOT, k_cycle
from bnp.experiments.reports.document import Report, new_figure
from bnp.experiments.reports.table import Cell, Table

PUBLISHED_ARCS = 7327
PUBLISHED_BOUND = 935.35
PUBLISHED = {"walker": (1218, 3518), "bidirectional": (303, 4696)}
"""Arcs of zero reduced cost, and arcs eliminated."""


def trials(quick: bool) -> Iterator[Trial]:
    first_columns = {"heuristics": True, "local_search": True, "restricted_mip": False}
    yield "R205.100", "k=4 1-path", k_cycle(4, 1, 240 if quick else 3600) | ROOT | first_columns | {"task": TASK}


def present(results: Results) -> Report:
    run = results["R205.100"]["k=4 1-path"]
    title, columns = "Irnich, Figure 2: R205.100", ["quantity", "ours", "paper"]
    if "arc_bounds" not in run:
        return Report([Table("arcs", title, columns, [], [f"The root was not solved: {run['status']}."])])
    bounds, root, optimum = run["arc_bounds"], run["root_bound"], run["known"]["upper"]
    arcs = len(bounds["walker"])
    rows: list[list[Cell]] = [["root bound", round(root, 2), PUBLISHED_BOUND], ["arcs", arcs, PUBLISHED_ARCS]]
    for method in METHODS:
        free, gone = PUBLISHED[method]
        ours = eliminated(bounds[method], optimum)
        ranked = sorted((math.inf if bound is None else bound for bound in bounds[method]), reverse=True)
        rows += [
            [f"{method}: arcs of zero reduced cost", arcs - eliminated(bounds[method], root), free],
            [f"{method}: arcs eliminated", ours, gone],
            [f"{method}: eliminated, %", round(100 * ours / arcs, 1), round(100 * gone / PUBLISHED_ARCS, 1)],
            [f"{method}: upper bound that gives the paper's count", round(ranked[gone], 1), None],
        ]
    order = sorted(
        (arc for arc in range(arcs) if bounds["bidirectional"][arc]), key=bounds["bidirectional"].__getitem__
    )
    figure = new_figure(8, 5)
    axes = figure.add_subplot(title="R205.100", xlabel="arcs, by their bidirectional bound", ylabel="lower bound")
    axes.plot([bounds["walker"][arc] for arc in order], ".", markersize=2, color="C1", label="Walker")
    axes.plot([bounds["bidirectional"][arc] for arc in order], color="C0", label="bidirectional")
    axes.axhline(optimum, color="black", linestyle="--", linewidth=1, label=f"optimum {optimum:g}")
    axes.legend(markerscale=4)
    exact: dict[Cell, Margin] = {"root bound": Margin(0.01), "arcs": Margin()}
    table = marked(Table("arcs", title, columns, rows), {"ours": Margin(share=0.1)}, exact)
    return Report([table, _findings(bounds, root, optimum)], {"arcs": figure})


def _findings(bounds: dict[str, list[float | None]], root: float, optimum: float) -> Table:
    arcs = len(bounds["walker"])
    free = [100 * (1 - eliminated(bounds[method], root) / arcs) for method in METHODS]
    gone = [100 * eliminated(bounds[method], optimum) / arcs for method in METHODS]
    return findings(
        "Irnich, Figure 2",
        finding(
            "The root bound is 935.35, on a network of 7,327 arcs.",
            "{:.2f}, on {:,} arcs.",
            lambda bound, count: abs(bound - PUBLISHED_BOUND) <= 0.01 and count == PUBLISHED_ARCS,
            root,
            arcs,
        ),
        finding(
            "Walker's method leaves 16.6 % of the arcs at zero reduced cost, and the bidirectional one only 4.1 %.",
            "{:.1f} and {:.1f} %; the test asks for a factor of 2.",
            lambda walker, both: walker >= 2 * both,
            *free,
        ),
        finding(
            "Given the optimum, the bidirectional method eliminates 16 points more.",
            "{:.1f} points more; the test allows 5.",
            lambda lead: abs(lead - 16) <= 5,
            gone[1] - gone[0],
        ),
        finding(
            "The two eliminate 48 and 64 % of the arcs.",
            "{:.0f} and {:.0f} %; the test allows 5 points. See the table for upper bounds that would give them.",
            lambda walker, both: abs(walker - 48) <= 5 and abs(both - 64) <= 5,
            *gone,
        ),
    )


EXPERIMENT = Experiment(
    "irnich-figure2", "Each arc's bound on R205.100, by both methods", "the whole experiment", trials, present
)
