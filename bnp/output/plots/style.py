"""What the panels share: colours, marks and labels."""

import io
from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing, colour
from bnp.output.plan import Plan
from bnp.output.text import printable
from bnp.output.wording import route_title

MAX_LABELS = 45
# The most routes that a legend names one by one.
_MAX_KEYS = 12


class Picture(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def short(label: object) -> str:
    text = printable(str(label))
    return text if len(text) <= 22 else f"{text[:21]}…"


def draw_arrows(axes: Axes, segments: Floats, shade: str, size: float) -> None:
    """An arrowhead of ``size`` points in the middle of each ``[start, end]``."""
    step = segments[:, 1] - segments[:, 0]
    length = np.hypot(*step.T)
    x, y = segments[length > 0].mean(axis=1).T
    dx, dy = (step[length > 0] / length[length > 0, None]).T
    if len(x):
        inches = size / 72
        axes.quiver(
            *(x, y, dx, dy),
            color=shade,
            angles="xy",
            pivot="mid",
            units="inches",
            scale_units="inches",
            scale=1 / inches,
            width=inches / 4.5,
            headwidth=4,
            headlength=4.5,
            headaxislength=3.8,
            zorder=3,
        )


def piece_at(line: Floats, share: float) -> Floats:
    """A short piece of the line, at this share of its length."""
    far = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    wanted = far[-1] * np.array([share - 0.01, share + 0.01])
    return np.column_stack([np.interp(wanted, far, axis) for axis in line.T])


def finish_map(axes: Axes, plan: Plan, drawing: Drawing, title: str) -> None:
    """Marks the depots, names the points and the vehicles if there is room, and gives both axes one scale."""
    points = drawing.flat(drawing.points)
    axes.plot(*points[drawing.depots].T, "s", color="black", markersize=9, zorder=5, label="depot")
    # A map's junctions have only numbers, which its streets' shapes make needless.
    if len(points) <= MAX_LABELS and not getattr(plan.instance, "shapes", None):
        box = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 0.5}
        for name, point in zip(drawing.names, points, strict=True):
            axes.annotate(
                short(name), point, (5, 6), textcoords="offset points", size=8, bbox=box, zorder=6, parse_math=False
            )
    _name_vehicles(axes, plan)
    if drawing.credit:
        axes.text(1, 0, drawing.credit, transform=axes.transAxes, ha="right", size=7, color="0.3", parse_math=False)
    axes.set_title(title, size=10)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.07)
    axes.set_axis_off()
    legend = axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _name_vehicles(axes: Axes, plan: Plan) -> None:
    if "vehicle" not in plan.headings:
        return
    if len(plan.routes) <= _MAX_KEYS:
        for route in plan.routes:
            axes.plot([], [], color=colour(route.number), linewidth=2, label=printable(route_title(plan, route)))
    else:
        for name, count in Counter(route.kind.name for route in plan.routes).most_common(_MAX_KEYS):
            axes.plot([], [], " ", label=f"{count} \N{MULTIPLICATION SIGN} {short(name)}")
