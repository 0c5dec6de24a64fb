"""The rows of one LP, and what their duals mean for pricing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bnp.engine.evidence import DualBound
from bnp.engine.path_decisions import PrefixRow
from bnp.engine.scaled_master import ScaledMaster, by_term
from bnp.engine.tolerances import DUAL_NOISE, NEGLIGIBLE, RAY_VALUE, RELATIVE
from bnp.master import Rank1Cut, Row
from bnp.master.cuts.search import payments
from bnp.master.rows import Cut
from bnp.pricing.penalty import Penalty
from bnp.pricing.protocol import Duals, Path
from bnp.pricing.ragged import Bools, Floats, Ragged


@dataclass(frozen=True, eq=False)
class Prices:
    """Duals of the right signs for some rows. Any solution costs at least ``value`` plus its routes' reduced costs.

    Attributes:
        error: More than the rounding error of that sum, which grows with the duals, however small their total.
        arcs, prefixes: The reduced cost of each arc, and what a path gains by beginning with these arcs.
        cost_weight: What the costs count for in those.
    """

    rows: Sequence[Cut]
    duals: Floats
    value: float
    error: float
    arcs: Floats
    penalties: Sequence[Penalty]
    prefixes: Sequence[tuple[Path, float]]
    cost_weight: float

    @property
    def is_ray(self) -> bool:
        return self.cost_weight != 1

    def for_pricer(self, tasks: int) -> Duals:
        rows = list(zip(self.rows[tasks:], self.duals[tasks:].tolist(), strict=True))
        return Duals(self.duals[:tasks].copy(), rows, self.is_ray)


@dataclass(frozen=True)
class ExactRound:
    """At these prices, no route of kind ``k`` has a reduced cost below ``least[k]``."""

    prices: Prices
    least: list[float]

    def bound(self, model: ScaledMaster, spare: int = 0) -> float:
        """The Lagrangian bound on a solution, less the reduced costs of ``spare`` of its routes."""
        return self.prices.value - self.prices.error + model.least_total(self.least, spare)

    def dual_bound(self, model: ScaledMaster, counts: Mapping[int, Row] | None = None) -> DualBound:
        """Where a row fixes the count of a kind, its dual takes the kind's least reduced cost, for so many routes."""
        prices, duals, least, gain = self.prices, self.prices.duals.copy(), list(self.least), 0.0
        for kind, row in (counts or {}).items():
            if row in prices.rows and math.isfinite(least[kind]):
                duals[prices.rows.index(row)] += least[kind]
                gain, least[kind] = gain + row.lower * least[kind] * (1 + RELATIVE), 0.0
        return DualBound(prices.rows, duals, least, ExactRound(prices, least).bound(model) + gain)


class Rows:
    """The model's rows, cuts and decisions of one LP."""

    def __init__(self, model: ScaledMaster, rows: Sequence[Cut]) -> None:
        self.model, self.rows = model, list(rows)
        self.lower, self.upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        self.rank1 = np.array([index for index, row in enumerate(rows) if isinstance(row, Rank1Cut)], dtype=np.int64)
        self.subsets = [row.subset for row in rows if isinstance(row, Rank1Cut)]
        self._prefixes = {index: row.prefix for index, row in enumerate(rows) if isinstance(row, PrefixRow)}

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
        for index, prefix in self._prefixes.items():
            table[:, index] = begins_with(paths, prefix)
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
        for index in np.flatnonzero(duals).tolist():
            key = self.rows[index].key
            known[key] = known.get(key, 0.0) + float(duals[index])
        return known

    def from_keys(self, known: Mapping[int, float]) -> Floats:
        """Of rows with the same key, the last gets the dual: among rank-1 cuts it has the most memory."""
        duals = np.zeros(len(self))
        for key, index in {row.key: index for index, row in enumerate(self.rows)}.items():
            duals[index] = known.get(key, 0.0)
        return duals

    def value(self, duals: Floats) -> float:
        return float(duals @ self._sides(duals))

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
        error = RELATIVE * float(np.abs(duals) @ np.abs(self._sides(duals)))
        prefixes = [(prefix, float(duals[index])) for index, prefix in self._prefixes.items()]
        return Prices(self.rows, duals, self.value(duals), error, arcs, penalties, prefixes, cost_weight)

    def _sides(self, duals: Floats) -> Floats:
        return np.where(duals > 0, self.lower, np.where(duals < 0, self.upper, 0))


def begins_with(paths: Ragged, prefix: Path) -> Bools:
    begins = paths.lengths >= len(prefix)
    begins[begins] = (paths.items[paths.start[:-1][begins, None] + np.arange(len(prefix))] == prefix).all(axis=1)
    return begins
