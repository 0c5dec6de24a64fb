import numpy as np
import pytest

from bnp.instances import Fleet, InputError, read, sample

SOLOMON, TSPLIB, CARPLIB = (sample(name).read_text() for name in ("vrptw", "cvrp", "carp"))
MATRIX = """TYPE : {kind}
DIMENSION : 4
CAPACITY : 9
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : {layout}
EDGE_WEIGHT_SECTION
{weights}
DEMAND_SECTION
1 0
2 1
3 0
4 3
{extra}EOF
"""
PLAIN = "3\n2\n0 1 4 0\n1 2 5 6\n1\n10\n18\n18\n"
ENGLISH = """NAME : two
VERTICES : 3
DEPOT : 1
REQUIRED EDGES : 1
NON-REQUIRED EDGES : 1
CAPACITY : 10
NODES COST DEMAND
1 2 4 0
2 3 5 6
END"""


def matrix(layout="UPPER_ROW", weights="1 2 3 4 5 6", kind="CVRP", extra=""):
    return MATRIX.format(kind=kind, layout=layout, weights=weights, extra=extra)


def test_solomon_defaults_and_options(read_text):
    instance = read_text(SOLOMON, customers=10)
    assert (instance.name, instance.num_tasks, instance.rounding) == ("SAMPLE25.10", 10, "trunc1")
    assert (instance.fleet, instance.capacity, instance.windows[0].tolist()) == (Fleet(0, 10), 40, [0, 400])
    changed = read_text(SOLOMON, rounding="nint", vehicles="2:", capacity=7)
    assert (changed.fleet, changed.capacity) == (Fleet(2), 7) and not (changed.distance % 1).any()


def test_a_stated_number_of_trucks_is_no_limit(read_text):
    assert read_text(TSPLIB.replace("sample-n21", "A-n21-k4")).fleet == read_text(CARPLIB).fleet == Fleet()
    assert read_text("VEHICLES : 4\n" + TSPLIB).fleet == Fleet(0, 4)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2\n3 1 0 4 5 2\n4 0 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1\n2\n3\n4\n5\n6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1,0 2,0 4,0 3,0 5,0 6,000"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_matrix_layouts(read_text, layout, weights):
    assert read_text(matrix(layout, weights)).distance.tolist() == [
        [0, 1, 2, 3],
        [1, 0, 4, 5],
        [2, 4, 0, 6],
        [3, 5, 6, 0],
    ]


def test_an_asymmetric_matrix_with_another_depot(read_text):
    instance = read_text(matrix("FULL_MATRIX", " ".join(map(str, range(16))), extra="DEPOT_SECTION\n3\n-1\n"))
    assert instance.labels == (3, 1, 2, 4)
    assert instance.distance[0].tolist() == [0, 8, 9, 11] and instance.demand.tolist() == [0, 0, 1, 3]


def test_a_path_problem(read_text):
    instance = read_text(matrix(kind="SPPCC", extra="NODE_WEIGHT_SECTION\n-1 2\n-3.5 4\n"))
    assert (instance.problem, instance.weight.tolist()) == ("esppcc", [-1, 2, -3.5, 4])


def test_english_and_plain_street_files(read_text, data_of):
    assert data_of(read_text(ENGLISH)) == data_of(read_text(PLAIN)) | {"labels": (1, 2, 3)}
    assert read_text(PLAIN).edges.tolist() == [[0, 1], [1, 2]] and read_text(ENGLISH, depot="3").depot == 2


@pytest.mark.parametrize("clean", [SOLOMON, TSPLIB, CARPLIB, ENGLISH, PLAIN], ids=range(5))
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: f"# Données\n{text}".encode("cp1252"),
        lambda text: f"My own problem\n\n{text}",
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", " \r\n\r\n"),
        lambda text: text.replace(" ", "\t"),
        lambda text: text.replace(" ", "\xa0"),
        lambda text: text.replace(" ", ";"),
        lambda text: text.lower(),
        lambda text: text.rstrip(),
    ],
    ids=["bom", "utf16", "no bom", "utf32", "cp1252", "title", "cr", "crlf", "tab", "nbsp", ";", "lower", "no eol"],
)
def test_files_as_people_save_them(read_text, data_of, clean, save):
    assert data_of(read_text(save(clean))) == data_of(read_text(clean))


