"""OpenStreetMap's rules, and what is peculiar to each format of map."""

import io
import json
import sys
from itertools import pairwise
from zipfile import ZipFile

import networkx as nx
import pytest
from made_maps import BLOCK, depot_at, geojson_text, osm_text, osmnx_graph, point, streets_of, way

from bnp.instances import CARP, InputError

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
    ("tags", "by_car", "on_foot"),
    [
        ({"barrier": "bollard"}, False, True),
        ({"barrier": "bollard", "bollard": "rising"}, True, True),
        ({"barrier": "gate"}, True, True),
        ({"barrier": "gate", "access": "private"}, False, True),
        ({"barrier": "gate", "access": "no"}, False, False),
        ({"barrier": "gate", "foot": "no"}, True, False),
        ({"barrier": "gate", "locked": "yes"}, False, False),
        ({"barrier": "lift_gate", "locked": "yes", "access": "yes", "foot": "yes"}, False, True),
        ({"barrier": "gate", "locked": "no"}, True, True),
        ({"barrier": "cattle_grid"}, True, True),
        ({"barrier": "kerb"}, False, True),
        ({"barrier": "kerb", "kerb": "lowered"}, True, True),
        ({"barrier": "wall"}, False, False),
        ({"barrier": "tank_trap"}, False, False),
        ({"barrier": "tank_trap", "motorcar": "yes"}, True, False),
    ],
    ids=str,
)
def test_a_barrier_makes_two_dead_ends(read_text, tags, by_car, on_foot):
    text = osm_text([AROUND, way(11, 10, 20, 21)], node_tags={10: tags})
    for two_way, passable in ((False, by_car), (True, on_foot)):
        assert streets_of(read_text(text, depot=11, two_way=two_way))[0] == ("11-10-20-21" if passable else "10-11")


@pytest.mark.parametrize(
    ("kind", "note"),
    [("yes", "barriers of the unknown kind 'yes', taken to be closed: 1"), ("gate", "taken to be open")],
)
def test_what_is_assumed_of_a_barrier_is_noted(read_text, kind, note):
    text = osm_text([AROUND, way(11, 10, 20, 21)], node_tags={10: {"barrier": kind}})
    assert note in " ".join(read_text(text, depot=11).notes)


def test_barriers_in_geojson_and_graphml(read_text, read_graph):
    ways = [AROUND, way(11, 10, 20, 21)]
    graph, document = osmnx_graph(ways), json.loads(geojson_text([*ways, way(21, 20, 10, 11)]))
    graph.nodes[10]["barrier"] = "block"
    block = {"properties": {"barrier": "block"}, "geometry": {"type": "Point", "coordinates": point(10)}}
    document["features"].append(block)
    for instance in (read_graph(graph, depot=11), read_text(json.dumps(document), depot=depot_at(11))):
        assert streets_of(instance) == ["10-11", "10-20-21", "11-12-22-21"]


@pytest.mark.parametrize(
    ("tags", "walked"),
    [
        ({"motor_vehicle": "no"}, True),
        ({"access": "no", "foot": "yes"}, True),
        ({"foot": "use_sidepath"}, True),
        ({"foot": "no"}, False),
        ({"access": "private", "motorcar": "yes"}, False),
        ({"highway": "motorway"}, False),
        ({"highway": "trunk", "motorroad": "yes"}, False),
        ({"highway": "motorway", "foot": "yes"}, True),
    ],
    ids=str,
)
def test_two_way_follows_the_rules_for_walkers(read_text, tags, walked):
    assert len(read_text(osm_text([AROUND, way(11, 21, **tags)]), depot=11, two_way=True).edges) == 1 + walked


@pytest.mark.parametrize("mark", ['action="delete"', "action='delete'", 'visible="false"'])
@pytest.mark.parametrize("deleted", ['<way id="2"', '<node id="10"'])
def test_deleted_objects_are_not_on_the_map(read_text, deleted, mark):
    text = osm_text([AROUND, way(11, 10, 21)]).replace(deleted, f"{deleted} {mark}")
    assert streets_of(read_text(text, depot=11)) == ["11-12-22-21"]


