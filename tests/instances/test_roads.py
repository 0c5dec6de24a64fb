"""A table's stops on the roads of a map, against shortest paths that NetworkX finds."""

import json
import pickle
import random
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from made_maps import BLOCK, geojson_text, osm_text, osmnx_graph, point, save, way

import bnp
from bnp.cli import main
from bnp.instances import InputError, read, sample
from bnp.plots import plot

# A one-way ring of 3 by 1 blocks, a two-way lane off it, and a one-way street that leads nowhere.
RING = [
    way(11, 21, 31, 41, 42, 32, 22, 12, 11, oneway="yes", maxspeed="50"),
    way(11, 10, highway="living_street"),
    way(41, 51, 61, oneway="yes"),
]


def between(first, second, share, north=0):
    (x, y), (u, v) = point(first), point(second)
    return x + share * (u - x), y + share * (v - y) + north / BLOCK / 1000


STOPS = {"Depot": point(10), "Ann": between(21, 31, 0.5, north=-20), "Bob": between(22, 12, 0.25)}


@pytest.fixture
def table(tmp_path):
    def write(stops=STOPS, heading="", cells=""):
        rows = [f"{name},{y:.9f},{x:.9f},{int(name != 'Depot')}{cells}" for name, (x, y) in stops.items()]
        (path := tmp_path / "stops.csv").write_text("\n".join([f"name,lat,lon,demand{heading}", *rows, ""]))
        return path

    return write


@pytest.fixture
def ring(tmp_path):
    return save(tmp_path / "ring.osm", RING)


def random_town(rng):
    """Ways along a grid, a graph of the same in tenths of a block, and stops beside points of that graph."""
    ways, graph = [], nx.DiGraph()
    for start in (10 * east + north for east in range(6) for north in range(6)):
        for end in (start + 10, start + 1):
            if end < 60 and end % 10 < 6 and rng.random() < 0.85:
                oneway, limit = rng.choice(["no", "no", "yes", "-1"]), rng.choice([20, 30, 50])
                ways.append(way(start, end, oneway=oneway, maxspeed=str(limit)))
                marks = [tuple(np.round(between(start, end, tenth / 10), 7).tolist()) for tenth in range(11)]
                minutes = BLOCK / 10 / (0.8 * limit * 1000 / 60)
                # Of equally short ways, the quickest is taken.
                for course in {"no": [marks, marks[::-1]], "yes": [marks], "-1": [marks[::-1]]}[oneway]:
                    graph.add_edges_from(pairwise(course), minutes=minutes, weight=1000 + minutes)
    part = sorted(max(nx.strongly_connected_components(graph), key=len))
    return ways, graph, rng.choices(part, k=12)


@pytest.mark.parametrize("suffix", [".osm", ".osm.pbf", ".graphml", ".geojson"])
@pytest.mark.parametrize("seed", range(3))
def test_distances_and_times_are_those_of_shortest_paths(tmp_path, table, suffix, seed):
    ways, graph, stops = random_town(random.Random(seed))
    # Three metres off the street, to the side on which no other is nearer.
    aside = [(x + 2.7e-5, y) if round(x * 1e4) % 10 == 0 and round(y * 1e4) % 10 else (x, y) for x, y in stops]
    names = ["Depot", *range(1, len(stops))]
    instance = read(table(dict(zip(names, aside, strict=True))), roads=save(tmp_path / f"m{suffix}", ways), capacity=9)
    assert (instance.distance != instance.distance.T).any()
    for (row, column), distance in np.ndenumerate(instance.distance):
        path = nx.shortest_path(graph, stops[row], stops[column], weight="weight")
        assert distance == pytest.approx((len(path) - 1) * BLOCK / 1e4, abs=0.001)
        assert instance.duration[row, column] == pytest.approx(nx.path_weight(graph, path, "minutes"), abs=0.015)
        course = instance.road_network.course(instance.coordinates[[row, column]])
        assert np.hypot(*np.diff(course, axis=0).T).sum() * BLOCK == pytest.approx(distance, abs=0.001)
        assert np.allclose(course[[0, -1]], [stops[row], stops[column]], rtol=0, atol=1e-6)


