"""Finds a table in a sheet: its header, its rows without what surrounds them, and the role of each column."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import isclose

from bnp.instances.errors import InputError, in_file, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.sheets.headings import IGNORE, Choice, Layout, is_unit, key, unit
from bnp.instances.formats.sheets.sheet import Fault, Row, Sheet, Start
from bnp.instances.formats.sheets.table import Table

# With fewer rows, the last could be the sum of the others by chance.
_FEWEST_SUMMANDS = 4
_STARTS_WITH_NUMBER = re.compile(r"[+-]?[.,]?\d")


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
