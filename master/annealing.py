"""Upper bounds from the kernel's ruin-and-recreate search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnp.master import _kernel
from bnp.master.stops import Stops
from bnp.pricing._kernel import Limits
from bnp.pricing.budget import Budget
from bnp.pricing.compiled import NOTHING, arrays
from bnp.pricing.ragged import Ragged


@dataclass(frozen=True)
class Annealing:
    stops: Stops

    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        stops, times, tasks = self.stops, self.stops.times, len(self.stops.loads.demand)
        found = _kernel.anneal(
            (len(stops.task) - 1) // tasks,
            np.ascontiguousarray(stops.distance),
            *stops.loads.coarse(),
            *((NOTHING, NOTHING, NOTHING) if times is None else (times.trip, times.ready, times.due)),
            stops.fleet.minimum,
            tasks if stops.fleet.maximum is None else min(tasks, stops.fleet.maximum),
            arrays(Ragged.of(map(stops.stops_of, start))),
            effort // (150 + 2 * len(stops.task)),
            seed % 2**63,
            Limits(budget.seconds_left, math.inf, math.inf, budget.flag),
        )
        return [stops.task[list(route)].tolist() for route in Ragged(*found)] or None
