"""From a solution of the aggregated relaxation to routes: an Euler tour, cut into pieces that vehicles can drive."""

from collections import defaultdict

import numpy as np

from bnp.master.carp.aggregate import Aggregate
from bnp.master.kinds import Tour
from bnp.pricing.ragged import Floats, Ints


def routes_along(aggregate: Aggregate, values: Floats) -> list[Tour] | None:
    """The values are rounded. If they were not whole, the tour has gaps, which shortest paths will bridge."""
    streets, times = aggregate.streets, np.rint(values).astype(np.int64)
    stops = streets.first_stop[:-1].copy()
    stops[streets.task[aggregate.turned]] += times[aggregate.turns]
    links = np.repeat(np.arange(len(aggregate.links)), times[: len(aggregate.links)])
    moves = np.concatenate([np.column_stack([streets.enters, streets.leaves])[stops], aggregate.links[links]])
    returns = len(stops) + np.flatnonzero(np.isin(links, aggregate.returns))
    order = _euler_tour(moves, returns[:1].tolist(), streets.is_symmetric)
    return streets.split([move for move in order if move < len(stops)])


def _euler_tour(moves: Ints, last: list[int], either_way: bool) -> list[int]:
    """An order of the moves, each a tail and a head, by Hierholzer's method. It starts where the ``last`` one ends."""
    ways: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for move, (tail, head) in enumerate(moves.tolist()):
        ways[tail].append((move, head))
        if either_way:
            ways[head].append((move, tail))
    done, order = set(last), []
    for start in [*moves[last, 1].tolist(), *list(ways)]:
        stack, backwards = [(-1, start)], []
        while stack:
            if not (onward := ways[stack[-1][1]]):
                backwards.append(stack.pop()[0])
            elif (step := onward.pop())[0] not in done:
                done.add(step[0])
                stack.append(step)
        order += backwards[-2::-1]
    return order
