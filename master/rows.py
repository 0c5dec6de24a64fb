"""The two kinds of row in a master problem."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bnp.pricing.penalty import Subset
from bnp.pricing.ragged import Floats, Ints


class Row:
    """``lower <= sum(coefficients * flow[terms]) <= upper``.

    A term is an arc, or ``num_arcs + g`` for the sum of the arcs in group ``g`` of the master.
    """

    def __init__(
        self, terms: ArrayLike, coefficients: ArrayLike = 1.0, *, lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        given = np.asarray(terms)
        self.terms: Ints = np.flatnonzero(given) if given.dtype == bool else given.astype(np.int64, copy=False)
        self.coefficients: Floats = np.broadcast_to(np.asarray(coefficients, dtype=np.float64), self.terms.shape)
        self.lower, self.upper = float(lower), float(upper)
        has_room = self.lower <= self.upper and self.lower < math.inf and self.upper > -math.inf
        if self.terms.ndim != 1 or not np.isfinite(self.coefficients).all() or not has_room:
            raise ValueError("a row needs a list of terms, finite coefficients, and lower <= upper")

    def activity(self, flow: Floats) -> float:
        return float(flow[self.terms] @ self.coefficients)

    def violation(self, flow: Floats) -> float:
        activity = self.activity(flow)
        return max(self.lower - activity, activity - self.upper)

    @property
    def forbids(self) -> bool:
        """Whether it says no more than that its terms are zero."""
        return self.lower <= 0 == self.upper and bool((self.coefficients > 0).all())

    @cached_property
    def key(self) -> int:
        """Equal for equal rows."""
        return hash((self.terms.tobytes(), self.coefficients.tobytes(), self.lower, self.upper))


class Rank1Cut:
    """The routes' coefficients in ``subset`` add up to at most the floor of the subset's total weight."""

    lower = -math.inf

    def __init__(self, subset: Subset) -> None:
        self.subset = subset
        self.upper = float(sum(subset.numerators) // subset.denominator)
        self.key = hash((frozenset(zip(subset.tasks, subset.numerators, strict=True)), subset.denominator))


Cut = Row | Rank1Cut
