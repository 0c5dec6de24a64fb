"""The fewest stops or streets without which a day has a plan."""

from dataclasses import replace
from math import ceil, inf

import numpy as np

from bnp.instances import CARP, VRP
from bnp.instances.infeasibility.shortage import room
from bnp.instances.infeasibility.street_infeasibility import unservable
from bnp.instances.model.street_map import StreetMap
from bnp.instances.model.validation import Floats
from bnp.replanning.fixed_streets import with_tasks
from bnp.replanning.relaxations import Relaxation
from bnp.replanning.trials import Trials


def fewest_customers(instance: VRP, trials: Trials) -> tuple[list[int], int] | None:
    """Those that are enough, and a lower bound on their number. Leaving one out costs 1, and all else is free."""
    needed = np.isinf(instance.prizes)
    free = [replace(kind, fixed_cost=0, distance_cost=0) for kind in instance.kinds]
    counting = replace(instance, prize=needed.astype(float), vehicles=tuple(free))
    at_least = max(_beyond_capacity(instance, instance.loads[needed]), 1)
    # With no costs, pricing is slow to prove a bound, so it is spared where the first plan meets the plain one.
    plans = [trials.any_plan(counting)]
    if plans[0].objective is not None and plans[0].objective > at_least:
        plans.append(trials.run(counting))
    if not (plans := [plan for plan in plans if plan.objective is not None]):
        return None
    best = min(plans, key=lambda plan: plan.objective or 0)
    at_least = max(at_least, *(ceil((plan.lower_bound or 0) - 1e-6) for plan in plans))
    return [customer for customer in best.unserved if needed[customer]], at_least


def fewest_streets(instance: CARP, trials: Trials) -> tuple[list[int], int] | None:
    """Likewise for tasks, counted from 0. Streets have no prizes, so those that ask the most are left out first."""
    if trials.fixed:
        return None  # they are known by numbers that leaving out would change
    hopeless = unservable(instance)
    largest_first = np.lexsort((-instance.task_cost.min(axis=1), -instance.task_demand)).tolist()
    order = list(dict.fromkeys([*hopeless, *largest_first]))

    def without(count: float) -> CARP:
        return with_tasks(instance, order[int(count) :])

    if not (found := trials.least(Relaxation("leave_out", "", without, len(order) - instance.fleet.minimum))):
        return None
    too_few, enough = found
    is_best_order = _is_bin_packing(instance, order[len(hopeless) :])
    at_least = max(len(hopeless), _beyond_capacity(instance, instance.task_demand[:, None]), 1)
    return sorted(order[:enough]), max(at_least, too_few + 1) if is_best_order else at_least


def _beyond_capacity(instance: VRP | CARP, demands: Floats) -> int:
    """How many rows of demands are left over when the smallest fill the largest vehicles, splitting allowed."""
    counts = [len(demands) if kind.count is None else min(kind.count, len(demands)) for kind in instance.kinds]
    rooms = np.sort(room(instance.kinds, demands).repeat(counts, axis=0), axis=0)[::-1][: instance.fleet.maximum]
    return int((np.sort(demands, axis=0).cumsum(axis=0) > rooms.sum(axis=0) * (1 + 1e-9)).sum(axis=0).max())


def _is_bin_packing(instance: CARP, tasks: list[int]) -> bool:
    """Whether only the loads matter. A task can then take the place of any heavier one."""
    kinds, streets = instance.kinds, StreetMap.of(instance)
    vertices = [*instance.task_ends[tasks].ravel(), *(end for kind in kinds for end in (kind.depot, kind.end))]
    round_trip = streets.distances(kinds[0].depot) + streets.distances(kinds[0].depot, backward=True)
    is_connected = all(round_trip[vertex] < inf for vertex in vertices if vertex is not None)
    return is_connected and all(kind.max_distance == inf for kind in kinds)
