import json

import pytest

import bnp
from bnp.instances import VRP, InputError, read, sample

METRES = [[0, 2400, 3100], [2400, 0, 1800], [3100, 1800, 0]]
TIMED = "Stop,Crates,Earliest,Latest\nDepot,0,07:00,15:00\nBakery,2,07:30,10:00\nSchool,3,09:00,11:00\n"
PLAIN = "Stop,Crates\nDepot,0\nBakery,2\nSchool,3\n"
ON_EARTH = "Stop,lat,lon,Crates,Latest\nDepot,52,4,0,\nBakery,52.017,4,2,10:00\nSchool,52.017,4.025,3,\n"


@pytest.fixture
def engine(tmp_path):
    seconds = [[length / 10 for length in row] for row in METRES]
    (tmp_path / "osrm.json").write_text(json.dumps({"code": "Ok", "distances": METRES, "durations": seconds}))
    return tmp_path / "osrm.json"


@pytest.mark.parametrize("speed", [30, 30_000, "30", "30 km/h", "30kph"])
def test_a_speed_beside_metres(read_text, engine, speed):
    instance = read_text(TIMED, matrix=engine, speed=speed, capacity=8)
    assert (instance.duration[0, 1], instance.distance_unit, instance.time_unit) == (4.8, "m", "min")
    assert bnp.solve(instance).objective == 7300


def test_a_speed_with_a_unit(read_text):
    assert read_text(ON_EARTH, speed="20 mph", capacity=8).duration[0, 1] == pytest.approx(1.890 * 60 / 32.18688)
    assert read_text(TIMED, matrix=METRES, distance_unit="mi", speed="20mph", capacity=8).duration[0, 1] == 7200
    with pytest.raises(InputError, match=r"the distances have none.*--distance-unit"):
        read_text(TIMED, matrix=METRES, speed="20 mph", capacity=8)
    for speed in ("fast", "30 knots", "30,5"):
        with pytest.raises(InputError, match="the speed must be a number"):
            read_text(ON_EARTH, speed=speed, capacity=8)


def test_metres_that_do_not_say_so(read_text):
    with pytest.raises(InputError, match=r"typically 2,750 from the depot.*--distance-unit"):
        read_text(TIMED, matrix=METRES, speed=30, capacity=8)
    assert read_text(TIMED, matrix=METRES, speed=30, capacity=8, distance_unit="m").duration[0, 1] == 4.8
    assert read_text(TIMED, matrix=METRES, speed=30_000, capacity=8).distance_unit is None
    assert bnp.solve(read_text(TIMED, matrix=METRES, speed=30, capacity=8, distance_unit="km")).status == "infeasible"
    assert read_text(ON_EARTH, matrix=METRES, speed=30, capacity=8).duration[0, 1] == 4.8


def test_metres_are_no_travel_times(read_text, engine):
    with pytest.raises(InputError, match="--speed or --durations"):
        read_text("Stop,Crates,due\nDepot,0,600\nBakery,2,90\nSchool,3,120\n", matrix=engine, capacity=8)


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("name,x,y\nD,0,0\nA,3,4\n", (None, None)),
        ("name,x (km),y (km),due (h)\nD,0,0,\nA,3,4,9\n", ("km", "h")),
        ("name,x,y,due\n,metres,metres,s\nD,0,0,\nA,3,4,9\n", ("m", "s")),
        ("name,lat,lon\nD,0,0\nA,3,4\n", ("km", None)),
        ("name,D,A,B\nD,0,3 mi,4 mi\nA,3 mi,0,5 mi\nB,4 mi,5 mi,0\n", ("mi", None)),
        ("from,to,length_m\ndepot,a,3\n", ("m", None)),
        ("from,to,Distance\ndepot,a,3 miles\n", ("mi", None)),
        ("from,to,cost\ndepot,a,3\n", (None, None)),
    ],
)
def test_the_units_that_a_table_states(read_text, text, units):
    instance = read_text(text, vehicles=1)
    assert (instance.distance_unit, instance.time_unit) == units


def test_distances_with_units_in_their_cells(read_text, tmp_path):
    (tmp_path / "trips.csv").write_text(
        "from,to,distance\nDepot,Bakery,2.4 km\nDepot,School,850 m\nBakery,School,2 km\n"
    )
    instance = read_text(PLAIN, capacity=8, matrix=tmp_path / "trips.csv")
    assert (instance.distance[0].tolist(), instance.distance_unit) == ([0, 2.4, 0.85], "km")


