"""The restricted master, solved roughly and with its duals held near a centre (Rockafellar's proximal method).

It needs no basis, so neither degeneracy nor a thousand rows slow it down. Its duals are only trial points for pricing.
"""

import numpy as np
from scipy.sparse import vstack

from bnp.engine.lp.lp_rows import Rows
from bnp.master import _kernel
from bnp.pricing.ragged import Floats, Ints, Ragged

_REACH = 0.3  # of a task's dual: how far it moves in one step if no column covers the task
_PASSES = 60
_TOLERANCE = 1e-3  # of a typical dual
_CENTRE_STEP = 0.5  # of the way to the new duals; the rest of the way waits for the columns that they bring
_COLUMNS_PER_TASK, _SPARE = 8, 1.5


class ProximalLP:
    """Columns and rows without a basis.

    Attributes:
        centre: The duals that the last steps agree on.
        values: Of the columns. They satisfy the rows only roughly.
    """

    def __init__(self, rows: Rows, paths: Ragged, centre: Floats) -> None:
        self.rows, self.centre, self._paths = rows, centre, paths
        self.values = np.zeros(len(paths))
        self._table, self._costs = rows.arc_coefficients(paths), rows.model.costs_of(paths)
        self._tasks = tasks = rows.model.network.num_tasks
        typical = max(float(np.abs(centre[:tasks]).mean()), 2 * rows.cut_share(centre)) or 1.0
        self._reach, self._tolerance = np.full(len(rows), _REACH * typical), _TOLERANCE * typical
        self._reach[:tasks] = _REACH * (typical + np.abs(centre[:tasks])) / 2

    @property
    def cover_error(self) -> float:
        """By how much the values miss a task's row, on average."""
        return float(np.abs((self._table.T @ self.values)[: self._tasks] - 1).mean())

    def step(self) -> tuple[Floats, int]:
        """The next duals, and the effort taken."""
        rows, table = self.rows, self._table
        columns = (table.indptr.astype(np.int64), table.indices.astype(np.int64)), table.data, self._costs
        self.values, duals, effort = _kernel.proximal_step(
            *columns, rows.lower, rows.upper, self.centre, self._reach, self.values, _PASSES, self._tolerance
        )
        duals = rows.signed(duals)
        self.centre = self.centre + _CENTRE_STEP * (duals - self.centre)
        return duals, effort + table.nnz // 10

    def add(self, paths: Ragged) -> None:
        if len(self._paths) > _SPARE * _COLUMNS_PER_TASK * self._tasks:
            kept = self._ranked()[: _COLUMNS_PER_TASK * self._tasks]
            self._paths, self._table = self._paths.take(kept), self._table[kept]
            self._costs, self.values = self._costs[kept], self.values[kept]
        self._paths += paths
        self._table = vstack([self._table, self.rows.arc_coefficients(paths)], format="csr")
        self._costs = np.append(self._costs, self.rows.model.costs_of(paths))
        self.values = np.append(self.values, np.zeros(len(paths)))

    def best(self, most: int) -> Ragged:
        """The columns in use, and then those of least reduced cost."""
        return self._paths.take(self._ranked()[:most])

    def _ranked(self) -> Ints:
        return np.lexsort((self._costs - self._table @ self.centre, -self.values))
