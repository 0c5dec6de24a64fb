"""The plan as GPX 1.1, for a satnav or a map app.

Customers make a *route*, between whose points the device finds its own way. Streets make a *track*, which it follows,
and so do the roads between customers where they are known.
"""

from collections.abc import Iterator

from bnp.instances import CARP
from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing
from bnp.output.plan import Plan, Route, Step
from bnp.output.summary import verdict
from bnp.output.text import escaped
from bnp.output.wording import instruction, route_title


def gpx(plan: Plan) -> str:
    drawing = Drawing.of(plan.instance)
    about = " ".join(filter(None, [verdict(plan.result), drawing.credit]))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="bnp" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata>{_words(plan.result.instance, about)}</metadata>",
        *_waypoints(plan, drawing),
    ]
    if isinstance(plan.instance, CARP):
        forms = [("trk", _track)]
    else:
        forms = [("rte", _stops), ("trk", _roads)] if drawing.roads else [("rte", _stops)]
    # The schema wants every route before the first track.
    for tag, points in forms:
        for route in (route for route in plan.routes if route.steps):
            lines += [f"<{tag}>{_words(route_title(plan, route))}<number>{route.number}</number>"]
            lines += [*points(plan, route, drawing), f"</{tag}>"]
    return "\n".join([*lines, "</gpx>", ""])


def _waypoints(plan: Plan, drawing: Drawing) -> Iterator[str]:
    for depot in drawing.depots:
        yield _point("wpt", drawing.points[depot], _words(drawing.names[depot], "Depot"))
    for route in plan.routes:
        for step in (step for step in route.steps if step.serves and step.edge is None):
            about = f"Route {route.number}, stop {step.row['order']}. {_about(plan, step)}"
            yield _point("wpt", drawing.points[step.head], _words(step.name, about))
    for step in plan.left_out:
        yield _point("wpt", drawing.points[step.head], _words(step.name, _about(plan, step)))


def _stops(plan: Plan, route: Route, drawing: Drawing) -> Iterator[str]:
    return (_point("rtept", drawing.points[step.head], _words(step.name, _about(plan, step))) for step in route.steps)


def _track(plan: Plan, route: Route, drawing: Drawing) -> Iterator[str]:
    """The first point of each street carries its name."""
    yield "<trkseg>"
    for step in (step for step in route.steps if step.edge is not None):
        first, *between, _ = drawing.line(step)
        yield _point("trkpt", first, _words(step.name, _about(plan, step)))
        yield from (_point("trkpt", point) for point in between)
    yield _point("trkpt", drawing.line(route.steps[-1])[-1])
    yield "</trkseg>"


def _roads(plan: Plan, route: Route, drawing: Drawing) -> Iterator[str]:
    yield "<trkseg>"
    yield from (_point("trkpt", point) for point in drawing.whole_line(route))
    yield "</trkseg>"


def _about(plan: Plan, step: Step) -> str:
    return " ".join(
        [instruction(plan, step), *(f"{heading}: {text}." for heading, text in step.others.items() if text)]
    )


def _point(tag: str, point: Floats, content: str = "") -> str:
    # The schema's longitudes stop short of 180.
    longitude, latitude = (round(point[0], 7) + 180) % 360 - 180, point[1]
    return f'<{tag} lat="{latitude:.7f}" lon="{longitude:.7f}">{content}</{tag}>'


def _words(name: str, description: str = "") -> str:
    return f"<name>{escaped(name)}</name>" + (f"<desc>{escaped(description)}</desc>" if description else "")
