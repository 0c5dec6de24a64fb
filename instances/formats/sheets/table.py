"""A table's cells, by the role of their column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.sheets.headings import IGNORE, Choice, Layout, key, listed
from bnp.instances.formats.sheets.sheet import Fault, Row, Sheet

YES = ("1", "yes", "y", "true", "t", "x", "ja", "oui", "si", "wahr")
_NO = ("", "0", "no", "n", "false", "f", "nein", "nee", "non", "falsch")
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """The rows below a header.

    Attributes:
        places: The columns that have each role. Only the layout's ``several`` have more than one.
        units: For each column, the unit that its heading or a row of units states.
        remarks: What was assumed on the way.
        given: The user's choices that apply to this table.
        unread: What ``not_considered`` calls the sheets beside it that nothing reads.
    """

    sheet: Sheet
    layout: Layout
    header: Row
    rows: list[Row]
    places: dict[str, list[int]]
    units: list[str] = field(default_factory=list)
    remarks: tuple[str, ...] = ()
    given: tuple[Choice, ...] = ()
    unread: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def sources(self) -> tuple[FilePath, ...]:
        return self.sheet.sources

    @property
    def columns(self) -> dict[str, int]:
        """The place of each role's first column."""
        return {role: places[0] for role, places in self.places.items()}

    def heading(self, column: str) -> str:
        return self.header.cells[self.places[column][0]]

    def unit(self, column: str) -> str:
        return self.units[self.places[column][0]] if column in self.places else ""

    def cells(self, place: int) -> list[str]:
        return [row.cells[place] for row in self.rows]

    def is_given(self, column: str) -> bool:
        """Whether the user named the role's column."""
        return any(self.layout.role(choice.role) == column for choice in self.given)

    def is_guessed(self, column: str) -> bool:
        return column in self.places and not self.is_given(column) and self.layout.is_guess(self.heading(column))

    def with_role(self, column: str, places: Sequence[int]) -> "Table":
        """The table in which just these columns have the role, and no other."""
        kept = {role: [place for place in found if place not in places] for role, found in self.places.items()}
        return replace(self, places={role: found for role, found in (kept | {column: list(places)}).items() if found})

    def ends_in_total(self) -> bool:
        return len(self.rows) > 1 and any(map(TOTAL.fullmatch, self.rows[-1].cells))

    def without_total(self) -> "Table":
        remark = f"line {self.rows[-1].line.number} was taken to hold sums, and was skipped"
        return replace(self, rows=self.rows[:-1], remarks=(*self.remarks, remark))

    def need(self, *columns: str) -> None:
        for column in columns:
            if column not in self.places:
                raise self.lacks(column)

    def lacks(self, column: str, otherwise: str = "") -> InputError:
        """The error for a column that is not there, with the ``--column`` that is likeliest to mend it."""
        spare = self.spare()
        numeric = [place for place in spare if any(is_number(row.cells[place]) for row in self.rows[:10])]
        fitting = numeric or spare if column not in ("name", "from", "to") else spare
        example = Choice(column, self.header.cells[fitting[0]] if fitting else "HEADING")
        return self.header.line.error(
            f"the header has no column '{column}'; its headings are {listed(self.header.cells)}. "
            f"Name one, as in {example}{otherwise}"
        )

    def unclear(self, column: str, places: Sequence[int], otherwise: str = "") -> InputError:
        """The error for several columns of which only one can have the role."""
        first, second = (self.header.cells[place] for place in places[:2])
        advice = "Rename one" if first == second else f"Add {Choice(column, first)} or {Choice(column, second)}"
        return self.header.line.error(
            f"both {quoted(first)} and {quoted(second)} could be the column '{column}'; "
            f"the headings are {listed(self.header.cells)}. {advice}{otherwise}"
        )

    def cell(self, row: Row, column: str) -> str:
        return row.cells[self.places[column][0]] if column in self.places else ""

    def label(self, row: Row, column: str) -> str:
        if not (label := self.cell(row, column)):
            raise row.line.error(f"the column '{column}' is empty")
        return label

    def value(self, row: Row, column: str, signed: bool = False) -> float:
        return row.line.value(self.cell(row, column), column, signed)

    def flag(self, row: Row, column: str) -> bool:
        """Whether the cell says yes. An empty one says no."""
        cell = self.cell(row, column)
        word = cell.casefold().removesuffix(".0")
        if word not in YES + _NO:
            raise row.line.error(f"the column '{column}' must say yes or no, not {quoted(cell)}")
        return word in YES

    def spare(self) -> list[int]:
        """The columns that have a heading but no role, not even that of being ignored."""
        used = {place for places in self.places.values() for place in places}
        return [place for place, cell in enumerate(self.header.cells) if cell and place not in used]

    def others(self) -> dict[str, tuple[str, ...]]:
        """The cells of each column that plays no part in the problem, by heading."""
        others: dict[str, tuple[str, ...]] = {}
        for place in sorted(self.spare() + self.places.get(IGNORE, [])):
            heading = self.header.cells[place]
            others[f"{heading} ({place + 1})" if heading in others else heading] = tuple(self.cells(place))
        return others

    def not_considered(self, *idle_roles: str) -> tuple[str, ...]:
        """The headings of the columns that have values and no role, or only one of these; then the unread sheets."""
        places = self.spare() + [place for role in (IGNORE, *idle_roles) for place in self.places.get(role, [])]
        return (*(self.header.cells[place] for place in sorted(places) if any(self.cells(place))), *self.unread)

    def refuse_faults(self) -> None:
        """Refuses a workbook's error, or a formula without a result, in any column that has a role."""
        places = sorted(place for role, found in self.places.items() if role != IGNORE for place in found)
        for line, cells in self.rows:
            for place in places:
                if isinstance(cell := cells[place], Fault):
                    with in_file(self.sheet.origin):
                        raise cell.error(line, f", or add {Choice(IGNORE, self.header.cells[place])}")

    def notes(self) -> tuple[str, ...]:
        """What was assumed about the file, and how its headings were read."""
        roles = {
            place: role
            for role, places in self.places.items()
            for place in places
            if role not in (IGNORE, "matrix", "closures")
        }
        headings = self.header.cells
        read = [f"{headings[at]!r} as {roles[at]}" for at in sorted(roles) if key(headings[at]) != key(roles[at])]
        return (
            *self.sheet.notes,
            *self.remarks,
            *([f"the columns were read: {', '.join(read)}"] if read else []),
        )
