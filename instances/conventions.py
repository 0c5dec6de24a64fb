"""Finds out why a solution file states another cost than ours, where other programs scale or round distances."""

from dataclasses import replace

from bnp.instances.checker.verdict import check
from bnp.instances.model.carp import CARP
from bnp.instances.model.distances import EUCLIDEAN, euclidean
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.solution import Solution
from bnp.instances.model.vrp import VRP

# Each scale, who uses it, and how far its rounding can move one scaled distance down and up.
_SCALES = (
    (1, "", 0, 0),
    (1000, ", as in PyVRP and LKH for EXACT_2D and in PyVRP's rounding 'exact'", 0.5, 0.5),
    (10, ", as in PyVRP's rounding 'dimacs'", 1, 0.5),
    (100, "", 0.5, 0.5),
    (1 / 10, "", 0, 0),
    (1 / 100, "", 0, 0),
    (1 / 1000, "", 0, 0),
)


def other_convention(instance: VRP | CARP | ESPPCC, solution: Solution) -> str | None:
    """The scale and the rounding under which the routes have their stated cost, in words."""
    if not isinstance(instance, VRP) or solution.cost is None:
        return None
    readings = {"": instance}
    if instance.rounding in EUCLIDEAN and instance.coordinates is not None:
        for rounding in ("trunc1", "none", "nint"):
            if rounding != instance.rounding:
                readings[rounding] = replace(instance, distance=euclidean(instance.coordinates, rounding))
    dearest = max(kind.distance_cost for kind in instance.kinds)
    trips = dearest * sum(len(route) + 1 for route in solution.routes if route)
    decimals = len(repr(float(solution.cost)).partition(".")[2])
    last_digit = 0.5 * 10.0**-decimals
    for rounding, reading in readings.items():
        cost = check(reading, solution.routes, None, solution.route_vehicles).cost
        rounded = (rounding or instance.rounding) not in ("none", None)
        for scale, users, down, up in _SCALES:
            below, above = (0.0, 0.0) if rounded else (down * trips, up * trips)
            if (rounding or scale != 1) and -below - last_digit <= solution.cost - scale * cost <= above + last_digit:
                return _in_words(rounding, scale, users)
    return None


def _in_words(rounding: str, scale: float, users: str) -> str:
    if scale == 1:
        return f"that is the cost with --rounding {rounding}"
    factor = f"{scale:,}" if scale > 1 else f"1/{round(1 / scale):,}"
    subject = f"with --rounding {rounding} they differ" if rounding else "they differ"
    return f"{subject} only by a scale of {factor}{users}"
