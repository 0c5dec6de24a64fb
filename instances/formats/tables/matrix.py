"""Distances or durations between the rows of a table. A matrix's row is where a trip starts."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf, nan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import Line, is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import TableLike, is_path
from bnp.instances.formats.sheets.cells import frame_sheet, is_frame
from bnp.instances.formats.sheets.headings import key, listed, unit, words
from bnp.instances.formats.sheets.quantities import amount, converted, length_unit, measure, ungrouped
from bnp.instances.formats.sheets.sheet import Fault, Row, Sheet, TextSheet
from bnp.instances.formats.sheets.times import is_time_unit, length_of_time
from bnp.instances.formats.sheets.workbook import is_workbook, workbook_sheets
from bnp.instances.formats.tables.engines import engine_matrix, is_json
from bnp.instances.formats.tables.names import numbered
from bnp.instances.formats.tables.waypoints import Stops
from bnp.instances.formats.text import decoded, read_bytes
from bnp.instances.model.limits import MAX_NUMBER, MAX_PLACES
from bnp.instances.model.validation import Floats, has_empty_triangle, roads

_TITLES = {
    "matrix": re.compile(r"(road|driving|travel)?(distances?|dist|entfernung(en)?)(matrix|table)?|(cost)?matrix|km"),
    "durations": re.compile(r"(durations?|(travel|driving|drive)times?|fahrzeit(en)?)(matrix|table)?|timematrix"),
}
_EMPTY = re.compile(r"[-\u2013\u2014]*|nan", re.IGNORECASE)
_NO_ROAD = re.compile(r"null|none|nil|#?n/?a|\+?inf(inity)?|∞|x|no ?(road|route)|unreachable", re.IGNORECASE)
_WITH_UNIT = re.compile(r"\d[\d.,]* ?(m|km|mi|miles?|ft)")
_FROM, _TO = re.compile("(from|origin|source|start)(id|name)?"), re.compile("(to|destination|target|end)(id|name)?")
_VALUES = {"matrix": re.compile("dist|length|km|met(er|re)|mile|cost"), "durations": re.compile("dur|time|min|sec")}
# A list of trips has a row for each pair of places, which is far more memory than a matrix of the same size takes.
_MAX_ROWS = 1_100_000
_MAX_TITLES = 50


class Matrix(NamedTuple):
    """``values`` has ``inf`` where there is no road. ``unit`` is empty unless the file states one."""

    values: Floats
    unit: str = ""
    notes: tuple[str, ...] = ()
    sources: tuple[FilePath, ...] = ()
    not_considered: tuple[str, ...] = ()


def matrix_kind(sheet: Sheet) -> str | None:
    """``matrix`` or ``durations``, if a workbook's sheet is called like that."""
    title = re.sub(r"\(.*\)| (in )?(km|m|miles|min|minutes|s|seconds)$", "", sheet.title)
    return next((kind for kind, pattern in _TITLES.items() if pattern.fullmatch(key(title))), None)


def read_matrix(source: TableLike, stops: Stops, kind: str, options: Options) -> Matrix:
    """Reads what was passed as ``matrix`` or ``durations``, which ``kind`` says."""
    names = stops.names
    if isinstance(source, Sheet):
        matrix = _from_sheet(source, names, kind)
        return matrix._replace(notes=(f"the sheet {quoted(source.title)} was read as the {kind}", *matrix.notes))
    if is_frame(source):
        return _from_sheet(frame_sheet(source, f"the data frame '{kind}'"), names, kind)
    if not is_path(source):
        return Matrix(roads(source, kind, len(names)))
    with in_file(source):
        data = read_bytes(source)
        if is_workbook(data):
            return _from_sheet(_only_sheet(workbook_sheets(data, source), kind), names, kind)
        text = decoded(data, source, options.encoding)
        if is_json(text.content):
            values, stated, notes = engine_matrix(text.content, kind, stops)
            return Matrix(roads(values, f"the {kind} for {len(names)} places", len(names)), stated, notes, (source,))
        return _from_sheet(TextSheet.of(text, source), names, kind)


