"""Marks the cells of a table that differ from the published ones beside them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from bnp.experiments.reports.table import Cell, Table

# So that a value at the very edge of the paper's rounding is not marked for a float's last bit.
_FLOAT_ERROR = 1e-9


class Margin(NamedTuple):
    """How far our value may be from the paper's: this much, plus this share of the paper's value."""

    absolute: float = 0.0
    share: float = 0.0


def marked(table: Table, margins: Mapping[str, Margin], rows: Mapping[Cell, Margin] | None = None) -> Table:
    """Holds each column that has a margin against the next, the paper's. A note says what differs, if anything.

    ``rows`` gives other margins to single rows, by their first cell.
    """
    headings = table.headings
    compared, marks, named = 0, [], []
    for place, row in enumerate(table.rows):
        for heading, usual in margins.items():
            margin = (rows or {}).get(row[0], usual)
            ours, theirs = row[headings.index(heading)], row[headings.index(heading) + 1]
            if isinstance(ours, int | float) and isinstance(theirs, int | float):
                compared += 1
                if abs(ours - theirs) > margin.absolute + margin.share * abs(theirs) + _FLOAT_ERROR:
                    marks.append((place, headings.index(heading)))
                    named.append(f"{row[0]} ({heading})")
    note = f"{len(marks)} of {compared} compared cells differ from the paper"
    return replace(
        table, marks=marks, notes=[*table.notes, note + (f", marked !: {', '.join(named)}." if named else ".")]
    )
