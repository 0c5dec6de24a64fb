"""A box around the duals (Marsten, Hogan and Blankenship 1975; du Merle and others 1999).

Long routes make the LP so degenerate that its duals jump far from any that pricing accepts, and after a cut or a
branching it is often infeasible. In the box, each row has artificial variables, at prices near its last good dual. So
the LP stays feasible, and only columns that matter are priced. Column generation ends when none of them is in use.
"""

import math
from collections.abc import Mapping

import numpy as np

from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.tolerances import IN_USE
from bnp.pricing.ragged import Floats

_WIDTH = 0.05  # of a task's typical dual, to either side
_CUT_WIDTH = 0.15  # or of its share in the cuts' value
_MOST_ARTIFICIAL = 100.0  # keeps the LP bounded where a column is negative in the whole box
_STEP = 0.3  # of the way to duals that are no better than the centre
_GROWTH, _WIDENING = 1.3, 1.5
_MOST_WIDENINGS = 8  # then the LP may well be infeasible, which only a Farkas ray can prove


class DualBox:
    """The box for one LP.

    Attributes:
        centre: It follows the duals with the best Lagrangian value.
    """

    def __init__(self, lp: MasterLP, known: Mapping[int, float]) -> None:
        self.centre = lp.rows.from_keys(known)
        typical = float(np.median(np.abs(self.centre[: lp.rows.model.network.num_tasks or len(lp.rows)])))
        width = max(_WIDTH * typical, _CUT_WIDTH * lp.rows.cut_share(self.centre)) or _WIDTH
        self._width = np.full(len(lp.rows), width)
        self._held = np.zeros(len(lp.rows), dtype=bool)
        self._value, self._widenings = -math.inf, 0

    @property
    def binds(self) -> bool:
        """Whether the last solution has an artificial variable in use. Its value is then only an estimate."""
        return bool(self._held.any())

    @property
    def is_spent(self) -> bool:
        return self._widenings > _MOST_WIDENINGS

    def put_on(self, lp: MasterLP) -> None:
        lp.set_box(self.centre - self._width, self.centre + self._width, _MOST_ARTIFICIAL)

    def take_off(self, lp: MasterLP) -> None:
        lp.set_box(self.centre - self._width, self.centre + self._width, 0.0)

    def note_solution(self, lp: MasterLP) -> None:
        self._held = np.abs(lp.artificials()) > IN_USE

    def forget_value(self) -> None:
        """A better pricer takes over, and will show that the centre was overrated."""
        self._value = -math.inf

    def follow(self, duals: Floats, value: float) -> None:
        """After a round that found columns, and so put this Lagrangian value on the duals."""
        if value > self._value:
            self.centre, self._value = duals, value
            self._width[self._held] *= _GROWTH
        else:
            self.centre = self.centre + _STEP * (duals - self.centre)

    def widen(self, duals: Floats) -> None:
        """After a round that found none, though the box binds."""
        self.centre = duals
        self._width *= np.where(self._held, 2 * _WIDENING, _WIDENING)
        self._widenings += 1
