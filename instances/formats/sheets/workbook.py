"""The sheets of an .xlsx, .xls or .ods file."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.sheets.archive import SAVE_AGAIN, inspected
from bnp.instances.formats.sheets.cells import cell_text, time_since
from bnp.instances.formats.sheets.faults import MARK, OldWorkbook
from bnp.instances.formats.sheets.sheet import DAY_ZERO, CellSheet, Fault, Sheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAY_ZERO_1904 = date(1904, 1, 1)
_DURATION = re.compile(r"(-?)P(?:(\d{1,4})D)?T(\d{1,6})H(?:(\d{1,6})M)?(?:(\d{1,9}(?:\.\d+)?)S)?", re.ASCII)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes, path: FilePath) -> list[Sheet]:
    """The worksheets, each read when it is first looked at."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = inspected(data) if data.startswith(_ZIP) else None
    book = _guarded(CalamineWorkbook.from_filelike, io.BytesIO(archive.data if archive else data))
    old = None if archive else _guarded(OldWorkbook, data)
    from_1904 = (archive and archive.counts_from_1904) or (old and old.counts_from_1904)
    day_zero = _DAY_ZERO_1904 if from_1904 else DAY_ZERO
    # Excel takes 1900 for a leap year, so its first days bear later dates than in an open document.
    midnight = day_zero + timedelta(day_zero == DAY_ZERO and not (archive and archive.is_open_document))

    def sheet(title: str, hidden: bool) -> Sheet:
        values = cache(
            lambda: _guarded(lambda: _values(book.get_sheet_by_name(title), old.faults(title) if old else ()))
        )

        def cells() -> Iterator[list[str]]:
            return (_texts(row, number, midnight) for number, row in enumerate(values(), 1))

        origin, notes = f"{path}, sheet {title!r}", archive.notes if archive else ()
        return CellSheet(Path(path).stem, origin, (path,), notes, title, cells, hidden=hidden, day_zero=day_zero)

    if not (found := [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]):
        raise InputError("the workbook has no sheet with cells")
    return [sheet(each.name, each.visible != SheetVisibleEnum.Visible) for each in found]


def _values(sheet: Any, faults: Iterable[tuple[int, int, str]]) -> list[list[Any]]:
    """A cell that is merged downwards counts in each of its rows."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for number, column, text in faults:
        rows += [[] for _ in range(number + 1 - len(rows))]
        rows[number] += [""] * (column + 1 - len(rows[number]))
        rows[number][column] = text
    width = max(map(len, rows), default=0)
    for row in rows:
        row += [""] * (width - len(row))
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows


def _guarded(function: Callable[..., Any], *arguments: object) -> Any:
    try:
        return function(*arguments)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library is no ``Exception``.
        raise InputError(f"the workbook is damaged or has a password ({str(error)[:100]}); {SAVE_AGAIN}") from None


def _texts(row: list[Any], number: int, midnight: date) -> list[str]:
    if row.count("") == len(row):
        return []
    texts = [cell_text(_as_shown(value, midnight)) for value in row]
    for column in [column for column, text in enumerate(texts) if text.startswith(MARK)]:
        texts[column] = fault = Fault(texts[column].removeprefix(MARK))
        fault.address = f"{_letters(column)}{number}"
    return texts


def _as_shown(value: object, midnight: date) -> object:
    # A formula's 0.1 + 0.2 is shown, and meant, as 0.3.
    if isinstance(value, float) and math.isclose(short := float(f"{value:.12g}"), value, rel_tol=1e-15):
        return short
    # From 24:00 on, an open document's time comes as its text, and Excel's as one of the calendar's first days.
    if isinstance(value, str) and (found := _DURATION.fullmatch(value)):
        days, hours, minutes, seconds = map(float, found.groups("0")[1:])
        return timedelta(days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if found[1] else 1)
    return time_since(value, midnight) if isinstance(value, date) and value.year <= midnight.year + 1 else value


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