def named_columns(header: Row, names: list[str], first: int = 0) -> list[int]:
    """The place, from ``first`` on, of the column that each name heads."""
    places = _places(header.cells[first:], names)
    for name, found in places.items():
        if len(found) != 1:
            raise header.line.error(f"the matrix needs one column for {quoted(name)}, but has {len(found)}")
    return [first + places[name][0] for name in names]


def cell_matrix(rows: Sequence[Row], columns: Sequence[int], what: str, ragged: bool = False) -> Matrix:
    """The cells as a square matrix. Whatever stands on the diagonal is not read."""
    values = np.zeros((len(rows), len(rows)))
    borne = _borne_unit((line, cells[place]) for line, cells in rows[:2] for place in columns if place < len(cells))
    for site, (line, cells) in enumerate(rows):
        padded = cells + [""] * (max(columns) + 1 - len(cells)) if ragged else cells
        values[site] = _values(
            line, ["0" if place == columns[site] else padded[place] for place in columns], what, borne
        )
    notes: tuple[str, ...] = ()
    as_written = np.ix_(*[np.argsort(columns)] * 2)
    if len(rows) > 2 and has_empty_triangle(np.isnan(values[as_written])):
        values = np.where(np.isnan(values), values.T, values)
        notes = (f"one triangle of the {what}s is empty, so they were taken to be the same both ways",)
    elif len(rows) > 2 and np.triu(values[as_written]).any() != np.tril(values[as_written]).any():
        notes = (f"one triangle of the {what}s is all 0, and was read so; leave it empty if they are symmetric",)
    return Matrix(roads(np.where(np.isnan(values), inf, values), what), borne, notes)


def _only_sheet(sheets: list[Sheet], kind: str) -> Sheet:
    filled = [sheet for sheet in sheets if not sheet.hidden and next(sheet.starts(), None)]
    found = [sheet for sheet in filled if matrix_kind(sheet) == kind] or filled
    if len(found) != 1:
        title = "Distances" if kind == "matrix" else "Durations"
        raise InputError(f"call one of the sheets {listed(sheet.title for sheet in sheets)} {title!r}")
    return found[0]


def _from_sheet(sheet: Sheet, names: list[str], kind: str) -> Matrix:
    what = "distance" if kind == "matrix" else "duration"
    with in_file(sheet.origin):
        matrix = _from_trips(sheet, names, kind, what)
        if matrix is None:
            if not (rows := sheet.rows(len(names), MAX_PLACES + _MAX_TITLES)):
                raise InputError("the file is empty")
            matrix = _bare(rows, len(names), what) or _labelled(rows, names, what)
    titles = [sheet.title, *(Path(source).stem for source in sheet.sources)]
    units = [matrix.unit, *map(unit, titles)]
    stated = next((each for each in units if _suits(each, kind)), "")
    return matrix._replace(unit=stated, sources=sheet.sources)


def _suits(stated: str, kind: str) -> bool:
    return is_time_unit(stated) if kind == "durations" else measure(stated) == "length"


def _bare(rows: list[Row], size: int, what: str) -> Matrix | None:
    """Only numbers, in the table's order: all of them, or one triangle with or without the diagonal."""
    if any(cell and not _is_value(cell) for cell in rows[0].cells):
        return None
    filled = [list(filter(None, row.cells)) for row in rows]
    counts = list(map(len, filled))
    if size > 2 and len(rows) in (size, size - 1) and sorted(counts) == list(range(1, len(rows) + 1)):
        blank = [Row(rows[0].line, [])] * (size - len(rows))
        if counts == sorted(counts):
            return cell_matrix(
                blank + [Row(r.line, c) for r, c in zip(rows, filled, strict=True)], range(size), what, True
            )
        if counts == sorted(counts, reverse=True):
            upper = [Row(row.line, [""] * (size - len(cells)) + cells) for row, cells in zip(rows, filled, strict=True)]
            return cell_matrix(upper + blank, range(size), what, True)
    if len(rows) != size or max(counts) > size:
        return None
    if not all(_is_value(row.cells[0]) for row in rows):
        return None
    for line, cells in rows:
        if len(cells) < size or any(cells[size:]):
            raise line.error(f"the row must have {size} {what}s")
    return cell_matrix(rows, range(size), what)


