"""Two orders may share a name."""

import pytest

import bnp
from bnp.instances import InputError, read_solution

ORDERS = "Stop,x,y,Crates\nDepot,0,0,0\nHotel,8,0,6\nHotel,8,0,7\nSchool,0,6,3\n"
DISTANCES = [[0, 8, 8, 6], [8, 0, 0, 10], [8, 0, 0, 10], [6, 10, 10, 0]]


@pytest.mark.parametrize("heading", ["Stop", "Kunde"])
def test_each_row_is_an_order(read_text, heading):
    instance = read_text(ORDERS.replace("Stop", heading), capacity=9)
    assert (instance.labels, bnp.solve(instance).objective) == (("Depot", "Hotel", "Hotel (2)", "School"), 40)


def test_a_number_that_is_taken_is_passed_over(read_text):
    assert read_text(ORDERS.replace("School", "Hotel (2)"), capacity=9).labels[2:] == ("Hotel (3)", "Hotel (2)")


@pytest.mark.parametrize(
    "matrix",
    [
        ",Depot,Hotel,School\nDepot,0,8,6\nHotel,8,0,10\nSchool,6,10,0\n",
        ",Depot,Hotel,Hotel,School\nDepot,0,8,8,6\nHotel,8,0,0,10\nHotel,8,0,0,10\nSchool,6,10,10,0\n",
        "0,8,8,6\n8,0,0,10\n8,0,0,10\n6,10,10,0\n",
        "from,to,km\nDepot,Hotel,8\nDepot,School,6\nHotel,School,10\n",
    ],
)
def test_a_matrix_has_a_row_for_each_order_or_each_name(read_text, tmp_path, matrix):
    (tmp_path / "m.csv").write_text(matrix)
    assert read_text(ORDERS, capacity=9, matrix=tmp_path / "m.csv").distance.tolist() == DISTANCES


def test_distances_in_the_table_itself(read_text):
    text = "Stop,Crates,Depot,Hotel,School\nDepot,0,0,8,6\nHotel,6,8,0,10\nHotel,7,8,0,10\nSchool,3,6,10,0\n"
    assert read_text(text, capacity=9).distance.tolist() == DISTANCES


def test_namesakes_at_two_places_cannot_share_a_row_of_a_matrix(read_text, tmp_path):
    (tmp_path / "m.csv").write_text("from,to,km\nDepot,Hotel,8\nDepot,School,6\nHotel,School,10\n")
    with pytest.raises(InputError, match="line 4: the name 'Hotel' was already used in line 3, for another place"):
        read_text(ORDERS.replace("8,0,7", "9,9,7"), capacity=9, matrix=tmp_path / "m.csv")


def test_a_depot_has_one_row(read_text):
    with pytest.raises(InputError, match="line 6: the name 'Depot' was already used in line 2"):
        read_text(ORDERS + "Depot,0,0,0\n", capacity=9)


@pytest.mark.parametrize("second", ["Hotel (2)", "Hotel"])
def test_a_plan_is_read_back_by_names(read_text, tmp_path, second):
    instance = read_text(ORDERS, capacity=9)
    (tmp_path / "plan.csv").write_text(f"route,name\n1,School\n1,Hotel\n2,{second}\n")
    assert read_solution(tmp_path / "plan.csv", instance).routes == [[3, 1], [2]]


def test_a_fault_in_a_matrix_by_names_is_not_blamed_on_the_labels(read_text, tmp_path):
    (tmp_path / "m.csv").write_text(",Depot,Hotel,School\nDepot,0,far,6\nHotel,8,0,10\nSchool,6,10,0\n")
    with pytest.raises(InputError, match="line 2: the distance 'far'"):
        read_text(ORDERS, capacity=9, matrix=tmp_path / "m.csv")