def test_the_option_does_not_overrule_the_file(read_text, engine):
    with pytest.raises(InputError, match="the distances are in m;"):
        read_text(PLAIN, matrix=engine, capacity=8, distance_unit="km")
    with pytest.raises(InputError, match="one of m, km, mi"):
        VRP(METRES, distance_unit="yards")
    assert read(sample("cvrp"), distance_unit="km").distance_unit == "km"


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [
        ("Range (km)", "120", 120_000),
        ("Range", "120 km", 120_000),
        ("Max miles", "10", 16_093.44),
        ("Autonomie (kilomètres)", "120", 120_000),
        ("Range", "8000", 8000),
    ],
)
def test_a_range_beside_metres(read_fleet, engine, heading, cell, metres):
    instance = read_fleet(PLAIN, f"Crates,{heading}\n8,{cell}\n", matrix=engine)
    assert (instance.kinds[0].max_distance, bnp.solve(instance).objective) == (metres, 7300)


@pytest.mark.parametrize("heading", ["Range", "max_distance"])
def test_a_bare_range_beside_metres_is_asked_about(read_fleet, engine, heading):
    fleet = f"name,capacity,{heading}\ndiesel,8,\ne-van,8,120\n"
    for text, options in ((PLAIN, {"matrix": engine}), ("from,to,length (m),demand\ndepot,a,700,1\n", {})):
        with pytest.raises(InputError, match=rf"fleet\.csv, line 3: .*120 under '{heading}' has no unit.*\(km\)"):
            read_fleet(text, fleet, **options)


def test_a_range_beside_metres_that_do_not_say_so(read_fleet):
    for text, options in ((PLAIN, {"matrix": METRES}), ("from,to,length,demand\ndepot,a,700,1\n", {})):
        fleet = "name,capacity,Range (km)\ndiesel,8,\ne-van,8,120\n"
        with pytest.raises(InputError, match="--distance-unit"):
            read_fleet(text, fleet, **options)
        assert read_fleet(text, fleet, distance_unit="m", **options).kinds[1].max_distance == 120_000
        plain = fleet.replace("Range (km)", "max_distance")
        assert read_fleet(text, plain, **options).kinds[1].max_distance == 120


def test_a_short_max_distance_that_fits_the_streets_is_metres(read_fleet):
    instance = read_fleet("from,to,length (m),demand\ndepot,a,70,1\n", "capacity,max_distance\n8,400\n")
    assert (instance.kinds[0].max_distance, "metres" in instance.notes[-1]) == (400, True)


def test_a_range_needs_distances(read_fleet, engine):
    with pytest.raises(InputError, match=r"'Range \(km\)' needs distances"):
        read_fleet(PLAIN, "Crates,Range (km)\n8,120\n", durations=engine)


@pytest.mark.parametrize("heading", ["Cost per km", "Cost per km (EUR)", "EUR/km"])
def test_a_cost_per_kilometre_beside_metres(read_fleet, engine, heading):
    assert read_fleet(PLAIN, f"Crates,{heading}\n8,0.5\n", matrix=engine).kinds[0].distance_cost == 0.0005


@pytest.mark.parametrize(("heading", "cell"), [("Max hours (per day)", "8"), ("Max duration (Std.)", "8")])
def test_hours_in_other_words(read_fleet, heading, cell):
    assert read_fleet(ON_EARTH, f"Crates,{heading}\n8,{cell}\n", speed=30).kinds[0].max_duration == 480


def test_a_shift_of_a_few_bare_units_is_asked_about(read_fleet):
    with pytest.raises(InputError, match=r"the 8 under 'Shift length' has no unit.*\(h\)"):
        read_fleet(ON_EARTH, "Crates,Shift length\n8,8\n", speed=30)


def test_bare_times_beside_an_engines_seconds(read_text, engine):
    text = "Stop,Crates,due\nDepot,0,\nBakery,2,900\nSchool,3,\n"
    instance = read_text(text, capacity=8, matrix=engine, durations=engine)
    assert (instance.time_unit, "taken to be in s" in instance.notes[-1]) == ("s", True)


def test_times_whose_guessed_unit_puts_the_stops_out_of_reach(read_text, engine):
    with pytest.raises(InputError, match=r"if the times without a unit are seconds; write \(min\)"):
        read_text("Stop,Crates,due\nDepot,0,\nBakery,2,60\nSchool,3,90\n", capacity=8, matrix=engine, durations=engine)
    seconds = [[length / 10 for length in row] for row in METRES]
    with pytest.raises(InputError, match=r"if the durations are minutes.*--duration-unit"):
        read_text(TIMED, capacity=8, matrix=engine, durations=seconds)
    assert read_text(TIMED, capacity=8, matrix=engine, durations=seconds, duration_unit="s").duration[0, 1] == 4
