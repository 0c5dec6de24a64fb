"""Cells that a workbook stores without a usable value, and its times and calendars, in each format."""

import re
import zipfile
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from bnp.instances import InputError, read

ROWS = [["name", "x", "y", "Crates", "Due"], ["D", 0, 0, 0, 90], ["A", 3, 4, 2, 50]]
NUMBER = '<table:table-cell office:value-type="float" office:value="{}"/>'
TEXT = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'


def with_cell(value, column=4):
    return [*ROWS[:2], [*ROWS[2][:column], value, *ROWS[2][column + 1 :]]]


def by_xlsxwriter(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                if isinstance(value, tuple):
                    sheet.write_formula(number, column, value[0], None, value[1])
                else:
                    sheet.write(number, column, value)
    return path


def by_openpyxl(path, rows, from_1904=False, shown_as=None):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
    for row in rows:
        book.active.append(row)
    for row in book.active["E2:F3"] if shown_as else ():
        for cell in row:
            cell.number_format = shown_as
    book.save(path)
    return path


def by_xlwt(path, rows, from_1904=False, shown_as="General"):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Stops")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if value == "#N/A":
                sheet.row(number).set_cell_error(column, "#N/A!")
            else:
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(number, column, value, xlwt.easyxf(num_format_str=shown_as if column > 3 else "General"))
    book.save(path)
    return path


def as_ods(path, rows):
    def cell(value):
        return value if str(value).startswith("<") else (TEXT if isinstance(value, str) else NUMBER).format(value)

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><office:body><office:spreadsheet><table:table table:name="Stops">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def with_prefixes(path):
    """As the Open XML SDK writes a sheet, here also indented and with the type first."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    xml = re.sub(r'<c (r="\w+") (t="\w+")>', r"<c \2 \1>\n ", parts["xl/worksheets/sheet1.xml"])
    parts["xl/worksheets/sheet1.xml"] = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("write", "value", "cause"),
    [
        (by_xlsxwriter, "=2*3", "never calculated"),
        (by_xlsxwriter, ("=1/0", "#DIV/0!"), "the error #DIV/0!"),
        (by_openpyxl, "=2*3", "never calculated"),
        (lambda *given: with_prefixes(by_openpyxl(*given)), "=2*3", "never calculated"),
        (lambda *given: with_prefixes(by_openpyxl(*given)), "#N/A", "the error #N/A"),
        (by_xlwt, "=2*3", "never calculated"),
        (by_xlwt, "#N/A", "the error #N/A"),
        (as_ods, '<table:table-cell table:formula="of:=2*3"/>', "never calculated"),
        (
            as_ods,
            '<table:table-cell table:formula="of:=NA()" office:value-type="string" office:string-value="" '
            'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>',
            "the error #N/A",
        ),
        (
            as_ods,
            '<table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0">'
            "<text:p>#DIV/0!</text:p></table:table-cell>",
            "the error #DIV/0!",
        ),
    ],
)
@pytest.mark.parametrize(("column", "cell"), [(0, "A3"), (3, "D3"), (4, "E3")])
def test_a_cell_without_a_value_is_named(tmp_path, write, value, cause, column, cell):
    path = write(tmp_path / "day.xlsx", with_cell(value, column))
    with pytest.raises(InputError, match=f"line 3: the cell {cell} holds .*{cause}"):
        read(path, capacity=5)


def test_a_fault_in_a_column_that_plays_no_part(tmp_path):
    path = by_xlsxwriter(tmp_path / "day.xlsx", [[*ROWS[0], "Phone"], ROWS[1], [*ROWS[2], "=VLOOKUP(A3,G:H,2)"]])
    assert read(path, capacity=5).not_considered == ("Phone",)


def test_formulas_with_results_count(tmp_path):
    rows = [ROWS[0], ["D", 0, 0, ("=1-1", 0), 90], ["A", 3, 4, ("=2*3", 6), 50]]
    assert read(by_xlsxwriter(tmp_path / "day.xlsx", rows), capacity=9).demand.tolist() == [0, 6]
    empty = '<table:table-cell table:formula="of:=&quot;&quot;"><text:p/></table:table-cell>'
    assert read(as_ods(tmp_path / "day.ods", with_cell(empty)), capacity=9).windows[1, 1] == float("inf")


def test_an_error_in_a_matrix_or_a_fleet(tmp_path):
    stops = by_openpyxl(tmp_path / "day.xlsx", ROWS)
    with pytest.raises(InputError, match=r"m\.xlsx.*the cell C2 holds the error #N/A"):
        read(
            stops, capacity=5, matrix=by_openpyxl(tmp_path / "m.xlsx", [["", "D", "A"], ["D", 0, "#N/A"], ["A", 1, 0]])
        )
    with pytest.raises(InputError, match=r"f\.xlsx.*the cell B2 holds a formula"):
        read(stops, fleet=by_xlsxwriter(tmp_path / "f.xlsx", [["Crates", "Fixed cost"], [5, "=8*10"]]))


def night(write_time):
    windows = [[write_time(hours) for hours in window] for window in ((22, 30), (24, 25.5))]
    return [[*ROWS[0][:4], "Ready", "Due"], [*ROWS[1][:4], *windows[0]], [*ROWS[2][:4], *windows[1]]]


NIGHT = [[1320, 1800], [1440, 1530]]


@pytest.mark.parametrize("shown_as", ["hh:mm", "[h]:mm", "General"])
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("write", [by_openpyxl, by_xlwt])
def test_times_past_midnight(tmp_path, write, from_1904, shown_as):
    path = write(tmp_path / "day.xlsx", night(lambda hours: hours / 24), from_1904, shown_as)
    assert read(path, capacity=5, speed=30).windows.tolist() == NIGHT


def test_times_past_midnight_in_an_open_document_and_a_data_frame(tmp_path):
    cell = '<table:table-cell office:value-type="time" office:time-value="PT{:02.0f}H{:02.0f}M00S"/>'
    path = as_ods(tmp_path / "day.ods", night(lambda hours: cell.format(*divmod(60 * hours, 60))))
    assert read(path, capacity=5, speed=30).windows.tolist() == NIGHT
    header, *rows = night(
        lambda hours: time(hours) if hours < 24 else datetime(1900, 1, 1, *divmod(int(60 * hours) - 1440, 60))
    )
    assert read(pd.DataFrame(rows, columns=header), capacity=5, speed=30).windows.tolist() == NIGHT


@pytest.mark.parametrize("shown_as", ["yyyy-mm-dd hh:mm", "General"])
@pytest.mark.parametrize("write", [by_openpyxl, by_xlwt])
def test_dates_in_the_calendar_of_1904(tmp_path, write, shown_as):
    days = (date(2026, 3, 2) - date(1904, 1, 1)).days
    path = write(tmp_path / "day.xlsx", night(lambda hours: days + hours / 24), True, shown_as)
    instance = read(path, capacity=5, speed=30)
    assert (instance.windows.tolist(), instance.clock.day) == (NIGHT, date(2026, 3, 2))
