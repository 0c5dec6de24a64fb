import json
from math import inf, nan

import numpy as np
import pandas as pd
import pytest

import bnp
from bnp.instances import VRP, InputError, explain_infeasibility

TABLE = "name,demand\nD,0\nA,1\nB,1\n"
TIMED = "name,demand,due\nD,0,18:00\nA,1,9:00\nB,1,9:00\n"
SYMMETRIC = [[0, 4, 5], [4, 0, 3], [5, 3, 0]]
ONE_WAY = [[0, 4, inf], [6, 0, 3], [5, 2, 0]]
WITH_NULL = [[0, 4, None], [6, 0, 3], [5, 2, 0]]


@pytest.fixture
def file(tmp_path):
    def write(content, name="m.csv"):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return write


def test_cells_without_a_road(read_text):
    text = "name,demand,Depot,A,B,C\nDepot,0,0,4,,6\nA,1,4,0,3,null\nB,1,5,3,0,2\nC,1,6,inf,9,0\n"
    instance = read_text(text, capacity=3)
    assert instance.notes == ("there is no road from 'Depot' to 'B', nor for 2 more of the trips",)
    assert bnp.solve(instance).objective == 15


@pytest.mark.parametrize(
    "text",
    [
        ",D,A,B\nD,0,4,\nA,6,0,3\nB,5,2,0\n",
        ";b;d;a\na;3;6;-\nd;None;-;4\nb;-;5;2\n",
        "0,4,null\n6,0,3\n5,2,0\n",
        f"0 4 {2**63 - 1}\n6 0 3\n5 2 0\n",
        "A,D,B\n0,6,3\n4,0,Infinity\n2,5,0\n",
        "A,0,6,3\nD,4,0,N/A\nB,2,5,0\n",
        "D A B\nD 0 4 NA\nA 6 0 3\nB 5 2 0\n",
        pd.DataFrame(WITH_NULL).to_csv(),
        pd.DataFrame(WITH_NULL).to_csv(index=False),
        "origin,destination,distance,duration\nD,A,4,9\nA,D,6,9\nA,B,3,9\nB,A,2,9\nB,D,5,9\nB,B,0,0\n",
        WITH_NULL,
        {"code": "Ok", "distances": WITH_NULL, "durations": SYMMETRIC},
        {"sources_to_targets": [[{"distance": value, "time": 1} for value in row] for row in WITH_NULL]},
        {"rows": [{"elements": [{} if v is None else {"distance": {"value": v}} for v in row]} for row in WITH_NULL]},
    ],
    ids=lambda text: str(text)[:12],
)
def test_matrices_as_programs_write_them(read_text, file, text):
    instance = read_text(TABLE, capacity=5, matrix=file(text))
    assert instance.distance.tolist() == ONE_WAY
    assert [source.name for source in instance.sources] == ["input.txt", "m.csv"]


@pytest.mark.parametrize(
    "text",
    [
        ",D,A,B\nD,0,4,5\nA,,0,3\nB,,,0\n",
        ",D,A,B\nD,,,\nA,4,,\nB,5,3,\n",
        ",D,A,B\nD,0\nA,4,0\nB,5,3,0\n",
        ",A,D,B\nA,0,,\nD,4,0,\nB,3,5,0\n",
        "0\n4 0\n5 3 0\n",
        ",4,5\n,,3\n,,\n",
        "from,to,km\nD,A,4\nD,B,5\nA,B,3\n",
    ],
)
def test_one_triangle_is_a_symmetric_matrix(read_text, file, text):
    instance = read_text(TABLE, capacity=5, matrix=file(text))
    assert instance.distance.tolist() == SYMMETRIC
    assert "both ways" in instance.notes[0]


@pytest.mark.parametrize("text", ["NAME,d,a,b\nD,0\nA,4,0\nB,5,3,0\n", ",D,A,B\nD,0,4,5\nA,4,0,3\nB,5,3,0\n"])
def test_a_matrix_alone_is_a_tour(read_text, text):
    instance = read_text(text, vehicles=1)
    assert (instance.labels, instance.distance.tolist()) == (("D", "A", "B"), SYMMETRIC)


