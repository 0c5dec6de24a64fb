"""When each customer is served, against its time window."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bnp.instances import VRP
from bnp.output.plots.style import MAX_LABELS, colour, short


def draw_schedule(axes: Axes, instance: VRP, routes: Sequence[Sequence[int]]) -> None:
    """One row for each customer, route after route. Every service starts as early as it can."""
    assert instance.windows is not None
    ready, due = instance.windows.T
    customers = [customer for route in routes for customer in route]
    thickness = float(np.clip(160 / (len(customers) + 1), 0.5, 8))
    ticks: dict[float, str] = {}
    first = 0
    for number, route in enumerate(routes):
        stops = list(route)
        rows = first + np.arange(len(stops))
        starts = []
        clock = ready[0]
        for tail, head in zip([0, *stops], stops, strict=False):
            clock = max(clock + instance.service[tail] + instance.duration[tail, head], ready[head])
            starts.append(clock)
        ends = starts + instance.service[stops]
        axes.hlines(rows, ready[stops], due[stops], colors=[colour(number)], alpha=0.25, linewidth=thickness)
        axes.hlines(rows, starts, ends, colors=[colour(number)], linewidth=thickness)
        times = np.column_stack([starts, ends]).ravel()
        axes.plot(times, rows.repeat(2), "|-", color=colour(number), linewidth=0.8, markersize=thickness)
        middle = first + (len(stops) - 1) / 2
        if middle - max(ticks, default=-np.inf) > len(customers) / 28:
            ticks[middle] = f"route {number + 1}"
        first += len(stops)

    if len(customers) <= MAX_LABELS:
        names = [short(instance.labels[customer] if instance.labels else customer) for customer in customers]
        axes.set_yticks(range(len(customers)), names, size=8 if len(customers) <= 30 else 6, parse_math=False)
    else:
        axes.set_yticks(list(ticks), list(ticks.values()), size=8)
    axes.set_ylim(len(customers), -1)
    axes.set_xlabel("time")
    axes.spines[["top", "right"]].set_visible(False)
    keys = [
        Line2D([], [], color="0.2", alpha=0.25, linewidth=6, label="window for the start of service"),
        Line2D([], [], color="0.2", linewidth=6, label="service"),
    ]
    axes.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=9)
