"""The sheets of an .xlsx, .xls or .ods file."""

import io
import math
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import cache
from pathlib import Path
from typing import Any

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.sheets.archive import SAVE_AGAIN, inspected
from bnp.instances.formats.sheets.cells import cell_text
from bnp.instances.formats.sheets.sheet import CellSheet, Sheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes, path: FilePath) -> list[Sheet]:
    """The worksheets, each read when it is first looked at."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    data, notes = inspected(data) if data.startswith(_ZIP) else (data, ())
    book = _guarded(CalamineWorkbook.from_filelike, io.BytesIO(data))

    def sheet(title: str, hidden: bool) -> Sheet:
        values = cache(lambda: _guarded(lambda: _values(book.get_sheet_by_name(title))))

        def cells() -> Iterator[list[str]]:
            return (list(map(_text, row)) if row.count("") < len(row) else [] for row in values())

        return CellSheet(Path(path).stem, f"{path}, sheet {title!r}", (path,), notes, title, cells, hidden=hidden)

    if not (found := [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]):
        raise InputError("the workbook has no sheet with cells")
    return [sheet(each.name, each.visible != SheetVisibleEnum.Visible) for each in found]


def _values(sheet: Any) -> list[list[Any]]:
    """A cell that is merged downwards counts in each of its rows."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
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


def _text(value: object) -> str:
    # A formula's 0.1 + 0.2 is shown, and meant, as 0.3.
    if isinstance(value, float) and math.isclose(short := float(f"{value:.12g}"), value, rel_tol=1e-15):
        value = short
    # Spreadsheets count days from 1899, so a time from 24:00 on comes as a date in January 1900.
    if isinstance(value, date) and value.year <= 1900:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - min(datetime(1899, 12, 31), datetime.combine(moment, time()))
    return cell_text(value)
