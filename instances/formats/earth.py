"""Lengths on the Earth, in metres."""

import math
from collections.abc import Sequence

from bnp.instances.model.distances import EARTH_RADIUS_KM

# Longitude and latitude.
Point = tuple[float, float]

METRES_PER_DEGREE = math.radians(1000 * EARTH_RADIUS_KM)


def metres(first: Point, second: Point) -> float:
    """The great-circle distance."""
    east, north = math.radians(second[0] - first[0]), math.radians(second[1] - first[1])
    narrowing = math.cos(math.radians(first[1])) * math.cos(math.radians(second[1]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2000 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))


def length_of(points: Sequence[Point]) -> float:
    return sum(map(metres, points, points[1:]))


def is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
