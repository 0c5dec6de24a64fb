"""Our rows as SCIP holds them: constraints for the model and for branching decisions, and LP rows for cuts.

All are *modifiable*, which tells SCIP that columns are still to come. A row learns of the columns that were made in
other parts of the tree when a node next needs it.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pyscipopt import Constraint, Expr, ExprCons, Model, Sepa, Variable
from pyscipopt.scip import Node as ScipNode
from pyscipopt.scip import Row as ScipRow

from bnp.engine.lp.lp_rows import Rows
from bnp.master.rows import Cut
from bnp.pricing.ragged import Floats
from bnp.scip.columns import Columns

_COLUMNS_AT_ONCE = 2_000  # their dense table must stay small


class HeldRow:
    """The handle of one constraint or LP row in SCIP.

    Attributes:
        filled: The number of columns made when it last got their coefficients.
        has_artificial: Whether it has got that of the artificial variable.
    """

    def __init__(self, scip: Model, handle: Constraint | ScipRow) -> None:
        self._scip, self.filled, self.has_artificial, self._is_sorted = scip, 0, False, True
        self.handle: Any = handle
        self.add_coefficient: Callable[[Any, Variable, float], None] = (
            scip.addVarToRow if isinstance(handle, ScipRow) else scip.addCoefLinear
        )

    @staticmethod
    def constraint(scip: Model, row: Cut, name: str) -> "HeldRow":
        return HeldRow(scip, scip.addCons(_empty(row), name, modifiable=True, propagate=False))

    @staticmethod
    def decision(scip: Model, row: Cut, name: str, node: ScipNode) -> "HeldRow":
        constraint = scip.addConsNode(node, _empty(row), name=name, check=False, propagate=False, removable=False)
        scip.setModifiable(constraint, True)
        return HeldRow(scip, constraint)

    @staticmethod
    def cut(scip: Model, cut: Cut, name: str, separator: Sepa) -> "HeldRow":
        """Local, because a cut may rely on the node's eliminated arcs. It has to be released."""
        row = scip.createEmptyRowSepa(separator, name, *_sides(cut), local=True, modifiable=True, removable=False)
        return HeldRow(scip, row)

    def stop_sorting(self) -> None:
        """For a row in the LP. SCIP would look for each new coefficient among the old ones, and to do so sort the whole
        pool again whenever a column has left the LP. It need not look, since no variable is entered twice."""
        if self._is_sorted:
            row = self.handle if isinstance(self.handle, ScipRow) else self._scip.getRowLinear(self.handle)
            self._scip.cacheRowExtensions(row)
            self._is_sorted = False

    def dual(self, is_farkas: bool) -> float:
        handle = self.handle
        if not isinstance(handle, ScipRow):
            return float((self._scip.getDualfarkasLinear if is_farkas else self._scip.getDualsolLinear)(handle))
        return 0.0 if handle.getLPPos() < 0 else float(handle.getDualfarkas() if is_farkas else handle.getDualsol())


def fill(rows: Rows, held: Sequence[HeldRow | None], columns: Columns) -> None:
    """Gives each held row the coefficients that it lacks."""
    known = np.searchsorted(columns.numbers, [columns.created if each is None else each.filled for each in held])
    if behind := np.flatnonzero(known < len(columns.variables)).tolist():
        lacking = rows if len(behind) == len(rows) else Rows(rows.model, [rows.rows[index] for index in behind])
        for begin in range(known.min(), len(columns.variables), _COLUMNS_AT_ONCE):
            indices = np.arange(begin, min(begin + _COLUMNS_AT_ONCE, len(columns.variables)))
            table = lacking.coefficients(columns.paths.take(indices)) * (indices[:, None] >= known[behind])
            enter([held[index] for index in behind], list(columns.at(indices)), table)
    note_filled(held, columns)


def enter(held: Sequence[HeldRow | None], variables: Sequence[Variable], table: Floats) -> None:
    """The table is of variables by rows."""
    columns, rows = np.nonzero(table)
    for column, index, value in zip(columns.tolist(), rows.tolist(), table[columns, rows].tolist(), strict=True):
        if (row := held[index]) is not None:
            row.add_coefficient(row.handle, variables[column], value)


def note_filled(held: Sequence[HeldRow | None], columns: Columns) -> None:
    for row in filter(None, held):
        row.filled = columns.created


def _sides(row: Cut) -> tuple[float | None, float | None]:
    return None if math.isinf(row.lower) else row.lower, None if math.isinf(row.upper) else row.upper


def _empty(row: Cut) -> ExprCons:
    lower, upper = _sides(row)
    return ExprCons(Expr(), -math.inf if lower is None and upper is None else lower, upper)
