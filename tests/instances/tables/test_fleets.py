from math import inf

import pandas as pd
import pytest

import bnp
from bnp.instances import InputError, Vehicle

STOPS = "name,x,y,demand\nA,0,3,2\nDepot,0,0,0\nB,4,3,2\n"
TWO_DEPOTS = "name,x,y,demand\nA,0,3,2\nNorth,0,4,0\nB,9,0,2\nEast,10,0,0\n"
TWO_LOADS = "name,x,y,Weight (kg),Volume (m3),Phone\nDepot,0,0,,,1\nA,0,3,400,3,2\nB,4,3,400,3,3\nC,4,0,,1,4\n"


def test_every_column(read_fleet):
    instance = read_fleet(
        TWO_DEPOTS,
        "name,count,capacity,depot,end,fixed_cost,distance_cost,max_distance,max_duration,ready,due\n"
        "van,2,5,East,North,7,1.5,80,60,10,90\nbike,,2,north,none,,,,,,\nspare,0,9,East,,,,,,,\n",
    )
    limits = {"max_distance": 80, "max_duration": 60, "ready": 10, "due": 90}
    assert (instance.labels, instance.num_depots) == (("North", "East", "A", "B"), 2)
    assert instance.kinds == (
        Vehicle("van", count=2, capacity=5, depot=1, end=0, fixed_cost=7, distance_cost=1.5, **limits),
        Vehicle("bike", capacity=2, depot=0, end=None),
        Vehicle("spare", count=0, capacity=9, depot=1, end=1),
    )
    assert [source.name for source in instance.sources] == ["input.txt", "fleet.csv"]


def test_only_the_capacity_is_needed(read_fleet, read_text):
    for instance in (read_fleet(STOPS, "capacity\n4\n"), read_text(STOPS, fleet=pd.DataFrame({"capacity": [4]}))):
        assert (instance.kinds[0].capacity, instance.kinds[0].count) == ((4,), None)
    assert bnp.solve(instance).objective == 12


def test_headings_and_cells_as_people_write_them(read_fleet):
    stops = "name,lat,lon,Weight (kg)\nDepot,52,4,0\nA,52.1,4,300\n"
    fleet = "Vehicle type;Available;Payload (t);Daily cost;Cost per km;Range (mi);Shift;Max hours\n"
    fleet += "Van;3;1,2;€ 80;0,45 €;100;6am-2pm;7,5\n"
    instance = read_fleet(stops, fleet, speed=40)
    times = {"ready": 360, "due": 840, "max_duration": 450}
    costs = {"fixed_cost": 80, "distance_cost": 0.45}
    assert instance.kinds == (
        Vehicle("Van", count=3, capacity=1200, depot=0, end=0, max_distance=160.9344, **times, **costs),
    )


@pytest.mark.parametrize(
    "heading", ["max_stops", "Max. drops", "Stops per route", "Maximum number of visits", "max_tasks", "Stop limit"]
)
def test_the_most_stops(read_fleet, heading):
    instance = read_fleet(STOPS, f"name,capacity,{heading}\nvan,4,1\ntruck,4,\nbus,4,unlimited\n")
    assert [kind.max_stops for kind in instance.kinds] == [1, inf, inf]
    assert read_fleet(STOPS, f"capacity,{heading}\n4,0\n").kinds[0].max_stops == inf


def test_max_drops_is_a_capacity_where_the_stops_have_drops(read_fleet):
    kind = read_fleet("name,x,y,demand,drops\nD,0,0,0,0\nA,1,1,2,3\n", "capacity,max drops\n4,5\n").kinds[0]
    assert (kind.capacity, kind.max_stops) == ((4, 5), inf)


def test_start_and_end_may_be_hours(read_fleet):
    kind = read_fleet(STOPS, "capacity,start,end\n4,22:00,06:00\n", speed=30).kinds[0]
    assert (kind.ready, kind.due, kind.end) == (1320, 1800, 0)


@pytest.mark.parametrize(
    "fleet",
    [
        "name,Weight (kg),Volume (m3),Phone\nvan,1000,5,9\n",
        "name,volume,weight\nvan,5,1000\n",
        "name,Max volume (l),Payload (t)\nvan,5000,1\n",
        "name,capacity_weight,capacity_volume\nvan,1000,5\n",
        "name,capacity,volume\nvan,1000,5\n",
    ],
)
def test_several_loads_find_their_capacities(read_fleet, fleet):
    instance = read_fleet(TWO_LOADS, fleet)
    assert (instance.load_names, instance.kinds[0].capacity) == (("Weight (kg)", "Volume (m3)"), (1000, 5))
    assert instance.demand.tolist() == [[0, 0], [400, 3], [400, 3], [0, 1]]