def _labelled(rows: list[Row], names: list[str], what: str) -> Matrix:
    """With names above the columns, before the rows, or both; or with their numbers from 0 or 1 in place of names."""
    size, folded = len(names), {name.casefold() for name in names}
    hits = [len(folded.intersection(map(str.casefold, row.cells[1:]))) for row in rows[:_MAX_TITLES]]
    top = hits.index(max(hits))
    header, body = rows[top], rows[top + 1 :]
    stated = next(filter(None, (unit(row.cells[0]) for row in rows[: top + 1] if row.cells[0] not in names)), "")
    if len(rows) == size and all(len(found) == 1 for found in _places([row.cells[0] for row in rows], names).values()):
        by_name = _rows_by_name(rows, names)
        columns = [1 + rows.index(row) for row in by_name]
        return cell_matrix(by_name, columns, what, _is_ragged(rows, size + 1))
    for first in (0, 1):
        numbers = [str(number) for number in range(first, first + size)]
        if len(rows) == size + 1 and rows[0].cells[-size:] == numbers and set(numbers) != set(names):
            matrix = _labelled(rows, numbers, what)
            return matrix._replace(
                notes=(f"the {what}s are numbered, and were taken in the table's order", *matrix.notes)
            )
    if header.cells[0] in names and len(body) == size and all(len(row.cells) <= len(header.cells) for row in body):
        columns = named_columns(header, names)
        if all(_is_value(row.cells[0]) for row in body) and sorted(columns) == list(range(size)):
            return cell_matrix([body[place] for place in columns], columns, what, _is_ragged(body, size))
    if header.cells[0] in names and all(len(row.cells) == len(header.cells) + 1 for row in body):
        header = Row(header.line, ["", *header.cells])  # R and pandas may leave the corner out.
    if not max(hits) and all(_is_value(cell) for cell in rows[0].cells):
        raise InputError(f"the matrix has {len(rows)} rows of numbers, but the table has {size}")
    columns = named_columns(header, names, first=1)
    ragged = _is_ragged(body, len(header.cells))
    matrix = cell_matrix(_rows_by_name(body or [header], names), columns, what, ragged)
    return matrix._replace(unit=matrix.unit or stated)


def _is_ragged(rows: list[Row], width: int) -> bool:
    """Whether each row is one cell longer than the last, as in a lower triangle. Any other short row is refused."""
    lengths = [len(row.cells) for row in rows]
    if len(rows) > 2 and lengths == list(range(lengths[0], lengths[0] + len(rows))) and width - lengths[-1] in (0, 1):
        return True
    for line, cells in rows:
        if len(cells) != width:
            raise line.error(f"the row has {len(cells)} cells, but the header has {width}")
    return False


def _rows_by_name(rows: list[Row], names: list[str]) -> list[Row]:
    places = _places([row.cells[0] for row in rows], names)
    for name, found in places.items():
        if not found:
            raise rows[-1].line.error(f"the matrix ends without a row for {quoted(name)}")
        if len(found) > 1:
            raise rows[found[1]].line.error(f"there is a second row for {quoted(name)}")
    return [rows[found[0]] for found in places.values()]


def _places(labels: Sequence[str], names: list[str]) -> dict[str, list[int]]:
    """Where each name stands; failing that, where it stands in another case."""
    exact: dict[str, list[int]] = {}
    folded: dict[str, list[int]] = {}
    known = set(names)
    for place, (written, further) in enumerate(zip(labels, numbered(labels), strict=True)):
        label = further if further in known else written
        (exact.setdefault(label, []) if label in known else folded.setdefault(label.casefold(), [])).append(place)
    return {name: exact.get(name) or folded.get(name.casefold(), []) for name in names}


