"""The table as CSV."""

import csv
import io
import re

from bnp.output.plan import Cell, Plan
from bnp.output.text import printable

_LIKE_A_FORMULA = re.compile(r"(?!-\d+([.,]\d+)?\Z)(\s*[=+\-@]|[\t\r])")


def csv_file(plan: Plan) -> str:
    text = io.StringIO()
    lines = [plan.all_headings, *(row.values() for row in plan.rows())]
    csv.writer(text).writerows(map(_inert, line) for line in lines)
    # Excel takes a file for UTF-8 only if it starts with this mark.
    return text.getvalue() if text.getvalue().isascii() else "\N{BYTE ORDER MARK}" + text.getvalue()


def _inert(cell: Cell) -> Cell:
    """A CSV file has no types, and a spreadsheet runs text that starts like a formula, unless an apostrophe leads."""
    if not isinstance(cell, str):
        return cell
    return f"'{printable(cell)}" if _LIKE_A_FORMULA.match(cell) else printable(cell)
