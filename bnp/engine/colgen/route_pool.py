"""Pricing by inspection, once all the routes that matter are known."""

import math

import numpy as np

from bnp.engine.lp.lp_rows import Prices
from bnp.engine.scaled_master import ScaledMaster
from bnp.master.cuts.search import path_costs
from bnp.pricing.network import Network
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged

_ARCS_PER_EFFORT = 6


class Pool:
    def __init__(self, paths: Ragged, network: Network) -> None:
        self.paths, self._network = paths, network

    def __len__(self) -> int:
        return len(self.paths)

    def kept(self, chosen: Bools) -> "Pool":
        return self if chosen.all() else Pool(self.paths.take(np.flatnonzero(chosen)), self._network)

    def within(self, usable: Bools) -> "Pool":
        return self.kept(self.paths.sums(~usable) == 0)

    def reduced_costs(self, prices: Prices, enough: float = math.inf) -> Floats:
        """Exact below ``enough``."""
        return path_costs(self._network, self.paths, prices.arcs, prices.penalties, enough)

    def price(
        self, model: ScaledMaster, prices: Prices, arc_costs: Floats, threshold: float, most: int
    ) -> tuple[Priced, list[float]]:
        """The best routes below the threshold, and the least reduced cost of each kind."""
        costs = path_costs(self._network, self.paths, arc_costs, prices.penalties, threshold)
        below = np.flatnonzero(costs < threshold)
        best = below[np.argsort(costs[below], kind="stable")[:most]]
        least, first_arcs = np.full(len(model.kinds), threshold), self.paths.items[self.paths.start[below]]
        np.minimum.at(least, np.searchsorted(model.master.first_arcs[1:], first_arcs, "right"), costs[below])
        effort = len(self.paths.items) // _ARCS_PER_EFFORT
        return Priced(list(self.paths.take(best)), costs[best].tolist(), least.min(), effort=effort), least.tolist()
