"""A path from the source, held as its last arc and the label before it."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import le

from bnp.pricing.plain.holes import HoleSet
from bnp.pricing.plain.memory import Memory
from bnp.pricing.plain.model import Resources
from bnp.pricing.plain.penalties import Remainders
from bnp.pricing.protocol import Path


@dataclass(slots=True, eq=False)
class Label:
    """A path's end.

    Attributes:
        holes: The continuations for which this label cannot replace another; set when the label is kept.
    """

    vertex: int
    cost: float
    resources: Resources
    memory: Memory
    remainders: Remainders
    parent: "Label | None" = None
    arc: int = -1
    holes: HoleSet = frozenset()

    @property
    def path(self) -> Path:
        arcs, label = [], self
        while label.parent is not None:
            arcs.append(label.arc)
            label = label.parent
        return tuple(reversed(arcs))


def pareto_labels(labels: Iterable[Label]) -> list[Label]:
    """One label for each Pareto-optimal vector of cost and resources, cheapest first."""
    front: list[Label] = []
    for label in sorted(labels, key=lambda label: (label.cost, label.resources)):
        if not any(all(map(le, other.resources, label.resources)) for other in front):
            front.append(label)
    return front
