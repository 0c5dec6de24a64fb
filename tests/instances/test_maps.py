"""What holds for a map in every format."""

import csv
import gzip
import random
from collections import Counter

import pytest
from made_maps import depot_at, point, save, streets_of, way

from bnp import solve
from bnp.instances import InputError, Vehicle, explain_infeasibility, read, sample
from bnp.instances.model.limits import LIMITS

FORMATS = [".osm", ".osm.bz2", ".osm.pbf", ".graphml", ".geojson"]
TOWN = [
    way(11, 21, name="High Street", bins="4"),
    way(21, 31, 41, name="High Street", bins="9"),
    way(31, 32, 22, name="Rue de l'Été", oneway="yes", bins="2.5"),
    way(11, 12, 22, name="Back Lane", oneway="-1", highway="tertiary"),
    way(41, 42, 32, highway="trunk", ref="A 1"),
    way(41, 51, 61, name="Way Out", oneway="yes"),
    way(21, 22, highway="footway"),
    way(11, 10, access="private"),
]
STREETS = ["(32-42-41)", "11-21-31", "22>12>11", "31-41", "31>32", "32>22"]


@pytest.fixture(params=FORMATS)
def town(request, tmp_path):
    return save(tmp_path / f"town{request.param}", TOWN)


@pytest.fixture
def osm(tmp_path):
    return save(tmp_path / "town.osm", TOWN)


def test_ways_become_streets_between_junctions(town):
    instance = read(town, depot=depot_at(11))
    assert streets_of(instance) == STREETS
    assert sorted(zip(instance.edge_names, instance.cost, instance.demand, strict=True)) == [
        ("A 1", 222, 0),
        ("Back Lane", 222, 222),
        ("High Street", 111, 111),
        ("High Street", 222, 222),
        ("Rue de l'Été", 111, 111),
        ("Rue de l'Été", 111, 111),
    ]
    assert (instance.name, instance.geographic, instance.reverse_cost) == ("town", True, None)
    assert (instance.sources, instance.credit) == ((town,), "© OpenStreetMap contributors")


def test_what_is_left_out_is_noted(town):
    instance = read(town, depot=depot_at(11))
    assert [(street.name, street.length, len(street.shape)) for street in instance.dropped] == [("Way Out", 222, 3)]
    for note in ("dropped 1 street (222 m)", "private or closed", "turn restrictions are not modelled"):
        assert note in " ".join(instance.notes)


def test_two_way_ignores_directions_and_drops_nothing(town):
    instance = read(town, depot=depot_at(11), two_way=True)
    assert (instance.oneway, instance.dropped, instance.demand.sum()) == (None, (), 999)


def test_the_content_tells_the_format(town):
    assert streets_of(read(town.rename(town.with_name("download")), depot=depot_at(11))) == STREETS


def test_a_gzipped_map(osm):
    osm.write_bytes(gzip.compress(osm.read_bytes()))
    assert streets_of(read(osm, depot=11)) == STREETS


@pytest.mark.parametrize("depot", [depot_at(61), "0.0011 N, 10.006 E", (0.001, 10.006), 41, "41"])
def test_the_depot_is_the_nearest_junction_that_was_kept(osm, depot):
    instance = read(osm, depot=depot)
    assert instance.labels[instance.depot] == 41


def test_serve_chooses_kinds_and_the_other_roads_are_still_driven(town):
    served = streets_of(read(town, depot=depot_at(11), serve="Tertiary, footway"))
    assert [street for street in served if "(" not in street] == ["21-22", "22>12>11"]
    assert len(served) == 8


@pytest.mark.parametrize("suffix", [".osm", ".geojson"])
def test_a_demand_from_a_field_is_shared_by_the_pieces_of_its_way(tmp_path, suffix):
    instance = read(save(tmp_path / f"town{suffix}", TOWN), depot=depot_at(11), demand="bins")
    assert sorted(instance.task_demand) == [1.25, 1.25, 4, 4.5, 4.5]
    assert "roads not served since they have no 'bins': 2" in instance.notes


def test_several_depots_each_have_their_own_vehicles(osm):
    instance = read(osm, depot=[depot_at(11), (0.001, 10.004)], capacity=500)
    assert [(kind.name, instance.labels[kind.depot], kind.capacity) for kind in instance.kinds] == [
        ("from 11", 11, (500,)),
        ("from 41", 41, (500,)),
    ]


def test_a_fleet_names_its_depots_by_position(osm, tmp_path):
    fleet = tmp_path / "fleet.csv"
    fleet.write_text(f'name,capacity,depot,end,max_distance\nbig,900,"{depot_at(11)}",,2000\nsmall,300,41,32,\n')
    instance = read(osm, fleet=fleet)
    kinds = [(instance.labels[kind.depot], instance.labels[kind.end], kind.max_distance) for kind in instance.kinds]
    assert (kinds, instance.sources) == ([(11, 11, 2000), (41, 32, float("inf"))], (osm, fleet))


def test_a_fleet_in_kilometres_is_converted_to_metres(osm, tmp_path):
    (tmp_path / "fleet.csv").write_text("Capacity (km),Max km,Cost per km\n3,4.5,2\n")
    (kind,) = read(osm, depot=11, fleet=tmp_path / "fleet.csv").kinds
    assert (kind.capacity, kind.max_distance, kind.distance_cost) == ((3000,), 4500, 0.002)


