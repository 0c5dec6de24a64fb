"""Which row and which column of a routing engine's answer belongs to which stop."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, in_space, is_on_earth
from bnp.instances.model.validation import Floats

Order = NDArray[np.intp]

# An engine moves each stop to its nearest road. Much farther than it says that it did, the point is another place.
_NOTED_METRES = 250
_REFUSED_METRES = 2000
_SAME_METRES = 1


class Stops(NamedTuple):
    """The rows of a table. If their ``points`` are not known to be ``geographic``, they may be or not."""

    names: list[str]
    points: Sequence[Point] | None = None
    geographic: bool = False

    def first_of_each(self, names: Sequence[str]) -> "Stops":
        """One stop for each of these names, of which there is one for each row."""
        distinct = list(dict.fromkeys(names))
        points = self.points and [self.points[names.index(name)] for name in distinct]
        return Stops(distinct, points, self.geographic)


class _Waypoints(NamedTuple):
    """Where the engine put the stops, in space, and how far it says that it moved each. Unplaced ones are ``nan``."""

    points: Floats
    moved: Floats


def table_order(answer: dict[str, Any], stops: Stops) -> tuple[Order, Order, tuple[str, ...]]:
    """The row and the column of each stop, and notes."""
    size = len(stops.names)
    same = np.arange(size)
    sources = _waypoints(answer.get("sources"), size)
    destinations = _waypoints(answer.get("destinations") or answer.get("targets"), size)
    if sources is None or destinations is None:
        _refuse_other_addresses(answer)
        return same, same, ()
    points = _in_space(stops, sources)
    if points is None:
        order, gaps = _matched(sources.points, destinations)
        if (order != same).any() or gaps.max() > _NOTED_METRES:
            raise InputError(
                "the engine's sources and destinations are not the same places in the same order; ask for both in "
                "the table's order, or give the table latitudes and longitudes to match them by"
            )
        return same, same, ("the table has no latitudes and longitudes, so the engine's order was taken to be its own",)
    (rows, row_gaps), (columns, column_gaps) = _matched(points, sources), _matched(points, destinations)
    _refuse_other_places(stops, row_gaps - sources.moved[rows], "sources")
    _refuse_other_places(stops, column_gaps - destinations.moved[columns], "destinations")
    notes = []
    if (rows != same).any() or (columns != same).any():
        notes.append("the engine's answer has another order than the table, and was matched to the stops by location")
    if len(far := np.flatnonzero((gaps := np.maximum(row_gaps, column_gaps)) > _NOTED_METRES)):
        more = f", and for {len(far) - 1:,} more stops over {_NOTED_METRES} m" if len(far) > 1 else ""
        name = quoted(stops.names[int(gaps.argmax())])
        notes.append(f"the engine's location for {name} is {gaps.max():,.0f} m from the table's{more}")
    return rows, columns, tuple(notes)


def _waypoints(listed: Any, size: int) -> _Waypoints | None:
    """OSRM and openrouteservice give a ``location``, Valhalla ``lat`` and ``lon``, some of its versions in a list."""
    if isinstance(listed, list) and len(listed) == 1 and isinstance(listed[0], list):
        listed = listed[0]
    if not isinstance(listed, list) or len(listed) != size:
        return None
    found = np.full((size, 3), np.nan)
    for index, waypoint in enumerate(listed):
        with suppress(TypeError, ValueError, KeyError, OverflowError):
            location = waypoint["location"] if "location" in waypoint else (waypoint["lon"], waypoint["lat"])
            east, north = map(float, location)
            if is_on_earth((east, north)):
                found[index] = east, north, float(waypoint.get("distance") or waypoint.get("snapped_distance") or 0)
    return None if np.isnan(found).all() else _Waypoints(in_space(found[:, :2]), np.nan_to_num(found[:, 2]))


def _in_space(stops: Stops, sources: _Waypoints) -> Floats | None:
    """Columns called x and y count if they agree with the engine's longitudes and latitudes."""
    if stops.points is None or not all(map(is_on_earth, stops.points)):
        return None
    points = in_space(stops.points)
    return points if stops.geographic or _matched(points, sources)[1].max() <= _REFUSED_METRES else None


def _matched(points: Floats, waypoints: _Waypoints) -> tuple[Order, Floats]:
    """The waypoint of each point, and the metres between them.

    No road is nearer to a stop than its own waypoint, so the true order has the least sum of distances. The table's
    coordinates may be rounder than those that the engine was given, so its order stays unless another is far better.
    """
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    # A stop that the engine could not place has no roads, and takes what is left over.
    gaps = np.nan_to_num(cdist(points, waypoints.points))
    same, order = linear_sum_assignment(gaps)
    moved = same[order != same]
    if gaps[moved, moved].sum() <= 2 * gaps[moved, order[moved]].sum() + _SAME_METRES:
        order = same
    return order, gaps[same, order]


def _refuse_other_places(stops: Stops, gaps: Floats, side: str) -> None:
    if gaps.max() > _REFUSED_METRES:
        name = quoted(stops.names[int(gaps.argmax())])
        raise InputError(
            f"the engine's {side} have no location for {name}, in any order: the one left for it is "
            f"{gaps.max() / 1000:,.1f} km off. Ask the engine again with this table's stops, longitude first for OSRM "
            "and openrouteservice"
        )


def _refuse_other_addresses(answer: dict[str, Any]) -> None:
    """Google gives no positions, only the addresses that it understood."""
    origins, destinations = answer.get("origin_addresses"), answer.get("destination_addresses")
    if isinstance(origins, list) and isinstance(destinations, list):
        known = set(map(str, origins))
        for origin, destination in zip(origins, destinations, strict=False):
            if origin != destination and str(destination) in known:
                raise InputError(
                    f"the engine's origins and destinations are not in the same order: {quoted(origin)} stands "
                    f"opposite {quoted(destination)}; ask for both in the table's order"
                )
