"""Minimum cuts in the small, sparse support of an LP solution.

Separation needs thousands of them, most of which can stop early; a library call costs more than one of these.
"""

import math
from collections.abc import Container

from bnp.pricing.ragged import Floats, Ints

Capacities = dict[int, dict[int, float]]
"""``capacities[tail][head]``, with an entry for the reverse of each arc."""

_TINY = 1e-9


def undirected(size: int, ends: Ints, capacity: Floats) -> Capacities:
    """From edges by two, between vertices below ``size``. Parallel edges add up."""
    capacities: Capacities = {vertex: {} for vertex in range(size)}
    for (one, other), value in zip(ends.tolist(), capacity.tolist(), strict=True):
        capacities[one][other] = capacities[other][one] = capacities[one].get(other, 0.0) + value
    return capacities


def min_cut(
    capacities: Capacities, source: int, sink: int | Container[int], below: float = math.inf
) -> tuple[float, set[int]] | None:
    """The value and the source's side of a minimum cut, or ``None`` if its value is not below the limit.

    Several sinks count as one vertex.
    """
    sinks, residual, value = sink if isinstance(sink, Container) else (sink,), capacities.copy(), 0.0
    while value < below:
        parent, head = _search(residual, source, sinks)
        if head is None:
            return value, set(parent)
        arcs = []
        while head != source:
            arcs.append((parent[head], head))
            head = parent[head]
        flow = min(residual[tail][head] for tail, head in arcs)
        for tail, head in arcs:  # rows are copied, as they may still be the caller's
            residual[tail] = residual[tail] | {head: residual[tail][head] - flow}
            residual[head] = residual[head] | {tail: residual[head][tail] + flow}
        value += flow
    return None


def _search(residual: Capacities, source: int, sinks: Container[int]) -> tuple[dict[int, int], int | None]:
    """A breadth-first tree, and the sink at which it ended."""
    parent, queue = {source: source}, [source]
    for tail in queue:
        for head, capacity in residual[tail].items():
            if capacity > _TINY and head not in parent:
                parent[head] = tail
                if head in sinks:
                    return parent, head
                queue.append(head)
    return parent, None
