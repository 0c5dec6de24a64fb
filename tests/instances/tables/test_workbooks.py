import zipfile
from datetime import datetime, time, timedelta
from xml.sax.saxutils import escape

import openpyxl
import pandas as pd
import pytest
from day_plan import CLEAN, HEADER, OPTIONS, ROWS, problem, with_times

import bnp
from bnp.instances import InputError, read

FLEET = [["Vehicle", "Count", "Capacity"], ["van", 2, 10]]
ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>'
    '<table:table table:name="Stops">{}</table:table></office:spreadsheet></office:body></office:document-content>'
)


@pytest.fixture
def xlsx(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "day.xlsx")
        return tmp_path / "day.xlsx"

    return write


@pytest.fixture
def ods(tmp_path):
    def cell(value):
        if isinstance(value, time):
            return f'<table:table-cell office:value-type="time" office:time-value="{value:PT%HH%MM%SS}"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def write(rows, more=""):
        with zipfile.ZipFile(tmp_path / "day.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
            archive.writestr("content.xml", ODS.format("".join(lines) + more))
        return tmp_path / "day.ods"

    return write


@pytest.fixture
def clean(read_text):
    return problem(read_text(CLEAN, **OPTIONS))


def of_day(minutes):
    return time(*divmod(minutes, 60))


TYPED_TIMES = pytest.mark.parametrize(
    "write",
    [
        of_day,
        lambda minutes: timedelta(minutes=minutes + 840),
        lambda minutes: datetime(2026, 3, 2, 14) + timedelta(minutes=minutes),
        lambda minutes: minutes / 1440,
    ],
    ids=["time", "past 24:00", "date and time", "no format"],
)


@TYPED_TIMES
def test_a_workbook_with_a_title_and_a_margin(xlsx, clean, write):
    rows = [["Monday's round"], [], *([None, *row] for row in [HEADER, *with_times(write)])]
    assert problem(read(xlsx(Notes=[["Call Ann"]], Stops=rows, Empty=[]), **OPTIONS)) == clean


def test_an_open_document(ods, clean):
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    padding = f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>'
    assert problem(read(ods([HEADER, *with_times(of_day)], padding), **OPTIONS)) == clean


@TYPED_TIMES
@pytest.mark.parametrize("index", [lambda frame: frame, lambda frame: frame.set_index("name")], ids=["plain", "named"])
def test_a_data_frame(clean, write, index):
    instance = read(index(pd.DataFrame(with_times(write), columns=HEADER)), **OPTIONS)
    assert (problem(instance), instance.labels[1], instance.sources) == (clean, "Bakery", ())


def test_empty_cells_of_a_data_frame():
    frame = pd.DataFrame({"id": [7, 8], "x": [0, 3], "y": [0, 4], "demand": [None, 2], "due": [pd.NA, 9]})
    instance = read(frame, capacity=5)
    assert (instance.labels, instance.windows.tolist()) == (("7", "8"), [[0, float("inf")], [0, 9]])


def test_solve_reads_with_the_same_keywords(xlsx):
    path = xlsx(Monday=[HEADER, *ROWS], Tuesday=[HEADER, *ROWS[:2]])
    assert bnp.solve(path, sheet="Monday", **OPTIONS).objective == pytest.approx(70.216)
    frame = pd.DataFrame(ROWS, columns=HEADER).iloc[:, :3]
    assert bnp.solve(frame, vehicles=1).objective == pytest.approx(64.178)


def test_the_sheet_is_chosen(xlsx):
    path = xlsx(Monday=[HEADER, *ROWS], Tuesday=[HEADER, *ROWS[:2]])
    assert read(path, sheet="tuesday", **OPTIONS).num_tasks == 1
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday' each hold such a table; choose one with --sheet"):
        read(path, **OPTIONS)
    with pytest.raises(InputError, match="no sheet is called 'Friday'; the sheets are 'Monday', 'Tuesday'"):
        read(path, sheet="Friday", **OPTIONS)
    assert read(xlsx(Hidden=[HEADER, *ROWS], Today=[HEADER, *ROWS[:2]]), **OPTIONS).num_tasks == 1


@pytest.mark.parametrize("title", ["Fleet", "Sheet2"])
def test_further_sheets_hold_the_fleet_and_the_matrices(xlsx, title):
    stops = [["name", "demand", "due"], ["D", 0, None], ["A", 1, time(9)]]
    matrix = [[None, "D", "A"], ["D", 0, 4], ["A", 6, 0]]
    instance = read(xlsx(**{title: FLEET, "Stops": stops, "Distances": matrix, "Travel times (h)": matrix}))
    assert (instance.kinds[0].name, instance.kinds[0].count, instance.kinds[0].capacity) == ("van", 2, (10,))
    assert (instance.distance.tolist(), instance.duration.tolist()) == ([[0, 4], [6, 0]], [[0, 240], [360, 0]])


def test_numbers_as_text_show_their_decimal_mark(xlsx):
    rows = [["name", "x", "y", "demand"], ["D", "0,5", 0, 0], ["A", 1, 1, "1.351"], ["B", 1, 2, 1.351]]
    assert read(xlsx(Stops=rows), capacity=2000).demand.tolist() == [0, 1351, 1.351]
    rows[1][1] = 0.5
    with pytest.raises(InputError, match=r"line 3: the demand 1\.351 is ambiguous"):
        read(xlsx(Stops=rows), capacity=2000)


def test_an_error_names_the_sheet_and_the_row(xlsx):
    with pytest.raises(InputError, match=r"day\.xlsx, sheet 'Stops', line 4: the demand 'two'"):
        read(xlsx(Stops=[[], ["name", "x", "y", "demand"], ["D", 0, 0, 0], ["A", 1, 1, "two"]]), capacity=5)


@pytest.mark.parametrize(("cell", "cause"), [("=E2-1", "formula without a saved value"), ("#N/A", "#N/A")])
def test_an_error_is_no_empty_cell(xlsx, cell, cause):
    rows = [["name", "x", "y", "demand", "due"], ["D", 0, 0, 0, 9], ["A", 1, 1, 1, cell]]
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        read(xlsx(Stops=rows), capacity=5)
    assert read(xlsx(Stops=rows), capacity=5, column="ignore=due").num_tasks == 1


def test_merged_cells_and_hidden_rows(xlsx):
    header = [["name", "x", "y", "demand", "Window"], [None, None, None, None, "from", "to"]]
    path = xlsx(Stops=[*header, ["D", 0, 0, 0, 0, 90], ["A", 1, 1, 1, 5, 9], ["B", 1, 2, 1]])
    book = openpyxl.load_workbook(path)
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1", "E4:E5", "F4:F5"):
        book.active.merge_cells(cells)
    book.active.row_dimensions[5].hidden = True
    book.save(path)
    instance = read(path, capacity=5)
    assert instance.windows.tolist() == [[0, 90], [5, 9], [5, 9]]
    assert "hidden or filtered rows" in instance.notes[0]


def test_a_workbook_that_unpacks_beyond_the_limit_is_not_unpacked(xlsx, monkeypatch):
    path = xlsx(Stops=[HEADER, *ROWS])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * 2**21)
    monkeypatch.setattr("bnp.instances.formats.sheets.archive.MAX_FILE_BYTES", 2**20)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(path, **OPTIONS)


def test_a_small_file_with_a_vast_sheet_is_refused(tmp_path, ods):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "name", 1
    book.save(tmp_path / "vast.xlsx")
    cell = '<table:table-cell table:number-columns-repeated="9999" office:value-type="float" office:value="1"/>'
    repeated = ods([HEADER], f'<table:table-row table:number-rows-repeated="99999">{cell}</table:table-row>')
    for path in (tmp_path / "vast.xlsx", repeated):
        with pytest.raises(InputError, match="more than the limit of 20,000,000 cells"):
            read(path, **OPTIONS)


def test_a_cut_workbook_is_refused(xlsx):
    path = xlsx(Stops=[HEADER, *ROWS])
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(path, **OPTIONS)