def test_several_vehicles_without_a_limit_get_a_note(osm):
    assert ["--capacity" in read(osm, depot=11, vehicles=count).notes[-1] for count in (1, 2)] == [False, True]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"depot": None}, r"as in --depot 0\.00100,10\.00300"),
        ({"depot": "10.001,0.001"}, "km from the streets; give the depot's latitude and then its longitude"),
        ({"depot": "Town Hall"}, "'Town Hall' is no position and no junction"),
        ({"serve": "residental"}, "'residental', which is no kind of road on this map; its highway kinds are resid"),
        ({"serve": "motorway"}, "no public road to serve"),
        ({"demand": "salt"}, "no road to serve has the field 'salt'; --demand could name length, bins"),
        ({"demand": "name"}, "the road 'High Street' has name 'High Street', which is not a number"),
        ({"speed": 30}, "'speed' does not apply to a map"),
        ({"depot": [11, 41], "fleet": [Vehicle(capacity=500)]}, "name each kind's own"),
        ({"fleet": [Vehicle(capacity=500, depot=2)]}, "--depot would have no effect"),
    ],
)
def test_faulty_options(osm, options, cause):
    with pytest.raises(InputError, match=cause):
        read(osm, **{"depot": 11} | options)


def test_a_map_in_which_no_street_leads_back(tmp_path):
    with pytest.raises(InputError, match=r"1 street \(111 m\) .*--two-way"):
        read(save(tmp_path / "a.osm", [way(11, 12, oneway="yes")]), depot=11)


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("required edges", 4, "6 streets between 5 junctions, 5 of them to serve.* --serve, or cut out a smaller"),
        ("vertices", 4, "6 streets between 5 junctions.* cut out a smaller"),
        ("edges", 4, "more than|too large.* cut out a smaller"),
    ],
)
def test_a_map_past_the_limits_says_its_size_and_how_to_narrow_it(town, monkeypatch, limit, value, cause):
    monkeypatch.setitem(LIMITS, limit, value)
    with pytest.raises(InputError, match=cause):
        read(town)


def test_reading_stops_early_in_a_map_far_past_the_limits(tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "required edges", 1)
    with pytest.raises(InputError, match=r"more than 10 roads to serve, but the limit is 1 streets; .* --serve"):
        read(save(tmp_path / "a.osm", [way(node, node + 1) for node in range(1, 20)]))


def test_a_cut_map_is_refused(town):
    whole = town.read_bytes()
    for length in range(len(whole) // 8, len(whole) - 10, len(whole) // 8):
        town.write_bytes(whole[:length])
        with pytest.raises(InputError):
            read(town, depot=depot_at(11))


@pytest.mark.filterwarnings("error")
def test_a_damaged_map_is_read_or_refused_in_one_line(town):
    whole, rng = town.read_bytes(), random.Random(town.name)
    for _ in range(40):
        at = rng.randrange(len(whole))
        junk = rng.choice([b"", b"-", b"0", b"9" * 30, b"e999", b"nan", b"[", b'"', b"null", b"\xff"])
        town.write_bytes(whole[:at] + junk + whole[at + rng.choice([0, 1, 5]) :])
        try:
            assert explain_infeasibility(read(town, depot=depot_at(11))) is None
        except InputError as error:
            assert town.name in str(error) and "\n" not in str(error)


def test_a_damaged_start_is_refused_as_a_map(town):
    town.write_bytes(b"junk, junk\n" + town.read_bytes())
    with pytest.raises(InputError, match=r"OpenStreetMap|GraphML|GeoJSON"):
        read(town)


def test_from_a_map_to_a_tour_that_obeys_its_signs(town):
    instance = read(town, depot=depot_at(11))
    result = solve(instance)
    # Along High Street to 41, one block back, and home by the one-way streets.
    assert (result.status, result.objective) == ("optimal", 8 * 111)
    points = [tuple(instance.coordinates[instance.labels.index(label)]) for label in result.walks[0]]
    assert points == [point(node) for node in (11, 31, 41, 31, 32, 22, 11)]


def test_the_sample_town():
    instance = read(sample("town"))
    assert (instance.oneway.any(), instance.credit, len(instance.dropped)) == (True, None, 1)
    assert explain_infeasibility(instance) is None


@pytest.mark.parametrize(
    ("file", "depot"),
    [("West-Oakland.osm.bz2", "37.8,-122.3"), ("West-Oakland.graphml", "37.8,-122.3"), ("suburb.osm.pbf", "60.5,26.9")],
)
def test_real_maps_agree_with_the_tables_that_osmnx_made(data_dir, file, depot):
    instance = read(data_dir / "maps" / file, depot=depot)
    with (data_dir / "maps" / f"{instance.name}-streets.csv").open() as table:
        expected = Counter()
        for row in csv.DictReader(table):
            expected[row["oneway"] == "yes"] += int(row["length"])
    for oneway, length in expected.items():
        assert instance.demand[instance.oneway == oneway].sum() == pytest.approx(length, rel=0.002)
