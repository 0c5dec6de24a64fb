"""Irnich and Villeneuve, Section 8.2: how many Solomon instances each k solves, and how often it is faster."""

import math
from collections.abc import Callable, Iterator

from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.findings import falling, finding, findings
from bnp.experiments.papers.setups import k_cycle
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import mean
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import is_solved
from bnp.instances.catalogue import entries, paper_table

QUICK = ("C103.25", "R110.25", "R203.25", "RC105.25", "RC202.25", "RC206.25")

# Each takes the times for k = 2, 3 and 4, which are infinite without a proof.
STATISTICS: dict[str, Callable[[float, float, float], bool]] = {
    "solved with k=2": lambda two, three, four: two < math.inf,
    "solved with k=3": lambda two, three, four: three < math.inf,
    "solved with k=4": lambda two, three, four: four < math.inf,
    "solved with some k": lambda two, three, four: min(two, three, four) < math.inf,
    "solved with k=3, not k=2": lambda two, three, four: three < math.inf == two,
    "solved with k=4, not k=3": lambda two, three, four: four < math.inf == three,
    "solved with k=4, not k=2": lambda two, three, four: four < math.inf == two,
    "solved with k=2 only": lambda two, three, four: two < math.inf == three == four,
    "k=3 faster than k=2": lambda two, three, four: three < two,
    "k=4 faster than k=3": lambda two, three, four: four < three,
    "k=4 faster than k=2": lambda two, three, four: four < two,
    "k=3 or k=4 faster than k=2": lambda two, three, four: min(three, four) < two,
}


def trials(quick: bool) -> Iterator[Trial]:
    for name in QUICK if quick else [entry.name for n in (25, 50, 100) for entry in entries(f"solomon{n}")]:
        for k in (2, 3, 4):
            yield name, f"k={k}", k_cycle(k, 2, 5 if quick else 3600)


def present(results: Results) -> Report:
    times = {
        name: [run["seconds"] if is_solved(run) else math.inf for run in runs.values()]
        for name, runs in results.items()
    }
    counts = [
        (row["statistic"], sum(STATISTICS[row["statistic"]](*each) for each in times.values()), int(row["count"]))
        for row in paper_table("irnich-villeneuve-counts")
    ]
    details = [
        [name, k, run.get("lp_bound"), run.get("root_bound"), run["status"], run["nodes"], run["seconds"]]
        for name, runs in results.items()
        for k, run in runs.items()
    ]
    columns = ["instance", "cycles", "before cuts:2", "after cuts:2", "status", "nodes", "seconds:1"]
    title = "Irnich and Villeneuve, Section 8.2"
    return Report(
        [
            Table("instances", f"{title}: the runs", columns, details),
            Table("counts", title, ["instances", f"ours, of {len(results)}", "paper, of 168"], counts),
            _findings(title, times, {statistic: ours for statistic, ours, _ in counts}),
        ]
    )


def _findings(title: str, times: dict[str, list[float]], counts: dict[str, int]) -> Table:
    gains = {
        name: min(three, four) < two for name, (two, three, four) in times.items() if min(two, three, four) < math.inf
    }

    def share(*prefixes: str) -> float | None:
        return mean(100 * gain for name, gain in gains.items() if name.startswith(prefixes))

    return findings(
        title,
        finding(
            "k=3 and k=4 each solve more instances than k=2: 117 against 112.",
            "{1} and {2} against {0}.",
            lambda two, three, four: None if two == three == four else min(three, four) > two,
            *(counts[f"solved with k={k}"] for k in (2, 3, 4)),
        ),
        finding(
            "A larger k is faster on only some instances: 47 of the 124 solved.",
            "On {} of {}.",
            lambda faster, solved: 0 < faster < solved,
            sum(gains.values()),
            len(gains) or None,
        ),
        finding(
            "It pays more often where routes are long.",
            "On {:.0f} % of the solved instances of the second series, and {:.0f} % of the first.",
            falling,
            share("C2", "R2", "RC2"),
            share("C1", "R1", "RC1"),
        ),
        finding(
            "It pays more often where customers are not clustered.",
            "On {:.0f} % of the solved R and RC instances, and {:.0f} % of the C instances.",
            falling,
            share("R"),
            share("C"),
        ),
    )


EXPERIMENT = Experiment(
    "irnich-villeneuve-counts",
    "Solomon instances solved with k = 2, 3, 4",
    "six instances with 25 customers, 5 s a run",
    trials,
    present,
)
