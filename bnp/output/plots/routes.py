"""Routes through customers, on the plane."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing, colour
from bnp.output.lanes import Lanes
from bnp.output.plan import Plan
from bnp.output.plots.style import draw_arrows, finish_map, piece_at


def draw_routes(axes: Axes, plan: Plan) -> None:
    drawing = Drawing.of(plan.instance)
    points = drawing.flat(drawing.points)
    small = len(points) <= 150
    size = 5 if small else 2.5
    axes.plot(*points.T, "o", color="0.7", markersize=size)
    if drawing.roads is None:
        _draw_straight(axes, plan, points, size, small)
    else:
        _draw_on_roads(axes, plan, Lanes(plan, drawing), size, small)
    if left_out := [step.head for step in plan.left_out]:
        axes.plot(*points[left_out].T, "x", color="0.2", markersize=size + 2, label="left out")
    title = "Routes, with places estimated from the distances" if drawing.estimated else "Routes"
    finish_map(axes, plan, drawing, title)


def _draw_straight(axes: Axes, plan: Plan, points: Floats, size: float, with_arrows: bool) -> None:
    for route in (route for route in plan.routes if route.steps):
        tour = points[[step.head for step in route.steps]]
        served = tour[[step.serves for step in route.steps]]
        # The trips from and to a depot are drawn faintly, since they cross everything else.
        axes.plot(*tour.T, color=colour(route.number), linewidth=1, alpha=0.45)
        axes.plot(*served.T, "o-", color=colour(route.number), linewidth=size / 3, markersize=size)
        if with_arrows:
            legs = np.stack([tour[:-1], tour[1:]], axis=1)
            visible = np.hypot(*np.diff(tour, axis=0).T) > 0.05 * np.ptp(points, axis=0).max()
            draw_arrows(axes, legs[visible], colour(route.number), 7)


def _draw_on_roads(axes: Axes, plan: Plan, lanes: Lanes, size: float, with_arrows: bool) -> None:
    # The routes set the picture's limits, and the roads around them only fill it.
    axes.add_collection(LineCollection(lanes.roads, colors="0.85", linewidths=1, zorder=1), autolim=False)
    for route, lines in zip(plan.routes, lanes.routes, strict=True):
        if not lines:
            continue
        shade = colour(route.number)
        axes.plot(*np.vstack(lines).T, color=shade, linewidth=size / 3)
        axes.plot(
            *lanes.points[[step.head for step in route.steps if step.serves]].T, "o", color=shade, markersize=size
        )
        long = [line for line in lines if np.ptp(line, axis=0).max() > 0.05 * np.ptp(lanes.points, axis=0).max()]
        if with_arrows and long:
            draw_arrows(axes, np.array([piece_at(line, 0.5) for line in long]), shade, 7)
