"""What a node's bound rests on. A node has no bound but that of its evidence, and ``Proof.close`` takes nothing else.

Each type has a ``bound``: no solution of interest in the node costs less, in the engine's units.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bnp.master.rows import Cut
from bnp.pricing.ragged import Floats, Ragged


@dataclass(frozen=True, eq=False)
class DualBound:
    """Duals, and a round of pricing that searched every network: no route of kind ``k`` is below ``least[k]``."""

    rows: Sequence[Cut]
    duals: Floats
    least: Sequence[float]
    bound: float


@dataclass(frozen=True, eq=False)
class DualRay:
    """The same for Farkas multipliers, which no route can make up for: the node has no solution."""

    rows: Sequence[Cut]
    duals: Floats
    least: Sequence[float]
    bound = math.inf


@dataclass(frozen=True, eq=False)
class Listed:
    """The duals under which a list held all routes of interest, and what bounds the solutions made of these.

    That is a round of pricing by inspection, or with ``None`` an integer program that SCIP has exhausted.
    """

    listing: "Evidence | None"  # none after a checkpoint
    inspection: DualBound | DualRay | None

    @property
    def bound(self) -> float:
        return self.inspection.bound if self.inspection else math.inf


@dataclass(frozen=True, eq=False)
class Solved:
    """The LP's solution is a checked solution, and the LP's bound meets its cost."""

    paths: Ragged
    optimality: "Evidence"

    @property
    def bound(self) -> float:
        return self.optimality.bound


@dataclass(frozen=True)
class Compact:
    """What the formulation proves without pricing: by a count, or by a compact model such as the postman's."""

    bound: float


@dataclass(frozen=True)
class Stored:
    """A bound from a checkpoint or a worker. The process that stored it had one of the other kinds of evidence."""

    bound: float


Evidence = DualBound | DualRay | Listed | Solved | Compact | Stored
