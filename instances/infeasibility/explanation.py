"""Names the cause of an infeasible instance, where a quick argument proves one."""

from collections.abc import Callable, Sequence

import numpy as np

from bnp.instances.errors import quoted
from bnp.instances.infeasibility.reach import Flags, out_of_reach, round_trip_fits
from bnp.instances.infeasibility.shortage import room, too_few, too_many
from bnp.instances.infeasibility.street_infeasibility import explain_streets
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import show
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP
from bnp.instances.wording import stop_name

# The reasons of more kinds would bury the message.
_MOST_REASONS = 4


def explain_infeasibility(instance: VRP | CARP | ESPPCC) -> str | None:
    """One proven reason why no solution exists. ``None`` proves nothing: the instance may still be infeasible."""
    if isinstance(instance, ESPPCC):
        space = room([Vehicle(capacity=instance.capacity)], instance.demand[:, None]).item()
        return None if (instance.demand[1:] <= space).any() else "no customer fits into the vehicle"
    streets = isinstance(instance, CARP)
    noun = "required streets" if streets else "customers"
    kinds = [kind for kind in instance.kinds if kind.count != 0]
    needed = instance.num_tasks if isinstance(instance, CARP) else np.isinf(instance.prizes[instance.customers]).sum()
    if needed and (not kinds or instance.fleet.maximum == 0):
        return f"the fleet is too small: there are {noun} but no vehicles"
    cause = None
    if needed:
        cause = _streets(instance, kinds) if isinstance(instance, CARP) else _customers(instance, kinds)
        cause = cause or _too_few_stops(instance, kinds, int(needed), noun)
    return cause or too_many(instance.fleet, instance.kinds, instance.num_tasks, noun)


def _too_few_stops(instance: VRP | CARP, kinds: list[Vehicle], needed: int, noun: str) -> str | None:
    limits = [kind.max_stops for kind in kinds for _ in range(min(kind.count or needed, needed))]
    if (most := sum(sorted(limits, reverse=True)[: instance.fleet.maximum])) >= needed:
        return None
    return f"the fleet is too small: {needed} {noun} must be served, but its max_stops allow {show(most)} in all"


def _streets(instance: CARP, kinds: list[Vehicle]) -> str | None:
    loads = instance.task_demand[:, None]
    return explain_streets(instance) or too_few(instance.fleet, kinds, loads, [""], _fitting(kinds, loads))


def _customers(instance: VRP, kinds: list[Vehicle]) -> str | None:
    names = [instance.load_name(load) for load in range(instance.loads.shape[1])]
    is_customer = np.arange(len(instance.loads)) >= instance.num_depots
    needed = is_customer & np.isinf(instance.prizes)
    allowed = instance.may_serve[[kind.count != 0 for kind in instance.kinds]]
    fitting = _fitting(kinds, instance.loads)
    able = allowed & fitting & is_customer
    remote: list[dict[int, str]] = [{} for _ in kinds]
    doubtful = able & ~np.array([round_trip_fits(instance, kind) for kind in kinds])
    unsure = needed & ~(able & ~doubtful).any(axis=0)
    for index in np.flatnonzero((doubtful & unsure).any(axis=1)).tolist():
        remote[index] = out_of_reach(instance, kinds[index], able[index])
        able[index, list(remote[index])] = False

    def reason(index: int, place: int) -> str:
        if not allowed[index, place]:
            return f"it may not serve {stop_name(instance, place)}"
        if not fitting[index, place]:
            return _too_heavy(kinds[index], instance.loads[place], stop_name(instance, place), names)
        return remote[index][place]

    unservable = np.flatnonzero(needed & ~able.any(axis=0)).tolist()
    # A customer that is too heavy also closes the ways through it, so it is the first to be named.
    for place in sorted(unservable, key=lambda place: bool((allowed & fitting)[:, place].any()))[:1]:
        if len(instance.kinds) == 1 and allowed[0, place]:
            return reason(0, place)
        return _for_all_kinds(kinds, place, stop_name(instance, place), reason)
    return too_few(instance.fleet, kinds, instance.loads[needed], names, able[:, needed])


def _for_all_kinds(kinds: list[Vehicle], place: int, who: str, reason: Callable[[int, int], str]) -> str:
    by_reason: dict[str, list[str]] = {}
    for index, kind in enumerate(kinds):
        by_reason.setdefault(reason(index, place), []).append(quoted(kind.name))
    parts = [f"for {' and '.join(names[:_MOST_REASONS])}, {cause}" for cause, names in by_reason.items()]
    more = "; and so on" if len(kinds) > _MOST_REASONS else ""
    return f"no kind of vehicle can serve {who}: {'; '.join(parts[:_MOST_REASONS])}{more}"


def _fitting(kinds: Sequence[Vehicle], loads: Floats) -> Flags:
    """For each kind, the rows of ``loads`` that fit into it."""
    return np.array([(loads <= space).all(axis=1) for space in room(kinds, loads)])


def _too_heavy(kind: Vehicle, demands: Floats, who: str, names: Sequence[str]) -> str:
    load = int((demands - kind.capacity).argmax())
    which = f" ({names[load]})" if len(names) > 1 else ""
    return f"the demand {show(demands[load])}{which} of {who} exceeds the capacity {show(kind.capacity[load])}"
