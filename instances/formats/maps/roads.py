"""Turns a map's lines into streets: cuts them where they meet, and joins the pieces between junctions."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, length_of
from bnp.instances.formats.maps.survey import Use
from bnp.instances.formats.maps.tags import Direction
from bnp.instances.model.decimals import exact, total

# Shares of a line's demand are rounded to this many of its digits, which keeps the solver's numbers small.
_DEMAND_DIGITS = 3
# A line that is drawn the other way round may have its shares rounded the other way.
_SAME_DEMAND = 0.02


class Polyline(NamedTuple):
    """A line as the map draws it. Lines meet where they have a node in common."""

    nodes: Sequence[Hashable]
    points: Sequence[Point]
    use: Use


class Road(NamedTuple):
    """A stretch that meets others only at its ends. If it is one-way, it leads from ``tail`` to ``head``."""

    tail: Hashable
    head: Hashable
    points: Sequence[Point]
    length: float
    length_back: float
    use: Use

    @classmethod
    def along(cls, tail: Hashable, head: Hashable, points: Sequence[Point], length: float, use: Use) -> "Road":
        """A road whose ends and points are given in the direction in which it was drawn."""
        if use.direction is Direction.BACKWARD:
            return cls(head, tail, points[::-1], length, length, use._replace(direction=Direction.FORWARD))
        return cls(tail, head, points, length, length, use)

    @property
    def oneway(self) -> bool:
        return self.use.direction is not Direction.BOTH

    def turned(self) -> "Road":
        return Road(self.head, self.tail, self.points[::-1], self.length_back, self.length, self.use)


class Network(NamedTuple):
    """What a map's reader found.

    Attributes:
        credit: Whom a picture of the roads must credit.
        geographic: Whether the points are longitudes and latitudes. If not, ``crs`` may name their projection.
        unit: Of the lengths, if it is known.
        depot: Where the map marks one.
    """

    roads: list[Road]
    credit: str | None
    geographic: bool = True
    crs: str | None = None
    unit: str | None = "m"
    depot: Point | None = None
    notes: tuple[str, ...] = ()


def cut(lines: Sequence[Polyline]) -> list[Road]:
    """Cuts each line at every node that it shares with another, or passes twice."""
    visits = Counter(node for line in lines for node in line.nodes)
    pieces = (piece for line in lines for piece in parts(line, lambda node: visits[node] > 1))
    return without_repeats(Road.along(nodes[0], nodes[-1], at, length_of(at), use) for nodes, at, use in pieces)


def parts(line: Polyline, is_stop: Callable[[Hashable], bool]) -> list[Polyline]:
    """The parts of a line between its ends and the nodes that are stops."""
    nodes, points, use = line
    stops = [0, *(place for place in range(1, len(nodes) - 1) if is_stop(nodes[place])), len(nodes) - 1]
    return sharing_demand([Polyline(nodes[at : to + 1], points[at : to + 1], use) for at, to in pairwise(stops)])


def sharing_demand(pieces: list[Polyline]) -> list[Polyline]:
    """The pieces of one line, each with a share of its demand by length: short decimals that add up to it."""
    if len(pieces) < 2 or not (demand := pieces[0].use.demand):
        return pieces
    *done, whole = accumulate(length_of(piece.points) for piece in pieces)
    places = max(_DEMAND_DIGITS - 1 - math.floor(math.log10(demand)), 0)
    marks = [0, *(min(round(demand * length / (whole or 1), places), demand) for length in done), demand]
    return [
        piece._replace(use=piece.use._replace(demand=float(exact(after) - exact(before))))
        for piece, (before, after) in zip(pieces, pairwise(marks), strict=True)
    ]


def without_repeats(roads: Iterable[Road]) -> list[Road]:
    """Keeps one of the roads that lie on top of each other, as the two directions of a street do in some exports."""
    kept: dict[Hashable, Road] = {}
    for road in roads:
        points = tuple(road.points)
        key = frozenset((road.tail, road.head)), points if road.oneway else min(points, points[::-1]), road.oneway
        kept[key] = road._replace(use=one_use(kept[key].use, road.use)) if key in kept else road
    return list(kept.values())


def one_use(first: Use, second: Use) -> Use:
    """Of a street that the map has twice. Its demand stands on either copy, or on both."""
    if first.demand and second.demand and not math.isclose(first.demand, second.demand, rel_tol=_SAME_DEMAND):
        street = f"the road {quoted(first.name)}" if first.name else "a road without a name"
        raise InputError(
            f"{street} is on the map twice, with the demands {first.demand:g} and {second.demand:g}; "
            "to serve each direction, make both one-way"
        )
    return second if second.served > first.served else first


def join(roads: Sequence[Road]) -> list[Road]:
    """Joins roads wherever just two meet that have the same name and direction, and are both served or both not."""
    meeting: dict[Hashable, list[int]] = defaultdict(list)
    for place, road in enumerate(roads):
        meeting[road.tail].append(place)
        meeting[road.head].append(place)
    passed = {
        node: places
        for node, places in meeting.items()
        if len(places) == 2 and _continues(roads[places[0]], roads[places[1]], node)
    }
    taken = [False] * len(roads)

    def onward(node: Hashable) -> Iterator[Road]:
        """The roads that follow one another from the node on, each turned to lead away from it."""
        while free := [place for place in passed.get(node, ()) if not taken[place]]:
            taken[free[0]] = True
            road = roads[free[0]] if roads[free[0]].tail == node else roads[free[0]].turned()
            yield road
            node = road.head

    streets = []
    for place, road in enumerate(roads):
        if not taken[place]:
            taken[place] = True
            ahead = list(onward(road.head))
            behind = [other.turned() for other in onward(road.tail)]
            streets.append(_as_one([*reversed(behind), road, *ahead]))
    return streets


def _continues(first: Road, second: Road, node: Hashable) -> bool:
    one, other = first.use, second.use
    alike = (one.name, one.direction, one.served, one.line) == (other.name, other.direction, other.served, other.line)
    return alike and (not first.oneway or (first.head == node) != (second.head == node))


def _as_one(chain: list[Road]) -> Road:
    if len(chain) == 1:
        return chain[0]
    points = [chain[0].points[0], *(point for road in chain for point in road.points[1:])]
    use = chain[0].use._replace(kind=";".join(dict.fromkeys(road.use.kind for road in chain)))
    if use.demand is not None:
        use = use._replace(demand=float(total(road.use.demand or 0 for road in chain)))
    length, length_back = sum(road.length for road in chain), sum(road.length_back for road in chain)
    return Road(chain[0].tail, chain[-1].head, points, length, length_back, use)
