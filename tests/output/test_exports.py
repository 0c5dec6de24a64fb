import csv
import json
import os
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from plans import AWKWARD, block, deliveries

import bnp
from bnp.cli import main
from bnp.instances import CARP, VRP, InputError, sample
from bnp.instances.model.clock import Clock
from bnp.output.terminal import result_text
from bnp.result import Result

SUFFIXES = ("csv", "xlsx", "geojson", "gpx", "html")
GPX = {"": "http://www.topografix.com/GPX/1/1"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def exported(plan, name):
    bnp.export(*plan, name)
    return name


def csv_rows(plan):
    with open(exported(plan, "plan.csv"), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def features(plan, kind):
    with open(exported(plan, "plan.geojson")) as file:
        return [each for each in json.load(file)["features"] if each["properties"]["feature"] == kind]


@pytest.mark.parametrize("plan", [deliveries(["Café", "a,b", "two\nlines"]), block()], ids=["stops", "streets"])
def test_the_csv_file_and_the_workbook_hold_the_table(plan):
    instance, result = plan
    rows = result.table(instance)
    assert csv_rows(plan) == [{key: "" if cell is None else str(cell) for key, cell in row.items()} for row in rows]
    headings, *lines = openpyxl.load_workbook(exported(plan, "plan.xlsx"))["Plan"].values
    assert list(headings) == list(rows[0])
    lines = [tuple(f"{cell:%H:%M}" if isinstance(cell, time) else cell for cell in line) for line in lines]
    assert lines == [tuple(None if cell == "" else cell for cell in row.values()) for row in rows]


def test_no_cell_of_the_csv_file_starts_a_formula():
    for names, written in [
        (AWKWARD, ["'=1+1", "</script>", 'A & "B"']),
        (["+1", " -x", "@A1"], ["'+1", "' -x", "'@A1"]),
        (["-12.5", "a=b", "\t=1"], ["-12.5", "a=b", "'\t=1"]),
    ]:
        assert [row["name"] for row in csv_rows(deliveries(names)) if row["stop"] == "customer"] == written


@pytest.mark.parametrize("names", [AWKWARD, ["{=1+1}", "<r><t>x</t></r>", "0012"]])
def test_text_stays_text_in_the_workbook(names):
    book = openpyxl.load_workbook(exported(deliveries(names), "plan.xlsx"))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert set(names) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_the_workbook_sums_up_each_route_and_the_proof():
    book = openpyxl.load_workbook(exported(deliveries(), "plan.xlsx"))
    assert list(book["Routes"].values) == [
        ("route", "vehicle", "served", "departure", "end", "load weight", "load volume", "distance", "cost"),
        (1, "van", 2, time(8), time(9, 25), 7, 0.3, 40, 140),
        (2, "bike", 1, time(7), time(7, 10), 1, 0.5, 5, 2.5),
    ]
    summary = dict(book["Summary"].values)
    assert (summary["Status"], summary["Cost"], summary["Left out"]) == ("optimal", "149.5", "1")


@pytest.mark.parametrize(
    ("clock", "times"),
    [
        (Clock(), [time(23, 30), timedelta(hours=25, minutes=15)]),
        (Clock(seconds=True), [time(23, 30), timedelta(hours=25, minutes=15, seconds=15)]),
        (Clock(date(2026, 3, 1)), [datetime(2026, 3, 1, 23, 30), datetime(2026, 3, 2, 1, 15)]),
        (None, [1410, 1515.25]),
    ],
)
def test_the_workbooks_times_are_times(clock, times):
    instance = VRP([[0, 105.25], [1, 0]], windows=[(1410, 2000), (0, 2000)], clock=clock)
    plan = instance, Result("night", "vrptw", "optimal", routes=[[1]])
    headings, *lines = openpyxl.load_workbook(exported(plan, "plan.xlsx"))["Plan"].values
    assert [line[headings.index("start")] for line in lines[:2]] == times


def test_the_workbook_shows_units_and_prints_a_route_to_a_page():
    instance, result = deliveries()
    instance = replace(instance, distance_unit="km", load_names=["Weight (kg)", 'Box "@;'])
    book = openpyxl.load_workbook(exported((instance, result), "plan.xlsx"))
    sheet, drivers = book["Plan"], book["Drivers"]
    formats = {heading.value: cell.number_format for heading, cell in zip(sheet[1], sheet[3], strict=True)}
    shown = [formats[heading] for heading in ("distance", "waiting", "demand Weight (kg)", 'demand Box "@;')]
    assert shown == ['0" km"', '0" min"', '0" kg"', "0.0"]
    assert [each.id for each in sheet.row_breaks.brk] == [5, 7] and sheet.print_title_rows == "$1:$1"
    lines = list(drivers.values)
    assert [lines[each.id][0] for each in drivers.row_breaks.brk] == ["Route 2 (bike)"]
    assert lines[2][:6] == ("#", "Stop", "Unload", "Arrive", "Leave", "kg left")
    assert lines[4][:6] == (1, "=1+1", '3 kg, 0.1 Box "@;', time(8, 10), time(8, 15), 4)


def test_what_played_no_part_and_the_advice_stand_beside_the_status(tmp_path):
    instance = replace(deliveries()[0], not_considered=["Roster & <b>", "Lift"], fleet=(0, 0))
    result = bnp.solve(instance, advice=True, export=["plan.html", "plan.xlsx"])
    assert result.to_dict()["not_considered"] == ["Roster & <b>", "Lift"]
    lines = result_text(result, instance).splitlines()
    assert lines[1].startswith("status") and lines[2].strip() == "not considered: Roster & <b>, Lift"
    assert lines[4].startswith("try         leave out 3 stops")
    for page in ((tmp_path / "plan.html").read_text("utf-8").partition("</header>")[0], result._repr_html_()):
        assert "Roster &amp; &lt;b&gt;, Lift" in page and "raise the number of vehicles by 1" in page
    summary = list(openpyxl.load_workbook("plan.xlsx").active.values)
    assert summary[2:4] == [("Status", "infeasible"), ("Not considered", "Roster & <b>, Lift")]
    assert ("Try", "raise the number of vehicles by 1") in summary


def test_the_hand_outs_say_what_to_unload_and_give_units(tmp_path):
    instance = VRP([[0, 2.5], [2.5, 0]], [0, 3], 5, labels=["Yard", "Shop"], load_names=["Pallets"], distance_unit="mi")
    text = result_text(bnp.solve(instance, export="plan.html"), instance)
    assert "unload (Pallets)  on board  distance (mi)  stop" in text and "objective   5 mi\n" in text
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert all(words in page for words in ("Unload 3 Pallets<", "load 3 of 5 Pallets, distance 5 mi", "its 5 mi."))


def test_geojson_has_routes_stops_depots_and_who_is_left_out():
    plan = deliveries()
    van, bike = features(plan, "route")
    assert van["geometry"]["coordinates"] == [[4.8, 52.4], [4.81, 52.38], [4.86, 52.37], [4.8, 52.4]]
    assert bike["geometry"] == {"type": "LineString", "coordinates": [[4.83, 52.3], [4.87, 52.31]]}
    assert bike["properties"]["vehicle"] == "bike"
    for kind, names in {"stop": AWKWARD, "depot": ["North", "South"], "left out": ["Far"]}.items():
        assert [each["properties"]["name"] for each in features(plan, kind)] == names


def test_geojson_and_gpx_follow_a_streets_shape_in_the_direction_driven():
    plan = block()
    line = [[10, 50], [10.002, 50], [10.0022, 50.0005], [10.002, 50.001], [10, 50.001], [10, 50]]
    assert features(plan, "route")[0]["geometry"]["coordinates"] == line
    assert features(plan, "street")[1]["geometry"]["coordinates"] == line[1:4]
    assert features(plan, "dropped")[0]["properties"]["name"] == "Dead End"
    gpx = ElementTree.parse(exported(plan, "plan.gpx"))
    points = gpx.findall("trk/trkseg/trkpt", GPX)
    assert [[float(point.get("lon")), float(point.get("lat"))] for point in points] == line
    assert points[1].findtext("desc", None, GPX) == 'Turn left. Serve A & "B". surface: cobbles.'
    assert "OpenStreetMap" in gpx.findtext("metadata/desc", None, GPX)


@pytest.mark.parametrize(
    ("names", "read"), [(AWKWARD, AWKWARD), (["]]>", "\0", "\ud800x"], ["]]>", "\ufffd", "\ufffdx"])]
)
def test_gpx_has_a_route_for_each_vehicle(names, read):
    routes = ElementTree.parse(exported(deliveries(names), "plan.gpx")).findall("rte", GPX)
    assert [[name.text for name in route.iterfind(".//name", GPX)] for route in routes] == [
        ["Route 1 (van)", "North", *read[:2], "North"],
        ["Route 2 (bike)", "South", read[2]],
    ]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "instance",
    [
        deliveries()[0],
        block()[0],
        VRP([[0]], coordinates=[(0, 90)], geographic=True),
        CARP(1, [], [], coordinates=[(180, 0)], geographic=True),
    ],
    ids=["stops", "streets", "no customers", "no streets"],
)
def test_a_result_without_routes_replaces_an_old_plan(instance, suffix, tmp_path):
    path = tmp_path / f"plan.{suffix.upper()}"
    path.write_text("yesterday")
    bnp.export(instance, Result("none", instance.problem, "infeasible"), path)
    assert path.stat().st_size and b"yesterday" not in path.read_bytes() and b"nan" not in path.read_bytes()[-300:]


def test_the_command_writes_each_export(tmp_path):
    assert main(["solve", str(sample("streets")), "--capacity", "40", "--export", "a.csv", "--export", "a.html"]) == 0
    assert sorted(os.listdir()) == ["a.csv", "a.html"] and "High Street" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"export": "plan.doc"}, "must end in .csv"),
        ({"export": ["plan.csv", "nowhere/plan.html"]}, "no folder"),
        ({"export": "folder.csv"}, "names a folder"),
        ({"export": "plan.gpx"}, "needs latitudes"),
        ({"export": "./shops.csv"}, "is an input"),
        ({"export": "link.csv"}, "is an input"),
        ({"export": "hard.csv"}, "is an input"),
        ({"export": "first.csv", "initial": "first.csv"}, "is an input"),
        ({"output": "shops.csv"}, "is an input"),
        ({"export": "plan.csv", "output": "plan.csv"}, "two different outputs"),
    ],
)
def test_a_bad_path_is_found_before_the_search(options, cause, tmp_path):
    table = "name,x,y,demand\ndepot,0,0,0\nshop,3,4,1\n"
    (tmp_path / "shops.csv").write_text(table)
    (tmp_path / "first.csv").write_text("Route #1: 1\n")
    (tmp_path / "folder.csv").mkdir()
    os.symlink("shops.csv", "link.csv")
    os.link("shops.csv", "hard.csv")
    before = sorted(os.listdir())
    with pytest.raises(InputError, match=cause):
        bnp.solve(bnp.read("shops.csv", capacity=1), progress=pytest.fail, on_round=pytest.fail, **options)
    assert sorted(os.listdir()) == before and (tmp_path / "shops.csv").read_text() == table


def test_a_full_disk_leaves_the_old_file_and_still_prints_the_result(tmp_path, monkeypatch, capfd):
    def full_once(descriptor, failures=iter([True])):  # noqa: B008
        if next(failures, False):
            raise OSError(28, "No space left on device")

    (tmp_path / "plan.csv").write_text("yesterday")
    monkeypatch.setattr(os, "fsync", full_once)
    assert main(["solve", str(sample("cvrp")), "--customers", "3", "--export", "plan.csv", "--export", "b.csv"]) == 2
    out, err = capfd.readouterr()
    assert "Route 1: " in out and "error: plan.csv: cannot be written: No space" in err
    assert (tmp_path / "plan.csv").read_text() == "yesterday" and sorted(os.listdir()) == ["b.csv", "plan.csv"]


def test_a_page_needs_no_coordinates(tmp_path):
    instance, result = deliveries()
    distance = np.where(instance.distance > 70, np.inf, instance.distance)
    bnp.export(replace(instance, distance=distance, coordinates=None), result, "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "Places are estimated" in page and 'data-world="' not in page and 'd="Mnan' not in page
