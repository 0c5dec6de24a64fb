"""Looks into the archive of an .xlsx or .ods file before the library reads it."""

import io
import re
import zipfile
import zlib
from typing import NamedTuple

from bnp.instances.errors import InputError
from bnp.instances.formats.sheets.faults import marked_ods, marked_xlsx
from bnp.instances.model.limits import MAX_FILE_BYTES

SAVE_AGAIN = "save it again, or save the table as CSV"
# The library holds a sheet as a full rectangle, at 32 bytes a cell, however few of them are filled.
_MAX_CELLS = 20_000_000  # A matrix of the most customers and depots has 16 million.
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>""")
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^<>]*|/?)>")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")
_HIDDEN_ROW = re.compile(
    rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"[^<>/]*>|<table:table-row [^<>]*table:visibility="[cf]'
)
_FROM_1904 = re.compile(rb"""date1904\s*=\s*["'](?:1|true)|<table:null-date [^<>]*date-value=["']1904""")


class Archive(NamedTuple):
    """A workbook with its faulty cells marked, and what the library does not tell about it."""

    data: bytes
    notes: tuple[str, ...]
    counts_from_1904: bool
    is_open_document: bool


def inspected(data: bytes) -> Archive:
    """An archive that is no workbook or would fill the memory is refused."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB")
            if not {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
                raise InputError("the file is an archive, but no .xlsx or .ods workbook; unpack it first")
            parts = {}
            for part in archive.infolist():
                # No more than the stated size is unpacked, so a part that understates it fails its checksum here.
                with archive.open(part) as file:
                    parts[part.filename] = file.read(part.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise InputError(f"the workbook is damaged or cut short ({str(error)[:100]}); {SAVE_AGAIN}") from None
    for name, xml in parts.items():
        rows, columns = _ods_extent(xml) if name == "content.xml" else _xlsx_extent(xml)
        if rows * columns > _MAX_CELLS:
            raise InputError(
                f"a sheet reaches to row {rows:,} and column {columns:,}, which is more than the limit of "
                f"{_MAX_CELLS:,} cells; clear the cells far from the table"
            )
    hidden = any(map(_HIDDEN_ROW.search, parts.values()))
    notes = ("the workbook has hidden or filtered rows, which count like any other",) if hidden else ()
    is_open_document = "xl/workbook.xml" not in parts
    book = parts["content.xml" if is_open_document else "xl/workbook.xml"]
    if is_open_document:
        marked = parts | {"content.xml": marked_ods(book)}
    else:
        marked = {name: marked_xlsx(xml, book) if b"sheetData" in xml else xml for name, xml in parts.items()}
    return Archive(data if marked == parts else _packed(marked), notes, bool(_FROM_1904.search(book)), is_open_document)


def _packed(parts: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return copy.getvalue()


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
