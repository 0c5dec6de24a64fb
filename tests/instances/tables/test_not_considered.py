import pandas as pd
import pytest

import bnp
from bnp.instances import InputError, read, sample

STOPS = "name,x,y,demand,Phone,Empty,Priority\nD,0,0,0,,,\nA,3,4,2,555 01,,1\n"
FLEET = "name,capacity,Colour\nvan,4,red\n"


def test_columns_with_values_and_no_part(read_fleet):
    assert read_fleet(STOPS, FLEET).not_considered == ("Phone", "Priority", "Colour")
    assert read_fleet(STOPS, FLEET, column="ignore=name").not_considered[:2] == ("name", "Phone")
    assert read_fleet("from,to,cost,demand,Surface\ndepot,a,1,1,tar\n", FLEET).not_considered == ("Surface", "Colour")


def test_a_fleet_beside_a_map_or_a_benchmark_file(tmp_path):
    (tmp_path / "fleet.csv").write_text(FLEET.replace(",4,", ",4000,"))
    for name in ("town", "carp"):
        assert "Colour" in read(sample(name), fleet=tmp_path / "fleet.csv").not_considered


def test_roles_that_turn_out_idle(read_fleet):
    text = "name,x,y,due,Date,Depot\nD,0,0,,,\nA,3,4,9,2026-03-02,D\n"
    assert read_fleet(text, "capacity\n4\n").not_considered == ("Date", "Depot", "capacity")


def test_a_class_that_the_stops_ask_for_plays_a_part(read_fleet):
    fleet = "Plate,Type,capacity\nX1,van,4\nX2,truck,4\n"
    assert read_fleet("name,x,y,demand,vehicles\nD,0,0,0,\nA,1,1,1,Van\n", fleet).not_considered == ()
    assert read_fleet("name,x,y,demand\nD,0,0,0\nA,1,1,1\n", fleet).not_considered == ("Type",)


def test_a_column_without_a_heading(read_text):
    text = ",name,x,,y,demand\n0,D,0,,0,0\n1,A,3,fragile,4,2\n"
    assert read_text(text, capacity=5).not_considered == ("column 4",)
    assert read_text(text, capacity=5, strict=True, column="ignore=column 4").num_tasks == 1


def test_a_list_of_trips(read_text, tmp_path):
    trips = tmp_path / "trips.csv"
    trips.write_text("from,to,km,minutes,toll\nD,A,4,6,1\nA,D,4,6,0\n")
    text = "name,demand\nD,0\nA,1\n"
    assert read_text(text, capacity=5, matrix=trips).not_considered == ("minutes", "toll")
    assert read_text(text, capacity=5, matrix=trips, durations=trips).not_considered == ("toll",)
    assert read_text(text, capacity=5, matrix=trips, durations=trips, strict=True, column="ignore=toll").num_tasks == 1


def test_further_sheets(tmp_path):
    stops = pd.DataFrame({"name": ["D", "A"], "demand": [0, 1], "x": [0, 3], "y": [0, 4]})
    sheets = {
        "Monday": stops,
        "Tuesday": stops,
        "Fleet": pd.DataFrame({"capacity": [4]}),
        "Distances": pd.DataFrame({"": ["D", "A"], "D": [0, 1], "A": [1, 0]}),
        "Closures": pd.DataFrame({"Road": ["Mill Lane"]}),
        "Empty": pd.DataFrame(),
    }
    with pd.ExcelWriter(path := tmp_path / "day.xlsx", engine="openpyxl") as book:
        for title, frame in sheets.items():
            frame.to_excel(book, sheet_name=title, index=False)
    assert read(path, sheet="Monday").not_considered == ("Closures (sheet)",)
    assert read(path, sheet="Monday", fleet=path, matrix=path).not_considered == ("Closures (sheet)",)
    replaced = read(path, sheet="Monday", fleet=[bnp.Vehicle(capacity=4)], matrix=[[0, 2], [2, 0]])
    assert replaced.not_considered == ("Fleet (sheet)", "Distances (sheet)", "Closures (sheet)")
    assert read(path, sheet="Monday", strict=True, column="ignore=Closures").num_tasks == 1


def test_strict_refuses_what_was_not_named(read_fleet):
    with pytest.raises(
        InputError, match=r"'Priority', 'Colour' would play no part.*ignore=Priority --column ignore=Col"
    ):
        read_fleet(STOPS, FLEET, strict=True, column="ignore=phone")
    instance = read_fleet(STOPS, FLEET, strict=True, column={"ignore": ["phone", "Priority", "Colour"]})
    assert instance.not_considered == ("Phone", "Priority", "Colour")
    with pytest.raises(InputError, match="--strict"):
        bnp.solve(pd.DataFrame({"x": [0, 1], "y": [0, 1], "Phone": ["", "555"]}), vehicles=1, strict=True)
