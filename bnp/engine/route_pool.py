"""Pricing by inspection, once all the routes that matter are known."""

import numpy as np
from scipy.sparse import csr_array

from bnp.engine.lp_rows import Prices, Rows
from bnp.engine.scaled_master import ScaledMaster
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged

_ARCS_PER_EFFORT = 10


class Pool:
    def __init__(self, paths: Ragged, arcs: int) -> None:
        self.paths, self._first = paths, paths.items[paths.start[:-1]]
        self._arcs = csr_array((np.ones(len(paths.items)), paths.items, paths.start), shape=(len(paths), arcs))
        self._rank1: tuple[Rows, csr_array] | None = None

    def __len__(self) -> int:
        return len(self.paths)

    def kept(self, chosen: Bools) -> "Pool":
        return self if chosen.all() else Pool(self.paths.take(np.flatnonzero(chosen)), self._arcs.shape[1])

    def within(self, usable: Bools) -> "Pool":
        return self.kept(self._arcs @ (~usable).astype(np.float64) == 0)

    def reduced_costs(self, rows: Rows, prices: Prices, arc_costs: Floats) -> Floats:
        costs: Floats = np.asarray(self._arcs @ arc_costs)
        if not prices.penalties:
            return costs
        known = self._rank1
        if known is None or known[0].subsets != rows.subsets or not np.array_equal(known[0].rank1, rows.rank1):
            known = self._rank1 = rows, rows.rank1_coefficients(self.paths)
        duals = np.zeros(known[1].shape[1])
        duals[rows.rank1] = prices.duals[rows.rank1]
        costs -= known[1] @ duals
        return costs

    def price(
        self, model: ScaledMaster, rows: Rows, prices: Prices, arc_costs: Floats, threshold: float, most: int
    ) -> tuple[Priced, list[float]]:
        """The best routes below the threshold, and the least reduced cost of each kind."""
        costs = self.reduced_costs(rows, prices, arc_costs)
        below = np.flatnonzero(costs < threshold)
        best = below[np.argsort(costs[below], kind="stable")[:most]]
        least = np.full(len(model.kinds), threshold)
        np.minimum.at(least, np.searchsorted(model.master.first_arcs[1:], self._first[below], "right"), costs[below])
        effort = len(self.paths.items) // _ARCS_PER_EFFORT
        return Priced(list(self.paths.take(best)), costs[best].tolist(), least.min(), effort=effort), least.tolist()