@pytest.mark.parametrize(
    "matrix",
    [
        WITH_NULL,
        np.array(ONE_WAY, dtype=np.float32),
        np.where(np.isinf(ONE_WAY), nan, ONE_WAY),
        np.ma.masked_invalid(ONE_WAY),
        np.array([[0, 4, 2**63 - 1], [6, 0, 3], [5, 2, 0]]),
        pd.DataFrame(WITH_NULL, dtype="Int64"),
        pd.DataFrame(WITH_NULL, list("DAB"), list("DAB")),
    ],
    ids=["None", "inf", "nan", "masked", "largest", "NA", "named"],
)
def test_arrays_without_a_road(read_text, matrix):
    for instance in (VRP(matrix, [0, 1, 1], 5), read_text(TABLE, capacity=5, matrix=matrix)):
        assert instance.distance.tolist() == ONE_WAY
        assert "there is no road from" in instance.notes[-1]


def test_an_array_with_one_triangle():
    assert VRP([[0, None, None], [4, 0, None], [5, 3, 0]], [0, 1, 1], 5).distance.tolist() == SYMMETRIC


def test_a_customer_that_nothing_reaches_is_named(read_text):
    instance = read_text("name,demand,D,A,Isle\nD,0,0,4,null\nA,1,4,0,null\nIsle,1,5,3,0\n", capacity=5)
    assert "Isle" in explain_infeasibility(instance)


@pytest.mark.parametrize(
    ("content", "name", "options"),
    [
        (",D,A,B\nD,0,4,5\nA,4,0,3\nB,5,3,0\n", "t.csv", {}),
        ("seconds,D,A,B\nD,0,240,300\nA,240,0,180\nB,300,180,0\n", "t.csv", {}),
        ("0,240,300\n240,0,180\n300,180,0\n", "t.csv", {"duration_unit": "s"}),
        ("0,240,300\n240,0,180\n300,180,0\n", "drive_seconds.csv", {}),
        ("0,0:04,0:05\n0:04,0,0:03\n0:05,0:03,0\n", "t.csv", {}),
        ({"durations": (60 * np.array(SYMMETRIC)).tolist()}, "t.json", {}),
    ],
)
def test_durations_beside_clock_times_become_minutes(read_text, file, content, name, options):
    instance = read_text(TIMED, capacity=5, matrix=WITH_NULL, durations=file(content, name), **options)
    assert (instance.distance.tolist(), instance.duration.tolist()) == (ONE_WAY, SYMMETRIC)


def test_durations_decide_what_is_in_time(read_text):
    text = "name,demand,due\nD,0,\nA,1,10\nB,1,10\n"
    slow = [[0, 9, 9], [9, 0, 9], [9, 9, 0]]
    assert bnp.solve(read_text(text, capacity=5, matrix=SYMMETRIC)).objective == 12
    assert bnp.solve(read_text(text, capacity=5, matrix=SYMMETRIC, durations=slow)).objective == 18


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,4,5\n4,0\n5,3,0\n", "line 2: the row must have 3 distances"),
        ("0,4\n4,0\n", "2 rows of numbers, but the table has 3"),
        (",D,A,B\nD,0,4,5\nA,4,0,far\nB,5,3,0\n", "line 3: the distance 'far'"),
        (",D,A,B\nD,0,4,5\nA,4,0,-1\nB,5,3,0\n", "line 3: the distance -1 is negative"),
        ("from,to,km\nD,A,4\nA,D,4\n", "no trip starts or ends at 'B'"),
        ("from,to,km\nD,A.,4\nD,B,5\nA,B,3\n", "line 2: is 'A.' the stop 'A'"),
        ({"durations": SYMMETRIC}, "no matrix of distances"),
        ({"distances": [[0, 1], [1, 0]]}, r"shape \(3, 3\)"),
    ],
)
def test_a_faulty_matrix(read_text, file, content, cause):
    with pytest.raises(InputError, match=rf"m\.csv.*{cause}"):
        read_text(TABLE, capacity=5, matrix=file(content))
