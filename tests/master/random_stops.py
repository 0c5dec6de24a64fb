"""Small problems for the local searches with any mix of rules, and their optima by brute force."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from bnp.instances import Fleet
from bnp.master.local_search import StopKind, Stops
from bnp.master.model.resources.times import Times


def random_stops(seed, tasks=5):
    random = np.random.default_rng(seed)

    def has(share=0.35):
        return random.random() < share

    two_way = random.random(tasks) < 0.5 * has()
    task = np.append(-1, np.arange(tasks).repeat(1 + two_way))
    size, loads, is_timed = len(task), int(random.integers(3)), has(0.5)
    ready = random.integers(60, size=size) * has(0.7)
    due = ready + random.integers(15, 90, size=size)

    def kind():
        distance = random.integers(1, 20, (size, size)).astype(float)
        trip, length = random.integers(1, 20, (2, size, size))
        if has():
            distance[random.random((size, size)) < 0.2] = np.inf
        if has(0.2):
            distance[:, 0] = 0
        start, end = int(random.integers(20)), int(random.integers(80, 160))
        windows = np.append(start, ready[1:]), np.append(end, due[1:])
        last_start, first_end = (start + 15, end - 60) if has(0.2) else (end, start)
        longest = int(random.integers(35, 80)) if is_timed and has(0.5) else None
        is_short = has()
        return StopKind(
            distance,
            random.integers(8, 25, loads).tolist(),
            Fleet(0, int(random.integers(4)) if has() else None),
            float(random.integers(30) * has()),
            float(random.choice([1, 1, 0.5, 3])),
            random.random(tasks) < 0.8 if has() else None,
            Times(trip, *windows, 0 * ready, last_start, first_end, longest) if is_timed else None,
            longest,
            length if is_short else None,
            int(random.integers(30, 60)) if is_short else None,
        )

    return Stops(
        task,
        random.integers(9, size=(tasks, loads)),
        [kind() for _ in range(random.integers(1, 4))],
        Fleet(int(random.integers(4)) * has(0.2), 3 if has(0.2) else None),
        np.where(random.random(tasks) < 0.6, random.integers(30, size=tasks), np.inf) if has() else None,
    )


def cost_of(stops, tours):
    """Infinite if the tours break any rule."""
    served = [task for tour in tours for task in tour]
    if len(served) != len(set(served)) or not _is_fleet(stops, [tour.kind for tour in tours]):
        return math.inf
    left_out = sum(_prize(stops, task) for task in range(len(stops.demand)) if task not in served)
    return left_out + sum(_route_cost(stops, stops.kinds[tour.kind], tour) for tour in tours)


def optimum(stops):
    @cache
    def cheapest(tasks, kind):
        return min(_route_cost(stops, stops.kinds[kind], order) for order in permutations(tasks))

    @cache
    def rest(left, kinds):
        if not left:
            return 0 if _is_fleet(stops, kinds) else math.inf
        costs = [_prize(stops, left[0]) + rest(left[1:], kinds)]
        for taken in product([False, True], repeat=len(left) - 1):
            route = (left[0], *(task for task, takes in zip(left[1:], taken, strict=True) if takes))
            others = tuple(task for task in left if task not in route)
            costs += [cheapest(route, k) + rest(others, tuple(sorted((*kinds, k)))) for k in range(len(stops.kinds))]
        return min(costs)

    return rest(tuple(range(len(stops.demand))), ())


def _prize(stops, task):
    return math.inf if stops.prize is None else stops.prize[task]


def _is_fleet(stops, kinds):
    counts = [(stops.fleet, len(kinds))] + [(kind.fleet, kinds.count(k)) for k, kind in enumerate(stops.kinds)]
    return all(fleet.minimum <= used and (fleet.maximum is None or used <= fleet.maximum) for fleet, used in counts)


def _route_cost(stops, kind, tasks):
    tasks = list(tasks)
    if (stops.demand[tasks].sum(axis=0) > kind.capacity).any():
        return math.inf
    if kind.serves is not None and not kind.serves[tasks].all():
        return math.inf
    least = math.inf
    for chosen in product(*(np.flatnonzero(stops.task == task).tolist() for task in tasks)):
        legs = list(pairwise([0, *chosen, 0]))
        distance = sum(kind.distance[leg] for leg in legs)
        is_short = kind.length is None or sum(kind.length[leg] for leg in legs) <= kind.longest_length
        if distance < least and is_short and (kind.times is None or _is_in_time(kind, legs)):
            least = distance
    return kind.fixed_cost + kind.distance_cost * least


def _is_in_time(kind, legs):
    """Tries every departure."""
    times = kind.times
    for departure in range(times.ready[0], times.last_start + 1):
        now = departure
        for leg in legs:
            now = max(now + times.trip[leg], times.ready[leg[1]])
            if now > times.due[leg[1]]:
                return False
        if kind.longest_duration is None or max(now, times.first_end) - departure <= kind.longest_duration:
            return True
    return False
