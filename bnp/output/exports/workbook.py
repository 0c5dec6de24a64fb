"""The plan as a workbook: numbers with their units, times that are times, and a route to a printed page."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate
from typing import Any

from bnp.instances import VRP
from bnp.output.plan import MOMENTS, Cell, Plan, Row
from bnp.output.summary import advice, facts, headline, verdict
from bnp.output.text import brief, brief_column, listed, printable

Style = dict[str, Any]

_A4 = 9
_WIDEST_COLUMN, _SUMMARY_WIDTH = 40, 90
_MOST_PAGE_BREAKS = 1023  # a limit of the format
_POSITION = ("latitude", "longitude", "x", "y")
_CLOCK = re.compile(r"(\d\d):(\d\d)(?::(\d\d))?(?: \+(\d+))?")
_PLAIN_UNIT = re.compile(r"[\w /]{1,20}")  # other text could break out of a number format
_HEADER: Style = {"bold": True, "bottom": 1, "bg_color": "#E8EBF0"}


def workbook(plan: Plan) -> bytes:
    """Three sheets: the table, a row for each route, and how good the routes are."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.formats[0].set_align("top")
        table = _Sheet(book, "Plan", plan)
        table.add_table(plan.all_headings, plan.rows(), plan.headings)
        ends = list(accumulate((len(route.steps) for route in plan.routes if route.steps), initial=1))[1:]
        table.break_pages(ends if plan.left_out else ends[:-1])
        if totals := [plan.totals(route) for route in plan.routes if route.steps]:
            _Sheet(book, "Routes", plan).add_table(list(totals[0]), totals, list(totals[0]))
        summary = _Sheet(book, "Summary", plan)
        summary.add_facts(_summary(plan))
        if not totals:
            summary.show_first()
    return content.getvalue()


def _summary(plan: Plan) -> list[tuple[str, str]]:
    result = plan.result
    status, *figures = facts(result)
    lines = [("Instance", result.instance), ("Verdict", verdict(result)), status]
    lines += [("Not considered", listed(result.not_considered)), *figures]
    lines += [*(("Try", text) for text in advice(result)), *(("Note", note) for note in result.notes)]
    lines.append(("Map data", getattr(plan.instance, "credit", None) or ""))
    return [(name, text) for name, text in lines if text]


class _Sheet:
    """One worksheet, set up to print at the width of a page."""

    def __init__(self, book: Any, name: str, plan: Plan) -> None:
        self._book, self._sheet, self._plan = book, book.add_worksheet(name), plan
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._sheet.set_paper(_A4)
        self._sheet.set_landscape()
        self._sheet.set_margins(left=0.4, right=0.4)
        self._sheet.fit_to_pages(1, 0)  # with any number of pages downwards, the page breaks still hold
        self._sheet.set_header(f"&L {_in_margin(headline(plan.result))}&R&P / &N")
        if ignored := listed(plan.result.not_considered):
            self._sheet.set_footer(f"&LNot considered: {_in_margin(ignored)}")

    def add_table(self, headings: Sequence[str], rows: Sequence[Row], ours: Sequence[str]) -> None:
        for column, heading in enumerate(headings):
            cells = [row[heading] for row in rows]
            style, width = self._column_style(heading, cells) if heading in ours else _text_column(cells)
            # The margin of the heading leaves room for the button of the filter.
            self._sheet.set_column(column, column, min(max(width + 2, len(heading) + 4), _WIDEST_COLUMN))
            self._write(0, column, heading, _HEADER | {"align": style["align"]})
            for row, cell in enumerate(cells, 1):
                if "is_clock" in style and isinstance(cell, str):
                    self._write_time(row, column, cell)
                else:
                    self._write(row, column, cell, style)
        self._sheet.freeze_panes(1, 0)
        self._sheet.autofilter(0, 0, len(rows), len(headings) - 1)
        self._sheet.repeat_rows(0)
        self._sheet.hide_gridlines(0)

    def add_facts(self, lines: Sequence[tuple[str, str]]) -> None:
        self._sheet.set_column(0, 0, max(len(name) for name, _ in lines) + 2)
        self._sheet.set_column(1, 1, _SUMMARY_WIDTH)
        for row, (name, text) in enumerate(lines):
            self._write(row, 0, name, {"bold": True})
            self._write(row, 1, text, {"text_wrap": True})

    def break_pages(self, rows: Sequence[int]) -> None:
        self._sheet.set_h_pagebreaks(list(rows[:_MOST_PAGE_BREAKS]))

    def show_first(self) -> None:
        self._sheet.activate()

    def _column_style(self, heading: str, cells: Sequence[Cell]) -> tuple[Style, int]:
        """The style of one of our columns, and the width of its cells."""
        plan = self._plan
        if heading in MOMENTS and getattr(plan.instance, "clock", None):
            return {"align": "center", "is_clock": True}, _text_column(cells)[1]
        if not any(isinstance(cell, int | float) for cell in cells) or heading in ("from", "to"):
            style, width = _text_column(cells)
            return style | {"bold": heading == "name"}, width
        if heading in _POSITION:
            return {"align": "center"}, max(len(brief(cell, digits=9)) for cell in cells)
        texts = brief_column(cells)
        decimals = max(len(text.partition(".")[2]) for text in texts)
        is_unloaded = heading in plan.demands and isinstance(plan.instance, VRP)
        before = "unload " if is_unloaded else ""
        unit = plan.unit(heading)
        after = f" {unit}" if _PLAIN_UNIT.fullmatch(unit) and not heading.endswith(unit.removeprefix("of load")) else ""
        shape = f'"{before}"{0:.{decimals}f}"{after}"'.replace('""', "")
        align = "center" if heading in ("route", "order") else "right"
        return {"align": align, "num_format": shape, "bold": is_unloaded}, len(before + max(texts, key=len) + after)

    def _write_time(self, row: int, column: int, shown: str) -> None:
        """A spreadsheet counts time in days."""
        seconds = ":ss" * (shown.count(":") > 1)
        if clock := _CLOCK.fullmatch(shown):
            hour, minute, second, day = (int(part or 0) for part in clock.groups())
            days = day + (3600 * hour + 60 * minute + second) / 86_400
            self._write(row, column, days, {"align": "center", "num_format": f"{'[hh]' if day else 'hh'}:mm{seconds}"})
        else:
            style = {"align": "center", "num_format": f"yyyy-mm-dd hh:mm{seconds}"}
            self._sheet.write_datetime(row, column, datetime.fromisoformat(shown), self._format(style))

    def _write(self, row: int, column: int, cell: Cell, style: Style) -> None:
        """Never ``sheet.write``, which turns text into formulas and links."""
        if isinstance(cell, int | float):
            self._sheet.write_number(row, column, cell, self._format(style))
        elif (text := printable(cell or "")).startswith("<r>") and text.endswith("</r>"):
            # Some versions of XlsxWriter take this for their own markup. In pieces it is escaped.
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:], self._format(style))
        elif text:
            self._sheet.write_string(row, column, text, self._format(style))

    def _format(self, style: Style) -> Any:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **style})
        return self._formats[key]


def _text_column(cells: Sequence[Cell]) -> tuple[Style, int]:
    width = max((len(brief(cell)) for cell in cells), default=0)
    return {"align": "left", "text_wrap": width + 2 > _WIDEST_COLUMN}, width


def _in_margin(text: str) -> str:
    """In a page's header or footer, ``&`` starts a command, and there is room for 255 characters."""
    return printable(text if len(text) <= 110 else f"{text[:109]}…").replace("&", "&&")
