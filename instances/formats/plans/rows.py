"""The rows of a plan's table, and the comparison of cells that a spreadsheet may have rewritten."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.sheets.sheet import Sheet, Start
from bnp.instances.formats.sheets.table import YES
from bnp.instances.formats.text import plain

_NO = ("", "no", "n", "0", "false", "nein", "nee", "non", "falsch")
_MOST_ROWS = 1_000_000
_NUMBER = re.compile(r"([+-]?)0*(\d+)(?:[.,](\d*?)0*)?")


@dataclass(frozen=True, eq=False)
class PlanRow:
    """One row of a plan.

    Attributes:
        own: Its cells in the columns of the export, by their heading in lower case.
        others: Its cells in the user's other columns, by their heading.
    """

    line: int
    own: Mapping[str, str]
    others: Mapping[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.own.get(heading, "")

    @property
    def route(self) -> str:
        """A program that meets an empty cell among numbers writes route 1 back as 1.0."""
        return key(self["route"]) if _NUMBER.fullmatch(self["route"]) else self["route"]

    def says_yes(self, heading: str, if_empty: bool = False) -> bool:
        word = key(self[heading])
        if word not in (*YES, *_NO):
            raise InputError(f"the column '{heading}' takes yes or no, not {quoted(self[heading])}", self.line)
        return word in YES if word else if_empty

    def agreement(self, own: Mapping[str, object], others: Mapping[str, object]) -> int:
        """How many of these values the row has too."""
        pairs = [(self[heading], value) for heading, value in own.items()]
        pairs += [(self.others.get(heading, ""), value) for heading, value in others.items()]
        return sum(key(cell) == key(f"{value:.11g}" if isinstance(value, float) else value) for cell, value in pairs)


def key(cell: object) -> str:
    """What is left of a cell whatever its case, its blanks, a leading apostrophe and the way a number is written."""
    text = " ".join(plain(str(cell)).removeprefix("'").split()).casefold()
    if number := _NUMBER.fullmatch(text):
        return f"{number[1].strip('+')}{number[2]}.{number[3] or ''}".removesuffix(".")
    return "".join(letter for letter in text if letter.isprintable() and letter != "\N{REPLACEMENT CHARACTER}")


def plan_rows(sheets: Sequence[Sheet], input_headings: Collection[str]) -> list[PlanRow] | None:
    """Those of the table with the columns ``route`` and ``name``, if there is one. The sheet ``Plan`` comes first."""
    sheets = [sheet for sheet in sheets if key(sheet.title) == "plan"] or sheets
    headers = [(sheet, start) for sheet in sheets if (start := next(filter(_is_header, sheet.starts()), None))]
    if len(headers) > 1:
        titles = " and ".join(quoted(sheet.title) for sheet, _ in headers[:2])
        raise InputError(f"the sheets {titles} both hold a plan; call the one to be read 'Plan'")
    if not headers:
        return None
    header, *rows = headers[0][1].rows(_MOST_ROWS)
    own, others = _columns(header.cells, input_headings)

    def picked(cells: list[str], columns: dict[str, int]) -> dict[str, str]:
        return {heading: cells[column] for heading, column in columns.items() if column < len(cells)}

    # A header may be repeated above each route, for printing.
    rows = [row for row in rows if row.cells != header.cells]
    return [PlanRow(line.number, picked(cells, own), picked(cells, others)) for line, cells in rows]


def _is_header(start: Start) -> bool:
    return {"route", "name"} <= set(map(key, start.cells))


def _columns(headings: list[str], input_headings: Collection[str]) -> tuple[dict[str, int], dict[str, int]]:
    """Where the export's columns are, and where those that it only carried along from the input."""
    others = {}
    for heading in input_headings:
        for written in (f"{heading} (input)", heading):
            if written in headings and written not in ("route", "name"):
                others[heading] = headings.index(written)
                break
    own = [(key(heading), column) for column, heading in enumerate(headings) if column not in others.values()]
    return dict(reversed(own)), others