def test_the_second_load_splits_a_route(read_fleet, read_text):
    assert bnp.solve(read_fleet(TWO_LOADS, "weight,volume\n1000,7\n")).objective == 14
    assert bnp.solve(read_text(TWO_LOADS, capacity=[1000, 5])).objective == 18


def test_loads_may_have_any_names(read_fleet):
    instance = read_fleet("name,x,y,frozen,chilled\nD,0,0,0,0\nA,0,1,2,3\n", "chilled,frozen\n8,0\nunlimited,4\n")
    assert [kind.capacity for kind in instance.kinds] == [(0, 8), (4, inf)]


def test_a_second_load_without_a_capacity_is_noted(read_text):
    instance = read_text("name,x,y,demand,volume\nD,0,0,0,0\nA,0,1,2,3\n", capacity=5)
    assert "'volume' may be a further load, but was NOT limited" in instance.notes[-1]


def test_prizes_and_the_kinds_that_may_serve(read_fleet):
    stops = 'name,x,y,demand,prize,vehicles\nA,0,3,2,,"big van, Bike"\nD,0,0,0,,\nB,4,3,2,0,\nC,1,1,1,9.5,truck bike\n'
    instance = read_fleet(stops, "name,capacity\nbig van,5\nbike,2\ntruck,9\n")
    assert instance.prizes.tolist() == [inf, inf, 0, 9.5]
    assert instance.allowed == {1: ("big van", "bike"), 3: ("truck", "bike")}


def test_a_row_for_each_vehicle(read_fleet):
    stops = "name,x,y,Pallets,Vehicle\nDC,0,0,,\nA,1,1,1,Van\n"
    fleet = "Plate,Type,Pallet spaces,Return to depot,Working hours\nX1,van,4,yes,8\nX2,van,4,no,\nX3,truck,9,,\n"
    fleet += "Total,,17,,\n"
    instance = read_fleet(stops, fleet, speed=30)
    assert [(kind.count, kind.end, kind.max_duration) for kind in instance.kinds[:2]] == [(1, 0, 480), (1, None, inf)]
    assert (len(instance.kinds), instance.allowed) == (3, {1: ("X1", "X2")})


@pytest.mark.parametrize(("loads", "limits"), [("demand1,demand2", "capacity1,capacity2"), ("quantity,kg",) * 2])
def test_loads_with_plain_names(read_fleet, loads, limits):
    kind = read_fleet(f"name,x,y,{loads}\nD,0,0,0,0\nA,1,1,1,2\n", f"{limits}\n3,4\n").kinds[0]
    assert (kind.capacity, kind.count) == ((3, 4), None)


def test_a_customer_is_left_out_at_its_price(read_text):
    result = bnp.solve(read_text("name,x,y,demand,prize\nD,0,0,0,\nA,0,3,2,\nB,40,3,2,5\n", capacity=5))
    assert (result.objective, list(result.unserved)) == (11, [2])


@pytest.mark.parametrize(
    ("text", "depot"),
    [
        (TWO_DEPOTS, ["East", "North"]),
        (TWO_DEPOTS, "North, East"),
        ("name,x,y,demand,type\nA,0,3,2,shop\nNorth,0,4,0,Depot\nB,9,0,2,\nEast,10,0,0,depot\n", None),
        ("name,x,y,demand,is_depot\nA,0,3,2,no\nNorth,0,4,0,yes\nB,9,0,2,\nEast,10,0,0,TRUE\n", None),
    ],
)
def test_several_depots_without_a_fleet(read_text, text, depot):
    instance = read_text(text, capacity=5, depot=depot)
    assert [(kind.name, kind.depot, kind.capacity) for kind in instance.kinds] == [
        ("North", 0, (5,)),
        ("East", 1, (5,)),
    ]


def test_a_depot_that_no_kind_uses_is_no_customer(read_fleet):
    instance = read_fleet(
        TWO_DEPOTS.replace("North", "Depot 1").replace("East", "Depot 2"), "capacity,depot\n5,Depot 2\n"
    )
    assert (instance.num_depots, instance.kinds[0].depot) == (2, 1)


def test_kinds_from_python_count_the_depots(read_text):
    instance = read_text(TWO_DEPOTS, depot=["North", "East"], fleet=[Vehicle("van", capacity=5, depot=1, end=0)])
    assert (instance.kinds[0].depot, instance.kinds[0].end) == (1, 0)


