"""Lines for the steps of a plan, on the plane. A street that is driven several times gets a lane for each time."""

from collections import Counter

import numpy as np

from bnp.instances.model.validation import Floats
from bnp.output.drawing import Drawing
from bnp.output.plan import Plan, Step

# Near a depot, more lanes than this would cover the neighbouring streets.
_MOST_LANES = 4
# A lane's width and a loop's size, as shares of a typical street's length.
_LANE = 0.035
_LOOP = 0.3
# Of a map's roads, those are drawn that come within this share of the routes' extent of them.
_SURROUNDINGS = 0.4
# A lane on those roads, as a share of the same extent. It is a few metres at most, in degrees, to stay on its road.
_ROAD_LANE = 0.003
_WIDEST_ROAD_LANE = 4e-5


class Lanes:
    """Each traversal keeps to the right of its street, so that the two directions can be told apart.

    Attributes:
        points: Of each place or vertex.
        streets, dropped: The middle line of each.
        roads: The map's roads around the routes, if trips between customers follow any.
        routes: For each route, a line for each step. One starts where the one before it ends.
    """

    def __init__(self, plan: Plan, drawing: Drawing) -> None:
        self.points = drawing.flat(drawing.points)
        shapes = [drawing.flat(shape) for shape in drawing.streets]
        lengths = np.array([np.hypot(*np.diff(shape, axis=0).T).sum() for shape in shapes])
        self._block = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
        self.streets = [
            shape if length else self._loop(shape[0]) for shape, length in zip(shapes, lengths, strict=True)
        ]
        self.dropped = [drawing.flat(street.shape) for street in drawing.dropped]
        self._taken: Counter[tuple[int, int, bool]] = Counter()
        self.roads: list[Floats] = []
        if drawing.roads is None:
            self.routes = [_joined([self._line(step) for step in route.steps], route.steps) for route in plan.routes]
        else:
            self._follow_roads(plan, drawing, drawing.roads.streets())

    def _follow_roads(self, plan: Plan, drawing: Drawing, roads: list[Floats]) -> None:
        """Each route has a lane of its own, which it leaves for the last metres to each stop."""
        courses = [[drawing.flat(drawing.line(step)) for step in route.steps] for route in plan.routes]
        shown = np.vstack([self.points, *(course for route in courses for course in route)])
        extent = np.ptp(shown, axis=0).max()
        low, high = shown.min(axis=0) - _SURROUNDINGS * extent, shown.max(axis=0) + _SURROUNDINGS * extent
        self.roads = [
            line
            for line in map(drawing.flat, roads)
            if (line.max(axis=0) >= low).all() and (line.min(axis=0) <= high).all()
        ]
        self.routes = []
        for route, lines in zip(plan.routes, courses, strict=True):
            offset = ((route.number - 1) % _MOST_LANES + 0.6) * min(_ROAD_LANE * extent, _WIDEST_ROAD_LANE)
            lanes = [_to_the_right(line, offset) if np.ptp(line, axis=0).any() else line[:0] for line in lines]
            trips = zip(route.steps, lanes, strict=True)
            self.routes.append([np.vstack([self.points[s.tail], lane, self.points[s.head]]) for s, lane in trips])

    def _loop(self, point: Floats) -> Floats:
        """A street without a length is drawn as a small triangle."""
        loop: Floats = point + _LOOP * self._block * np.array([(0, 0), (0.5, 1), (-0.5, 1), (0, 0)])
        return loop

    def _line(self, step: Step) -> Floats:
        if step.edge is None:
            return self.points[[step.tail, step.head]]
        shape = self.streets[step.edge][:: -1 if step.backward else 1]
        # Parallel streets lie on top of each other, unless each has a shape of its own.
        key = (step.tail, step.head, False) if len(shape) == 2 else (-1, step.edge, step.backward)
        lane = self._taken[key] % _MOST_LANES
        self._taken[key] += 1
        return _to_the_right(shape, (lane + 0.6) * _LANE * self._block)


def _to_the_right(line: Floats, offset: float) -> Floats:
    """The line moved sideways, and shortened a little to leave room for the turns at its ends."""
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    pieces = np.diff(line, axis=0)
    lengths = np.hypot(*pieces.T)
    along = pieces / lengths[:, None]
    at_points = (np.vstack([along[:1], along]) + np.vstack([along, along[-1:]])) / 2
    moved: Floats = line + offset * at_points[:, ::-1] * (1, -1)
    moved[0] += along[0] * min(offset, lengths[0] / 3)
    moved[-1] -= along[-1] * min(offset, lengths[-1] / 3)
    return moved


def _joined(lines: list[Floats], steps: list[Step]) -> list[Floats]:
    joined = []
    end = None
    for line, step in zip(lines, steps, strict=True):
        joined.append(line if step.edge is None or end is None else np.vstack([end, line]))
        if step.edge is not None:
            end = line[-1]
    return joined
