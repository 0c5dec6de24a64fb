"""Keeps SCIP's LP feasible after branching, since SCIP answers an infeasible LP with the whole pool of columns."""

import math
from collections.abc import Collection, Iterable

from pyscipopt import Model, Variable

from bnp.engine.tolerances import IN_USE
from bnp.master.rows import Cut
from bnp.scip.held_rows import HeldRow

_COST = 2  # times that of some solution of the LP


class Artificial:
    """One costly variable for the whole tree, which at 1 meets every row by itself.

    Duals that rest on it give a bound like any others. It meets decisions with room to spare, so that a little of it
    mends the parent's solution.
    """

    def __init__(self, scip: Model) -> None:
        self._scip = scip
        self._variable: Variable | None = None

    @property
    def exists(self) -> bool:
        return self._variable is not None

    @property
    def is_in_use(self) -> bool:
        """Once it is closed, its value is only noise."""
        return self._variable is not None and min(self._variable.getLPSol(), self._variable.getUbLocal()) > IN_USE

    def create(self, solution_cost: float) -> None:
        """Only the pricer may call it: elsewhere SCIP might find the variable too, and put it into the LP twice."""
        self._variable = self._scip.addVar("artificial", obj=_COST * solution_cost, pricedVar=True)

    def fill(self, rows: Iterable[tuple[Cut, HeldRow | None]], decisions: Collection[Cut]) -> None:
        """Gives the rows the coefficient that they lack."""
        if self._variable is None:
            return
        for row, held in rows:
            if held and not held.has_artificial:
                held.has_artificial = True
                room = float(row in decisions and math.isinf(row.upper - row.lower))
                if side := min(max(0.0, row.lower + room), row.upper - room):
                    held.add_coefficient(held.handle, self._variable, side)

    def close(self) -> None:
        """In the current node and below it."""
        if self._variable is not None:
            self._scip.chgVarUb(self._variable, 0.0)
