"""Branching rules for several kinds of vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from bnp.master.branching.flows import most_fractional, route_halves
from bnp.master.point import Point
from bnp.master.protocols import Branching, Master
from bnp.pricing.ragged import Floats


@dataclass(frozen=True)
class KindCounts:
    """How many routes a kind drives, and how many the first kinds drive together, up to the whole fleet."""

    master: Master

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        halves, kinds = route_halves(point.network), self.master.kinds
        kind_of_arc = np.repeat(np.arange(len(kinds)), np.diff(self.master.first_arcs))
        counts = np.bincount(kind_of_arc, halves * point.arc_flow, len(kinds))
        vehicles = [(place,) for place, kind in enumerate(kinds) if kind.is_vehicle]
        sets = list(dict.fromkeys([*reversed(list(accumulate(vehicles))), *((place,) for place in range(len(kinds)))]))

        def branch(index: int) -> Branching | None:
            ends = np.flatnonzero((halves > 0) & np.isin(kind_of_arc, sets[index]))
            return Branching.on(("kinds", *sets[index]), point, ends, halves[ends])

        return most_fractional(np.array([counts[list(each)].sum() for each in sets]), most, branch)


@dataclass(frozen=True)
class Servers:
    """Whether a task is done by a kind, or is left out."""

    master: Master

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        network, first = point.network, self.master.first_arcs

        def branch(index: int) -> Branching | None:
            kind, task = divmod(index, network.num_tasks)
            own = self.master.kinds[kind].network
            arcs, times = np.unique(own.tasks.owners[own.tasks.items == task], return_counts=True)
            weights: Floats = np.bincount(arcs, times, own.num_arcs).astype(np.float64)
            if own.mirror is not None and (own.tasks.lengths == (own.head != own.sink)).all():
                stops = np.unique(own.head[arcs])  # half on the arcs out of its stops keeps reduced costs symmetric
                if np.isin(own.head, stops).sum() == len(arcs):
                    weights = (weights + np.isin(own.tail, stops)) / 2
            terms = np.flatnonzero(weights)
            return Branching.on(("server", kind, task), point, first[kind] + terms, weights[terms])

        return most_fractional(served_by_kind(self.master, point).ravel(), most, branch)


def served_by_kind(master: Master, point: Point) -> Floats:
    """Kinds by tasks: how much of each task the columns of each kind do."""
    size, tasks, first = point.network.num_tasks, point.tasks, master.first_arcs
    kinds = np.searchsorted(first, point.paths.items[point.paths.start[:-1]], side="right") - 1
    shares = np.bincount(kinds[tasks.owners] * size + tasks.items, point.values[tasks.owners], (len(first) - 1) * size)
    return shares.reshape(len(first) - 1, size).astype(np.float64, copy=False)
