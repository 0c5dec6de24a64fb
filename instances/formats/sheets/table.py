"""Finds a table's header in a sheet, and gives its cells by the role of their column."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import isclose

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.sheets.headings import IGNORE, Choice, Layout, is_unit, key, listed, unit
from bnp.instances.formats.sheets.sheet import Fault, Row, Sheet, Start

YES = ("1", "yes", "y", "true", "t", "x", "ja", "oui", "si", "wahr")
_NO = ("", "0", "no", "n", "false", "f", "nein", "nee", "non", "falsch")
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)\W*", re.IGNORECASE)
# With fewer rows, the last could be the sum of the others by chance.
_FEWEST_SUMMANDS = 4
_STARTS_WITH_NUMBER = re.compile(r"[+-]?[.,]?\d")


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


def find_header(sheet: Sheet, layout: Layout, given: Iterable[Choice] = ()) -> Start | None:
    """Of the lines that could head such a table, the first in which the most roles are recognised."""
    best, most = None, 0
    for start in _with_two_lines(sheet.starts()):
        wordy = [cell for cell in start.cells if not is_number(cell)]
        roles = layout.match(wordy, given).keys() - {IGNORE}
        if len(roles) > most and layout.is_header(roles):
            best, most = start, len(roles)
    return best


def is_square(start: Start, limit: int) -> bool:
    """Whether the line names a column for each row below it."""
    try:
        rows = start.rows(min(len(start.cells) + 1, limit))
    except InputError:
        return False
    return len(rows) > 2 and bool(_square(rows[0], rows[1:])[1])


def read_table(sheet: Sheet, start: Start, layout: Layout, given: Sequence[Choice] = ()) -> Table:
    with in_file(sheet.origin):
        header, *rows = start.rows(layout.limit + 2)
        rows, remarks = _without_remarks(header, rows)
        rows = _with_full_triangle(header, rows) if "matrix" in layout.several else rows
        _check_widths(header, rows)
        places = _places(header, rows, layout, given)
        units = list(map(unit, header.cells))
        if len(rows) > 1 and _holds_units(rows[0], places):
            line, cells = rows.pop(0)
            units = [unit(cell) or stated for cell, stated in zip(cells, units, strict=False)]
            remarks.append(f"line {line.number} was taken to hold units, and was skipped")
            places = _places(header, rows, layout, given)
        header = _with_every_heading(header, rows, places)
        places = _places(header, rows, layout, given) if given else places
        applied = tuple(choice for choice in given if layout.role(choice.role) and choice.places(header.cells))
        table = Table(sheet, layout, header, rows, places, units, tuple(remarks), applied)
        for role, found in places.items():
            if len(found) > 1 and role not in (*layout.several, IGNORE, "matrix"):
                raise table.unclear(role, found)
        return table.without_total() if table.ends_in_total() and _ends_in_sums(rows) else table


def _with_two_lines(starts: Iterable[Start]) -> Iterator[Start]:
    """Each line, and each line of words with its gaps filled from the one above, as in a header of two lines."""
    seen: dict[tuple[int, int], list[str]] = {}
    for start in starts:
        yield start
        seen[start.line, len(start.cells)] = start.cells
        above = seen.get((start.line - 1, len(start.cells)))
        if above and "" in start.cells and not any(map(_STARTS_WITH_NUMBER.match, start.cells)):
            cells = [own or upper for own, upper in zip(start.cells, above, strict=True)]
            yield Start(start.line, cells, partial(_under, cells, start))


def _under(headings: list[str], start: Start, limit: int) -> list[Row]:
    header, *rows = start.rows(limit)
    return [Row(header.line, headings[-len(header.cells) :]), *rows]


def _without_remarks(header: Row, rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Without repeats of the header, and without the lone texts below an empty line at the end."""
    rows = [row for row in rows if row.cells != header.cells]
    end = len(rows)
    while end and len(filled := list(filter(None, rows[end - 1].cells))) == 1 and not is_number(filled[0]):
        end -= 1
    is_apart = 0 < end < len(rows) and rows[end].line.number > rows[end - 1].line.number + 1
    # Where a name alone makes a row, a lone text may be one.
    if is_apart and all(sum(map(bool, row.cells)) > 2 for row in rows[:end]):
        text = quoted(next(filter(None, rows[end].cells)))
        return rows[:end], [f"the remark from line {rows[end].line.number} on was skipped: {text}"]
    return rows, []


