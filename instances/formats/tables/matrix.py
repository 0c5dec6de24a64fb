"""Distances or durations between the rows of a table. A matrix's row is where a trip starts."""

import re
from collections.abc import Sequence
from pathlib import Path

from bnp.instances.errors import InputError, in_file, quoted
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import TableLike, is_path
from bnp.instances.formats.sheets.cells import frame_sheet, is_frame
from bnp.instances.formats.sheets.headings import key, listed, unit
from bnp.instances.formats.sheets.quantities import measure
from bnp.instances.formats.sheets.sheet import Row, Sheet, TextSheet
from bnp.instances.formats.sheets.times import is_time_unit
from bnp.instances.formats.sheets.workbook import is_workbook, workbook_sheets
from bnp.instances.formats.tables.engines import engine_matrix, is_json
from bnp.instances.formats.tables.matrix_cells import Matrix, cell_matrix, is_value
from bnp.instances.formats.tables.names import numbered
from bnp.instances.formats.tables.trip_list import read_trips
from bnp.instances.formats.tables.waypoints import Stops
from bnp.instances.formats.text import decoded, read_bytes
from bnp.instances.model.limits import MAX_PLACES
from bnp.instances.model.validation import roads

_TITLES = {
    "matrix": re.compile(r"(road|driving|travel)?(distances?|dist|entfernung(en)?)(matrix|table)?|(cost)?matrix|km"),
    "durations": re.compile(r"(durations?|(travel|driving|drive)times?|fahrzeit(en)?)(matrix|table)?|timematrix"),
}
_MAX_TITLES = 50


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
        matrix = read_trips(sheet, names, kind, what)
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
    if any(cell and not is_value(cell) for cell in rows[0].cells):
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
    if not all(is_value(row.cells[0]) for row in rows):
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
        if all(is_value(row.cells[0]) for row in body) and sorted(columns) == list(range(size)):
            return cell_matrix([body[place] for place in columns], columns, what, _is_ragged(body, size))
    if header.cells[0] in names and all(len(row.cells) == len(header.cells) + 1 for row in body):
        header = Row(header.line, ["", *header.cells])  # R and pandas may leave the corner out.
    if not max(hits) and all(is_value(cell) for cell in rows[0].cells):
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
