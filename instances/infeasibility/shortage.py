"""Proves that a fleet is too small or too large, for customers and for streets alike."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from math import inf

import numpy as np
from numpy.typing import NDArray

from bnp.instances.errors import quoted
from bnp.instances.model.decimals import is_decimal, show, slack, to_integers, total
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle

# Groups of kinds whose own tasks are counted, so that the test stays quick.
_MOST_GROUPS = 64


def room(kinds: Sequence[Vehicle], loads: Floats) -> Floats:
    """For each kind and load, the most that the checker could let a route carry."""
    capacities = np.array([kind.capacity for kind in kinds])
    decimal = np.vectorize(is_decimal, otypes=[bool])(np.where(capacities < inf, capacities, 0))
    decimal &= [all(map(is_decimal, set(demands))) for demands in loads.T.tolist()]
    return np.where(decimal, capacities, capacities + slack(capacities))  # type: ignore[arg-type]


def too_many(fleet: Fleet, kinds: Sequence[Vehicle], tasks: int, noun: str) -> str | None:
    if fleet.minimum > tasks:
        return (
            f"the fleet is too large: no route may be empty, and its minimum {fleet.minimum} exceeds the {tasks} {noun}"
        )
    if fleet.minimum > (vehicles := sum(inf if kind.count is None else kind.count for kind in kinds)):
        return f"at least {fleet.minimum} routes are asked for, but the kinds have {vehicles} vehicles in all"
    return None


def too_few(
    fleet: Fleet, kinds: Sequence[Vehicle], loads: Floats, load_names: Sequence[str], able: NDArray[np.bool_]
) -> str | None:
    """Whether the tasks that must be served ask too much of all kinds, or of a group that alone can serve some.

    Args:
        loads: A row for each such task.
        able: A row for each kind: the tasks that it might serve.
    """
    rooms = room(kinds, loads)
    everyone = able.any(axis=1)
    for group in [everyone, *np.unique(able.T, axis=0)[:_MOST_GROUPS]]:
        own = ~able[~group].any(axis=0)
        members = np.flatnonzero(group).tolist()
        for load, name in enumerate(load_names):
            demands = np.sort(loads[own & (loads[:, load] > 0), load]).tolist()
            offer = [(float(rooms[kind, load]), kinds[kind].capacity[load], kinds[kind].count) for kind in members]
            if cause := _shortage(demands, offer, fleet.maximum, f" of {name}" if len(load_names) > 1 else ""):
                names = " or ".join(quoted(kinds[kind].name) for kind in members)
                scope = "" if (group == everyone).all() else f" where only {names} can serve"
                return f"the fleet is too small{scope}: {cause}"
    return None


def _shortage(demands: list[float], offer: list[tuple[float, float, int | None]], most: int | None, of: str) -> str:
    """``demands`` ascend, and ``offer`` has each kind's room, stated capacity and count."""
    tasks = len(demands)
    vehicles = [(space, capacity) for space, capacity, count in offer for _ in range(_at_most(count, tasks))]
    vehicles = sorted(vehicles, reverse=True)[:most]
    if not 0 < len(vehicles) <= tasks or not 0 < vehicles[0][0] < inf:
        return ""
    spaces, capacities = zip(*vehicles, strict=True)
    integers, _ = to_integers([*spaces, *demands])
    bins, sizes = integers[: len(vehicles)], integers[len(vehicles) :]
    alike = len(set(capacities)) == 1
    if sum(sizes) > sum(bins) and not alike:
        return (
            f"the total demand {show(total(demands))}{of} exceeds {show(total(capacities))}, "
            f"the capacity of all {len(bins)} vehicles"
        )
    by_total = -(-sum(sizes) // bins[0])
    needed = by_total if by_total > len(bins) else _bins_needed(sizes, bins[0])
    if needed <= len(bins):
        return ""
    subject = f"the total demand {show(total(demands))}{of} needs"
    return (
        f"{subject if needed == by_total else f'unsplit, the demands{of} need'} at least {needed} vehicles of capacity "
        f"{show(capacities[0])}, but the limit is {len(bins)}"
    )


def _at_most(count: int | None, tasks: int) -> int:
    return tasks if count is None else min(count, tasks)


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
