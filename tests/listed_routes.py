"""Optima at up to 40 tasks: plain code lists the cheapest route for each set of tasks, and HiGHS chooses among them.

It reads only the instance, and shares no code with the solver or the checker. Routes must be short, and loads and times
whole numbers.
"""

import math
from functools import cache
from operator import add, gt, le

import numpy as np
from exhaustive_fleets import travel_times
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csc_array, vstack

from bnp import CARP, VRP


@cache
def listed_optimum(instance: VRP | CARP) -> float | None:
    """``None`` if there is no solution. The rows are the tasks, then the fleet, then each vehicle type."""
    tasks, columns = instance.num_tasks, []
    for index, kind in enumerate(instance.kinds):
        routes = (_street_routes if isinstance(instance, CARP) else _customer_routes)(instance, kind)
        for served, length in routes.items():
            columns.append(([*served, tasks, tasks + 1 + index], kind.fixed_cost + kind.distance_cost * length))
    if isinstance(instance, VRP):
        prizes = instance.prizes[instance.num_depots :].tolist()
        columns += [([task], prize) for task, prize in enumerate(prizes) if prize < math.inf]
    if not columns:
        return None
    most = [instance.fleet.maximum, *(kind.count for kind in instance.kinds)]
    lower = np.array([1] * tasks + [instance.fleet.minimum] + [0] * len(instance.kinds))
    upper = np.array([1] * tasks + [tasks if count is None else count for count in most])
    cells = np.array([(row, column) for column, (rows, _) in enumerate(columns) for row in rows], dtype=np.int32)
    table = csc_array((np.ones(len(cells)), (cells[:, 0], cells[:, 1])), shape=(len(lower), len(columns)))
    return _least(table, np.array([cost for _, cost in columns]), lower, upper)


def _least(table, costs, lower, upper):
    """A solution within some gap of the LP has no column of a larger reduced cost, so few columns mostly suffice."""
    lp = linprog(costs, vstack([table, -table]), np.concatenate([upper, -lower]))
    assert lp.status in (0, 2), lp.message
    if lp.status == 2:
        return None
    reduced, gap = lp.lower.marginals, 0.005 * lp.fun + 0.1
    while True:
        near = np.flatnonzero(reduced <= gap + 1e-4)
        rows, exactly = LinearConstraint(table[:, near], lower, upper), {"mip_rel_gap": 0}
        found = milp(costs[near], constraints=rows, integrality=1, bounds=Bounds(0, 1), options=exactly)
        assert found.status in (0, 2), found.message
        best = float(costs[near] @ np.rint(found.x)) if found.success else None
        if len(near) == len(costs) or (best is not None and best <= lp.fun + gap + 1e-6):
            return best
        gap = 2 * gap if best is None else min(2 * gap, best - lp.fun)


def _customer_routes(instance, kind):
    """A label is a length and a timing: who starts at t, by ``-early`` at the latest, leaves at max(t + busy, free)."""
    distance, duration = instance.distance_of(kind).tolist(), travel_times(instance, kind).tolist()
    (ready, due), service, depots = instance.hours.T.tolist(), instance.service.tolist(), instance.num_depots
    is_timed, counts_duration = instance.timed, kind.max_duration < math.inf

    def visit(label, last, at, stay):
        length, free, busy, early = label
        length, trip = length + distance[last][at], duration[last][at]
        if math.inf in (length, trip) or length > kind.max_distance or free + trip > due[at]:
            return None
        if counts_duration:
            busy, early = busy + trip + stay, max(early, busy + trip - due[at])
        return length, max(free + trip, ready[at]) + stay if is_timed else 0, busy, early

    def extend(label, last, task):
        if kind.name in instance.allowed.get(at := task + depots, [kind.name]):
            yield at, visit(label, last, at, service[at])

    def finish(label, last):
        if kind.end is not None and not (label := visit(label, last, kind.end, 0)):
            return math.inf
        length, free, busy, early = label
        return length if free <= kind.due and max(busy, free + early) <= kind.max_duration else math.inf

    start, stay = max(kind.ready, ready[kind.depot]), service[kind.depot]
    if start > due[kind.depot]:
        return {}
    return _routes(kind, instance.loads[depots:].tolist(), (0, start + stay, stay, -due[kind.depot]), extend, finish)


def _street_routes(instance, kind):
    """A label is a length."""
    ways = []
    for edge, (one, other) in enumerate(instance.edges.tolist()):
        back = (instance.cost if instance.reverse_cost is None else instance.reverse_cost)[edge]
        is_one_way = instance.oneway is not None and instance.oneway[edge]
        ways.append([(one, other, float(instance.cost[edge])), *([] if is_one_way else [(other, one, float(back))])])
    apart = np.where(np.eye(instance.num_vertices), 0, math.inf)
    for tail, head, cost in (way for street in ways for way in street):
        apart[tail, head] = min(apart[tail, head], cost)
    for via in range(instance.num_vertices):
        apart = np.minimum(apart, apart[:, [via]] + apart[[via]])
    apart, required = apart.tolist(), np.flatnonzero(instance.required)
    tasks = [ways[edge] for edge in required] + [[(at, at, 0)] for at in instance.junctions.tolist()]

    def extend(label, last, task):
        return ((head, (label[0] + apart[last][tail] + cost,)) for tail, head, cost in tasks[task])

    def finish(label, last):
        length = label[0] + (0 if kind.end is None else apart[last][kind.end])
        return length if length <= kind.max_distance + 1e-9 else math.inf

    demands = [[demand] for demand in [*instance.demand[required].tolist(), *instance.junction_demand.tolist()]]
    return _routes(kind, demands, (0,), extend, finish)


def _routes(kind, demands, first, extend, finish):
    """The least length for each set of tasks. A label goes only if one with the same tasks and end is no worse."""
    shortest, level = {}, {frozenset(): ([0] * len(kind.capacity), {kind.depot: [first]})}
    while level:
        longer = {}
        for served, (load, ends) in level.items():
            labels = [(label, last) for last, own in ends.items() for label in own]
            if served and (length := min(finish(*each) for each in labels)) < math.inf:
                shortest[served] = length
            for task, demand in enumerate(demands):
                if task in served or any(map(gt, map(add, load, demand), kind.capacity)):
                    continue
                for at, new in (step for each in labels for step in extend(*each, task) if step[1]):
                    rivals = longer.setdefault(served | {task}, (list(map(add, load, demand)), {}))[1].setdefault(
                        at, []
                    )
                    if not any(all(map(le, rival, new)) for rival in rivals):
                        rivals.append(new)
        level = longer
    return shortest
