"""OpenStreetMap's rules, and what is peculiar to each format of map."""

import json

import networkx as nx
import pytest
from made_maps import depot_at, geojson_text, osm_text, osmnx_graph, point, streets_of, way

from bnp.instances import InputError

# Three sides of a block. Each test adds the fourth, from 11 to 21.
AROUND = way(21, 22, 12, 11, name="Around")


@pytest.fixture
def read_graph(read_text):
    return lambda graph, **options: read_text("\n".join(nx.generate_graphml(graph)), **options)


@pytest.mark.parametrize(
    ("tags", "street"),
    [
        ({}, "11-21"),
        *[({"oneway": value}, "11>21") for value in ("yes", "true", "1")],
        *[({"oneway": value}, "21>11") for value in ("-1", "reverse")],
        *[({"oneway": value}, "11-21") for value in ("no", "alternating")],
        ({"oneway": "reversible"}, None),
        ({"oneway:bicycle": "yes"}, "11-21"),
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, "11-21"),
        ({"junction": "roundabout"}, "11>21"),
        ({"junction": "roundabout", "oneway": "no"}, "11-21"),
        ({"highway": "motorway"}, "(11>21)"),
        ({"highway": "motorway", "oneway": "no"}, "(11-21)"),
        ({"highway": "trunk"}, "(11-21)"),
        *[({"highway": kind}, "11-21") for kind in ("primary", "tertiary_link", "unclassified", "living_street")],
        *[({"highway": kind}, None) for kind in ("service", "footway", "construction", "proposed", "")],
        *[({"access": value}, None) for value in ("no", "private")],
        ({"access": "destination"}, "11-21"),
        ({"motor_vehicle": "no"}, None),
        ({"access": "no", "motorcar": "yes"}, "11-21"),
        ({"access": "yes", "vehicle": "private"}, None),
        ({"motor_vehicle:forward": "no"}, "21>11"),
        ({"area": "yes"}, None),
    ],
    ids=str,
)
def test_tags(read_text, tags, street):
    instance = read_text(osm_text([AROUND, way(11, 21, **tags)]), depot=11)
    assert set(streets_of(instance)) == {"11-12-22-21", street} - {None}


def test_a_closed_way_alone_is_a_loop(read_text):
    instance = read_text(osm_text([way(11, 21, 22, 12, 11, junction="roundabout")]), depot=depot_at(22))
    assert streets_of(instance) == ["11>21>22>12>11"]


def test_ways_are_joined_only_where_they_continue(read_text):
    ways = [way(21, 11), way(21, 31), way(31, 41, oneway="yes"), way(41, 42, oneway="yes"), way(31, 42, name="Other")]
    assert streets_of(read_text(osm_text(ways), depot=11)) == ["11-21-31", "31-42", "31>41>42"]


def test_a_way_is_cut_at_the_border_and_no_gap_is_bridged(read_text):
    instance = read_text(osm_text([AROUND, way(1, 11, 10, 20, 30, 21, 31, 41)], missing=[1, 20, 41]), depot=21)
    assert streets_of(instance) == ["10-11", "11-12-22-21", "21-30", "21-31"]
    assert "ways cut where they leave the map: 1" in instance.notes


@pytest.mark.parametrize(
    ("tags", "passable"),
    [({"barrier": "bollard"}, False), ({"barrier": "gate"}, True), ({"barrier": "gate", "access": "private"}, False)],
)
def test_a_barrier_makes_two_dead_ends(read_text, tags, passable):
    text = osm_text([AROUND, way(11, 10, 20, 21)], node_tags={10: tags})
    assert streets_of(read_text(text, depot=11))[0] == ("11-10-20-21" if passable else "10-11")
    assert len(read_text(text, depot=11, two_way=True).edges) == 2


def test_files_of_editors_and_of_overpass(read_text):
    """Editors number new nodes below zero, and Overpass can list ways before their nodes."""
    first, second, *items, last = osm_text([way(-11, -21, 22)]).splitlines()
    assert streets_of(read_text("\n".join([first, second, *items[::-1], last]), depot=22)) == ["11-21-22"]


def test_ways_without_their_nodes(read_text):
    with pytest.raises(InputError, match="export the nodes along with the ways"):
        read_text(osm_text([AROUND], missing=AROUND[0]), depot=11)


def test_graphml_keeps_shapes_merged_names_and_a_length_for_each_direction(read_graph):
    graph = osmnx_graph([way(11, 31, name="['Old Road', 'New Road']", highway="['residential', 'tertiary']")])
    for (tail, head), length in {(11, 31): "300.4", (31, 11): "350"}.items():
        shape = ", ".join("{} {}".format(*point(node)) for node in (tail, 22, head))
        graph.edges[tail, head, 0].update(geometry=f"LINESTRING ({shape})", length=length)
    instance = read_graph(graph, depot=11)
    assert (streets_of(instance), instance.edge_names) == (["11-22-31"], ("Old Road / New Road",))
    assert instance.directed_cost.tolist() == [[300, 350]]


