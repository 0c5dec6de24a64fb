"""A street network with each route's service and deadheading."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from bnp.instances import CARP
from bnp.instances.street_map import StreetMap
from bnp.instances.validation import Floats
from bnp.output.plots.layout import street_layout
from bnp.output.plots.style import colour, draw_arrows, finish_map
from bnp.result import Result

_DASHES = (0, (3, 2))


class _Step(NamedTuple):
    tail: int
    head: int
    serves: bool


def draw_streets(axes: Axes, instance: CARP, result: Result) -> None:
    points = street_layout(instance) if instance.coordinates is None else instance.coordinates
    lengths = np.hypot(*(points[instance.edges[:, 0]] - points[instance.edges[:, 1]]).T)
    block = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    # The unit of lanes and loops: a typical street, or more where that would be too small to see.
    block = float(np.clip(0.13 * np.ptp(points, axis=0).max(), block, 3 * block))
    width = float(np.clip(40 / np.sqrt(len(instance.edges) + 1), 0.8, 3.5))

    ground = [_track(points, tail, head, 0, block) for tail, head in instance.edges.tolist()]
    shades = np.where(instance.required, "0.55", "0.85").tolist()
    axes.add_collection(LineCollection(ground, colors=shades, linewidths=width / 2.5, zorder=1))

    routes = list(_steps(instance, result))
    # Service takes the middle of a street, and every further traversal a lane beside it.
    lanes: Counter[frozenset[int]] = Counter()
    for serves in (True, False):
        tracks = defaultdict(list)
        for number, route in enumerate(routes):
            for tail, head, _ in (step for step in route if step.serves == serves):
                tracks[number].append(_track(points, tail, head, lanes[frozenset((tail, head))], block))
                lanes[frozenset((tail, head))] += 1
        for number, drawn in tracks.items():
            style, thickness = ("solid", width) if serves else (_DASHES, width / 2.8)
            axes.add_collection(
                LineCollection(drawn, colors=[colour(number)], linewidths=thickness, linestyles=[style])
            )
            if serves and len(instance.edges) <= 400:
                draw_arrows(axes, np.array(drawn)[:, 1:3], number, 3 * width)
    if len(points) <= 1000:
        axes.plot(*points.T, "o", color="0.25", markersize=1.3 * width, markeredgewidth=0, zorder=4)

    if routes:
        axes.plot([], [], color="0.2", linewidth=3, label="service")
        axes.plot([], [], color="0.2", linewidth=1.2, linestyle=_DASHES, label="deadheading")
    else:
        axes.plot([], [], color="0.55", linewidth=1.4, label="required")
    axes.plot([], [], color="0.85", linewidth=1.4, label="not required")
    title = "Streets" if instance.coordinates is not None else "Streets, with places estimated from the network"
    finish_map(axes, points, instance.labels, instance.depot, title)


def _steps(instance: CARP, result: Result) -> Iterator[list[_Step]]:
    """Each route's traversals. Without walks, deadheading follows shortest paths."""
    index = {label: vertex for vertex, label in enumerate(instance.labels)}

    def vertex(label: object) -> int:
        return index[tuple(label) if isinstance(label, list) else label]

    routes = [[(vertex(tail), vertex(head)) for tail, head, _ in route] for route in result.routes]
    if result.walks:
        walks = [[vertex(label) for label in walk] for walk in result.walks]
    else:
        ends = [[instance.depot, *(end for edge in route for end in edge), instance.depot] for route in routes]
        gaps = [list(zip(stops[::2], stops[1::2], strict=True)) for stops in ends]
        paths = StreetMap(instance).paths(gap for route in gaps for gap in route)
        walks = [[stop for gap in route for stop in paths[gap]] for route in gaps]
    for route, walk in zip(routes, walks, strict=True):
        steps = []
        done = 0
        for step in pairwise(walk):
            serves = done < len(route) and route[done] == step
            steps.append(_Step(*step, serves))
            done += serves
        yield steps


def _track(points: Floats, tail: int, head: int, lane: int, block: float) -> Floats:
    """Four points from tail to head. Lanes alternate between the sides, ever closer; a loop is a small triangle."""
    start, end = points[tail], points[head]
    length = np.hypot(*(end - start))
    if length == 0:
        loop: Floats = start + block * (0.25 + 0.05 * lane) * np.array([(0, 0), (-0.5, 1), (0.5, 1), (0, 0)])
        return loop
    across = np.array([start[1] - end[1], end[0] - start[0]]) / length * (1 if tail < head else -1)
    offset = across * (-1) ** lane * 0.055 * block * ((lane + 1) // 2) ** 0.75
    bend = (end - start) * min(0.3, 0.15 * block / length)
    return np.array([start, start + bend + offset, end - bend + offset, end])
