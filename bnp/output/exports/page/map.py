"""The page's map, as SVG. Lines keep their width at any zoom, and a dot is a line without length."""

from collections.abc import Iterable, Iterator

import numpy as np

from bnp.instances import CARP
from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing, colour
from bnp.output.lanes import Lanes
from bnp.output.plan import Plan, Route
from bnp.output.text import escaped

# The longer side of the map, in the units of the SVG, and the room around it.
_SIZE = 1000
_MARGIN = 40
# A single place on the globe is shown with about a kilometre around it.
_LONE_PLACE = 0.02


def map_svg(plan: Plan, drawing: Drawing) -> str:
    lanes = Lanes(plan, drawing)
    trips = (line for lines in lanes.routes for line in lines if drawing.roads)
    frame = _Frame(np.vstack([lanes.points, *lanes.streets, *lanes.dropped, *trips]))
    parts = [
        '<g id="tiles"></g>',
        *_ground(plan, lanes, frame),
        *(
            _route(route, lines, frame, drawing.roads is not None)
            for route, lines in zip(plan.routes, lanes.routes, strict=True)
        ),
        *(frame.dot(lanes.points[step.head], "left-out", step.name) for step in plan.left_out),
        *(frame.dot(lanes.points[depot], "depot", _depot_name(plan, drawing, depot)) for depot in drawing.depots),
    ]
    world = f' data-world="{frame.world()}"' if drawing.geographic else ""
    content = "\n".join(parts)
    return f'<svg id="map" viewBox="{frame.view_box()}"{world} role="img" aria-label="The routes">\n{content}\n</svg>'


def legend(plan: Plan, drawing: Drawing) -> str:
    streets = isinstance(plan.instance, CARP)
    keys = [
        ("depot", "depot", True),
        ("serving", "serving", streets and plan.routes),
        ("passing", "driving without serving", streets and plan.routes),
        ("left-out", "left out", plan.left_out),
        ("dropped", "dropped: cannot be reached or left", drawing.dropped),
    ]
    return "".join(f'<li><i class="{name}"></i>{words}</li>' for name, words, shown in keys if shown)


class _Frame:
    """From the plane to the SVG, whose y runs down."""

    def __init__(self, points: Floats) -> None:
        self._scale = _SIZE / (np.ptp(points, axis=0).max() or _LONE_PLACE)
        self._corner = np.array([points[:, 0].min(), points[:, 1].max()])
        self._extent = np.ptp(points, axis=0) * self._scale

    def view_box(self) -> str:
        width, height = self._extent + 2 * _MARGIN
        return f"{-_MARGIN} {-_MARGIN} {width:.0f} {height:.0f}"

    def world(self) -> str:
        """The left, the top and the width of the whole globe, from which the script places background tiles."""
        left, top = self._place(np.array([-180, 180]))
        return f"{left} {top} {360 * self._scale}"

    def path(self, lines: Iterable[Floats], classes: str, attributes: str = "") -> str:
        data = "".join("M" + " ".join(f"{x:.3f} {y:.3f}" for x, y in self._place(line).tolist()) for line in lines)
        return f'<path class="{classes}"{attributes} d="{data}"/>' if data else ""

    def dot(self, point: Floats, classes: str, name: str) -> str:
        return self.path([np.array([point, point])], classes, f' data-name="{escaped(name)}"')

    def _place(self, points: Floats) -> Floats:
        placed: Floats = (points - self._corner) * (self._scale, -self._scale) + 0.0
        return placed


def _ground(plan: Plan, lanes: Lanes, frame: _Frame) -> Iterator[str]:
    instance = plan.instance
    yield frame.path(lanes.roads, "street")
    if isinstance(instance, CARP):
        yield frame.path(lanes.streets, "street")
        yield frame.path(lanes.dropped, "dropped")
    elif not plan.routes and not plan.left_out:
        names = instance.labels or range(len(lanes.points))
        yield from (frame.dot(lanes.points[each], "place", str(names[each])) for each in instance.customers)


def _route(route: Route, lines: list[Floats], frame: _Frame, on_roads: bool) -> str:
    """A leg for each row of the route's table, and a dot for each customer or junction."""
    legs, dots = [], []
    for index, (step, line) in enumerate(zip(route.steps, lines, strict=True)):
        if step.edge is not None:
            style = "serving" if step.serves else "passing"
        else:
            # Straight trips from and to a depot cross everything else.
            style = "trip" if on_roads or (step.serves and index > 1) else "trip outer"
            if step.serves:
                dots.append(frame.dot(line[-1], "stop", step.name))
        legs.append(frame.path([line], f"leg {style}"))
    content = "".join([*legs, *dots])
    return f'<g class="route" data-route="{route.number}" style="color:{colour(route.number)}">{content}</g>'


def _depot_name(plan: Plan, drawing: Drawing, depot: int) -> str:
    name = drawing.names[depot]
    is_told = not isinstance(plan.instance, CARP) or not name.lstrip("-").isdigit()
    return name if is_told else "Depot" if len(drawing.depots) == 1 else f"Depot {name}"