def test_only_the_last_version_of_a_way_counts(read_text):
    text = osm_text([AROUND, way(11, 21, name="delete")]).replace('<way id="1"', '<way id="1" action="modify"')
    assert len(read_text(text, depot=11).edges) == 2
    text = text.replace("</osm>", '<way id="2" version="2" visible="false"/></osm>')
    assert streets_of(read_text(text, depot=11)) == ["11-12-22-21"]


def test_rules_of_openstreetmap_that_play_no_part_are_named(read_text):
    def restriction(number, road, tags, mark=""):
        tagged = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in ({"type": "restriction"} | tags).items())
        return f'<relation id="{number}" {mark}><member type="way" ref="{road}" role="from"/>{tagged}</relation>'

    rules = {"maxweight": "7.5", "motor_vehicle:conditional": "no @ (07:00-09:00)", "access": "destination"}
    harmless = {"surface": "sett", "maxheight": "default", "hgv": "yes", "maxlength:bus": "12", "oneway:bicycle": "no"}
    ways = [AROUND, way(11, 21, **rules, **harmless), way(11, 10, highway="footway", maxwidth="1")]
    relations = [
        restriction(1, 1, {"restriction": "no_left_turn"}),
        restriction(2, 2, {"restriction:hgv": "no_u_turn"}),
        restriction(3, 2, {"restriction:bicycle": "no_u_turn"}),
        restriction(4, 3, {"restriction": "no_u_turn"}),
        restriction(5, 2, {"restriction": "no_u_turn"}, 'action="delete"'),
    ]
    text = osm_text(ways, node_tags={22: {"ford": "yes"}}).replace("</osm>", "".join(relations) + "</osm>")
    named = ("turn restrictions (2)", "maxweight", "motor_vehicle:conditional", "access=destination", "ford")
    assert read_text(text, depot=11).not_considered == named
    assert read_text(text, depot=11, two_way=True).not_considered == named[3:]
    with pytest.raises(InputError, match="turn restrictions"):
        read_text(text, depot=11, strict=True)
    ignored = ["turn restrictions", *named[1:]]
    assert len(read_text(text, depot=11, strict=True, column={"ignore": ignored}).edges) == 2
    assert read_text(osm_text([AROUND]), depot=11, strict=True).not_considered == ()


def test_ignoring_a_tag_on_nodes_leaves_the_same_tag_on_ways(read_text):
    text = osm_text([AROUND, way(11, 21, access="private")], node_tags={22: {"access": "no"}})
    assert read_text(text, depot=11).not_considered == ("access on nodes",)
    assert len(read_text(text, depot=11, strict=True, column="ignore=access on nodes").edges) == 1
    assert len(read_text(text, depot=11, column="ignore=access").edges) == 2


def test_every_property_that_plays_no_part_is_named(read_text, read_graph):
    ways = [AROUND, way(11, 21, SURFACE="sett", empty="", bins="2", maxweight="3", oneway="no")]
    for reader, source in ((read_text, geojson_text(ways)), (read_graph, osmnx_graph(ways))):
        instance = reader(source, depot=depot_at(11))
        assert (instance.not_considered, instance.distance_unit) == (("maxweight", "SURFACE", "bins"), "m")
        assert reader(source, depot=depot_at(11), demand="bins").not_considered == ("maxweight", "SURFACE")
    graph = nx.Graph([("depot", "a", {"weight": 1, "colour": "red"})])
    assert read_graph(graph).not_considered == ("colour",)


@pytest.mark.parametrize("rule", [{"passes": 2}, {"Both sides": "yes"}, {"both_sides": 1}], ids=str)
def test_several_passes_are_refused_by_name(read_text, read_graph, rule):
    (name,) = rule
    ways = [AROUND, way(11, 21, **rule)]
    plain = nx.Graph([("depot", "a", {"weight": 1, **rule})])
    for reader, source in ((read_text, geojson_text(ways)), (read_graph, osmnx_graph(ways)), (read_graph, plain)):
        depot = "depot" if source is plain else depot_at(11)
        with pytest.raises(InputError, match=f"the property '{name}' .* not modelled"):
            reader(source, depot=depot)
        assert reader(source, depot=depot, column=f"ignore={name}").not_considered == (name,)
    assert len(read_text(geojson_text([AROUND, way(11, 21, passes=1, both_sides=False)]), depot=1).edges) == 2


