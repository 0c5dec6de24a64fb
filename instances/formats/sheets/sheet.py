"""Rows of cells as text: what a CSV file, a workbook's sheet and a data frame have in common."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import islice
from typing import NamedTuple

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.line import Line, decimal_mark, is_number
from bnp.instances.formats.text import Text
from bnp.instances.model.limits import MAX_PLACES

DELIMITERS = ";\t,| "
UNCALCULATED = "#not calculated"
# The day that a spreadsheet's number 0 stands for, unless it counts from 1904.
DAY_ZERO = date(1899, 12, 30)
_MAX_TITLE_LINES = 50
_MAX_HEADER_CELLS = MAX_PLACES + 500  # A column of distances for each customer and depot, and then some.
_MAX_HEADER_LENGTH = 100 * _MAX_HEADER_CELLS
_FULL_WIDTH = re.compile("[\uff0b-\uff1a0-9.,:-]+")


class Number(str):
    """The text of a cell that held a number, so that its point is known to be the decimal mark."""


class Fault(str):
    """The text of a workbook's cell that holds an error, or a formula without a result. ``address`` is like ``D3``."""

    address = ""

    def error(self, line: Line, advice: str = "") -> InputError:
        if self == UNCALCULATED:
            return line.error(
                f"the cell {self.address} holds a formula without a saved value, since it was never calculated; "
                f"open the workbook in a spreadsheet program, recalculate all of it and save it"
            )
        return line.error(f"the cell {self.address} holds the error {self[:40]}; mend it{advice}")


class Row(NamedTuple):
    line: Line
    cells: list[str]


class Start(NamedTuple):
    """A line that may be a header. ``rows`` reads it and all below it, and refuses more rows than it is given."""

    line: int
    cells: list[str]
    rows: Callable[[int], list[Row]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """Something that may hold a table.

    Attributes:
        name: For the instance.
        origin: For messages.
        sources: Its file, if there is one.
        title: What a workbook calls it.
        day_zero: The day from which its dates are counted, where they are bare numbers.
    """

    name: str
    origin: FilePath
    sources: tuple[FilePath, ...]
    notes: tuple[str, ...]
    title: str
    hidden: bool = field(default=False, kw_only=True)
    day_zero: date = field(default=DAY_ZERO, kw_only=True)

    def starts(self) -> Iterator[Start]:
        """Each way to read a line near the top as a header."""
        raise NotImplementedError

    def rows(self, width: int, limit: int) -> list[Row]:
        """All rows that are not empty, of which the last is expected to have at least ``width`` cells."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class CellSheet(Sheet):
    """A sheet that came cut into cells. ``cells`` gives its rows from the first, each time it is called."""

    cells: Callable[[], Iterable[list[str]]]

    def starts(self) -> Iterator[Start]:
        for skipped, (number, cells) in enumerate(islice(self._records(), _MAX_TITLE_LINES)):
            yield Start(number, cells[:_MAX_HEADER_CELLS], partial(self._rows, skipped))

    def rows(self, width: int, limit: int) -> list[Row]:
        return self._rows(0, limit)

    def _rows(self, skipped: int, limit: int) -> list[Row]:
        records = _at_most(islice(self._records(), skipped, None), limit)
        # A table need not start in column A.
        margin = min((next(place for place, cell in enumerate(cells) if cell) for _, cells in records), default=0)
        texts = [cell for _, cells in records for cell in cells if not isinstance(cell, Number)]
        # A text such as 1.350 may have been typed in any country.
        doubtful = any(cell[-4:-3] == "." and is_number(cell) for cell in texts)
        if (mark := decimal_mark(texts, default=None if doubtful else ".")) != ".":
            records = [(number, list(map(_unmistakable, cells))) for number, cells in records]
        return [Row(Line(number, "", mark), cells[margin:]) for number, cells in records]

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        return ((number, cells) for number, cells in enumerate(self.cells(), 1) if any(cells))


@dataclass(frozen=True, eq=False)
class TextSheet(Sheet):
    """A CSV file as spreadsheets and people write it: any delimiter, a title above the header, empty rows."""

    content: str

    @classmethod
    def of(cls, text: Text, path: FilePath) -> "TextSheet":
        return cls(text.stem, path, (path,), text.caveats, "", text.content)

    def starts(self) -> Iterator[Start]:
        lines = [line[:_MAX_HEADER_LENGTH] for line in self.content.split("\n", _MAX_TITLE_LINES + 1)]
        for skipped, line in enumerate(lines[:_MAX_TITLE_LINES]):
            for delimiter in filter(line.__contains__, DELIMITERS):
                cells, below = _first_two(lines[skipped:], delimiter)
                # Any title has blanks between its words, but only a header has as many as the next line.
                if len(cells) > 1 and (delimiter != " " or len(below) in (0, len(cells))):
                    yield Start(skipped + 1, cells[:_MAX_HEADER_CELLS], partial(self._rows, delimiter, skipped))
            if line.strip():
                yield Start(skipped + 1, [line.strip(' "')], partial(self._rows, ",", skipped))

    def rows(self, width: int, limit: int) -> list[Row]:
        body = self.content.rstrip()
        ends = body.rpartition("\n")[2], *body.split("\n", 2)[:2]
        fitting = (mark for line in ends for mark in DELIMITERS if line.count(mark) >= max(width - 1, 1))
        return self._rows(next(fitting, None) or max(DELIMITERS[:-1], key=body[:10_000].count), 0, limit)

    def _rows(self, delimiter: str, skipped: int, limit: int) -> list[Row]:
        records = _at_most(self._records(delimiter, skipped), limit)
        # Semicolons are the delimiter of countries where 1.234 is more than a thousand.
        mark = decimal_mark([cell for _, cells in records for cell in cells], default=None if delimiter == ";" else ".")
        return [Row(Line(number, "", mark), cells) for number, cells in records]

    def _records(self, delimiter: str, skipped: int) -> Iterator[tuple[int, list[str]]]:
        lines = (line.strip(" ") + "\n" for line in self.content.split("\n")[skipped:])
        # A strict reader notices a quote that is never closed, but would refuse blanks after one that is.
        padding = re.compile(f'" +(?={re.escape(delimiter)})')
        reader = csv.reader(
            (padding.sub('"', line) for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        number, is_ascii = skipped + 1, self.content.isascii()
        try:
            for record in reader:
                cells = [cell.strip() for cell in record]
                cells = cells if is_ascii else list(map(narrow, cells))
                if any(cells) and cells != ["```"]:
                    yield number, cells
                number = skipped + reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"a quotation mark is misplaced or never closed ({error})", number) from None


def narrow(cell: str) -> str:
    """A number or a time that was typed in full-width digits, in plain ones. Other text stays as it is."""
    return unicodedata.normalize("NFKC", cell) if not cell.isascii() and _FULL_WIDTH.fullmatch(cell) else cell


def _unmistakable(cell: str) -> str:
    """Beside texts with decimal commas, the number 1.234 would pass for more than a thousand."""
    return f"{cell}0" if isinstance(cell, Number) and cell[-4:-3] == "." else cell


def _first_two(lines: list[str], delimiter: str) -> tuple[list[str], list[str]]:
    reader = csv.reader((line.strip(" ") + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        return [cell.strip() for cell in next(reader)], next(filter(any, reader), [])
    return [], []


def _at_most(records: Iterator[tuple[int, list[str]]], limit: int) -> list[tuple[int, list[str]]]:
    kept = list(islice(records, limit + 1))
    if len(kept) > limit:
        raise InputError(f"the table is longer than the limit of {limit:,} rows", kept[-1][0])
    return kept
