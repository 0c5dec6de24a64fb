"""The lower bound and the best cost over time."""

import numpy as np
from matplotlib.axes import Axes

from bnp.result_data import ResultData


def draw_bounds(axes: Axes, result: ResultData) -> None:
    last = [result.seconds, result.lower_bound, result.objective]
    seconds, lower, upper = np.array([*result.history, last], dtype=np.float64).T
    seconds = np.maximum.accumulate(seconds)
    for values, label, shade in ((upper, "best solution", "tab:red"), (lower, "lower bound", "tab:blue")):
        axes.plot(seconds, values, "o-", drawstyle="steps-post", markevery=[-1], color=shade, label=label)
    axes.fill_between(seconds, lower, upper, step="post", color="0.93", linewidth=0)
    if result.lower_bound is not None and result.objective:
        # The first bounds are often far off, and would flatten the part that matters.
        reach = max(3 * (result.objective - result.lower_bound), 0.15 * abs(result.objective))
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, result.lower_bound - reach), min(top, result.objective + reach))
    axes.set_xlim(left=0)
    axes.set_xlabel("seconds")
    axes.set_ylabel("cost")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=9)
