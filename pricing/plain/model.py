"""What the plain labeling searches: a digraph with any extension function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import le
from typing import NamedTuple

from bnp.pricing.penalty import Penalty
from bnp.pricing.relaxation import Relaxation

Resources = tuple[float, ...]

Extension = Callable[[int, float, Resources], tuple[float, Resources] | None]
"""From an arc and the cost and resources at its tail to those at its head, or to ``None`` if that is infeasible.

It must be non-decreasing: starting with no more of anything, a path stays feasible and ends with no more of
anything. It may lower a resource. With penalties, the cost must change by an amount that does not depend on it.
"""


class Arc(NamedTuple):
    """An arc with its tasks in both task sets."""

    tail: int
    head: int
    tasks: Sequence[int] = ()
    second_tasks: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Model:
    """A one-to-all shortest-path problem with resource constraints.

    Attributes:
        start: The resources at the source.
        vertex_tasks: Done on each arrival at the vertex, after the tasks of the arc; the source's also at the start.
        clashes, needs_task: As in ``Network``.
        unreachable: Given a vertex and resources, tasks that no feasible continuation does. It only saves labels.
        dominates: Whether the first resources are as good as the second. By default, less of each is better.
    """

    arcs: Sequence[Arc]
    source: int
    start: Resources
    extend: Extension
    num_tasks: int = 0
    vertex_tasks: Mapping[int, Sequence[int]] = field(default_factory=dict)
    relaxation: Relaxation = field(default_factory=Relaxation)
    penalties: Sequence[Penalty] = ()
    clashes: Sequence[Sequence[int]] = ()
    needs_task: bool = False
    unreachable: Callable[[int, Resources], frozenset[int]] = lambda _vertex, _resources: frozenset()
    dominates: Callable[[Resources, Resources], bool] = lambda own, other: all(map(le, own, other))