@pytest.mark.parametrize(
    ("tags", "note", "kept"),
    [
        ({"highway": ["residential", "steps"]}, "left out since a part of them is 'steps'", False),
        ({"highway": ["residential", "service"]}, "kept whole though a part of them is 'service'", True),
        ({"access": ["yes", "private"]}, "private or closed", False),
        ({"access": "agricultural;destination"}, "", True),
    ],
    ids=str,
)
def test_a_merged_edge_must_be_passable_from_end_to_end(read_text, read_graph, tags, note, kept):
    graph = osmnx_graph([AROUND, way(11, 21, **{key: str(value) for key, value in tags.items()})])
    for instance in (read_graph(graph, depot=11), read_text(geojson_text([AROUND, way(11, 21, **tags)]), depot=1)):
        assert len(instance.edges) == 1 + kept and note in " ".join(instance.notes)
    assert len(read_graph(graph, depot=11, two_way=True).edges) == 1 + (kept or "highway" in tags)


def as_osmnx_makes_it(ways, all_oneway=False):
    """OSMnx turns a way with ``oneway=-1``. It writes its own verdict over the tag, except under ``all_oneway``."""
    graph = osmnx_graph(ways)
    graph.clear_edges()
    graph.graph["created_with"] = "OSMnx 2.1"
    for number, (nodes, tags) in enumerate(ways):
        oneway = tags.get("oneway") in ("yes", "-1") or tags.get("junction") == "roundabout"
        nodes = nodes[::-1] if tags.get("oneway") == "-1" else nodes
        tags = tags | {"osmid": number, "length": 100} | ({} if all_oneway else {"oneway": oneway})
        for turned in [False] if oneway or all_oneway else [False, True]:
            graph.add_edges_from(pairwise(nodes[::-1] if turned else nodes), **tags, reversed=turned)
    return graph


@pytest.mark.parametrize("all_oneway", [False, True])
@pytest.mark.parametrize(
    ("tags", "street"),
    [
        ({}, "11-21"),
        ({"oneway": "no"}, "11-21"),
        ({"oneway": "yes"}, "11>21"),
        ({"oneway": "-1"}, "21>11"),
        ({"junction": "roundabout"}, "11>21"),
        ({"junction": "circular"}, "11>21"),
    ],
    ids=str,
)
def test_directions_as_osmnx_has_them(read_graph, tags, street, all_oneway):
    graph = as_osmnx_makes_it([AROUND, way(11, 21, **tags)], all_oneway)
    assert set(streets_of(read_graph(graph, depot=11))) == {"11-12-22-21", street}
    assert read_graph(graph, depot=11, two_way=True).oneway is None
    instance = CARP.from_networkx(graph, 11)
    one_way = [] if instance.oneway is None else instance.edges[instance.oneway].tolist()
    assert [f"{instance.labels[tail]}>{instance.labels[head]}" for tail, head in one_way] == [street] * (">" in street)
    assert len(instance.edges) == 4


def test_a_reversible_road_is_left_out_where_osmnx_still_shows_it(read_graph):
    ways = [AROUND, way(11, 21, oneway="reversible")]
    assert streets_of(read_graph(as_osmnx_makes_it(ways, all_oneway=True), depot=11)) == ["11-12-22-21"]
    assert "saves reversible roads as two-way" in " ".join(read_graph(as_osmnx_makes_it(ways), depot=11).notes)


def with_crs(corners, crs):
    document = json.loads(geojson_text([((a, b), {}) for a, b in pairwise([*corners, corners[0]])]))
    document["features"].append(
        {"properties": {"name": "depot"}, "geometry": {"type": "Point", "coordinates": corners[0]}}
    )
    return json.dumps(
        document | {"crs": {"type": "name", "properties": {"name": crs}} if isinstance(crs, str) else crs}
    )


