"""The numbers in the cells of a matrix."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf, nan
from typing import NamedTuple

import numpy as np

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.line import Line, is_number
from bnp.instances.formats.sheets.quantities import amount, converted, length_unit, ungrouped
from bnp.instances.formats.sheets.sheet import Fault, Row
from bnp.instances.formats.sheets.times import length_of_time
from bnp.instances.model.limits import MAX_NUMBER
from bnp.instances.model.validation import Floats, has_empty_triangle, roads

_EMPTY = re.compile(r"[-\u2013\u2014]*|nan", re.IGNORECASE)
_NO_ROAD = re.compile(r"null|none|nil|#?n/?a|\+?inf(inity)?|∞|x|no ?(road|route)|unreachable", re.IGNORECASE)
_WITH_UNIT = re.compile(r"\d[\d.,]* ?(m|km|mi|miles?|ft)")


class Matrix(NamedTuple):
    """``values`` has ``inf`` where there is no road. ``unit`` is empty unless the file states one."""

    values: Floats
    unit: str = ""
    notes: tuple[str, ...] = ()
    sources: tuple[FilePath, ...] = ()
    not_considered: tuple[str, ...] = ()


def cell_matrix(rows: Sequence[Row], columns: Sequence[int], what: str, ragged: bool = False) -> Matrix:
    """The cells as a square matrix. Whatever stands on the diagonal is not read."""
    values = np.zeros((len(rows), len(rows)))
    borne = borne_unit((line, cells[place]) for line, cells in rows[:2] for place in columns if place < len(cells))
    for site, (line, cells) in enumerate(rows):
        padded = cells + [""] * (max(columns) + 1 - len(cells)) if ragged else cells
        values[site] = _values(
            line, ["0" if place == columns[site] else padded[place] for place in columns], what, borne
        )
    notes: tuple[str, ...] = ()
    as_written = np.ix_(*[np.argsort(columns)] * 2)
    if len(rows) > 2 and has_empty_triangle(np.isnan(values[as_written])):
        values = np.where(np.isnan(values), values.T, values)
        notes = (f"one triangle of the {what}s is empty, so they were taken to be the same both ways",)
    elif len(rows) > 2 and np.triu(values[as_written]).any() != np.tril(values[as_written]).any():
        notes = (f"one triangle of the {what}s is all 0, and was read so; leave it empty if they are symmetric",)
    return Matrix(roads(np.where(np.isnan(values), inf, values), what), borne, notes)


def borne_unit(cells: Iterable[tuple[Line, str]]) -> str:
    """The unit of the first cell that is a distance such as ``2.4 km``."""
    return next((length_unit(found[1]) for _, cell in cells if (found := _WITH_UNIT.fullmatch(cell))), "")


def is_value(cell: str) -> bool:
    if is_number(cell) or isinstance(cell, Fault) or re.fullmatch(r"[\d:]+", cell):
        return True
    return any(pattern.fullmatch(cell) for pattern in (_EMPTY, _NO_ROAD, _WITH_UNIT))


def _values(line: Line, cells: list[str], what: str, wanted: str) -> Floats:
    with suppress(InputError):
        return line.values(cells, what)
    return np.array([cell_value(line, cell, what, wanted) for cell in cells])


def cell_value(line: Line, cell: str, what: str, wanted: str) -> float:
    """``nan`` for an empty cell, and ``inf`` for one that says that there is no road. ``wanted`` is a unit."""
    if isinstance(cell, Fault):
        raise cell.error(line)
    if wanted and what == "distance" and _WITH_UNIT.fullmatch(cell):
        return converted(line, *amount(line, cell, what), wanted)
    line, cell = ungrouped(line, cell)
    if is_number(cell):
        return inf if float(cell.replace(",", ".")) > MAX_NUMBER else line.value(cell, what)
    if _EMPTY.fullmatch(cell):
        return nan
    if _NO_ROAD.fullmatch(cell):
        return inf
    return length_of_time(line, cell, what, "") if what == "duration" else line.value(cell, what)
