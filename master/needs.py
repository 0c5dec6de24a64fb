"""Tasks that are needed other than exactly once, restated for a master that does each of its tasks once."""

import copy
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances import InputError
from bnp.master.kinds import Kind
from bnp.master.rows import Row
from bnp.pricing.network import Network
from bnp.pricing.ragged import Bools, Floats, Ragged


def with_needs(kinds: Sequence[Kind], needs: ArrayLike) -> tuple[list[Kind], list[Kind], list[Row]]:
    """The kinds with the same arcs, a kind that leaves tasks out if any may be, and a row for each counted task.

    A task that is done at most once stays one, so that rank-1 cuts and branching on pairs still apply to it.
    """
    least, most = _ranges(needs, kinds[0].network.num_tasks)
    stays = most == 1
    networks = {network: _keeping(network, stays) for network in {kind.network for kind in kinds}}
    tasks = sum((kind.network.tasks for kind in kinds[1:]), kinds[0].network.tasks)
    rows = []
    for task in np.flatnonzero(~stays).tolist():
        arcs, times = np.unique(tasks.owners[tasks.items == task], return_counts=True)
        rows.append(Row(arcs, times, lower=least[task], upper=most[task]))
    optional = least[stays] == 0
    left_out = [Kind.left_out(np.where(optional, 0, np.inf))] if optional.any() else []
    if not stays.all():  # a sequence of the tasks that stay no longer names a path
        kinds = [replace(kind, network=networks[kind.network], assemble=None) for kind in kinds]
    return list(kinds), left_out, rows


def _ranges(needs: ArrayLike, tasks: int) -> tuple[Floats, Floats]:
    given = np.asarray(needs, dtype=np.float64)
    if given.shape not in ((tasks,), (tasks, 2)):
        raise InputError(f"needs must give each of the {tasks} tasks a number, or a pair of the least and the most")
    least, most = (given, given) if given.ndim == 1 else given.T
    if not ((given == np.floor(given)).all() and ((least >= 0) & (least <= most) & (least < math.inf)).all()):
        raise InputError("needs must be whole numbers from 0, with the least not above the most")
    return least, most


def _keeping(network: Network, stays: Bools) -> Network:
    """The network with only these tasks, numbered anew in their order."""
    numbers, kept = Ragged.singles(np.where(stays, np.cumsum(stays) - 1, -1)), copy.copy(network)
    kept.tasks, kept.num_tasks, kept.needs_task = network.tasks.expand(numbers), int(stays.sum()), False
    if network.needs_task:  # a debt of 1 at the source, which any task pays and the sink does not accept
        vertices = np.arange(network.num_vertices)
        kept.use = np.column_stack([network.use, -(network.tasks.lengths > 0).astype(np.int64)])
        kept.lower = np.column_stack([network.lower, vertices == network.source])
        kept.upper = np.column_stack([network.upper, vertices != network.sink])
    return kept