@pytest.mark.parametrize(
    ("crs", "origin", "per_metre", "longitude"),
    [
        ("urn:ogc:def:crs:EPSG::3857", (0, 0), 1, 0),
        # At 60 degrees north, Mercator's metres are half as long as true ones.
        ("EPSG:3857", (0, 8399738), 2, 0),
        ({"type": "EPSG", "properties": {"code": 32632}}, (500_000, 5_000_000), 1, 9),
        ("EPSG:2263", (984_250, 200_000), 1 / 0.3048, -74),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", (20, 0), 1 / 111_195, 20),
        ("urn:ogc:def:crs:EPSG::4258", (20, 0), 1 / 111_195, 20),
        ("EPSG:3857", (20, 0), 1 / 111_195, 20),
    ],
    ids=["mercator", "far north", "utm", "feet", "wgs 84", "etrs 89", "mislabelled"],
)
def test_geojson_is_measured_on_the_earth_whatever_its_crs(read_text, crs, origin, per_metre, longitude):
    corners = [(origin[0] + per_metre * x, origin[1] + per_metre * y) for x, y in ((0, 0), (60, 0), (0, 80))]
    instance = read_text(with_crs(corners, crs))
    assert (instance.cost.sum(), instance.coordinates[instance.depot, 0]) == (240, pytest.approx(longitude, abs=1e-3))


def test_coordinates_that_cannot_be_placed_are_refused(read_text, monkeypatch):
    corners = [(0, 0), (60, 0), (0, 80)]
    with pytest.raises(InputError, match=r"cannot be degrees.* crs"):
        read_text(with_crs(corners, None))
    assert "no degrees" in read_text(with_crs([(0, 0), (1, 0), (0, 1)], None)).notes[0]
    with pytest.raises(InputError, match="the crs 'site grid' is not known"):
        read_text(with_crs(corners, "site grid"))
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(InputError, match=r"the crs 'EPSG:3857' needs pyproj: pip install 'bnp\[maps\]'"):
        read_text(with_crs(corners, "EPSG:3857"))


def test_lines_meet_and_touch_across_the_antimeridian(read_text):
    lines = [
        [(179.999, 0), (180, 0)],
        [(-180, 0), (-179.999, 0), (-179.999, 0.001)],
        [(-179.999, 0.001), (179.999, 0.001)],
        [(179.9995, 0.001002), (179.9995, 0.002)],
    ]
    text = geojson_text([(line, {}) for line in lines])
    instance = read_text(text, depot="0.002,-179.9999")
    assert (instance.cost.sum(), instance.dropped) == (pytest.approx(6 * BLOCK, abs=2), ())
    assert instance.coordinates[instance.depot].tolist() == [179.9995, 0.002]


def test_ways_of_openstreetmap_continue_across_the_antimeridian(read_text):
    text = osm_text([way(10, 20), way(30, 40)])
    for east, moved in {"10.001": "179.999", "10.002": "180", "10.003": "-180", "10.004": "-179.999"}.items():
        text = text.replace(f'lon="{east}"', f'lon="{moved}"')
    assert read_text(text, depot=10).cost.tolist() == [222]


def zipped(name):
    with ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"SQLite format 3\0" + bytes(52) + b"GPKG", "a GeoPackage.*ogr2ogr"),
        (b"\0\0\x27\x0a" + bytes(96), "a Shapefile.*ogr2ogr"),
        (zipped("roads/Roads.SHP"), "a zipped Shapefile.*vsizip"),
        (zipped("doc.kml"), "a KMZ file.*ogr2ogr"),
        (b'<?xml version="1.0"?>\n<!-- mine -->\n<kml xmlns="k"></kml>', "a KML file.*ogr2ogr"),
        (b"fgb\x03fgb\x01", "a FlatGeobuf file.*ogr2ogr"),
        (b"PAR1\x15\x04", "GeoParquet.*ogr2ogr"),
        (b"\xff\xe0\x04o5m2", "an o5m file.*osmium cat"),
        (b'{"type": "Topology", "arcs": []}', "a TopoJSON file"),
        (b'{"geometryType": "esriGeometryPolyline", "features": []}', "an Esri JSON file"),
        (b'{"version": 0.6, "elements": [{"type": "node"}]}', "out:xml"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_known_format_is_named_with_the_way_to_convert_it(read_text, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(content)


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
