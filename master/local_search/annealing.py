"""Upper bounds from the kernel's ruin-and-recreate search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnp.master import _kernel
from bnp.master.local_search.problem import Stops
from bnp.pricing._kernel import Limits
from bnp.pricing.budget import Budget
from bnp.pricing.compiled import NOTHING, arrays
from bnp.pricing.ragged import Ragged


@dataclass(frozen=True)
class Annealing:
    stops: Stops

    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        stops, kind, (tasks, loads) = self.stops, self.stops.kinds[0], self.stops.demand.shape
        ways, times = (len(stops.task) - 1) // tasks, kind.times
        extras = kind.serves, kind.longest_duration, kind.length, stops.prize
        if len(stops.kinds) > 1 or loads != 1 or len(stops.task) != 1 + ways * tasks:
            return None
        if any(extra is not None for extra in extras) or not np.isfinite(kind.distance).all():
            return None
        found = _kernel.anneal(
            ways,
            np.ascontiguousarray(kind.distance),
            np.ascontiguousarray(stops.demand[:, 0]),
            kind.capacity[0],
            *((NOTHING, NOTHING, NOTHING) if times is None else (times.trip, times.ready, times.due)),
            max(stops.fleet.minimum, kind.fleet.minimum),
            min(most for most in (tasks, stops.fleet.maximum, kind.fleet.maximum) if most is not None),
            arrays(Ragged.of([1 + ways * task for task in route] for route in start)),
            effort // (150 + 2 * len(stops.task)),
            seed % 2**63,
            Limits(budget.seconds_left, math.inf, math.inf, budget.flag),
        )
        return [stops.task[list(route)].tolist() for route in Ragged(*found)] or None
