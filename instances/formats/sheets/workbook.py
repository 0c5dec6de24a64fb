"""The sheets of an .xlsx, .xls or .ods file."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import cache
from pathlib import Path
from typing import Any

from bnp.instances.errors import FilePath, InputError
from bnp.instances.formats.sheets.cells import cell_text
from bnp.instances.formats.sheets.sheet import CellSheet, Sheet
from bnp.instances.limits import MAX_FILE_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The library holds a sheet as a full rectangle, at 32 bytes a cell, however few of them are filled.
_MAX_CELLS = 16_000_000
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>""")
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^<>]*|/?)>")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")
_WITHOUT_VALUE = re.compile(rb' t="e"|:value-type="error"|</f>(?:<v ?/>|<v></v>)?</c>')
_ADVICE = "save it again, or save the table as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes, path: FilePath) -> list[Sheet]:
    """The worksheets, each read when it is first looked at."""
    notes = _inspect(data) if data.startswith(_ZIP) else ()
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = _guarded(CalamineWorkbook.from_filelike, io.BytesIO(data))

    def sheet(title: str, hidden: bool) -> Sheet:
        values = cache(lambda: _guarded(lambda: book.get_sheet_by_name(title).to_python(skip_empty_area=False)))

        def cells() -> Iterator[list[str]]:
            return (list(map(_text, row)) if row.count("") < len(row) else [] for row in values())

        return CellSheet(Path(path).stem, f"{path}, sheet {title!r}", (path,), notes, title, cells, hidden=hidden)

    if not (found := [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]):
        raise InputError("the workbook has no sheet with cells")
    return [sheet(each.name, each.visible != SheetVisibleEnum.Visible) for each in found]


def _guarded(function: Callable[..., Any], *arguments: object) -> Any:
    try:
        return function(*arguments)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library is no ``Exception``.
        raise InputError(f"the workbook is damaged or has a password ({str(error)[:100]}); {_ADVICE}") from None


def _text(value: object) -> str:
    # A formula's 0.1 + 0.2 is shown, and meant, as 0.3.
    if isinstance(value, float) and math.isclose(short := float(f"{value:.12g}"), value, rel_tol=1e-15):
        value = short
    # Spreadsheets count days from 1899, so a time from 24:00 on comes as a date in January 1900.
    if isinstance(value, date) and value.year <= 1900:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - min(datetime(1899, 12, 31), datetime.combine(moment, time()))
    return cell_text(value)


def _inspect(data: bytes) -> tuple[str, ...]:
    """Refuses an archive that is no workbook or would fill the memory, and notes cells that have no value."""
    valueless = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB")
            if not {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
                raise InputError("the file is an archive, but no .xlsx or .ods workbook; unpack it first")
            for part in archive.infolist():
                # No more than the stated size is unpacked, so a part that understates it fails its checksum here.
                with archive.open(part) as file:
                    xml = file.read(part.file_size + 1)
                valueless += len(_WITHOUT_VALUE.findall(xml))
                rows, columns = _ods_extent(xml) if part.filename == "content.xml" else _xlsx_extent(xml)
                if rows * columns > _MAX_CELLS:
                    raise InputError(
                        f"a sheet reaches to row {rows:,} and column {columns:,}, which is more than the limit of "
                        f"{_MAX_CELLS:,} cells; clear the cells far from the table"
                    )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the workbook is damaged or cut short ({str(error)[:100]}); {_ADVICE}") from None
    note = f"{valueless} of the workbook's cells hold an error or a formula without a value, and were read as empty"
    return (note,) if valueless else ()


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    return rows, sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(last)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The rows of all sheets together, which are read at once. One element may stand for many rows or cells."""
    before = rows = columns = row = column = 0
    for element in _ODS_ELEMENT.finditer(xml):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(element[2])) else 1
        if element[1] == b"-row":
            row, column = row + repeats, 0
        elif element[1] == b"-cell":
            column += repeats
            if b"value" in element[2] or b"formula" in element[2]:
                rows, columns = before + row, max(columns, column)
        else:
            before, row = rows, 0
    return rows, columns
