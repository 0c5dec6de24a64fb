"""Where an instance's places and streets lie, for every kind of picture and map."""

from dataclasses import dataclass, field

import numpy as np

from bnp.instances import CARP, VRP
from bnp.instances.formats.earth import beside
from bnp.instances.model.carp import DroppedStreet
from bnp.instances.model.road_network import RoadNetwork
from bnp.instances.model.validation import Floats
from bnp.output.plan import Route, Step
from bnp.output.stops import place_name

# Dark enough to carry white text. Grey is kept for what no route does.
_COLOURS = (
    *("#1f6fc4", "#d9560b", "#22883b", "#c42340", "#7d4fc2", "#0b8a94", "#8c5a2b", "#c83f9b"),
    *("#7a7f00", "#27348b", "#b37400", "#00614d", "#822659", "#4f7fa3", "#e04848", "#55682b"),
)
# The projection stretches without end towards the poles.
_MERCATOR_LIMIT = 89.9


def colour(route: int) -> str:
    """Routes count from 1."""
    return _COLOURS[(route - 1) % len(_COLOURS)]


@dataclass(frozen=True)
class Drawing:
    """In the instance's own coordinates, or in ``estimated`` ones if it has none.

    Attributes:
        points, names: Of each place or vertex.
        streets: The points of each street, from its first end to its second.
        roads: What the trips between customers follow, if they are known.
    """

    points: Floats
    names: list[str]
    depots: list[int]
    geographic: bool
    estimated: bool
    streets: list[Floats] = field(default_factory=list)
    dropped: tuple[DroppedStreet, ...] = ()
    credit: str | None = None
    roads: RoadNetwork | None = None

    @classmethod
    def of(cls, instance: VRP | CARP) -> "Drawing":
        estimated = instance.coordinates is None
        points = _estimated(instance) if instance.coordinates is None else instance.coordinates
        geographic = instance.geographic and not estimated
        if isinstance(instance, VRP):
            names = [place_name(instance, place) for place in range(len(points))]
            roads = instance.road_network if geographic else None
            credit = instance.road_network.credit if instance.road_network else None
            return cls(
                points, names, list(range(instance.num_depots)), geographic, estimated, credit=credit, roads=roads
            )
        depots = {depot for kind in instance.kinds for depot in (kind.depot, kind.end) if depot is not None}
        streets = list(points[instance.edges] if estimated or instance.shapes is None else instance.shapes)
        names = list(map(str, instance.labels))
        dropped = () if estimated else instance.dropped
        return cls(points, names, sorted(depots), geographic, estimated, streets, dropped, instance.credit)

    def line(self, step: Step) -> Floats:
        """At least two points, in the direction driven. Along roads, it ends where they come nearest to the stop."""
        if step.edge is None:
            trip = self.points[[step.tail, step.head]]
            return trip if self.roads is None else self.roads.course(trip)
        return self.streets[step.edge][:: -1 if step.backward else 1]

    def whole_line(self, route: Route) -> Floats:
        first = self.line(route.steps[0])[0]
        moves = [self.line(step)[1:] for step in route.steps if step.edge is not None or step.tail != step.head]
        return np.vstack([first, *(moves or [first])])

    def flat(self, points: Floats) -> Floats:
        """On a plane with true angles and north at the top: longitude and latitude get the Web Mercator projection.

        The world is then 360 wide. Points across the date line from the first depot stay beside it.
        """
        if not self.geographic:
            return points
        longitude = beside(points, self.points[self.depots[0], 0])[:, 0]
        latitude = np.radians(points[:, 1].clip(-_MERCATOR_LIMIT, _MERCATOR_LIMIT))
        return np.column_stack([longitude, np.degrees(np.arcsinh(np.tan(latitude)))])


def _estimated(instance: VRP | CARP) -> Floats:
    from bnp.output.layout import matrix_layout, street_layout  # SciPy takes a while to load

    return street_layout(instance) if isinstance(instance, CARP) else matrix_layout(instance.distance)
