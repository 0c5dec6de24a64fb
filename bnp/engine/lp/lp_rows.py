"""The rows of one LP, and what their duals mean for pricing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bnp.engine.scaled_master import ScaledMaster, by_term
from bnp.engine.tolerances import DUAL_NOISE, NEGLIGIBLE, RAY_VALUE
from bnp.master import Rank1Cut, Row
from bnp.master.cuts.search import payments
from bnp.master.rows import Cut
from bnp.pricing.penalty import Penalty
from bnp.pricing.ragged import Floats, Ragged


@dataclass(frozen=True, eq=False)
class Prices:
    """Duals of the right signs. Any solution costs at least ``value`` plus its routes' reduced costs.

    Attributes:
        arcs: The reduced cost of each arc.
    """

    duals: Floats
    value: float
    arcs: Floats
    penalties: Sequence[Penalty]


class Rows:
    def __init__(self, model: ScaledMaster, rows: Sequence[Cut]) -> None:
        self.model, self.rows = model, list(rows)
        self.lower, self.upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        self.rank1 = np.array([place for place, row in enumerate(rows) if isinstance(row, Rank1Cut)], dtype=np.int64)
        self.subsets = [row.subset for row in rows if isinstance(row, Rank1Cut)]

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def _by_term(self) -> csr_array:
        if self.rows == self.model.rows:
            return self.model.rows_by_term
        empty = Row([])
        return by_term([row if isinstance(row, Row) else empty for row in self.rows], self.model.num_terms)

    def _rank1_coefficients(self, paths: Ragged) -> csr_array:
        """Paths by rows, with entries for the rank-1 cuts only."""
        network = self.model.network
        paid = payments(network.num_tasks, paths.expand(network.tasks), self.subsets)
        return csr_array((np.ones(len(paid.items)), self.rank1[paid.items], paid.start), shape=(len(paths), len(self)))

    def arc_coefficients(self, paths: Ragged) -> csr_array:
        """Paths by rows, with entries for all but the rank-1 cuts."""
        return csr_array(self.model.terms(paths) @ self._by_term)

    def coefficients(self, paths: Ragged) -> Floats:
        """Paths by rows."""
        table: Floats = self.arc_coefficients(paths).toarray()
        return table + self._rank1_coefficients(paths).toarray() if self.subsets else table

    def signed(self, duals: Floats) -> Floats:
        """Without the noise that would make a dual price a side that its row does not have."""
        side = np.where(duals > 0, self.lower, self.upper)
        return np.where(np.isfinite(side) & (np.abs(duals) > DUAL_NOISE), duals, 0.0)

    def scaled_ray(self, ray: Floats) -> Floats:
        """Farkas multipliers at a size that suits the tolerances."""
        ray = self.signed(ray / (np.abs(ray).max() or 1))
        return ray * (RAY_VALUE / max(self.value(ray), 1 / RAY_VALUE))

    def by_key(self, duals: Floats) -> dict[int, float]:
        """The duals that are not zero, in a form that outlasts a change of rows."""
        known: dict[int, float] = {}
        for place in np.flatnonzero(duals).tolist():
            key = self.rows[place].key
            known[key] = known.get(key, 0.0) + float(duals[place])
        return known

    def from_keys(self, known: Mapping[int, float]) -> Floats:
        """Of rows with the same key, the last gets the dual: among rank-1 cuts it has the most memory."""
        duals = np.zeros(len(self))
        for key, place in {row.key: place for place, row in enumerate(self.rows)}.items():
            duals[place] = known.get(key, 0.0)
        return duals

    def value(self, duals: Floats) -> float:
        return float(duals @ np.where(duals > 0, self.lower, np.where(duals < 0, self.upper, 0)))

    def cut_share(self, duals: Floats) -> float:
        """What the cuts add to the value, per task. On streets that is nearly all of it."""
        of_cuts = np.where(np.arange(len(self)) < len(self.model.rows), 0, self.signed(duals))
        return self.value(of_cuts) / max(1, self.model.network.num_tasks)

    def prices(self, duals: Floats, cost_weight: float = 1.0) -> Prices:
        """With a weight of 0 on the costs, the duals are a Farkas ray."""
        arcs = cost_weight * self.model.costs - self.model.on_arcs(self._by_term @ duals)
        cyclic = self.model.cycles.items
        arcs[cyclic[(arcs[cyclic] < 0) & (arcs[cyclic] > -NEGLIGIBLE)]] = 0
        costs = (-duals[self.rank1]).tolist()
        penalties = [Penalty(subset, cost) for subset, cost in zip(self.subsets, costs, strict=True) if cost > 0]
        return Prices(duals, self.value(duals), arcs, penalties)