def test_a_stop_is_served_from_the_nearest_point_of_a_street(table, ring):
    instance = read(table(), roads=ring, capacity=5)
    assert instance.distance * 1000 / BLOCK == pytest.approx(
        np.array([[0, 2.5, 7.25], [7.5, 0, 4.75], [2.75, 3.25, 0]]), abs=0.01
    )
    assert (instance.distance_unit, instance.time_unit, instance.sources[-1]) == ("km", "min", ring)


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ({}, 25),
        ({"highway": "primary"}, 65),
        ({"maxspeed": "30 mph"}, 0.8 * 48.28),
        ({"maxspeed": "DE:zone30", "highway": "primary"}, 24),
        ({"maxspeed": "60", "maxspeed:backward": "40"}, 32),
        ({"maxspeed": "signals"}, 25),
        ({"maxspeed": "0"}, 25),
    ],
    ids=str,
)
def test_times_come_from_the_limit_or_the_kind_of_road(tmp_path, table, tags, speed):
    stops, roads = table({"Depot": point(10), "Ann": point(90)}), save(tmp_path / "m.osm", [way(10, 90, **tags)])
    assert read(stops, roads=roads, capacity=1).duration[0, 1] == pytest.approx(0.8896 * 60 / speed, abs=0.01)
    assert read(stops, roads=roads, capacity=1, speed=12).duration[0, 1] == pytest.approx(0.890 * 5)


def test_windows_are_kept_by_the_times_on_the_roads(table, ring):
    stops = table(heading=",ready,due", cells=",08:00,08:01")
    assert bnp.solve(stops, roads=ring, capacity=5).status == "infeasible"
    assert bnp.solve(table(heading=",ready,due", cells=",08:00,08:05"), roads=ring, capacity=5).objective == 1.112


def test_a_stop_is_not_put_where_a_vehicle_could_not_leave_or_stop(tmp_path, table):
    roads = save(tmp_path / "m.osm", [*RING, way(42, 43, 13, 12, highway="motorway")])
    instance = read(table({"Depot": point(11), "Ann": point(61), "Bob": between(23, 22, 0.3)}), roads=roads, capacity=5)
    assert instance.distance[0].tolist() == [0, 0.334, 0.667]
    assert "is long for 'Ann' (222 m)" in " ".join(instance.notes)


def test_parallel_streets_and_their_own_lengths(tmp_path, table):
    graph = osmnx_graph([way(10, 20, name="Long"), way(10, 20, name="Short")])
    for tail, _, key, data in graph.edges(keys=True, data=True):
        data["length"] = 900 if key == 0 else 300 if tail == 10 else 400
    nx.write_graphml(graph, tmp_path / "m.graphml")
    instance = read(table({"Depot": point(10), "Ann": point(20)}), roads=tmp_path / "m.graphml", capacity=1)
    assert instance.distance.tolist() == [[0, 0.3], [0.4, 0]]


def test_a_projected_graph(tmp_path, table):
    graph = osmnx_graph([way(10, 20)])
    graph.graph["crs"] = "EPSG:3857"
    for _, node in graph.nodes(data=True):
        node["x"] = float(node["x"]) * 111_319.49
    nx.write_graphml(graph, tmp_path / "m.graphml")
    instance = read(table({"Depot": point(10), "Ann": between(10, 20, 0.5)}), roads=tmp_path / "m.graphml", capacity=1)
    assert instance.distance[0, 1] == 0.056


def test_roads_across_the_antimeridian(tmp_path, table):
    (tmp_path / "m.geojson").write_text(geojson_text([([(179.998, 0), (-179.998, 0)], {})]))
    instance = read(table({"Depot": (179.999, 0), "Ann": (-179.999, 1e-4)}), roads=tmp_path / "m.geojson", capacity=1)
    assert instance.distance[0, 1] == 0.222
    bnp.export(instance, bnp.solve(instance), tmp_path / "plan.geojson")
    there, turning, back = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert [[round(x, 5) for x, _ in part] for part in (there, turning, back)] == [
        [179.999, 180],
        [-180, -179.999, -180],
        [180, 179.999],
    ]


