"""Finds the point of a map's roads that is nearest to each stop, and makes a vertex of it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnp.instances.formats.earth import Point, beside, in_space, length_of, metres
from bnp.instances.formats.maps.roads import Road
from bnp.instances.formats.maps.tags import MOTORWAYS

# Nobody is served from a motorway, so one counts as this much farther away than it is.
_MOTORWAY_METRES = 200
# A stop this near to a junction is at it. Just inside a one-way street, it could only be left by going round the block.
_AT_JUNCTION_METRES = 0.5


class Snap(NamedTuple):
    """The point that lies ``offset`` metres along the road with this index, ``gap`` metres from its stop."""

    road: int
    offset: float
    gap: float


def snaps(roads: Sequence[Road], stops: Sequence[Point], reach: float) -> list[Snap]:
    """For a stop with no road within ``reach`` metres, the point is only roughly the nearest."""
    from scipy.spatial import KDTree

    counts = [len(road.points) - 1 for road in roads]
    owner, first_segment = np.repeat(np.arange(len(roads)), counts), np.cumsum([0, *counts])
    starts = in_space([point for road in roads for point in road.points[:-1]])
    steps = in_space([point for road in roads for point in road.points[1:]]) - starts
    lengths = np.linalg.norm(steps, axis=1)
    penalty = np.repeat([_MOTORWAY_METRES * (road.use.kind in MOTORWAYS) for road in roads], counts)
    middles, slack = KDTree(starts + steps / 2), lengths.max() / 2 + penalty.max()
    found = []
    for stop in in_space(stops):
        distance, nearest = middles.query(stop)
        near = np.array([nearest, *sorted(middles.query_ball_point(stop, min(distance, reach) + slack))])
        along = np.clip(((stop - starts[near]) * steps[near]).sum(axis=1) / np.maximum(lengths[near] ** 2, 1e-9), 0, 1)
        gaps = np.linalg.norm(stop - starts[near] - along[:, None] * steps[near], axis=1)
        best = (gaps + penalty[near]).argmin()
        road = int(owner[near[best]])
        offset = lengths[first_segment[road] : near[best]].sum() + along[best] * lengths[near[best]]
        found.append(Snap(road, round(float(offset), 1), float(gaps[best])))
    return found


def cut_at(roads: Sequence[Road], points: Sequence[Snap]) -> tuple[list[Road], list[Hashable]]:
    """The roads cut at these points, and the label of the vertex that each point then is."""
    offsets: dict[int, set[float]] = defaultdict(set)
    labels: list[Hashable] = []
    for index, offset, _ in points:
        road = roads[index]
        if offset <= _AT_JUNCTION_METRES:
            labels.append(road.tail)
        elif offset >= length_of(road.points) - _AT_JUNCTION_METRES:
            labels.append(road.head)
        else:
            offsets[index].add(offset)
            labels.append((index, offset))
    pieces = [road for index, road in enumerate(roads) if index not in offsets]
    return pieces + [piece for index in offsets for piece in _pieces(roads[index], index, offsets[index])], labels


def _pieces(road: Road, index: int, offsets: set[float]) -> Iterator[Road]:
    """They share the road's stated length by the length of their shapes."""
    points = beside(road.points, road.points[0][0])
    far = np.cumsum([0, *map(metres, road.points, road.points[1:])])
    marks = [(0, road.tail), *((offset, (index, offset)) for offset in sorted(offsets)), (far[-1], road.head)]
    for (start, tail), (end, head) in pairwise(marks):
        kept = [start, *far[(start < far) & (far < end)], end]
        shape = beside(np.column_stack([np.interp(kept, far, axis) for axis in points.T]), 0)
        share = (end - start) / far[-1]
        yield Road(tail, head, shape.tolist(), share * road.length, share * road.length_back, road.use)
