"""Dual smoothing (Wentges 1997), with the weight set automatically (Pessoa, Sadykov, Uchoa and Vanderbeck 2018)."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from bnp.engine.lp.lp_rows import Prices, Rows
from bnp.engine.scaled_master import ScaledMaster
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats

_FIRST_WEIGHT, _LEAST_WEIGHT, _MOST_WEIGHT = 0.5, 0.05, 0.9  # of the centre
_ADJUSTMENT = 0.1
_NEAR_OPTIMUM = 0.03  # of the value; from there on, the LP's own duals converge in half the rounds


class Smoothing:
    """Prices between the LP's duals and the centre: the duals with the best Lagrangian value so far."""

    def __init__(self, rows: Rows, known: Mapping[int, float]) -> None:
        self._rows, self._weight, self._value = rows, _FIRST_WEIGHT, -math.inf
        self._centre = rows.from_keys(known) if known else None

    def between(self, duals: Floats) -> Floats | None:
        if self._centre is None or self._weight < _LEAST_WEIGHT:
            return None
        return self._rows.signed(self._weight * self._centre + (1 - self._weight) * duals)

    def forget_value(self) -> None:
        """A better pricer takes over, and will show that the centre was overrated."""
        self._value = -math.inf

    def update(self, prices: Prices, duals: Floats, routes: float, least: float, column: Floats | None) -> None:
        """Takes a round at ``prices`` whose best column, of reduced cost ``least``, has the given coefficients."""
        if self._centre is not None and column is not None:
            rows, activity = self._rows, routes * column
            free = np.clip(activity, rows.lower, rows.upper)
            sides = np.where(prices.duals > 0, rows.lower, np.where(prices.duals < 0, rows.upper, free))
            ascends = (sides - activity) @ (duals - self._centre) > 0
            change = -_ADJUSTMENT if ascends else _ADJUSTMENT * (1 - self._weight)
            self._weight = min(max(self._weight + change, 0.0), _MOST_WEIGHT)
        if -routes * least < _NEAR_OPTIMUM * abs(prices.value):
            self._weight = 0.0
        if (value := prices.value + routes * least) > self._value:
            self._centre, self._value = prices.duals, value


def shared_costs(model: ScaledMaster, solution: Sequence[Path], fixed: Sequence[float] = ()) -> dict[int, float]:
    """A guess at the duals: each route's cost, shared among its tasks by the arcs next to them and by their load.

    ``fixed`` is the part of each vehicle type's cost that the dual of another row holds.
    """
    network, shares = model.network, dict[int, float]()
    for path in solution if model.tasks_at_vertices else ():
        kind = model.master.tour(path).kind
        use = model.kinds[kind].network.use[np.array(path) - model.spans[kind].start, -1].astype(np.float64)
        costs = model.costs[list(path)]
        near = (costs[:-1] + costs[1:]) / 2
        near[[0, -1]] -= costs[[0, -1]] / 2 if len(near) > 1 else 0
        weight = use[:-1] + use[1:] + 1e-9
        rest = costs.sum() - near.sum() - (fixed[kind] if kind < len(fixed) else 0)
        mixed = near / 2 + near.sum() / 2 / len(near) + rest * weight / weight.sum()
        shares.update(zip((model.rows[task].key for task in network.tasks_of(path)), mixed.tolist(), strict=True))
    return shares
