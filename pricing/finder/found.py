"""What a ``PathFinder`` returns."""

from collections.abc import Hashable
from dataclasses import dataclass

from bnp.pricing.plain import Resources
from bnp.pricing.protocol import Stop


@dataclass(frozen=True)
class FoundPath:
    """A path in the graph's own names. Its cost includes penalties, and its resources are those at its end."""

    cost: float
    resources: Resources
    vertices: list[Hashable]
    arcs: list[Hashable]


@dataclass(frozen=True)
class Found:
    """Feasible paths, cheapest first. They are all that was asked for unless ``stop`` says why the search ended early.

    Attributes:
        labels: The labels kept, over all rounds.
        rounds: The relaxations that were solved: more than one only with ``dssr``.
        compiled: Whether the kernel found the paths, or else the plain labeling.
    """

    paths: list[FoundPath]
    labels: int
    rounds: int
    compiled: bool
    stop: Stop | None

    def to(self, vertex: Hashable) -> list[FoundPath]:
        """The paths that end at the vertex."""
        return [path for path in self.paths if path.vertices[-1] == vertex]
