"""CSV files as spreadsheets and people write them: any delimiter, a title above the header, empty rows."""

import csv
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import Line, decimal_mark
from bnp.instances.formats.text import Text

DELIMITERS = ";\t,| "
_MAX_TITLE_LINES = 50

# Each column's name, and the headings that mean it, the best one first.
Headings = Mapping[str, tuple[str, ...]]


class Row(NamedTuple):
    line: Line
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """The rows below a header. ``columns`` gives the place of each column that was recognised."""

    header: Row
    rows: list[Row]
    columns: dict[str, int]

    def need(self, *columns: str) -> None:
        for column in columns:
            if column not in self.columns:
                raise self.header.line.error(f"the header has no column '{column}'")

    def cell(self, row: Row, column: str) -> str:
        return row.cells[self.columns[column]] if column in self.columns else ""

    def label(self, row: Row, column: str) -> str:
        if not (label := self.cell(row, column)):
            raise row.line.error(f"the column '{column}' is empty")
        return label

    def value(self, row: Row, column: str, signed: bool = False) -> float:
        return row.line.value(self.cell(row, column), column, signed)

    def unused(self) -> list[str]:
        return [cell for place, cell in enumerate(self.header.cells) if cell and place not in self.columns.values()]


def find_table(
    text: Text, headings: Headings, is_header: Callable[[Collection[str]], bool], limit: int
) -> Table | None:
    """The table under the first line whose recognised columns ``is_header`` accepts, with at most ``limit`` rows."""
    for skipped, line in enumerate(text.content.split("\n", _MAX_TITLE_LINES)[:_MAX_TITLE_LINES]):
        for delimiter in DELIMITERS:
            keys = {_key(cell) for cell in set(line.split(delimiter))}
            if is_header([column for column, spellings in headings.items() if keys.intersection(spellings)]):
                header, *rows = read_rows(text, delimiter, skipped, limit + 1)
                _check_widths(header, rows)
                return Table(header, rows, _columns(header, headings))
    return None


def read_rows(text: Text, delimiter: str, skipped: int, limit: int) -> list[Row]:
    """The rows that are not empty, after some lines of title. More than ``limit`` are refused."""
    rows = list(islice(_records(text, delimiter, skipped), limit + 1))
    if len(rows) > limit:
        raise InputError(f"the table is longer than the limit of {limit:,} rows", rows[-1][0])
    # Semicolons are the delimiter of countries where 1.234 is more than a thousand.
    mark = decimal_mark([cell for _, cells in rows for cell in cells], default=None if delimiter == ";" else ".")
    return [Row(Line(number, "", mark), cells) for number, cells in rows]


def ignored_columns(headings: list[str]) -> tuple[str, ...]:
    return (f"these columns were ignored: {', '.join(headings)}",) if headings else ()


def _records(text: Text, delimiter: str, skipped: int) -> Iterator[tuple[int, list[str]]]:
    lines = (line.strip(" ") + "\n" for line in text.content.split("\n")[skipped:])
    # A strict reader notices a quote that is never closed, but would refuse blanks after one that is.
    padding = re.compile(f'" +(?={re.escape(delimiter)})')
    reader = csv.reader(
        (padding.sub('"', line) for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    number = skipped + 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield number, cells
            number = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"a quotation mark is misplaced or never closed ({error})", number) from None


def _key(heading: str) -> str:
    """``Ready time (min)`` and ``ready_time`` are the same heading."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", heading.casefold())


def _columns(header: Row, headings: Headings) -> dict[str, int]:
    keys = [_key(cell) for cell in header.cells]
    columns = {}
    for column, spellings in headings.items():
        places = [place for spelling in spellings for place, key in enumerate(keys) if key == spelling]
        # A table often has both a name and an id. Two columns of numbers for one purpose are a riddle.
        if len(places) > 1 and (column != "name" or keys[places[0]] == keys[places[1]]):
            first, second = (quoted(header.cells[place]) for place in places[:2])
            raise header.line.error(f"both {first} and {second} could be the column '{column}'; rename one")
        if places:
            columns[column] = places[0]
    return columns


def _check_widths(header: Row, rows: list[Row]) -> None:
    """A delimiter too many or too few shifts values into the wrong columns."""
    width = max((place + 1 for place, cell in enumerate(header.cells) if cell), default=0)
    # Some programs end every row but the header with a delimiter.
    widest = max(len(header.cells), min(len(row.cells) for row in rows) if len(rows) > 1 else 0)
    for line, cells in rows:
        if len(cells) < width:
            raise line.error(f"the row has {len(cells)} cells, but the header has {width}")
        if len(cells) > widest or any(cells[len(header.cells) :]):
            raise line.error(f"the row has {len(cells)} cells, but the header has {width}; quote a cell with a comma")
        if any(cells[width:]):
            raise line.error(f"{quoted(next(filter(None, cells[width:])))} stands in a column without a heading")
