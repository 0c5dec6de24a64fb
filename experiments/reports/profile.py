"""Performance profiles (Dolan and Moré 2002)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from bnp.experiments.reports.document import new_figure
from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Runs = Mapping[str, Mapping[str, Record]]
"""Records by the name of the run, then by instance."""

_RESOLUTION = 0.01  # seconds; shorter times are noise


def time_ratios(runs: Runs, instances: list[str]) -> dict[str, list[float]]:
    """For each run, its time over the best time on each instance that it solved, in rising order."""
    times = {
        name: {i: max(run[i]["seconds"], _RESOLUTION) for i in instances if i in run and is_solved(run[i])}
        for name, run in runs.items()
    }
    best = {i: min((solved[i] for solved in times.values() if i in solved), default=0.0) for i in instances}
    return {name: sorted(seconds / best[i] for i, seconds in solved.items()) for name, solved in times.items()}


def profile(runs: Runs, instances: list[str]) -> "Figure":
    """The share of instances solved within a time, and, for several runs, within a factor of the fastest."""
    times = {
        name: sorted(max(run[i]["seconds"], _RESOLUTION) for i in instances if i in run and is_solved(run[i]))
        for name, run in runs.items()
    }
    panels = {"seconds": times}
    if len(runs) > 1:
        panels["time over the fastest run's time"] = time_ratios(runs, instances)
    figure = new_figure(5.5 * len(panels), 4)
    for place, (label, series) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(1, len(panels), place)
        everything = [value for values in series.values() for value in values] or [1.0]
        left, right = min(everything), 1.5 * max(everything)
        lines = []
        for values in series.values():
            shares = [100 * count / len(instances) for count in range(len(values) + 1)]
            lines += axes.step([left, *values, right], [*shares, shares[-1]], where="post")
        axes.set(xscale="log", xlabel=label, ylabel=f"% solved of {len(instances)} instances", ylim=(0, 102))
        axes.grid(alpha=0.3)
        axes.xaxis.set_major_formatter("{x:g}")
        if right < 10 * left:
            axes.xaxis.set_minor_formatter("{x:g}")
        else:
            axes.tick_params(axis="x", which="minor", labelbottom=False)
        axes.legend(lines, [name.replace("$", r"\$") for name in series], loc="lower right")
    return figure
