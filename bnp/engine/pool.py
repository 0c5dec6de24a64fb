"""Pricing by inspection, once all the routes that matter are known."""

import numpy as np
from scipy.sparse import csr_array

from bnp.engine.rows import Prices, Rows
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged


class Pool:
    def __init__(self, paths: Ragged, arcs: int) -> None:
        self.paths = paths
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

    def price(self, rows: Rows, prices: Prices, arc_costs: Floats, threshold: float, most: int) -> Priced:
        costs = self.reduced_costs(rows, prices, arc_costs)
        below = np.flatnonzero(costs < threshold)
        best = below[np.argsort(costs[below], kind="stable")[:most]]
        bound = float(costs.min(initial=threshold))
        return Priced(list(self.paths.take(best)), costs[best].tolist(), bound, effort=len(self.paths.items) // 10)
