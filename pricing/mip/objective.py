"""Costs in a unit that suits SCIP's absolute tolerances, and what an LP's bounds and duals then prove.

The unit follows what a solution of interest can cost. A number that no such solution can pay, such as 999999999 for
"no road", fixes its variable and plays no further part.
"""

import math
from collections.abc import Sequence

import numpy as np

from bnp.pricing.mip.program import Inequality, Program
from bnp.pricing.ragged import Floats

_SIZE = 2.0**23
"""What a solution costs at most in SCIP's units. Doubles then resolve a hundredth of the LP's tolerance of 1e-7."""

_LP_ERROR = 1e-4
"""By how much we let a bound of that size be too high: a thousand reduced costs, each wrong by the tolerance.

SCIP allows the same when it rounds up the bound of a whole objective.
"""

_ROUNDING = 1e-12  # more than the relative error of the sums in a bound


def dual_bound(
    cost: Floats, lower: Floats, upper: Floats, rows: Sequence[Inequality], duals: Floats
) -> tuple[float, Floats]:
    """The bound that any duals prove, however inaccurate their LP was; and the reduced costs."""
    reduced, bound, size = cost.copy(), 0.0, 0.0
    for row, dual in zip(rows, duals.tolist(), strict=True):
        if dual and math.isfinite(side := row.lower if dual > 0 else row.upper):
            reduced[row.columns] -= dual * row.coefficients
            bound, size = bound + dual * side, size + abs(dual) * max(1, abs(side))
    terms = reduced * np.where(reduced < 0, upper, lower)
    return float(bound + terms.sum() - _ROUNDING * (size + np.abs(terms).sum())), reduced


def cost_unit(costs: Floats, size: float) -> tuple[float, bool]:
    """What to divide costs by, and whether they are then whole. Neither they nor a solution exceed ``size``."""
    if not costs.any():
        return 1.0, True
    power = 2.0 ** math.ceil(math.log2(size))
    digits = costs / power * 2**53
    if (digits == np.rint(digits)).all():
        divisor = float(np.gcd.reduce(digits.astype(np.int64))) / 2**53 * power
        if size <= divisor * _SIZE:
            return divisor, True
    return power / _SIZE, False


class Objective:
    """A program's costs as SCIP gets them, for a search among the solutions that cost at most ``most``.

    Attributes:
        cost, lower, upper: Of each variable.
        error: By how much a bound may fall short of the optimum after a complete search, in the program's units.
    """

    def __init__(self, program: Program, most: float) -> None:
        cheaper = program.cheaper
        is_fixed = np.abs(program.cost) > 2 * max(most - program.least_cost, 0)  # twice, to be safe from rounding
        self.lower, self.upper = np.where(is_fixed, cheaper, program.lower), np.where(is_fixed, cheaper, program.upper)
        cost = np.where(is_fixed, 0.0, program.cost)
        self._offset = program.least_cost - float(cost @ cheaper)
        largest = float(np.abs(cost).max(initial=0))
        # A solution has about as many variables in use as there are rows.
        size = max(largest, min(abs(most - self._offset), largest * len(program.rows))) if most < math.inf else largest
        self._unit, self.is_whole = cost_unit(cost, size)
        self.cost = cost / self._unit
        self.error = 0.0 if self.is_whole else _LP_ERROR * self._unit

    def to_scip(self, value: float) -> float:
        return (value - self._offset) / self._unit

    def proven(self, bound: float) -> float:
        """What a bound of SCIP's proves, in the program's units."""
        if math.isinf(bound):
            return bound
        bound -= _LP_ERROR * max(1, abs(bound) / _SIZE)
        return self._offset + self._unit * (math.ceil(bound) if self.is_whole else bound)