def test_the_rules_of_the_map_that_play_no_part_are_named(tmp_path, table):
    (roads := tmp_path / "m.osm").write_text(osm_text([*RING, way(21, 22, maxweight="3", access="private")]))
    assert read(table(), roads=roads, capacity=5, strict=True).not_considered == ()
    roads.write_text(osm_text([*RING, way(21, 22, maxweight="3")]))
    with pytest.raises(InputError, match="'maxweight' would play no part"):
        read(table(), roads=roads, capacity=5, strict=True)
    instance = read(table(), roads=roads, capacity=5, strict=True, column="ignore=maxweight")
    assert instance.not_considered == ("maxweight",)


def test_what_is_refused(tmp_path, table, ring):
    def refuses(cause, source, **options):
        with pytest.raises(InputError, match=cause):
            read(source, **{"roads": ring, "capacity": 5} | options)

    refuses(
        r"within 1,000 m of 'Cy' \(1,1\d\d m\); the roads lie around latitude 0.00", table(STOPS | {"Cy": (10, 0.012)})
    )
    refuses("--roads and --matrix both", table(), matrix=np.ones((3, 3)))
    refuses("none.osm: cannot be read", table(), roads=tmp_path / "none.osm")
    refuses("--roads takes a map", table(), roads=table())
    refuses("no public road for a vehicle", table(), roads=save(tmp_path / "a.osm", [way(1, 2, highway="path")]))
    refuses("do not lead back", table(), roads=save(tmp_path / "a.osm", [way(1, 2, oneway="yes")]))
    refuses("'roads' does not apply to a map", ring)
    refuses("'roads' does not apply", sample("cvrp"))
    refuses("'roads' does not apply", sample("streets"))
    (plain := tmp_path / "plain.csv").write_text("name,x,y,demand\nDepot,0,0,0\nAnn,1,1,1\n")
    refuses("--roads needs the latitude and longitude", plain)


def test_the_exports_follow_the_roads_also_after_a_change_and_a_pickle(tmp_path, table, ring):
    stops = table(dict(reversed(STOPS.items())))
    instance = pickle.loads(pickle.dumps(replace(read(stops, roads=ring, capacity=1), capacity=5)))
    result = bnp.solve(instance)
    assert (result.objective, result.named_routes) == (1.112, [["Ann", "Bob"]])
    for suffix in ("geojson", "gpx", "html"):
        bnp.export(instance, result, path := tmp_path / f"plan.{suffix}")
        assert "OpenStreetMap contributors" in path.read_text("utf-8")
    driven = [*map(point, (10, 11, 21)), between(21, 31, 0.5), *map(point, (31, 41, 42, 32, 22))]
    driven += [STOPS["Bob"], *map(point, (12, 11, 10))]
    line = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    gpx = ElementTree.parse(tmp_path / "plan.gpx")
    track = [(float(each.get("lon")), float(each.get("lat"))) for each in gpx.findall(".//{*}trkpt")]
    assert np.allclose(line, driven, rtol=0, atol=1e-6) and np.allclose(track, driven, rtol=0, atol=1e-6)
    assert len(gpx.findall(".//{*}rtept")) == 4
    (axes,) = plot(instance, result, kind="routes").axes
    assert max(len(line.get_xdata()) for line in axes.lines) >= len(driven)


def test_solve_and_check_on_the_command_line(tmp_path, table, ring, capfd):
    stops, plan, options = str(table()), str(tmp_path / "plan.csv"), ["--roads", str(ring), "--capacity", "5"]
    assert main(["solve", stops, *options, "--export", plan]) == 0
    capfd.readouterr()
    assert main(["check", stops, plan, *options]) == 0 and "1.112" in capfd.readouterr().out
