"""A column that no heading explains is judged by its cells."""

import re

import pytest

import bnp
from bnp.instances import InputError

FLEET = "name,count,capacity\nvan,2,9\ntruck,1,9\n"


def stops(heading, cells):
    first, second, third = (f'"{cell}"' for cell in cells)
    return f"name,x,y,demand,due,{heading}\nD,0,0,0,,\nA,1,1,1,99,{first}\nB,2,1,1,,{second}\nC,3,1,1,,{third}\n"


def fleet(heading, cells):
    return f'name,count,capacity,{heading}\nvan,2,9,"{cells[0]}"\ntruck,1,9,"{cells[1]}"\n'


def refusal(heading, cause):
    return f'{re.escape(repr(heading))} .*{cause}.*--column "?ignore={re.escape(heading)}'


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Annahme", ["08:00-10:00", "", "9:30 - 12:00"], "spans of time"),
        ("Annahme", ["8-10 Uhr", "", ""], "spans of time"),
        ("Plage", ["8h-12h", "14h30 à 16h", ""], "spans of time"),
        ("Aika", ["08.00-12.00", "", ""], "spans of time"),
        ("Dock", ["0800-1200", "1300-1530", ""], "spans of time"),
        ("Godziny", ["8-12", "9-5", ""], "spans of time"),
        ("Access", ["Mon-Fri 9am-5pm", "", "08:00-12:00; 14:00-18:00"], "spans of time"),
        ("Booked slot no", ["2026-03-02 08:00-10:00", "", ""], "spans of time"),
        ("Notes", ["08:00-10:00", "", "11:00-12:00"], "spans of time"),
        ("Tageszeit", ["vormittags", "nachmittags", ""], "spans of time"),
        ("Wareneingang bis", ["10:00", "", ""], "clock times"),
        ("Ventana", ["de 8 a 12", "de 9 a 14", ""], "spans of time"),
        ("Uhrzeit", ["8.30", "1015", ""], "clock times"),
        ("Task", ["Pick up pallets", "Standard delivery", "Deliver pallets"], "pickups"),
        ("Cut-off", ["10:00", "2:30 PM", "none"], "clock times"),
        ("Last admission", ["15:00:00", "", ""], "clock times"),
        ("Termin", ["bis 10 Uhr", "ab 14:00", ""], "clock times"),
        ("Cita", ["2026-03-02 10:00", "2026-03-02 11:30", ""], "dates with times"),
        ("Aufenthalt", ["15 min", "5 min", ""], "lengths of time"),
        ("Aufenthalt (Minuten)", ["15", "5", ""], "lengths of time"),
        ("Job", ["pickup", "drop-off", "drop-off"], "pickups"),
        ("Job", ["Pick-up", "", ""], "pickups"),
        ("Job", ["install", "repair", "Pick up"], "pickups"),
        ("Auftragsart", ["Lieferung", "Abholung", "Lieferung"], "pickups"),
        ("Sens", ["Livraison", "Enlèvement", "Livraison"], "pickups"),
        ("Activity", ["Delivery", "Collection", "Delivery"], "pickups"),
        ("Dir", ["D", "P", "D"], "pickups"),
        ("Job", ["pickup + delivery"] * 3, "pickups"),
        ("Only with", ["Van", "", "van, truck"], "the fleet's vehicles"),
        ("Truck only", ["yes", "no", ""], "the fleet's vehicles"),
    ],
)
def test_cells_of_the_stops_that_state_a_rule(read_fleet, heading, cells, cause):
    with pytest.raises(InputError, match=f"input.txt, line 1: .*{refusal(heading, cause)}"):
        read_fleet(stops(heading, cells), FLEET)
    instance = read_fleet(stops(heading, cells), FLEET, column={"ignore": heading}, strict=True)
    assert instance.not_considered == (heading,)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Phone", ["020 555 01", "0800-1200", "+49 30 12-14"]),
        ("Puhelin", ["040 123 4567", "09-1234567", ""]),
        ("House", ["10-12", "8-14", ""]),
        ("Kod", ["00-950", "10-117", "12-200"]),
        ("Price", ["8.30", "12.50", "9.00"]),
        ("Notes", ["call before 10:00", "pickup at the back door", "van"]),
        ("Bemerkung", ["Abholung", "Tor 3", "klingeln"]),
        ("Lisätieto", ["the gate is locked until 9:30 on most days", "", ""]),
        ("Place", ["Pickup Point", "Town Hall", "Old Mill"]),
        ("Order date", ["2026-03-01", "2026-02-27", ""]),
        ("Created", ["2026-03-01 09:00", "2026-03-01 10:30", ""]),
        ("Order time", ["09:00", "10:30", ""]),
        ("Timestamp", ["2026-03-01T09:00:00+01:00", "", ""]),
        ("Saapunut", ["1.3.2026 9:02", "27.2.2026 14:23", "27.2.2026 14:25"]),
        ("Päivä", ["2026-03-01 00:00:00", "2026-03-02 00:00:00", ""]),
        ("Last visit", ["2026-02-01 09:00", "", ""]),
        ("Grade", ["A", "C", "D"]),
        ("Grade", ["C", "C", ""]),
        ("Item(s)", ["3", "4", "5"]),
        ("Job", ["delivery", "drop-off", ""]),
        ("Job", ["pickup"] * 3),
    ],
)
def test_cells_of_the_stops_that_state_no_rule(read_fleet, heading, cells):
    text = stops(heading, cells)
    options = {"column": "demand=demand"}
    assert read_fleet(text, FLEET, **options).not_considered == (heading,)


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Roster", ["07:00-08:00", ""], "spans of time.*shift=Roster"),
        ("Feierabend", ["16:00", "17 Uhr"], "clock times"),
        ("Lenkzeit (Std)", ["8", "9"], "lengths of time"),
        ("Toimintasäde (km)", ["120", ""], "distances"),
        ("Garage", ["D", "B"], "depots"),
    ],
)
def test_cells_of_the_fleet_that_state_a_rule(read_fleet, heading, cells, cause):
    with pytest.raises(InputError, match=rf"fleet\.csv, line 1: .*{refusal(heading, cause)}"):
        read_fleet(stops("Notes", [""] * 3), fleet(heading, cells))