def test_sections_and_rows_in_another_order(read_text, data_of):
    head, rest = TSPLIB.removesuffix("EOF\n").split("NODE_COORD_SECTION\n")
    points, rest = rest.split("DEMAND_SECTION\n")
    backwards = "\n".join(reversed(points.splitlines()))
    shuffled = f"DEMAND_SECTION\n{rest}{head}NODE_COORD_SECTION\n{backwards}\n"
    assert data_of(read_text(shuffled)) == data_of(read_text(TSPLIB))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("Dear Sir,\nhello", "line 1: 'Dear Sir,' does not start"),
        (b"PK\x03\x04...", "save the table as CSV"),
        (SOLOMON.encode("utf-16")[:-1], "line 35: the text is not valid utf-16"),
        (SOLOMON[:-2], "line 35: the file seems cut short"),
        (SOLOMON[:-8], "line 35: expected 7 values"),
        (SOLOMON.replace("\n    2 ", "\n    1 "), "line 12: customer 1 is listed twice"),
        (SOLOMON.replace("\n    2 ", "\n   99 "), "line 12: the customer number 99"),
        (SOLOMON.replace(" 400 ", " nan "), "line 10: the due date 'nan'"),
        (SOLOMON.replace(" 400 ", " -4 "), "line 10: the due date -4 is negative"),
        (SOLOMON.replace(" 400 ", " 1,400 "), "line 10: the due date 1,400 is ambiguous"),
        (SOLOMON.replace(" 400 ", " 1e99 "), "line 10: .* larger than"),
        (SOLOMON.replace("DEMAND  READY TIME", "READY TIME  DEMAND"), "line 8: the columns must be"),
        (TSPLIB.replace(": 21", ": 22"), "has 21 rows, but the header announces 22"),
        (TSPLIB.replace(": 21", ": 999999999999"), "line 4: .* more than the limit"),
        (TSPLIB.replace("EUC_2D", "XRAY1"), "line 5: EDGE_WEIGHT_TYPE 'XRAY1'"),
        (TSPLIB.replace("CVRP", "CVRPTW"), "without TIME_WINDOW_SECTION"),
        (TSPLIB.replace("CVRP", "PDPTW"), "line 3: the TYPE"),
        (TSPLIB.replace("CAPACITY", "DRAFT : 90\nCAPACITY"), "line 6: the keyword 'DRAFT'"),
        ("draft : 90\n" + TSPLIB, "line 1: the keyword 'DRAFT'"),
        (TSPLIB.replace("CAPACITY", "CAPACITY : 9\nCAPACITY"), "line 7: CAPACITY was already given in line 6"),
        (TSPLIB.replace("1\n-1", "1\n1\n-1"), "each only once"),
        (TSPLIB.replace("1\n-1", "2\n-1"), "line 31: the depot, node 2, must have demand 0"),
        (TSPLIB.partition("\nDEPOT")[0], "line 50: the file seems cut short"),
        (TSPLIB + TSPLIB, "after the end"),
        (matrix(weights="1 2 3 4 5"), "line 7: EDGE_WEIGHT_SECTION has 5 values, but 6"),
        (matrix(weights="1 2 3\n4 -5 6"), "line 8: the distance -5 is negative"),
        (CARPLIB.partition("DEPOSITO")[0], "without DEPOSITO"),
        (CARPLIB.replace("VERTICES : 16", "VERTICES : 15"), "the vertex 16 is not between 1 and 15"),
        (CARPLIB.replace("VERTICES : 16", "VERTICES : 99999999"), "line 3: .* more than the limit"),
        (CARPLIB.replace("  demanda", "", 1), "line 11: expected"),
        (ENGLISH.replace("5 6", "5 0"), "line 4: 1 required edges are announced"),
        (PLAIN[:-6], "line 6: the file must end with"),
    ],
    ids=lambda value: value[:30] if len(value) < 70 else "file",
)
def test_the_message_names_file_line_and_cause(read_text, text, cause):
    with pytest.raises(InputError, match=rf"input\.txt.*{cause}"):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SOLOMON, {"customers": 26}),
        (SOLOMON, {"customers": -1}),
        (SOLOMON, {"depot": 3}),
        (SOLOMON, {"rounding": "up"}),
        (SOLOMON, {"capacity": np.nan}),
        (SOLOMON, {"encoding": "morse"}),
        (matrix(), {"rounding": "nint"}),
        (CARPLIB, {"customers": 3}),
        (CARPLIB, {"depot": 17}),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "file",
)
def test_options_that_make_no_sense(read_text, text, options):
    with pytest.raises(InputError, match=next(iter(options))):
        read_text(text, **options)


@pytest.mark.parametrize("name", ["missing.txt", "."])
def test_unreadable_paths(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read(tmp_path / name)
