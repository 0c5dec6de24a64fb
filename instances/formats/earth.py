"""Lengths on the Earth, in metres."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances.model.distances import EARTH_RADIUS_KM
from bnp.instances.model.validation import Floats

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


def beside(points: ArrayLike, longitude: float) -> Floats:
    """The points with longitudes within 180 degrees of this one, so that none jumps at the antimeridian."""
    moved = np.array(points, dtype=np.float64).reshape(-1, 2)
    moved[:, 0] -= 360 * np.round((moved[:, 0] - longitude) / 360)
    return moved


def middle(points: ArrayLike) -> Point:
    """The median longitude and latitude."""
    given = np.asarray(points, dtype=np.float64)
    longitude, latitude = beside(np.median(beside(given, given[0, 0]), axis=0), 0)[0]
    return float(longitude), float(latitude)


def in_space(points: ArrayLike) -> Floats:
    """Metres from the Earth's centre. Straight lines between nearby points then have true lengths everywhere."""
    east, north = np.radians(np.asarray(points, dtype=np.float64)).T
    directions: Floats = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return 1000 * EARTH_RADIUS_KM * directions


def is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
