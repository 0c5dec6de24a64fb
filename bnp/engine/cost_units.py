"""The engine's unit of cost. All its tolerances are absolute, so the unit has to suit what a solution costs.

Before there is a solution, the median arc stands for that. It misleads where most arcs hold a huge number for "no
road". A solution that shows this makes the search start again, in units that follow its cost.
"""

import math

import numpy as np

from bnp.engine.tolerances import COARSEST
from bnp.pricing.ragged import Floats

_TYPICAL_COST, _LARGEST_TYPICAL_COST = 1e4, 1e7  # of an arc; the second where that keeps a step
_MOST_HALVINGS = 6  # of the step between costs; more, and it would come near the tolerances
_MOST_STEPS = 1e11  # in a solution's cost; with more, double precision cannot tell one from the next
_HUGE, _FAR_ABOVE = 1e10, 1e3  # a cost of this size, and so many times a solution's, puts noise into the duals


class TooCoarse(Exception):
    """The units do not suit the best solution, which has this ``ceiling``."""

    def __init__(self, ceiling: float) -> None:
        self.ceiling = ceiling


class CostUnits:
    """The unit for some arc costs.

    Args:
        ceiling: The sum of the sizes of the arcs' costs in a known solution. Only better ones are of interest.

    Attributes:
        unit: What the costs are divided by.
        step: Two solutions of interest then differ in cost by a multiple of it; 0 if nothing is known.
    """

    def __init__(self, costs: Floats, ceiling: float = math.inf) -> None:
        self.costs, self.ceiling = costs, ceiling
        self._adds_up = bool(costs.min(initial=0) >= 0)  # then no solution of interest has an arc above the ceiling
        sizes = np.abs(costs[costs != 0])
        below = sizes[sizes <= ceiling]
        self._largest = float(sizes.max(initial=0))
        self.unit, self.step = _unit_and_step(below if self._adds_up else sizes, below, ceiling)

    def scaled(self) -> Floats:
        """The costs in these units. One that is too high to matter is cut down, so that it reaches no bound."""
        scaled = self.costs / self.unit
        return np.minimum(scaled, 2 * self.ceiling / self.unit + 1) if self._adds_up else scaled

    def suit(self, size: float, tolerance: float) -> bool:
        """Whether they serve to prove a solution optimal whose arcs' costs have sizes that add up to this."""
        if 2 * size >= self.ceiling:
            return True
        if self._adds_up and min(self._largest, 2 * self.ceiling) > max(_HUGE * self.unit, _FAR_ABOVE * size):
            return False
        if self.step or not (size or self._adds_up):
            return True
        return tolerance * self.unit <= COARSEST * size and not self._has_step_below(size)

    def _has_step_below(self, ceiling: float) -> bool:
        first = self.costs[:100]  # spares most instances the look at all arcs
        first = first[first <= ceiling]
        return bool((first == np.rint(first)).all() and CostUnits(self.costs, ceiling).step)


def _unit_and_step(sizes: Floats, usual: Floats, ceiling: float) -> tuple[float, float]:
    if not len(sizes):
        return 1.0, 1.0
    typical = float(np.median(usual if len(usual) else sizes))
    if sizes.max() < 2**53 and (sizes == np.rint(sizes)).all():
        divisor = float(np.gcd.reduce(sizes.astype(np.int64)))
        for halvings in range(_MOST_HALVINGS + 1):
            if typical <= divisor * 2**halvings * 10 * _TYPICAL_COST:
                return divisor * 2**halvings, 0.5**halvings
        if typical <= divisor * 2**_MOST_HALVINGS * _LARGEST_TYPICAL_COST or ceiling <= divisor * _MOST_STEPS:
            return divisor * 2**_MOST_HALVINGS, 0.5**_MOST_HALVINGS
    return 2.0 ** round(math.log2(typical / _TYPICAL_COST)), 0.0
