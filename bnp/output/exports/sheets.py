"""The table as CSV, and as a workbook."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from bnp.output.plan import Cell, Plan
from bnp.output.summary import facts, verdict
from bnp.output.text import brief, printable

_LIKE_A_FORMULA = re.compile(r"(?!-\d+([.,]\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_WIDEST_COLUMN = 60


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


def workbook(plan: Plan) -> bytes:
    """Three sheets: the table, a row for each route, and how good the routes are."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        _add_table(book, "Plan", [plan.all_headings, *(list(row.values()) for row in plan.rows())])
        if totals := [plan.totals(route) for route in plan.routes if route.steps]:
            _add_table(book, "Routes", [list(totals[0]), *(list(row.values()) for row in totals)])
        result = plan.result
        summary = [("Instance", result.instance), ("Verdict", verdict(result)), *facts(result)]
        summary += [("Note", note) for note in result.notes]
        if credit := getattr(plan.instance, "credit", None):
            summary.append(("Map data", credit))
        _add_sheet(book, "Summary", summary)
    return content.getvalue()


def _add_table(book: Any, name: str, lines: Sequence[Sequence[Cell]]) -> None:
    sheet = _add_sheet(book, name, lines)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(lines) - 1, len(lines[0]) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _add_sheet(book: Any, name: str, lines: Sequence[Sequence[Cell]]) -> Any:
    sheet = book.add_worksheet(name)
    shortened = book.add_format({"num_format": "0.00#"})
    for column, cells in enumerate(zip(*lines, strict=True)):
        # The margin leaves room for the button of the filter.
        sheet.set_column(column, column, min(max(len(brief(cell)) for cell in cells) + 4, _WIDEST_COLUMN))
        is_position = cells[0] in ("latitude", "longitude", "x", "y")
        for row, cell in enumerate(cells):
            if isinstance(cell, str):
                _write_text(sheet, row, column, printable(cell))
            elif cell is not None:
                is_long = not is_position and abs(cell) >= 1 and cell != round(cell, 3)
                sheet.write_number(row, column, cell, shortened if is_long else None)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never ``sheet.write``, which turns text into formulas and links."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # Some versions of XlsxWriter take this for their own markup. In pieces it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