def _from_trips(sheet: Sheet, names: list[str], kind: str, what: str) -> Matrix | None:
    """A list with a row for each trip: from, to, and a distance or a duration."""
    for start in sheet.starts():
        ends = [[at for at, cell in enumerate(start.cells[:20]) if end.fullmatch(key(cell))] for end in (_FROM, _TO)]
        if all(ends) and not set(names) <= set(start.cells):
            break
    else:
        return None
    header, *rows = start.rows(_MAX_ROWS)
    tail, head = (next(at for at, cell in enumerate(header.cells) if end.fullmatch(key(cell))) for end in (_FROM, _TO))
    others = [at for at, cell in enumerate(header.cells) if cell and at not in (tail, head)]
    found = [at for at in others if any(map(_VALUES[kind].match, words(header.cells[at])))]
    if len(found := found or others) != 1:
        raise header.line.error(f"one column must hold the {what}; the headings are {listed(header.cells)}")
    index = {name.casefold(): site for site, name in enumerate(names)} | {name: site for site, name in enumerate(names)}
    borne = _borne_unit((line, cell) for line, cells in rows[:3] for cell in cells[found[0] : found[0] + 1])
    values, seen = np.full((len(names),) * 2, nan), np.zeros((len(names),) * 2, dtype=bool)
    for line, cells in rows:
        if len(cells) != len(header.cells):
            raise line.error(f"the row has {len(cells)} cells, but the header has {len(header.cells)}")
        one, other = (index.get(cells[end], index.get(cells[end].casefold())) for end in (tail, head))
        if one is not None and other is not None and one != other:
            if seen[one, other]:
                raise line.error(f"there is a second row from {quoted(names[one])} to {quoted(names[other])}")
            values[one, other], seen[one, other] = _value(line, cells[found[0]], what, borne), True
    for site in np.flatnonzero(~(seen | seen.T).any(axis=0)) if len(names) > 1 else ():
        raise header.line.error(f"no trip starts or ends at {quoted(names[site])}")
    notes: tuple[str, ...] = ()
    if len(names) > 1 and not (seen & seen.T).any() and (seen | seen.T).sum() == seen.size - len(seen):
        values, notes = np.where(seen, values, values.T), (f"each {what} is listed once, and was taken for both ways",)
    unused = tuple(header.cells[at] for at in others if at != found[0] and any(cells[at] for _, cells in rows))
    stated = borne or unit(header.cells[found[0]])
    return Matrix(roads(np.where(np.isnan(values), inf, values), what), stated, notes, not_considered=unused)


def _borne_unit(cells: Iterable[tuple[Line, str]]) -> str:
    """The unit of the first cell that is a distance such as ``2.4 km``."""
    return next((length_unit(found[1]) for _, cell in cells if (found := _WITH_UNIT.fullmatch(cell))), "")


def _is_value(cell: str) -> bool:
    if is_number(cell) or isinstance(cell, Fault) or re.fullmatch(r"[\d:]+", cell):
        return True
    return any(pattern.fullmatch(cell) for pattern in (_EMPTY, _NO_ROAD, _WITH_UNIT))


def _values(line: Line, cells: list[str], what: str, wanted: str) -> Floats:
    with suppress(InputError):
        return line.values(cells, what)
    return np.array([_value(line, cell, what, wanted) for cell in cells])


def _value(line: Line, cell: str, what: str, wanted: str) -> float:
    """``nan`` for an empty cell, and ``inf`` for one that says that there is no road. ``wanted`` is a unit."""
    if isinstance(cell, Fault):
        raise cell.error(line)
    if wanted and what == "distance" and _WITH_UNIT.fullmatch(cell):
        return converted(line, *amount(line, cell, what), wanted)
    line, cell = ungrouped(line, cell)
    if is_number(cell):
        return inf if float(cell.replace(",", ".")) > MAX_NUMBER else line.value(cell, what)
    if _EMPTY.fullmatch(cell):
        return nan
    if _NO_ROAD.fullmatch(cell):
        return inf
    return length_of_time(line, cell, what, "") if what == "duration" else line.value(cell, what)
