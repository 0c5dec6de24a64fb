"""When each customer is served, against its time window."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MultipleLocator

from bnp.instances import VRP
from bnp.instances.checker.schedule import schedule
from bnp.output.drawing import colour
from bnp.output.plan import Plan
from bnp.output.plots.style import MAX_LABELS, short

# Minutes between the marks of an axis that shows clock times.
_TICKS = (5, 15, 30, 60, 120, 240, 360, 720, 1440)


def draw_schedule(axes: Axes, instance: VRP, plan: Plan) -> None:
    """One row for each customer, route after route, at the times of the table."""
    customers = [step for route in plan.routes for step in route.steps if step.serves]
    thickness = float(np.clip(160 / (len(customers) + 1), 0.5, 8))
    visits = {
        route.number: schedule(instance, [step.head for step in route.steps if step.serves], route.kind)
        for route in plan.routes
        if route.steps
    }
    # A window is drawn from when the first depot opens, and one that never closes to the end of the picture.
    ready, due = instance.hours.T
    ends = [stops[-1].departure for stops in visits.values()]
    latest = max([0, *ends, *filter(np.isfinite, due[instance.num_depots :])])
    ready, due = np.maximum(ready, ready[: instance.num_depots].min()), np.minimum(due, latest)
    ticks: dict[float, str] = {}
    first = 0
    for number, visited in visits.items():
        served = [stop for stop in visited if stop.place in instance.customers]
        stops = [stop.place for stop in served]
        starts, ends = [stop.start for stop in served], [stop.departure for stop in served]
        rows = first + np.arange(len(stops))
        axes.hlines(rows, ready[stops], due[stops], colors=[colour(number)], alpha=0.25, linewidth=thickness)
        axes.hlines(rows, starts, ends, colors=[colour(number)], linewidth=thickness)
        times = np.column_stack([starts, ends]).ravel()
        axes.plot(times, rows.repeat(2), "|-", color=colour(number), linewidth=0.8, markersize=thickness)
        middle = first + (len(stops) - 1) / 2
        if middle - max(ticks, default=-np.inf) > len(customers) / 28:
            ticks[middle] = f"route {number}"
        first += len(stops)

    if len(customers) <= MAX_LABELS:
        names = [short(step.name) for step in customers]
        axes.set_yticks(range(len(customers)), names, size=8 if len(customers) <= 30 else 6, parse_math=False)
    else:
        axes.set_yticks(list(ticks), list(ticks.values()), size=8)
    axes.set_ylim(len(customers), -1)
    axes.set_xlabel("time")
    if clock := instance.clock:
        span = np.ptp(axes.get_xlim())
        axes.xaxis.set_major_locator(MultipleLocator(next((each for each in _TICKS if span < 7 * each), span / 5)))
        axes.xaxis.set_major_formatter(lambda minutes, _: clock.show(max(minutes, 0)).replace(" ", "\n"))
    axes.spines[["top", "right"]].set_visible(False)
    keys = [
        Line2D([], [], color="0.2", alpha=0.25, linewidth=6, label="window for the start of service"),
        Line2D([], [], color="0.2", linewidth=6, label="service"),
    ]
    axes.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=9)
