"""Writes cells with their right types, on a worksheet that is set up for printing."""

import re
from collections.abc import Sequence
from datetime import datetime
from textwrap import wrap
from typing import Any

from bnp.output.plan import MOMENTS, Cell, Plan
from bnp.output.summary import headline
from bnp.output.text import brief, brief_column, listed, printable

Style = dict[str, Any]

HEADER: Style = {"bold": True, "bottom": 1, "bg_color": "#E8EBF0", "text_wrap": True}

_A4 = 9
_LINE_HEIGHT, _MOST_HEIGHT = 14, 409  # points
_MOST_PAGE_BREAKS = 1023
_CLOCK = re.compile(r"(\d\d):(\d\d)(?::(\d\d))?(?: \+(\d+))?")
_PLAIN_UNIT = re.compile(r"[\w /]{1,20}")  # other text could break out of a number format


class Sheet:
    """A worksheet that prints at the width of a page, under the plan's status and above what played no part in it.

    Attributes:
        worksheet: XlsxWriter's own object.
    """

    def __init__(self, book: Any, name: str, plan: Plan) -> None:
        self._book, self.worksheet, self._plan = book, book.add_worksheet(name), plan
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._widths: Sequence[int] = ()
        self.worksheet.set_paper(_A4)
        self.worksheet.set_margins(left=0.4, right=0.4)
        self.worksheet.fit_to_pages(1, 0)  # with any number of pages downwards, the page breaks still hold
        self.worksheet.set_header(f"&L {_in_margin(headline(plan.result))}&R&P / &N")
        if ignored := listed(plan.result.not_considered):
            self.worksheet.set_footer(f"&LNot considered: {_in_margin(ignored)}")

    def set_widths(self, widths: Sequence[int]) -> None:
        """In characters, without a margin."""
        self._widths = widths
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width + 2)

    def break_pages(self, rows: Sequence[int]) -> None:
        self.worksheet.set_h_pagebreaks(list(rows[:_MOST_PAGE_BREAKS]))

    def figure_style(self, heading: str, cells: Sequence[Cell], unit: str = "") -> Style:
        """For one of our columns of times or amounts. The unit is part of the format, so a number stays a number."""
        if heading in MOMENTS and getattr(self._plan.instance, "clock", None):
            return {"align": "center", "is_time": True}
        decimals = max((len(text.partition(".")[2]) for text in brief_column(cells)), default=0)
        after = f'" {unit}"' if _PLAIN_UNIT.fullmatch(unit) else ""
        return {"align": "right", "num_format": f"{0:.{decimals}f}{after}"}

    def write_row(self, row: int, cells: Sequence[Cell], styles: Sequence[Style]) -> None:
        """Not every program makes a row as high as its wrapped text needs, so that is estimated here."""
        lines = 1
        for column, (cell, style) in enumerate(zip(cells, styles, strict=True)):
            self._write(row, column, cell, style)
            if style.get("text_wrap") and (len(text := brief(cell)) > self._widths[column] or "\n" in text):
                parts = text.split("\n")
                lines = max(lines, sum(len(wrap(part, self._widths[column] or 1)) or 1 for part in parts))
        if lines > 1:
            self.worksheet.set_row(row, min(lines * _LINE_HEIGHT + 2, _MOST_HEIGHT))

    def write_across(self, row: int, text: str, style: Style) -> None:
        """One text over the whole width."""
        self.worksheet.merge_range(row, 0, row, len(self._widths) - 1, "", self._format(style | {"text_wrap": True}))
        self._write(row, 0, text, style | {"text_wrap": True})
        size = style.get("font_size", 11) / 11
        lines = len(wrap(text, int(sum(self._widths) / size) or 1))
        self.worksheet.set_row(row, min(size * lines * _LINE_HEIGHT + 4, _MOST_HEIGHT))

    def _write(self, row: int, column: int, cell: Cell, style: Style) -> None:
        """Never ``worksheet.write``, which turns text into formulas and links."""
        if isinstance(cell, int | float):
            self.worksheet.write_number(row, column, cell, self._format(style))
        elif not cell:
            self.worksheet.write_blank(row, column, None, self._format(style))
        elif style.get("is_time"):
            value, shape = _time(cell)
            write = self.worksheet.write_datetime if isinstance(value, datetime) else self.worksheet.write_number
            write(row, column, value, self._format(style | {"num_format": shape}))
        elif (text := printable(cell)).startswith("<r>") and text.endswith("</r>"):
            # Some versions of XlsxWriter take this for their own markup. In pieces it is escaped.
            self.worksheet.write_rich_string(row, column, text[0], text[1], text[2:], self._format(style))
        else:
            self.worksheet.write_string(row, column, text, self._format(style))

    def _format(self, style: Style) -> Any:
        properties = {name: value for name, value in style.items() if name != "is_time"}
        if (key := tuple(properties.items())) not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **properties})
        return self._formats[key]


def width(cells: Sequence[Cell], heading: str = "", most: int = 32) -> int:
    """Enough for each line of the cells, and for the heading on two lines."""
    words = [*heading.split(), *wrap(heading, len(heading) // 2 + 3, break_long_words=False)]
    lines = [line for text in brief_column(cells) for line in text.split("\n")]
    return min(max(map(len, [*words, *lines]), default=1), most)


def _time(shown: str) -> tuple[float | datetime, str]:
    """What ``Clock.show`` wrote, as a date or in days, and the format that shows it."""
    seconds = ":ss" * (shown.count(":") > 1)
    if not (clock := _CLOCK.fullmatch(shown)):
        return datetime.fromisoformat(shown), f"yyyy-mm-dd hh:mm{seconds}"
    hour, minute, second, day = (int(part or 0) for part in clock.groups())
    return day + (3600 * hour + 60 * minute + second) / 86_400, f"{'[hh]' if day else 'hh'}:mm{seconds}"


def _in_margin(text: str) -> str:
    """In a page's header or footer, ``&`` starts a command, and there is room for 255 characters."""
    return printable(text if len(text) <= 110 else f"{text[:109]}…").replace("&", "&&")
