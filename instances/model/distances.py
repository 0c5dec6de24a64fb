"""Distances between points, under each rounding convention."""

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.decimals import to_integers
from bnp.instances.model.validation import Floats

EARTH_RADIUS_KM = 6371.0088
GREAT_CIRCLE = "great-circle km, to the metre"
EUCLIDEAN = ("none", "trunc1", "nint", "floor", "ceil")

# TSPLIB's published optima depend on its own short values (Reinelt 1995).
_TSPLIB_PI = 3.141592
_TSPLIB_RADIUS_KM = 6378.388


def between(points: Floats, rule: str) -> Floats:
    """All distances by a rounding of ``euclidean``, by ``GREAT_CIRCLE``, or by TSPLIB's ``GEO`` or ``ATT``."""
    others = {GREAT_CIRCLE: great_circle, "GEO": _tsplib_geo, "ATT": _tsplib_att}
    return others[rule](points) if rule in others else euclidean(points, rule)


def euclidean(points: Floats, rounding: str) -> Floats:
    """All distances: ``trunc1`` cuts them to one decimal, ``nint`` rounds halves up, ``none`` keeps them."""
    x, y = points.T
    distance: Floats = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    match rounding:
        case "none":
            return distance
        case "trunc1":
            return _whole_steps(points, distance, 10) / 10
        case "nint":
            return np.floor((_whole_steps(points, distance, 2) + 1) / 2)
        case "floor":
            return _whole_steps(points, distance, 1)
        case "ceil":
            return _whole_steps(points, distance, 1, upward=True)
    raise InputError(f"rounding must be trunc1, nint, none, floor or ceil, not {quoted(rounding)}")


def great_circle(points: Floats) -> Floats:
    """Kilometres between (longitude, latitude) points on a sphere, rounded to the metre."""
    longitude, latitude = np.radians(points).T
    haversine = np.sin((latitude[:, None] - latitude) / 2) ** 2
    haversine += np.outer(np.cos(latitude), np.cos(latitude)) * np.sin((longitude[:, None] - longitude) / 2) ** 2
    metres: Floats = np.rint(2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
    return metres / 1000


def from_degrees_and_minutes(values: Floats) -> Floats:
    """TSPLIB writes 16 degrees and 47 minutes as 16.47."""
    degrees = np.trunc(values)
    angles: Floats = degrees + 5 * (values - degrees) / 3
    return angles


def _tsplib_geo(points: Floats) -> Floats:
    """Whole kilometres between (longitude, latitude) points, always rounded up."""
    longitude, latitude = (_TSPLIB_PI * points / 180).T
    across = np.cos(longitude[:, None] - longitude)
    cosine = (1 + across) * np.cos(latitude[:, None] - latitude) - (1 - across) * np.cos(latitude[:, None] + latitude)
    distance: Floats = np.floor(_TSPLIB_RADIUS_KM * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)
    return distance


def _tsplib_att(points: Floats) -> Floats:
    x, y = points.T
    distance: Floats = np.ceil(np.sqrt(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2) / 10))
    return distance


def _whole_steps(points: Floats, distance: Floats, per_unit: int, upward: bool = False) -> Floats:
    """The floor or ceiling of ``per_unit * distance``. Where floats cannot tell, integer squares decide."""
    scaled = distance * per_unit
    nearest = np.rint(scaled)
    steps: Floats = np.ceil(scaled) if upward else np.floor(scaled)
    tails, heads = np.nonzero(np.abs(scaled - nearest) <= 1e-13 * per_unit * np.abs(points).max(initial=1))
    integers, scale = to_integers(points.ravel().tolist())
    kind = np.int64 if max([scale, *map(abs, integers)]) < 5e7 else object
    x, y = np.array(integers, dtype=kind).reshape(-1, 2).T
    candidate = nearest[tails, heads]
    square = ((x[tails] - x[heads]) ** 2 + (y[tails] - y[heads]) ** 2) * per_unit**2
    candidate_square = (candidate.astype(np.int64).astype(kind) * scale) ** 2
    steps[tails, heads] = candidate + (square > candidate_square) if upward else candidate - (square < candidate_square)
    return steps
