"""What the panels share: colours, marks and labels."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bnp.instances.validation import Floats

MAX_LABELS = 45

# Grey is kept for what no route does.
_COLOURS = [
    colormaps[name](index)
    for name, indices in (("tab10", (0, 1, 2, 3, 4, 5, 6, 8, 9)), ("tab20b", (0, 5, 9, 13, 16, 3, 18)))
    for index in indices
]


class Picture(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def colour(route: int) -> tuple[float, float, float, float]:
    return _COLOURS[route % len(_COLOURS)]


def short(label: object) -> str:
    text = str(label)
    return text if len(text) <= 22 else f"{text[:21]}…"


def draw_arrows(axes: Axes, segments: Floats, route: int, size: float) -> None:
    """An arrowhead of ``size`` points in the middle of each ``[start, end]``."""
    step = segments[:, 1] - segments[:, 0]
    length = np.hypot(*step.T)
    x, y = segments[length > 0].mean(axis=1).T
    dx, dy = (step[length > 0] / length[length > 0, None]).T
    if len(x):
        inches = size / 72
        axes.quiver(
            *(x, y, dx, dy),
            color=colour(route),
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


def finish_map(axes: Axes, points: Floats, labels: Sequence[object], depot: int, title: str) -> None:
    """Marks the depot, names the points if there is room, and gives both axes one scale."""
    axes.plot(*points[depot], "s", color="black", markersize=9, zorder=5, label="depot")
    if len(points) <= MAX_LABELS:
        box = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 0.5}
        for label, point in zip(labels, points, strict=True):
            axes.annotate(
                short(label), point, (5, 6), textcoords="offset points", size=8, bbox=box, zorder=6, parse_math=False
            )
    axes.set_title(title, size=10)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.07)
    axes.set_axis_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=9)
