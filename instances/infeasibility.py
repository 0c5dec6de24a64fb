"""Names the cause of an infeasible instance, where a quick argument proves one."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

import numpy as np

from bnp.instances.carp import CARP
from bnp.instances.decimals import is_decimal, show, slack, to_integers, total
from bnp.instances.esppcc import ESPPCC
from bnp.instances.street_infeasibility import explain_streets
from bnp.instances.validation import Floats
from bnp.instances.vrp import VRP


def explain_infeasibility(instance: VRP | CARP | ESPPCC) -> str | None:
    """One proven reason why no solution exists. ``None`` proves nothing: the instance may still be infeasible."""
    if isinstance(instance, CARP) and (cause := explain_streets(instance)):
        return cause
    decimal = all(map(is_decimal, [instance.capacity, *set(instance.demand.tolist())]))
    room = instance.capacity if decimal else instance.capacity + slack(instance.capacity)
    if isinstance(instance, ESPPCC):
        return None if (instance.demand[1:] <= room).any() else "no customer fits into the vehicle"
    for task in np.flatnonzero(instance.demand > room).tolist():
        demand, capacity = show(instance.demand[task]), show(instance.capacity)
        return f"the demand {demand} of {instance.describe(task)} exceeds the capacity {capacity}"
    cause = None if isinstance(instance, CARP) else _missed_window(instance)
    return cause or _wrong_fleet(instance, room)


def _missed_window(instance: VRP) -> str | None:
    if instance.windows is None:
        return None
    ready, due = instance.windows.T
    service, duration = instance.service, instance.duration
    # Twice the checker's slack also covers the rounding errors of the float sums below.
    lenient = due + 2 * slack(due.max())
    direct = np.maximum(ready, ready[0] + service[0] + duration[0])
    if ((direct <= lenient) & (direct + service + duration[:, 0] <= lenient[0]))[1:].all():
        return None

    trip = service[:, None] + duration
    earliest = _earliest_starts(trip, ready, lenient)
    for customer in (np.flatnonzero(earliest[1:] > lenient[1:]) + 1).tolist():
        return (
            f"the time window of {instance.describe(customer)} cannot be met: it closes at {show(due[customer])}, "
            f"and no vehicle can arrive before {show(round(earliest[customer], 7))}"
        )
    latest = -_earliest_starts(trip.T, -lenient, -ready)
    for customer in (np.flatnonzero(earliest[1:] > latest[1:]) + 1).tolist():
        return (
            f"the time window of {instance.describe(customer)} cannot be met: service starts at "
            f"{show(round(earliest[customer], 7))} at the earliest, too late to be back at the depot by {show(due[0])}"
        )
    return None


def _earliest_starts(trip: Floats, ready: Floats, due: Floats) -> Floats:
    """Dijkstra's algorithm from the depot, with waiting, through the customers that can be reached in time."""
    start = np.full(len(ready), np.inf)
    start[0] = ready[0]
    unsettled = np.ones(len(ready), dtype=bool)
    for _ in ready:
        node = np.where(unsettled, start, np.inf).argmin()
        unsettled[node] = False
        if start[node] <= due[node]:
            np.minimum(start, np.maximum(ready, start[node] + trip[node]), out=start)
    return start


def _wrong_fleet(instance: VRP | CARP, room: float) -> str | None:
    fleet, tasks = instance.fleet, instance.num_tasks
    kind = "required streets" if isinstance(instance, CARP) else "customers"
    if fleet.minimum > tasks:
        return (
            f"the fleet is too large: no route may be empty, and its minimum {fleet.minimum} exceeds the {tasks} {kind}"
        )
    if fleet.maximum is None or fleet.maximum >= tasks:
        return None
    if fleet.maximum == 0:
        return f"the fleet is too small: there are {kind} but no vehicles"
    demands = np.sort(instance.demand[instance.demand > 0]).tolist()
    (capacity, *sizes), _ = to_integers([room, *demands])
    by_total = -(-sum(sizes) // capacity)
    needed = by_total if by_total > fleet.maximum else _bins_needed(sizes, capacity)
    if needed <= fleet.maximum:
        return None
    subject = f"the total demand {show(total(demands))} needs" if needed == by_total else "unsplit, the demands need"
    return (
        f"the fleet is too small: {subject} at least {needed} vehicles of capacity {show(instance.capacity)}, "
        f"but the limit is {fleet.maximum}"
    )


def _bins_needed(sizes: list[int], capacity: int) -> int:
    """A lower bound for ascending sizes: L2 of Martello and Toth (1990), and a count of how many can share a bin."""
    before = [0, *accumulate(sizes)]
    bound = 0
    for first, size in enumerate(sizes):
        most_per_bin = bisect_right(before, before[first] + capacity) - 1 - first
        bound = max(bound, -(-(len(sizes) - first) // most_per_bin))
        if 2 * size <= capacity:
            # No item from `first` on fits beside one from `alone` on.
            alone = bisect_left(sizes, capacity - size + 1)
            bound = max(bound, len(sizes) - alone - (before[first] - before[alone]) // capacity)
    return bound
