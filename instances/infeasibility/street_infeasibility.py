"""Names the streets and junctions that no vehicle can serve, even on a route of their own."""

import numpy as np

from bnp.instances.model.carp import CARP, Flags
from bnp.instances.model.decimals import is_decimal, show, slack
from bnp.instances.model.street_map import StreetMap
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.wording import length

# A message names this many tasks, and counts the others.
_NAMED = 5


def explain_streets(instance: CARP) -> str | None:
    """Why some tasks cannot be served, if there are any. Counts of vehicles are not considered."""
    reaches = _reaches(instance)
    if not reaches or not (hopeless := _hopeless(reaches)):
        return None
    first, *others = hopeless
    if len(reaches) == 1:
        cause = reaches[0].cause(first)
    else:
        reasons = "; ".join(f"for {reach.kind.name}, {reach.cause(first, 'it')}" for reach in reaches[:_NAMED])
        cause = f"no kind of vehicle can serve {instance.describe_task(first)}: {reasons}"
    if not others:
        return cause
    names = ", ".join(map(instance.describe_task, others[: _NAMED - 1]))
    rest = f" and {len(others) - _NAMED + 1} more" if len(others) >= _NAMED else ""
    return f"{cause}. Nor can any vehicle serve {names}{rest}"


def unservable(instance: CARP) -> list[int]:
    """Those tasks, counted from 0."""
    reaches = _reaches(instance)
    return _hopeless(reaches) if reaches else list(range(instance.num_tasks))


def _reaches(instance: CARP) -> list["_Reach"]:
    return [_Reach(instance, kind) for kind in instance.kinds if kind.count != 0]


def _hopeless(reaches: list["_Reach"]) -> list[int]:
    return np.flatnonzero(~np.any([reach.possible for reach in reaches], axis=0)).tolist()


class _Reach:
    """What one kind of vehicle can do for each task alone."""

    def __init__(self, instance: CARP, kind: Vehicle) -> None:
        self._instance = instance
        self.kind = kind
        streets = StreetMap.of(instance)
        there = streets.distances(kind.depot)
        back = np.zeros_like(there) if kind.end is None else streets.distances(kind.end, backward=True)
        ends = instance.task_ends
        self._reached: Flags = np.isfinite((there[ends] + instance.task_cost).min(axis=1))
        self._shortest: Floats = (there[ends] + instance.task_cost + back[ends[:, ::-1]]).min(axis=1)
        (capacity,) = kind.capacity
        decimal = all(map(is_decimal, [capacity, *set(instance.task_demand.tolist())]))
        self._fits: Flags = instance.task_demand <= (capacity if decimal else capacity + slack(capacity))
        # Twice the checker's slack also covers the rounding errors of the float sums above.
        near = self._shortest <= kind.max_distance + 2 * slack(kind.max_distance)
        self.possible: Flags = self._fits & np.isfinite(self._shortest) & near

    def cause(self, task: int, subject: str | None = None) -> str:
        instance, kind = self._instance, self.kind
        subject = subject or instance.describe_task(task)
        if not self._fits[task]:
            demand = show(instance.task_demand[task])
            return f"the demand {demand} of {subject} exceeds the capacity {show(kind.capacity[0])}"
        if not self._reached[task]:
            return f"{subject} cannot be reached from the depot {instance.labels[kind.depot]}"
        if kind.end is not None and self._shortest[task] == np.inf:
            return f"{subject} cannot be left for the depot {instance.labels[kind.end]}: no way leads there"
        shortest, most = length(instance, self._shortest[task]), length(instance, kind.max_distance)
        return f"{subject} needs a route of {shortest}, more than the longest distance {most}"
