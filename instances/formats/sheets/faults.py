"""Finds a workbook's errors and the formulas that were never calculated.

The library reads both as an empty cell or as 0, and an empty window or a demand of 0 has a meaning. So such a cell is
given a text that starts with ``MARK``: in the XML before the library reads it, or afterwards for an .xls file.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

from bnp.instances.formats.sheets.sheet import UNCALCULATED

MARK = "\ue000"

_PREFIX = rb"(?:[\w.-]+:)?"
_XLSX_CELL = re.compile(
    rb"<(?P<prefix>%b)c(?P<attributes>\s[^<>]*+|)(?<!/)>(?P<content>(?:[^<]++|<(?!/?%bc[\s/>]))*+)</(?P=prefix)c\s*>"
    % (_PREFIX, _PREFIX)
)
_FORMULA = re.compile(rb"<%bf[\s/>]" % _PREFIX)
_VALUE = re.compile(rb"<%b[vt](?:\s[^<>]*)?(?<!/)>([^<]*)" % _PREFIX)
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_ERROR_TYPE = re.compile(rb"""\st\s*=\s*["']e["']""")
_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Z]+)""")
_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")

_ODS_CELL = re.compile(
    rb"<table:table-cell(?P<attributes>\s[^<>]*+)(?:(?<=/)>|>(?P<content>(?:[^<]++|<(?!/?table:table-cell))*+)"
    rb"</table:table-cell\s*>)"
)
_ODS_ERROR_TYPE = re.compile(rb"""value-type\s*=\s*["']error|error-value\s*=""")
_ODS_VALUE = re.compile(rb"office:(?:\w+-)?value\s*=")
_ODS_SIZE = re.compile(rb"""\stable:number-[\w-]+\s*=\s*["']\d+["']""")
_ERROR_TEXT = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])|Err: ?\d+")

# xlwt stores an empty text for each formula. This is its record of who saved the file.
_SIGNED_BY_XLWT = b"\x5c\x00\x70\x00None    "


def marked_xlsx(xml: bytes, workbook: bytes) -> bytes:
    """A sheet's XML with its faults marked. ``workbook`` is the XML of the whole book."""
    if not _FORMULA.search(xml) and not _ERROR_TYPE.search(xml):
        return xml
    # XlsxWriter stores 0 where it is given no result, and asks whoever opens the file to calculate. In a column that
    # has other results it was given them.
    asks_to_calculate = _CALCULATE_ON_LOAD.search(workbook) is not None
    formulas = (cell for cell in _XLSX_CELL.finditer(xml) if _FORMULA.search(cell["content"]))
    calculated = {_column(cell) for cell in formulas if _value(cell) not in ("", "0")} if asks_to_calculate else set()

    def marked(cell: re.Match[bytes]) -> bytes:
        kind = found[1] if (found := _TYPE.search(cell["attributes"])) else b"n"
        value = _value(cell)
        stands_in = asks_to_calculate and value in ("", "0") and _column(cell) not in calculated
        if kind == b"e":
            fault = value or "#N/A"
        elif _FORMULA.search(cell["content"]) and (stands_in or (not value and kind != b"str")):
            fault = UNCALCULATED
        else:
            return cell[0]
        text = '<{0}c{1} t="inlineStr"><{0}is><{0}t>{2}</{0}t></{0}is></{0}c>'
        attributes = _TYPE.sub(b"", cell["attributes"])
        return text.format(cell["prefix"].decode(), attributes.decode(errors="replace"), MARK + fault).encode()

    return _XLSX_CELL.sub(marked, xml)


def marked_ods(xml: bytes) -> bytes:
    def marked(cell: re.Match[bytes]) -> bytes:
        attributes, content = cell["attributes"], cell["content"] or b""
        is_formula, is_error = b"table:formula" in attributes, _ODS_ERROR_TYPE.search(attributes)
        if not is_formula and not is_error:
            return cell[0]
        shown = re.sub(rb"<[^<>]*>", b"", content).decode(errors="replace").strip()
        # Only LibreOffice has a type for errors. Others store the number 0, and show the error as its text.
        if is_error or _ERROR_TEXT.fullmatch(shown):
            fault = shown or "#N/A"
        elif not _ODS_VALUE.search(attributes) and b"<text:p" not in content:
            fault = UNCALCULATED
        else:
            return cell[0]
        size = b"".join(_ODS_SIZE.findall(attributes)).decode()
        return (
            f'<table:table-cell{size} office:value-type="string"><text:p>{MARK}{fault}</text:p></table:table-cell>'
        ).encode()

    return _ODS_CELL.sub(marked, xml) if b"table:formula" in xml or _ODS_ERROR_TYPE.search(xml) else xml


class OldWorkbook:
    """An .xls file as xlrd sees it, which tells errors from empty cells."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        self._is_by_xlwt = _SIGNED_BY_XLWT in data
        self._book: Any = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True, ignore_workbook_corruption=True
        )

    @property
    def counts_from_1904(self) -> bool:
        return bool(self._book.datemode)

    def faults(self, title: str) -> Iterator[tuple[int, int, str]]:
        """The row, the column and the marked text of each."""
        import xlrd

        for row, cells in enumerate(self._book.sheet_by_name(title).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, MARK + xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif self._is_by_xlwt and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    yield row, column, MARK + UNCALCULATED


def _value(cell: re.Match[bytes]) -> str:
    return found[1].decode(errors="replace").strip() if (found := _VALUE.search(cell["content"])) else ""


def _column(cell: re.Match[bytes]) -> bytes:
    return found[1] if (found := _COLUMN.search(cell["attributes"])) else b""
