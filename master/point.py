"""A solution of the master's LP, as separators and branching rules see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnp.master.rows import Cut
from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.ragged import Bools, Floats, Ragged

WHOLE = 1e-5
"""A value this close to an integer is one."""


@dataclass(frozen=True, eq=False)
class Point:
    """
    Attributes:
        paths, values: The columns in use, as sequences of arcs, and how much of each.
        flow: On each arc, and then on each group of arcs.
        usable: The arcs that are neither eliminated nor forbidden, here and in the whole subtree.
        depth: In the tree; 0 at the root.
        cuts: Those in the LP.
        restriction: The last one that a branching decision set.
    """

    network: Network
    paths: Ragged
    values: Floats
    flow: Floats
    usable: Bools
    depth: int
    cuts: Sequence[Cut]
    restriction: object
    budget: Budget

    @property
    def arc_flow(self) -> Floats:
        return self.flow[: self.network.num_arcs]

    @cached_property
    def tasks(self) -> Ragged:
        """The tasks of each column."""
        return self.paths.expand(self.network.tasks)

    @cached_property
    def successions(self) -> Floats:
        """How often task ``t`` is followed by task ``u``, at ``[t + 1, u + 1]``. Index 0 is the depot."""
        size, tasks = self.network.num_tasks + 1, self.tasks
        filled = tasks.lengths > 0
        following = np.append(tasks.items[1:] + 1, 0)[: len(tasks.items)]
        following[tasks.start[1:][filled] - 1] = 0
        table = np.bincount((tasks.items + 1) * size + following, self.values[tasks.owners], size * size)
        table[:size] = np.bincount(tasks.items[tasks.start[:-1][filled]] + 1, self.values[filled], size)
        return table.reshape(size, size).astype(np.float64, copy=False)

    @cached_property
    def followers(self) -> Floats:
        """``successions`` in either order."""
        return self.successions + self.successions.T

    def chains(self) -> list[list[int]] | None:
        """The routes' tasks, each in one of its two orders, if all follower values are whole."""
        rounded = np.rint(self.followers)
        if np.abs(self.followers - rounded).max() > WHOLE:
            return None
        chains, seen = [], {0}
        for first in np.flatnonzero(rounded[0]).tolist():
            chain, ahead = [], [first]
            while ahead := [stop for stop in ahead if stop not in seen]:
                seen.add(ahead[0])
                chain.append(ahead[0] - 1)
                ahead = np.flatnonzero(rounded[ahead[0]]).tolist()
            chains += [chain] if chain else []
        return chains if len(seen) == len(rounded) else None