@pytest.mark.parametrize(
    ("stops", "fleet", "cause"),
    [
        (STOPS, "name,count\nvan,2\n", r"fleet\.csv, line 1: the header has no column 'capacity'"),
        (STOPS, "name,capacity\nvan,\n", r"fleet\.csv, line 2: the capacity is missing"),
        (STOPS, "name,capacity\nvan,4\nvan,5\n", r"fleet\.csv, line 3: the name 'van' was already used"),
        (STOPS, "capacity,count\n4,1.5\n", r"fleet\.csv, line 2: the count 1.5 is not a whole number"),
        (STOPS, "capacity,depot\n4,Mars\n", r"fleet\.csv, line 2: the depot 'Mars' is no row"),
        (STOPS, "capacity,depot\n4,A\n", r"input\.txt, line 2: the depot 'A' must have demand 0"),
        (STOPS, "capacity,ready,due\n4,9,8\n", r"fleet\.csv, line 2: the time window closes at 8"),
        (STOPS, "capacity,shift\n4,8:00-9:00\n", "--speed"),
        (STOPS, "capacity,Cost per hour\n4,20\n", r"fleet\.csv, line 1: .*a cost of time, which is not modelled"),
        (STOPS, "capacity,speed\n4,20\n", "a speed for each kind"),
        (STOPS, "capacity,min_stops\n4,20\n", "'min_stops' .*not modelled"),
        (STOPS, "capacity,max_stops\n4,2.5\n", "line 2: the max_stops 2.5 is not a whole number"),
        (STOPS, "capacity,max_stops\n4,2\n4,0\n", "line 3: max_stops must be a whole number from 1, not 0"),
        (STOPS, "capacity,reload_depots\n4,Depot\n", "reloading"),
        (STOPS, "capacity,volume\n4,2\n", "the fleet's 'volume' limits no load"),
        (TWO_LOADS, "weight\n4\n", r"no capacity for the load 'Volume \(m3\)'"),
        (TWO_LOADS, "capacity\n4\n", "--column"),
        (TWO_DEPOTS, "capacity,depot\n4,North\n4,East\n4,\n", r"fleet\.csv, line 4: the kind names no depot"),
        (
            "name,x,y,demand,vehicles\nD,0,0,0,\nA,1,1,1,boat\n",
            "name,capacity\nvan,4\n",
            "line 3: .*'boat', but the kinds are 'van'",
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_the_message_names_file_line_and_cause(read_fleet, stops, fleet, cause):
    with pytest.raises(InputError, match=cause):
        read_fleet(stops, fleet)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Truck", ["Big truck", "Small truck A", "Small truck B"]),
        ("name", ["Van 1", "Van 2"]),
        ("Type", ["Van 1", "Truck 1"]),
        ("Fahrzeug", ["LKW-07", "Sprinter"]),
        ("Véhicule", ["Camion 11", "Camion 12"]),
        ("Ajoneuvo", ["Auto #4", "Auto #9"]),
        ("name", ["B-XY 123", "HH-AB 77"]),
        ("Vehicle", ["AB12 CDE", "YT19 KLM"]),
        ("Truck", ["1", "2", "3"]),
        ("Number", ["101", "102"]),
        ("Fahrzeug", ["Sprinter 1", "Atego"]),
        ("Vehicle", ["Ann's van", "Bob's van"]),
        ("Lorry", ["Scania I", "Scania II"]),
        ("Vehicle ID", ["17", "42"]),
        ("Kenteken", ["a", "b"]),
        ("Driver", ["Ann", "Bob"]),
    ],
)
def test_rows_that_name_single_vehicles(read_fleet, heading, names):
    instance = read_fleet(STOPS, f"{heading},capacity\n" + "".join(f"{name},4\n" for name in names))
    assert [kind.count for kind in instance.kinds] == [1] * len(names)
    assert "each row is one vehicle" in instance.notes[-1]


@pytest.mark.parametrize(
    "names",
    [["van", "truck"], ["Truck 12", "Truck 18"], ["Van 3.5t", "Van 7.5t"], ["Type 1", "Type 2"], ["Van L", "Van XL"]],
)
def test_rows_that_name_types(read_fleet, names):
    instance = read_fleet(STOPS, "name,capacity\n" + "".join(f"{name},4\n" for name in names))
    assert [kind.count for kind in instance.kinds] == [None, None]


def test_a_single_truck_drives_one_route(read_fleet):
    stops = "Stop,x,y,Pallets\nDepot,0,0,0\nBakery,6,0,5\nSchool,7,0,5\nHotel,0,8,5\nClinic,0,9,5\n"
    fleet = "Truck,Pallets\nBig truck,10\nSmall truck A,5\nSmall truck B,5\n"
    assert bnp.solve(read_fleet(stops, fleet)).objective == 44
    assert [kind.count for kind in read_fleet(stops, "Pallets\n10\n5\n5\n").kinds] == [1, 1, 1]
