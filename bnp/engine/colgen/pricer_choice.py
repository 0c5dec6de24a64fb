"""Which pricers a round tries: heuristics first, as long as they save more than they cost in further rounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from bnp.engine.pricing.pricer_stages import Stage

ROUND_EFFORT = 100_000  # what a round costs beside its LP and its labels
_SAVING = 2.0  # the factor that a heuristic must save, on the whole round
_FEW = 0.25  # of the columns asked for: a heuristic that finds no more is near its end


@dataclass
class Efforts:
    """What the last round of each pricer took at a node, and the last exact round on its networks."""

    by_stage: dict[int, int] = field(default_factory=dict)
    exact: int = 0


class PricerChoice:
    """Chooses for the rounds on one LP.

    Attributes:
        reached: The index of the best pricer that has been needed so far.
    """

    def __init__(self, stages: Sequence[Stage], efforts: Efforts, columns: int) -> None:
        self._stages, self._efforts, self._columns, self.reached = stages, efforts, columns, 0
        self._is_free = len(stages) > 1 and all(stage.is_built_in for stage in stages[:-1])

    def to_try(self, lp_effort: int) -> list[int]:
        """From the stage that was reached, or the one before. A user's heuristics are all tried, in their order."""
        if not self._is_free:
            return list(range(len(self._stages)))
        efforts, beside = self._efforts.by_stage, ROUND_EFFORT + lp_effort
        worthwhile = [len(self._stages) - 1]
        for stage in reversed(range(len(self._stages) - 1)):
            if efforts.get(worthwhile[0], math.inf) + beside > _SAVING * (efforts.get(stage, 0) + beside):
                worthwhile.insert(0, stage)
        earlier = [stage for stage in worthwhile if stage < self.reached]
        far_cheaper = earlier and efforts.get(self.reached, 0) > 2 * _SAVING * (efforts.get(earlier[-1], 0) + beside)
        return worthwhile[len(earlier) - bool(far_cheaper) :]

    def note_yield(self, stage: int, columns: int) -> None:
        """A better pricer takes over early, since a weak one that is run to its end leads the duals astray."""
        is_tired = self._is_free and 0 < columns < _FEW * self._columns
        self.reached = max(self.reached, min(stage + is_tired, len(self._stages) - 1))
