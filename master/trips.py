"""The arcs of all kinds of vehicle, named by the tasks at their ends, for rows that sum over the kinds."""

from collections.abc import Sequence

import numpy as np

from bnp.master.rows import Row
from bnp.pricing.network import Network
from bnp.pricing.ragged import Bools, Ints

_CROSSING_PER_INNER = 4  # the row on a set's border is taken unless it has this many times the terms of the other form


class Trips:
    """The master's arcs as trips between tasks.

    Args:
        networks: Of a master's kinds. In each, all arcs into a vertex have the same one task or none.
        grouped: Whether rows name the group of all arcs between two tasks, in place of the arcs of each kind.

    Attributes:
        tail_task, head_task: For each arc of the master the tasks at its ends, plus one, so that any depot is 0.
        groups: For ``Master.groups``.
    """

    def __init__(self, networks: Sequence[Network], *, grouped: bool = True) -> None:
        tails, heads = [], []
        for network in networks:
            task_at = np.zeros(network.num_vertices, dtype=np.int32)  # there may be millions of arcs
            task_at[network.head[network.tasks.owners]] = network.tasks.items + 1
            tails.append(task_at[network.tail])
            heads.append(task_at[network.head])
        tail: Ints = np.concatenate(tails)
        head: Ints = np.concatenate(heads)
        self.tail_task, self.head_task = tail, head
        self.groups: Ints | None = None
        self._ends = tail, head
        if grouped and len(networks) > 1 and len(tail):
            is_trip = np.zeros((max(tail.max(), head.max()) + 1,) * 2, dtype=bool)
            is_trip[tail, head] = True
            one, other = np.nonzero(np.triu(is_trip | is_trip.T))
            group = np.zeros(is_trip.shape, dtype=np.int64)
            group[one, other] = group[other, one] = np.arange(len(one))
            self.groups, self._ends = group[tail, head], (one, other)

    @property
    def links(self) -> Ints:
        """The tasks at the two ends of each group, or of each arc if there are no groups."""
        return np.column_stack(self._ends)

    def entering(self, inside: Bools, entries: int, usable: Bools) -> Row:
        """The tasks, given with the depot at index 0, are entered at least so often. Of two forms, the shorter.

        Leaving a task out counts as an entry, since ``Kind.left_out`` gives the task a path of its own.
        """
        first = 0
        if self.groups is not None:
            first, usable = len(usable), np.bincount(self.groups[usable], minlength=len(self._ends[0])) > 0
        one, other = (inside[tasks] for tasks in self._ends)
        crossing, inner = np.flatnonzero(usable & (one != other)), np.flatnonzero(usable & one & other)
        if _CROSSING_PER_INNER * len(inner) < len(crossing):
            return Row(first + inner, upper=int(inside.sum()) - entries)
        return Row(first + crossing, 0.5, lower=entries)