def _with_every_heading(header: Row, rows: list[Row], places: dict[str, list[int]]) -> Row:
    """A column with values and no heading is called ``column 4``, unless it has a role or only numbers the rows."""
    used = {place for found in places.values() for place in found}
    headings = list(header.cells)
    for place in (place for place, heading in enumerate(headings) if not heading and place not in used):
        cells = [row.cells[place] for row in rows if place < len(row.cells)]
        if any(cells) and not (place == 0 and all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)):
            headings[place] = f"column {place + 1}"
    return Row(header.line, headings)


def _fits(test: Callable[[list[str]], bool], cells: list[str]) -> bool:
    """A workbook's errors say nothing against a guess; they are refused later, by their cells."""
    sound = [cell for cell in cells if not isinstance(cell, Fault)]
    return (len(sound) < len(cells) and not any(sound)) or test(sound)


def _ends_in_sums(rows: list[Row]) -> bool:
    def value(cell: str) -> float:
        return float(cell.replace(",", ".")) if is_number(cell) else 0

    totals = [(place, value(cell)) for place, cell in enumerate(rows[-1].cells) if is_number(cell)]
    sums = (isclose(total, sum(value(row.cells[place]) for row in rows[:-1]), rel_tol=1e-6) for place, total in totals)
    return len(rows) > _FEWEST_SUMMANDS and bool(totals) and all(sums)


def _places(header: Row, rows: list[Row], layout: Layout, given: Sequence[Choice]) -> dict[str, list[int]]:
    """Columns that are headed by the rows' own names get the role ``matrix``, whatever else a name may mean."""
    names, square = _square(header, rows) if "matrix" in layout.several else (0, [])
    taken = set(square)
    cells = ["" if place in taken else cell for place, cell in enumerate(header.cells)]
    named = {place for choice in given if layout.role(choice.role) for place in choice.places(cells)}
    # A guess that the cells refute may have kept another column from its role, so the rest is matched again.
    while True:
        places = layout.match(cells, given)
        refuted = [
            place
            for role in places.keys() & layout.fits.keys()
            for place in set(places[role]) - named
            if layout.is_guess(cells[place]) and not _fits(layout.fits[role], [row.cells[place] for row in rows])
        ]
        if not refuted:
            break
        cells = ["" if place in refuted else cell for place, cell in enumerate(cells)]
    if square:
        return {role: found for role, found in places.items() if found != [names]} | {"name": [names], "matrix": square}
    # A table often has both a name and an id. The better heading wins, unless its cells repeat and the other's do not.
    if len(found := places.get("name", [])) > 1 and header.cells[found[0]] != header.cells[found[1]]:
        distinct = [place for place in found if len({row.cells[place] for row in rows} - {""}) == len(rows)]
        places["name"] = (distinct if "name" in layout.distinct and distinct else found)[:1]
    return places


def _square(header: Row, rows: list[Row]) -> tuple[int, list[int]]:
    """A column whose cells all stand in the header too, and the places where they do."""
    last = {form(cell): place for form in (str.casefold, str) for place, cell in enumerate(header.cells) if cell}

    def heads(cell: str, otherwise: int) -> int:
        return last.get(cell, last.get(cell.casefold(), otherwise))

    if 0 < len(rows) < len(header.cells):
        for column in range(min(len(row.cells) for row in rows)):
            if all(heads(row.cells[column], column) != column for row in rows):
                square = [heads(row.cells[column], column) for row in rows]
                if len(set(square)) == len(rows) and column not in square:
                    return column, square
    return 0, []


def _holds_units(row: Row, places: dict[str, list[int]]) -> bool:
    """A row without numbers that has no name, or in which half of the cells are known units."""
    filled = list(filter(None, row.cells))
    if any(map(_STARTS_WITH_NUMBER.match, filled)):
        return False
    labels = [row.cells[places[role][0]] for role in ("name", "from") if role in places]
    return (bool(labels) and not any(map(key, labels))) or 2 * sum(map(is_unit, filled)) >= max(len(filled), 2)


def _with_full_triangle(header: Row, rows: list[Row]) -> list[Row]:
    """Fills the rows up if each is one cell longer than the last, as where a lower triangle of distances is typed."""
    width, lengths = len(header.cells), [len(row.cells) for row in rows]
    if len(rows) < 3 or lengths != list(range(lengths[0], lengths[0] + len(rows))) or width - lengths[-1] not in (0, 1):
        return rows
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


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
