"""Routes through customers, on the plane."""

import numpy as np
from matplotlib.axes import Axes

from bnp.output.drawing import Drawing, colour
from bnp.output.plan import Plan
from bnp.output.plots.style import draw_arrows, finish_map


def draw_routes(axes: Axes, plan: Plan) -> None:
    drawing = Drawing.of(plan.instance)
    points = drawing.flat(drawing.points)
    small = len(points) <= 150
    size = 5 if small else 2.5
    axes.plot(*points.T, "o", color="0.7", markersize=size)
    for route in (route for route in plan.routes if route.steps):
        tour = points[[step.head for step in route.steps]]
        served = tour[[step.serves for step in route.steps]]
        # The trips from and to a depot are drawn faintly, since they cross everything else.
        axes.plot(*tour.T, color=colour(route.number), linewidth=1, alpha=0.45)
        axes.plot(*served.T, "o-", color=colour(route.number), linewidth=size / 3, markersize=size)
        if small:
            legs = np.stack([tour[:-1], tour[1:]], axis=1)
            visible = np.hypot(*np.diff(tour, axis=0).T) > 0.05 * np.ptp(points, axis=0).max()
            draw_arrows(axes, legs[visible], colour(route.number), 7)
    if left_out := [step.head for step in plan.left_out]:
        axes.plot(*points[left_out].T, "x", color="0.2", markersize=size + 2, label="left out")
    title = "Routes, with places estimated from the distances" if drawing.estimated else "Routes"
    finish_map(axes, plan, drawing, title)
