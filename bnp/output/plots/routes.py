"""Routes through customers, on the plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from bnp.instances import ESPPCC, VRP
from bnp.instances.distances import GREAT_CIRCLE
from bnp.instances.validation import Floats
from bnp.output.plots.layout import matrix_layout
from bnp.output.plots.style import colour, draw_arrows, finish_map


def draw_routes(axes: Axes, instance: VRP | ESPPCC, routes: Sequence[Sequence[int]]) -> None:
    points, title = _places(instance)
    small = len(points) <= 150
    size = 5 if small else 2.5
    axes.plot(*points[1:].T, "o", color="0.7", markersize=size)
    for number, route in enumerate(routes):
        tour = points[[0, *route, 0]]
        # The trips from and to the depot are drawn faintly, since they cross everything else.
        axes.plot(*tour.T, color=colour(number), linewidth=1, alpha=0.45)
        axes.plot(*tour[1:-1].T, "o-", color=colour(number), linewidth=size / 3, markersize=size)
        if small:
            legs = np.stack([tour[:-1], tour[1:]], axis=1)
            visible = np.hypot(*np.diff(tour, axis=0).T) > 0.05 * np.ptp(points, axis=0).max()
            draw_arrows(axes, legs[visible], number, 7)
    labels = instance.labels if isinstance(instance, VRP) and instance.labels else ["", *range(1, len(points))]
    finish_map(axes, points, labels, 0, title)


def _places(instance: VRP | ESPPCC) -> tuple[Floats, str]:
    if isinstance(instance, ESPPCC) or instance.coordinates is None:
        return matrix_layout(instance.distance), "Routes, with places estimated from the distances"
    if instance.rounding == GREAT_CIRCLE:
        return instance.coordinates * [np.cos(np.radians(instance.coordinates[0, 1])), 1], "Routes"
    return instance.coordinates, "Routes"
