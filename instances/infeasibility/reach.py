"""Which customers a kind of vehicle cannot serve on any route, for want of a road, of range or of time."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from bnp.instances.model.decimals import slack
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP
from bnp.instances.wording import length, moment, span, stop_name

Flags = NDArray[np.bool_]


def round_trip_fits(instance: VRP, kind: Vehicle) -> Flags:
    """For each place, a quick test that ``out_of_reach`` will find nothing, by a route that serves only that place."""
    ready, due, closing = _hours(instance, kind)
    distance, duration = instance.distance_of(kind), instance.duration_of(kind)
    way, there = distance[kind.depot], instance.service[kind.depot] + duration[kind.depot]
    back = instance.service
    if kind.end is not None:
        way, back = way + distance[:, kind.end], back + duration[:, kind.end]
    start = np.maximum(ready, ready[kind.depot] + there)
    fits: Flags = np.isfinite(way + there + back) & (start <= due) & (start + back <= closing)
    fits &= (way <= _lenient(kind.max_distance)) & (there + back <= _lenient(kind.max_duration))
    return fits


def out_of_reach(instance: VRP, kind: Vehicle, passable: Flags) -> dict[int, str]:
    """The reason for each such customer. A detour through the ``passable`` customers may be quicker than the trip."""
    ready, due, closing = _hours(instance, kind)
    distance, duration = instance.distance_of(kind), instance.duration_of(kind)
    road = np.isfinite(distance + duration)
    way, trip = np.where(road, distance, inf), np.where(road, instance.service[:, None] + duration, inf)
    nowhere = np.full(len(ready), inf)
    if kind.end is None:
        last_length, last_trip = np.zeros(len(ready)), instance.service
    else:
        last_length, last_trip = way[:, kind.end], trip[:, kind.end]

    def least(first: Floats, steps: Floats) -> Floats:
        return _earliest(first, steps, -nowhere, nowhere, passable)

    there, back = least(way[kind.depot], way), least(last_length, way.T)
    taken = least(trip[kind.depot], trip) + least(last_trip, trip.T)
    earliest = _earliest(ready[kind.depot] + trip[kind.depot], trip, ready, due, passable)
    latest = -_earliest(last_trip - min(closing, np.finfo(float).max), trip.T, -due, -ready, passable)
    depot, end = stop_name(instance, kind.depot), stop_name(instance, kind.end or 0)

    def reason(place: int) -> str:
        who = stop_name(instance, place)
        if there[place] == inf:
            return f"no road leads from {depot} to {who}"
        if back[place] == inf:
            return f"no road leads from {who} to {end}"
        for what, shown, least_needed, most in (
            ("distance", length, there[place] + back[place], kind.max_distance),
            ("duration", span, taken[place], kind.max_duration),
        ):
            if least_needed > _lenient(most):
                needs, limit = shown(instance, least_needed), shown(instance, most)
                return f"a route to {who} needs {needs}, over the longest {what} {limit}"
        if earliest[place] == inf:
            return f"every way to {who} leads through a customer whose time window cannot be met"
        at = moment(instance, earliest[place])
        if earliest[place] > due[place]:
            closes = moment(instance, instance.hours[place, 1])
            return (
                f"the time window of {who} cannot be met: it closes at {closes}, and no vehicle can arrive before {at}"
            )
        if earliest[place] > latest[place]:
            goal, by = "be done" if kind.end is None else f"be back at {end}", _closing(instance, kind)
            goal += f" by {moment(instance, by)}" if by < inf else " through customers that are still open"
            return f"the time window of {who} cannot be met: service starts at {at} at the earliest, too late to {goal}"
        return ""

    return {place: cause for place in np.flatnonzero(passable).tolist() if (cause := reason(place))}


def _closing(instance: VRP, kind: Vehicle) -> float:
    return kind.due if kind.end is None else min(kind.due, float(instance.hours[kind.end, 1]))


def _hours(instance: VRP, kind: Vehicle) -> tuple[Floats, Floats, float]:
    """When each place opens for this kind, a lenient time at which it closes, and likewise the route's latest end."""
    ready, due = instance.hours.T.copy()
    ready[kind.depot] = max(ready[kind.depot], kind.ready)
    margin = 2 * slack(max([0, *(time for time in (*due.tolist(), kind.due) if time < inf)]))
    return ready, due + margin, _closing(instance, kind) + margin


def _lenient(limit: float) -> float:
    """Twice the checker's slack also covers the rounding errors of float sums."""
    return limit + 2 * slack(limit)


def _earliest(first: Floats, trip: Floats, ready: Floats, due: Floats, passable: Flags) -> Floats:
    """Dijkstra's algorithm with waiting, from the arrivals ``first``, through the places that are reached in time."""
    start = np.maximum(ready, first)
    unsettled = passable.copy()
    for _ in range(int(passable.sum())):
        waiting = np.where(unsettled, start, inf)
        place = waiting.argmin()
        if waiting[place] == inf:
            break
        unsettled[place] = False
        if start[place] <= due[place]:
            np.minimum(start, np.maximum(ready, start[place] + trip[place]), out=start)
    return start
