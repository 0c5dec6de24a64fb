"""What every step of a solve may consult."""

import math
from collections import Counter
from dataclasses import dataclass

from bnp.engine.bounds import Bounds
from bnp.engine.meter import Meter
from bnp.engine.observers import Observers
from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.tuning import Tuning
from bnp.master import Formulation
from bnp.pricing.budget import Budget

_ROUNDS_PER_RUN = 200  # a long run can afford an exact round of this fraction of its effort so far
_LONG_ROUND = 100_000_000


@dataclass(frozen=True)
class Context:
    """What lasts for a whole solve."""

    model: ScaledMaster
    settings: Tuning
    budget: Budget
    bounds: Bounds
    meter: Meter
    observers: Observers

    @staticmethod
    def of(
        formulation: Formulation,
        settings: Tuning,
        budget: Budget,
        start: float,
        observers: Observers | None = None,
        ceiling: float = math.inf,
    ) -> "Context":
        model = ScaledMaster(formulation.master, ceiling, budget)
        return Context(
            model, settings, budget, Bounds(formulation, model, settings, start), Meter(), observers or Observers()
        )

    def carry_on_from(self, earlier: "Context") -> None:
        """Takes the statistics and the best routes of a search in coarser units. None of its bounds is kept."""
        self.meter.counts.update(earlier.meter.counts + Counter(rescalings=1))
        self.meter.seconds.update(earlier.meter.seconds)
        self.bounds.history = [[seconds, None, objective] for seconds, _, objective in earlier.bounds.history]
        self.bounds.offer(earlier.bounds.best_paths)

    @property
    def branches_early(self) -> bool:
        """Whether pricing is to stay cheap, because branching raises the bound at less cost."""
        return self.settings.early_branching and self.model.master.aids.branches_well and not self.settings.root_only

    @property
    def affordable_round(self) -> int:
        """The effort that an exact round may take."""
        return max(self.settings.pricing_effort, self.meter.total // _ROUNDS_PER_RUN)

    @property
    def long_round(self) -> int:
        """The effort after which a round of our labeling is broken off, so that other work gets its turn."""
        return max(_LONG_ROUND, self.meter.total)