def test_the_way_out_reads_the_rule(read_fleet):
    text = "Stop,x,y,Crates,Opening hours\nDepot,0,0,0,05:00-20:00\nBakery,9,0,2,\nSchool,0,12,3,\n"
    instance = read_fleet(text, "Type,Count,Crates,Roster\ntruck,3,8,07:00-08:00\n", speed=30, column="shift=Roster")
    assert (bnp.solve(instance).objective, instance.not_considered) == (42, ())


@pytest.mark.parametrize(
    ("ours", "asked", "theirs", "offered"),
    [
        ("Tail lift", ["yes", "no", ""], "Tail lift", ["no", "yes"]),
        ("Tail lift", ["1", "0", "0"], "Tail lift", ["0", "1"]),
        ("Needs tail-lift", ["x", "", ""], "Has tail lift", ["", "x"]),
        ("Hebebühne", ["ja", "nein", "nein"], "Hebebühne", ["nein", "ja"]),
        ("Refrigerated", ["TRUE", "FALSE", ""], "Refrigeration", ["TRUE", "FALSE"]),
        ("Narrow street", ["yes", "", ""], "Narrow street", ["yes", "no"]),
        ("Served by", ["Ann", "", ""], "Driver", ["Ann", "Bob"]),
        ("Zone", ["1", "2", "2"], "Zone", ["1", "2"]),
        ("Driver", ["Ann", "", ""], "Driver", ["Ann", "Bob"]),
        ("Temperature", ["frozen", "", ""], "Temperature", ["ambient", "reefer"]),
        ("Max height (m)", ["3.5", "", "2.8"], "Height (m)", ["2.6", "3.8"]),
        ("Needs", ["crane", "", ""], "Equipment", ["", "crane, ramp"]),
        ("Needs", ["tail lift", "", ""], "Tail lift", ["no", "yes"]),
        ("Crane", ["yes", "", ""], "Equipment", ["", "crane, ramp"]),
    ],
)
def test_a_column_that_both_tables_have(read_fleet, ours, asked, theirs, offered):
    with pytest.raises(InputError, match=refusal(ours, re.escape(theirs))):
        read_fleet(stops(ours, asked), fleet(theirs, offered))
    assert theirs in read_fleet(stops(ours, asked), fleet(theirs, offered), column={"ignore": ours}).not_considered


@pytest.mark.parametrize(
    ("heading", "asked", "offered"),
    [
        ("Tail lift", ["no", "no", ""], ["no", "yes"]),
        ("Tail lift", ["yes", "no", ""], ["yes", "yes"]),
        ("Puhelin", ["040 123 4567", "0401234568", ""], ["0501234567", "050 7654321"]),
        ("Opmerking", ["achterom", "", ""], ["nieuw", ""]),
        ("Huolto", ["ring the bell at the side door", "", ""], ["", "new tyres"]),
        ("Created by", ["Ann", "", "Bob"], ["Ann", "Bob"]),
        ("Muistiinpano", ["takaovi", "", ""], ["", "-"]),
        ("City", ["Ely", "Bath", "Ely"], ["Ely", "Bath"]),
        ("Status", ["open", "open", "new"], ["active", "new"]),
        ("Category", ["shop", "school", ""], ["light", "heavy"]),
        ("Nr", ["1", "2", "3"], ["1", "2"]),
    ],
)
def test_a_shared_heading_that_is_no_rule(read_fleet, heading, asked, offered):
    instance = read_fleet(stops(heading, asked), fleet(heading, offered))
    assert (instance.not_considered, instance.loads.shape[1]) == ((heading,), 1)


def test_stops_that_belong_to_a_depot(read_fleet):
    text = "name,x,y,demand,Served from\nNorth,0,0,0,\nSouth,9,9,0,\nA,1,1,1,South\n"
    with pytest.raises(InputError, match=refusal("Served from", "names depots")):
        read_fleet(text, "name,capacity,depot\nvan,5,North\ntruck,5,South\n")


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Sperrzeit", "07:00-09:00", "spans of time"),
        ("Only with", "truck", "the fleet's vehicles"),
        ("Narrow", "yes", "the fleet's 'Narrow'"),
        ("passes", "2", "a number of passes"),
        ("No. of passes", "2", "a number of passes"),
        ("both_sides", "yes", "a number of passes"),
    ],
)
def test_cells_of_streets_that_state_a_rule(read_fleet, heading, cell, cause):
    with pytest.raises(InputError, match=refusal(heading, cause)):
        read_fleet(f"from,to,cost,demand,{heading}\ndepot,a,2,1,{cell}\na,b,2,1,\n", fleet("Narrow", ["yes", "no"]))