def test_twins_whose_lengths_round_apart_are_one_street(read_graph):
    graph = osmnx_graph([way(11, 21)])
    graph.edges[11, 21, 0]["length"], graph.edges[21, 11, 0]["length"] = "12.5000000000001", "12.4999999999999"
    assert read_graph(graph, depot=11).directed_cost.tolist() == [[13, 13]]


def test_a_projected_graph_is_a_map_whose_depot_is_named(read_graph):
    graph = osmnx_graph([AROUND, way(11, 21, highway="trunk"), way(11, 10, oneway="yes")])
    graph.graph["crs"] = "EPSG:32632"
    instance = read_graph(graph, depot=11)
    assert (instance.geographic, instance.num_tasks, len(instance.dropped)) == (False, 1, 1)
    with pytest.raises(InputError, match="no latitudes and longitudes"):
        read_graph(graph, depot=depot_at(11))


def test_an_undirected_map_must_say_which_way(read_graph):
    graph = nx.MultiGraph(osmnx_graph([way(11, 21, oneway="yes"), AROUND]))
    with pytest.raises(InputError, match="does not say which way"):
        read_graph(graph, depot=11)
    graph.edges[11, 21, 0]["from"] = 21
    assert streets_of(read_graph(graph, depot=11)) == ["11-12-22-21", "21>11"]


def test_a_plain_graph_keeps_what_cannot_be_reached(read_graph):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("depot", "a", 1.5), ("a", "depot", 2), ("a", "b", 3)])
    instance = read_graph(graph)
    assert (instance.directed_cost.tolist(), instance.num_tasks) == ([[1.5, 2], [3, float("inf")]], 2)


@pytest.mark.parametrize(
    "properties",
    [
        {"oneway": -1},
        {"ONEWAY": -1.0},
        {"tags": {"oneway": "-1"}},
        {"other_tags": '"lanes"=>"1","oneway"=>"-1"'},
        {"fclass": "residential", "oneway": "T"},
    ],
    ids=["number", "shapefile", "overpass", "gdal", "geofabrik"],
)
def test_geojson_properties_as_programs_write_them(read_text, properties):
    instance = read_text(geojson_text([AROUND, way(11, 21, **properties)]), depot=depot_at(11))
    assert streets_of(instance) == ["11-12-22-21", "21>11"]


def test_geojson_without_kinds_of_road_serves_every_line_once(read_text):
    document = json.loads(geojson_text([((11, 21, 31), {}), ((31, 21, 11), {}), ((21, 22), {"required": False})]))
    lines = {"type": "MultiLineString", "coordinates": [[(*point(31), 5), (*point(41), 6)], [point(31), point(32)]]}
    document["features"] += [
        {"type": "Feature", "properties": None, "geometry": lines},
        {"type": "Feature", "properties": {"name": "Depot"}, "geometry": {"type": "Point", "coordinates": point(42)}},
        {"type": "Feature", "properties": {}, "geometry": None},
    ]
    instance = read_text(json.dumps(document))
    assert streets_of(instance) == ["(21-22)", "11-21", "21-31", "31-32", "31-41"]
    assert (tuple(instance.coordinates[instance.depot]), instance.credit) in [(point(41), None), (point(32), None)]


@pytest.mark.parametrize(
    ("end", "streets"),
    [
        (point(21), ["11-21", "21-22", "21-41"]),
        ((10.002, 0.001002), ["11-21", "21-22", "21-41"]),
        ((10.004002, 0.001), ["11-41-41-22"]),
        ((10.002, 0.00101), ["11-41"]),
    ],
    ids=["on it", "beside it", "beside its end", "a metre off"],
)
def test_a_drawn_line_meets_the_line_that_it_ends_on(read_text, end, streets):
    assert streets_of(read_text(geojson_text([((11, 41), {}), ((22, end), {})]), depot=depot_at(11))) == streets


@pytest.mark.parametrize("separator", ["", "\x1e"])
def test_geojson_with_one_feature_on_each_line(read_text, separator):
    features = json.loads(geojson_text([AROUND, way(11, ("10.002", "0.001"), name="Mill\nLane\0")]))["features"]
    instance = read_text("".join(f"{separator}{json.dumps(each)}\n" for each in features), depot=depot_at(11))
    assert (streets_of(instance), instance.edge_names) == (["11-12-22-21", "11-21"], ("Around", "Mill Lane"))


def test_lines_that_cross_without_a_common_point_do_not_meet(read_text):
    instance = read_text(geojson_text([((11, 41), {}), ((20, 22), {})]), depot=depot_at(11))
    assert (streets_of(instance), len(instance.dropped)) == (["11-41"], 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (geojson_text([(((385000, 6672000), 11), {})]), "feature 1 has the point .* export it as WGS 84"),
        (geojson_text([(((None, 0), 11), {})]), r"feature 1 has the point \[None, 0\]"),
        ('{"features": [{"geometry": 7}]}', "feature 1 is not valid GeoJSON"),
        (geojson_text([]), "holds no LineString"),
        (geojson_text([way(11, 21, bins=2), way(21, 11, bins=3)]), "on the map twice, with the demands 2 and 3"),
    ],
)
def test_faulty_geojson(read_text, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, depot=depot_at(11), demand="bins")
