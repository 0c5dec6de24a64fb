"""The plan as GeoJSON (RFC 7946). The property ``feature`` says what each feature is."""

import json
from collections.abc import Iterator
from itertools import pairwise
from math import copysign
from typing import Any

from bnp.instances import CARP
from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing, colour
from bnp.output.plan import Plan, Row, Step, tidy
from bnp.output.summary import verdict

# Seven decimals of a degree are about a centimetre, and what OpenStreetMap stores.
_DECIMALS = 7


def geojson(plan: Plan) -> str:
    drawing = Drawing.of(plan.instance)
    collection = {"type": "FeatureCollection", "name": plan.result.instance, "description": verdict(plan.result)}
    if drawing.credit:
        collection["attribution"] = drawing.credit
    features = ",\n".join(json.dumps(feature, allow_nan=False) for feature in _features(plan, drawing))
    return f'{json.dumps(collection)[:-1]}, "features": [\n{features}\n]}}\n'


def _features(plan: Plan, drawing: Drawing) -> Iterator[dict[str, Any]]:
    for route in (route for route in plan.routes if route.steps):
        # `stroke` is the colour that geojson.io and GitHub draw a line in.
        properties = {"name": f"Route {route.number}", **plan.totals(route), "stroke": colour(route.number)}
        yield _feature("route", drawing.whole_line(route), properties)
    for route in plan.routes:
        yield from (_step(step, drawing, plan) for step in route.steps if step.serves or step.edge is not None)
    for step in plan.left_out:
        yield _feature("left out", drawing.points[[step.head]], step.cells)
    for depot in drawing.depots:
        yield _feature("depot", drawing.points[[depot]], {"name": drawing.names[depot]})
    for street in drawing.dropped:
        yield _feature("dropped", street.shape, {"name": street.name, "length": tidy(street.length)})


def _step(step: Step, drawing: Drawing, plan: Plan) -> dict[str, Any]:
    if step.edge is not None:
        return _feature("street", drawing.line(step), step.cells)
    return _feature("junction" if isinstance(plan.instance, CARP) else "stop", drawing.points[[step.head]], step.cells)


def _feature(kind: str, points: Floats, properties: Row) -> dict[str, Any]:
    positions = points.round(_DECIMALS).tolist()
    if len(positions) == 1:
        geometry = {"type": "Point", "coordinates": positions[0]}
    elif len(parts := _cut_at_antimeridian(positions)) == 1:
        geometry = {"type": "LineString", "coordinates": parts[0]}
    else:
        geometry = {"type": "MultiLineString", "coordinates": parts}
    kept = {"feature (input)" if heading == "feature" else heading: cell for heading, cell in properties.items()}
    return {"type": "Feature", "properties": {"feature": kind, **kept}, "geometry": geometry}


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """As RFC 7946 asks. A reader would otherwise draw the step across it the long way round the globe."""
    parts = [line[:1]]
    for (east, north), after in pairwise(line):
        if abs(after[0] - east) > 180:
            edge = copysign(180, east)
            share = (edge - east) / (after[0] + 2 * edge - east or 1)
            latitude = round(north + share * (after[1] - north), _DECIMALS)
            parts[-1].append([edge, latitude])
            parts.append([[-edge, latitude]])
        parts[-1].append(after)
    # A line that only touches it leaves a part without length.
    return [part for part in parts if any(point != part[0] for point in part)] or parts[:1]
