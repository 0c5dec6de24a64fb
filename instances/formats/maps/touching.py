"""Connects lines that were drawn to meet, but share no point: one ends on the other, or just short of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bnp.instances.formats.earth import METRES_PER_DEGREE, Point, beside, metres

# Well above the rounding of coordinates to six decimals, and well below the width of a road.
TOUCHING_METRES = 0.5


class _Touch(NamedTuple):
    """A loose end near the segment that starts at the point ``place`` of the line ``other``."""

    gap: float
    line: int
    end: Point
    other: int
    place: int
    along: float


def connect(lines: Sequence[list[Point]]) -> int:
    """Adds points to the lines so that each loose end is shared with the line that it touches. Returns how many."""
    visits = Counter(point for line in lines for point in line)
    loose = {point: number for number, line in enumerate(lines) for point in (line[0], line[-1]) if visits[point] == 1}
    inserted, extended = defaultdict(list), []
    for touch in sorted(_touches(lines, loose)):
        if loose.pop(touch.end, None) is not None:
            corner = lines[touch.other][touch.place + round(touch.along)]
            if metres(corner, touch.end) <= TOUCHING_METRES:
                loose.pop(corner, None)
                extended.append((touch, corner))
            else:
                inserted[touch.other].append((touch.place, touch.along, touch.end))
    for number, points in inserted.items():
        ordered = sorted([(place, -1.0, point) for place, point in enumerate(lines[number])] + points)
        lines[number][:] = [point for *_, point in ordered]
    for touch, corner in extended:
        line = lines[touch.line]
        line.insert(0 if line[0] == touch.end else len(line), corner)
    return len(extended) + sum(map(len, inserted.values()))


def _touches(lines: Sequence[list[Point]], loose: dict[Point, int]) -> Iterator[_Touch]:
    from scipy.spatial import KDTree

    if not loose:
        return
    ends = list(loose)
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(ends[0][1])), 1])
    owners = [(number, place) for number, line in enumerate(lines) for place in range(len(line) - 1)]
    starts = beside([point for line in lines for point in line[:-1]], ends[0][0]) * scale
    steps = beside([point for line in lines for point in line[1:]], ends[0][0]) * scale - starts
    lengths = np.hypot(*steps.T)
    tree = KDTree(beside(ends, ends[0][0]) * scale)
    for segment, near in enumerate(tree.query_ball_point(starts + steps / 2, lengths / 2 + TOUCHING_METRES)):
        if near := [end for end in near if loose[ends[end]] != owners[segment][0]]:
            offsets = tree.data[near] - starts[segment]
            along = np.clip(offsets @ steps[segment] / (lengths[segment] ** 2 or 1), 0, 1)
            gaps = np.hypot(*(offsets - along[:, None] * steps[segment]).T)
            for at in np.flatnonzero(gaps <= TOUCHING_METRES):
                yield _Touch(gaps[at], loose[ends[near[at]]], ends[near[at]], *owners[segment], float(along[at]))
