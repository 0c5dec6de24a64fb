"""What a branch-and-cut has to state: its variables, its rows and its separation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from pyscipopt import Model, Variable

from bnp.pricing.ragged import Floats, Ints

Values = Callable[[Ints], Floats]
"""Reads some variables of a solution. To read all of many takes longer than to separate."""


class Inequality(NamedTuple):
    """``lower <= coefficients @ x[columns] <= upper``."""

    columns: Ints
    coefficients: Floats
    lower: float = -math.inf
    upper: float = math.inf


class Program(ABC):
    """The least cost of whole numbers between finite bounds, subject to ``rows`` and to rows that are found lazily.

    Any method may raise, which ends the search and reaches its caller.

    Attributes:
        first_cuts: Valid rows to start with, which may leave the LP.
        cheaper, least_cost: The cheaper bound of each variable, and the objective there. Raise it to add a constant.
    """

    def __init__(
        self, cost: Floats, lower: Floats, upper: Floats, rows: Sequence[Inequality], first_cuts: Sequence[Inequality]
    ) -> None:
        self.cost, self.lower, self.upper, self.rows, self.first_cuts = cost, lower, upper, rows, first_cuts
        self.cheaper = np.where(cost < 0, upper, lower)
        self.least_cost = float(cost @ self.cheaper)

    def cost_of(self, values: Values) -> float:
        """Of a whole solution. No huge numbers cancel in this sum."""
        return self.least_cost + float(self.cost @ (np.rint(values(np.arange(len(self.cost)))) - self.cheaper))

    @property
    @abstractmethod
    def cutoff(self) -> float:
        """Only solutions that cost at most this are of interest. It may fall during the search."""

    @abstractmethod
    def configure(self, scip: Model, variables: Sequence[Variable]) -> None:
        """Turns on what pays for this program, in a ``quiet_model``."""

    @abstractmethod
    def separate(self, values: Values, is_root: bool) -> Sequence[Inequality]:
        """Valid rows for a solution of the LP. Those that it does not violate wait in the pool."""

    @abstractmethod
    def enforce(self, values: Values) -> Sequence[Inequality]:
        """The same for a whole solution. If it is infeasible and none cuts it off, SCIP branches."""

    def is_feasible(self, values: Values) -> bool:
        """Of a whole solution of ``rows``."""
        return not self.enforce(values)

    @abstractmethod
    def on_solution(self, values: Values) -> None:
        """Takes a solution that is better than those before."""

    def on_round(self, bound: float, pivots: int, rows: int) -> bool:
        """Takes a valid bound, the pivots since the last call and the LP's size. Returns whether to go on."""
        return True
