"""A street network with each route's service and deadheading."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from bnp.instances import CARP
from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing, colour
from bnp.output.lanes import Lanes
from bnp.output.plan import Plan, Route
from bnp.output.plots.style import draw_arrows, finish_map, piece_at

_DASHES = (0, (3, 2))
_DOTS = (0, (1, 1.5))
# With more streets than this, arrows and dots would hide them.
_MAX_MARKED = 400


def draw_streets(axes: Axes, plan: Plan) -> None:
    instance, drawing = cast(CARP, plan.instance), Drawing.of(plan.instance)
    lanes = Lanes(plan, drawing)
    width = float(np.clip(30 / np.sqrt(len(instance.edges) + 1), 0.8, 3))
    _draw_ground(axes, instance, lanes, width)
    for route, lines in zip(plan.routes, lanes.routes, strict=True):
        _draw_route(axes, route, lines, width, with_arrows=len(instance.edges) <= _MAX_MARKED)
    if plan.routes:
        axes.plot([], [], color="0.2", linewidth=3, label="service")
        axes.plot([], [], color="0.2", linewidth=1.2, linestyle=_DASHES, label="deadheading")
    else:
        axes.plot([], [], color="0.55", linewidth=1.4, label="required")
    if not instance.required.all():
        axes.plot([], [], color="0.85", linewidth=1.4, label="not required")
    title = "Streets, with places estimated from the network" if drawing.estimated else "Streets"
    finish_map(axes, plan, drawing, title)


def _draw_ground(axes: Axes, instance: CARP, lanes: Lanes, width: float) -> None:
    shades = np.where(instance.required, "0.55", "0.85").tolist()
    axes.add_collection(LineCollection(lanes.streets, colors=shades, linewidths=width / 2.5, zorder=1))
    if lanes.dropped:
        axes.add_collection(
            LineCollection(lanes.dropped, colors="0.2", linewidths=1.2, linestyles=[_DOTS], label="dropped")
        )
    if len(instance.edges) <= _MAX_MARKED:
        axes.plot(*lanes.points.T, "o", color="0.25", markersize=1.3 * width, markeredgewidth=0, zorder=4)
        if instance.oneway is not None:
            one_way = [lanes.streets[edge] for edge in np.flatnonzero(instance.oneway)]
            draw_arrows(axes, np.array([piece_at(line, 0.25) for line in one_way]), "0.35", 2.4 * width + 1)
            axes.plot([], [], ">", color="0.35", markersize=5, label="one-way")
    if len(instance.junctions):
        marks = lanes.points[instance.junctions].T
        axes.plot(*marks, "D", color="0.55", markersize=2 * width + 2, zorder=4, label="required junction")


def _draw_route(axes: Axes, route: Route, lines: list[Floats], width: float, with_arrows: bool) -> None:
    shade = colour(route.number)
    steps = list(zip(route.steps, lines, strict=True))
    served = [line for step, line in steps if step.serves and step.edge is not None]
    passed = [line for step, line in steps if not step.serves]
    axes.add_collection(LineCollection(served, colors=shade, linewidths=width))
    axes.add_collection(LineCollection(passed, colors=shade, linewidths=width / 2.5, linestyles=[_DASHES]))
    if served and with_arrows:
        draw_arrows(axes, np.array([piece_at(line, 0.6) for line in served]), shade, 3 * width + 1)
    if junctions := [line[0] for step, line in steps if step.edge is None]:
        axes.plot(*np.transpose(junctions), "D", color=shade, markersize=2 * width + 2, zorder=4.5)
