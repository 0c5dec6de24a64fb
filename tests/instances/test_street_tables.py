from math import inf

import pytest

import bnp
from bnp.instances import InputError, Vehicle, check, explain_infeasibility, read, sample

ONE_WAY = "from,to,length,demand,oneway\ndepot,a,2,1,no\na,b,3,1,yes\nb,depot,9,0,no\nb,c,1,1,no\nc,a,4,1,-1\n"
UPHILL = "from,to,cost,reverse_cost,demand\ndepot,a,1,6,0\na,b,7,2,1\nb,depot,1,6,0\n"
BINS = "name,from,to,length,demand,zone\nSchool,b,,,4,north\nMain,depot,a,2,1,south\nIdle,a,,,0,-\nSide,a,b,3,0,east\n"


def arcs(instance):
    """The cost of each direction that may be driven."""
    found = set()
    for (tail, head), (there, back) in zip(instance.edges, instance.directed_cost, strict=True):
        tail, head = instance.labels[tail], instance.labels[head]
        found |= {(tail, head, there), (head, tail, back)}
    return {arc for arc in found if arc[2] < inf}


@pytest.mark.parametrize(
    ("oneway", "back", "expected"),
    [
        *[(word, "", {("depot", "a", 2)}) for word in ("yes", "TRUE", "1", "1.0", "Y", "x", "forward")],
        *[(word, "", {("a", "depot", 2)}) for word in ("-1", "-1.0", "reverse")],
        *[(word, "", {("depot", "a", 2), ("a", "depot", 2)}) for word in ("", "no", "False", "0", "both")],
        ("no", "5", {("depot", "a", 2), ("a", "depot", 5)}),
        ("no", "0", {("depot", "a", 2), ("a", "depot", 0)}),
        ("yes", "5", {("depot", "a", 2)}),
        ("-1", "5", {("a", "depot", 5)}),
        *[("", back, {("depot", "a", 2)}) for back in ("-1", "-2", "inf")],
        ("NA", "NA", {("depot", "a", 2), ("a", "depot", 2)}),
    ],
)
def test_directions(read_text, oneway, back, expected):
    assert arcs(read_text(f"from,to,cost,oneway,reverse_cost\ndepot,a,2,{oneway},{back}\n")) == expected


def test_two_way_keeps_the_cost_of_each_direction(read_text):
    instance = read_text("from,to,cost,oneway,reverse_cost\ndepot,a,2,-1,5\n", two_way=True)
    assert arcs(instance) == {("depot", "a", 2), ("a", "depot", 5)}


def test_routes_that_were_worked_out_on_paper(read_text):
    route = [["depot", "a", 1], ["a", "b", 2], ["b", "c", 3], ["a", "c", 4]]
    assert check(read_text(ONE_WAY, capacity=10), [route]).cost == 2 + 3 + 1 + (1 + 9 + 2) + 4 + (1 + 9)
    assert check(read_text(UPHILL, capacity=10), [[["a", "b", 1]]]).cost == 9


def test_a_street_that_cannot_be_left_stays_and_is_named(read_text):
    instance = read_text("from,to,cost,oneway,name\ndepot,a,1,no,Main\na,b,1,yes,Trap\n")
    assert "street Trap (a, b) cannot be left" in explain_infeasibility(instance)


@pytest.mark.parametrize("row", ["School,b,,,", "School,b,b,,", "School,b,,0,"])
def test_a_row_with_one_end_is_a_junction(read_text, row):
    instance = read_text(BINS.replace("School,b,,,", row), capacity=5)
    assert [instance.describe_task(task) for task in range(2)] == ["street Main (depot, a)", "junction School (b)"]
    assert (instance.task_demand.tolist(), instance.columns) == ([1, 4], {"zone": ("south", "east", "north")})


@pytest.mark.parametrize(
    ("marks", "required"),
    [(("", ""), [True, True]), (("x", ""), [True, False]), (("no", ""), [False, True]), (("0", "1"), [False, True])],
)
def test_one_vehicle_needs_no_demands_and_no_capacity(read_text, marks, required):
    text = "from,to,length,required\ndepot,a,2,{}\na,b,3,{}\n".format(*marks)
    assert (read_text(text).required.tolist(), read_text(text).capacity) == (required, inf)
    assert read_text(text, demand="length", capacity=9).demand.tolist() == [2 * required[0], 3 * required[1]]


def test_demands_need_a_capacity_unless_there_is_one_vehicle(read_text):
    assert read_text(ONE_WAY, vehicles=1).capacity == inf
    with pytest.raises(InputError, match=r"--capacity.*--vehicles 1"):
        read_text(ONE_WAY, vehicles=2)


def test_a_cost_wins_over_a_length_which_can_be_the_demand(read_text):
    instance = read_text("from,to,length,cost,salt\ndepot,a,200,3,7\n", demand="length", capacity=500)
    assert (instance.cost.tolist(), instance.demand.tolist()) == ([3], [200])
    assert read_text("from,to,length,Salt (kg)\ndepot,a,200,7\n", demand="salt", capacity=9).demand.tolist() == [7]


def test_units_in_headings_and_cells(read_text, tmp_path):
    (tmp_path / "fleet.csv").write_text("Capacity (t),Max km\n2,9\n")
    text = "from,to,length,Reverse length (km),Weight\ndepot,a,200 m,0.25,40 kg\na,b,1.5 km,,0.1 t\n"
    instance = read_text(text, fleet=tmp_path / "fleet.csv")
    assert (instance.directed_cost.tolist(), instance.demand.tolist()) == ([[200, 250], [1500, 1500]], [40, 100])
    assert (instance.kinds[0].capacity, instance.kinds[0].max_distance) == ((2000,), 9000)


def test_latitudes_let_the_depot_be_a_position(read_text):
    text = "from,to,length,from_lat,from_lon,to_lat,to_lon\na,b,70,52.1,4.3,52.1,4.301\nb,,,,,,\n"
    instance = read_text(text, depot="52.1002,4.3009")
    assert (instance.geographic, instance.depot, instance.coordinates[1].tolist()) == (True, 1, [4.301, 52.1])


def test_a_fleet_names_junctions_as_its_depots(read_text, tmp_path):
    (tmp_path / "fleet.csv").write_text("name,count,capacity,depot,end,max_distance\nvan,2,3,,c,40\ncart,,1,B,,\n")
    van, cart = read_text(ONE_WAY, fleet=tmp_path / "fleet.csv").kinds
    assert van == Vehicle("van", count=2, capacity=3, depot=0, end=3, max_distance=40)
    assert cart == Vehicle("cart", capacity=1, depot=2, end=2)


def test_a_benchmark_file_takes_a_fleet_too(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,capacity,depot\nvan,50,2\nlorry,90,\n")
    instance = read(sample("carp"), fleet=tmp_path / "fleet.csv")
    assert [(kind.capacity, kind.depot) for kind in instance.kinds] == [((50,), 1), ((90,), read(sample("carp")).depot)]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (ONE_WAY.replace("yes", "T"), {}, "line 3: .* yes or no, or -1 for only the other way, not 'T'"),
        (ONE_WAY.replace("yes", "reversible"), {}, "line 3: .* not 'reversible'"),
        (UPHILL.replace("7,2", "7,-3"), {}, "line 3: the reverse_cost -3 is negative"),
        ("from,to,cost,oneway,reverse_cost\ndepot,a,2,no,-1\n", {}, "no way back, but 'oneway' does not"),
        (BINS.replace("zone", "Two way"), {}, "'Two way' looks like a direction"),
        (BINS.replace("zone", "Deadline"), {}, "'Deadline' looks like a time window, which is not modelled"),
        (BINS.replace("School,b,,,", "School,b,,5,"), {}, "line 2: the column 'to' is empty"),
        (BINS.replace("School,b,,,", "School,b,a,,"), {}, "line 2: the cost is missing"),
        (BINS.replace("School,b", "School,z"), {}, "line 2: no street ends at the junction 'z'"),
        ("from,to,length\ndepot,a,2\n", {}, "no column 'demand'.* --demand length"),
        (ONE_WAY, {"demand": "salt"}, "no column is headed 'salt'"),
        (ONE_WAY, {"depot": "52.1,4.3"}, "no latitudes and longitudes"),
        (ONE_WAY, {"serve": "residential"}, "'serve' does not apply to a table of streets"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_refusals(read_text, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, capacity=5, **options)


def test_the_trails_file_as_it_is(data_dir):
    instance = read(data_dir / "maps" / "sleeping-giant-trails.csv", depot="b_end_east")
    assert (instance.edge_names[0], instance.required.all(), instance.capacity) == ("rs", False, inf)


TWICE = "from,to,length\ndepot,pond,210\npond,depot,210\npond,chapel,95\nchapel,pond,95\n"
TWICE += "chapel,depot,160\ndepot,chapel,160\n"
OSM2PGROUTING = """\
gid,length,length_m,name,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway,priority
1,0.001,110,Quay,5,6,0.001,0.001,11,11,2,NO,1
2,0.0005,60,,6,7,0.0005,-0.0005,6,-6,1,YES,1
3,0.0003,35,,8,7,-0.0003,0.0003,-3.5,3.5,-1,REVERSED,1
4,0.0008,85,,8,5,0.0008,0.0008,8.5,8.5,0,UNKNOWN,1
"""


def test_streets_that_are_listed_in_both_directions_are_served_once(read_text):
    instance = read_text(TWICE, vehicles=1)
    assert (instance.num_tasks, bnp.solve(instance).objective) == (3, 465)
    assert "read as one street" in instance.notes[-1]


def test_opposite_rows_beside_one_way_streets_and_parallel_ones(read_text):
    text = "u,v,length,oneway,demand\ndepot,a,2,False,0\ndepot,a,7,False,3\na,b,4,True,1\na,depot,7,False,3\n"
    text += "a,depot,2,False,5\nb,depot,1,False,0\ndepot,b,6,False,0\n"
    for two_way in (False, True):
        instance = read_text(text, capacity=9, two_way=two_way)
        assert instance.directed_cost.tolist() == [[2, 2], [7, 7], [4, 4 if two_way else inf], [1, 6]]
        assert instance.demand.tolist() == [5, 3, 1, 0]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,length\ndepot,a,2\na,depot,5\n",
        "from,to,length\ndepot,a,2\na,depot,2\na,b,3\nb,depot,4\n",
        "from,to,length,name\ndepot,a,2,North Walk\na,depot,2,South Walk\n",
        "from,to,length,oneway\ndepot,a,2,yes\na,depot,2,yes\n",
    ],
)
def test_opposite_rows_that_are_two_streets(read_text, text):
    assert read_text(text).num_tasks == text.count("\n") - 1


def test_opposite_rows_that_leave_a_doubt(read_text):
    with pytest.raises(InputError, match="line 6: this street is listed once, but most are listed in both directions"):
        read_text(TWICE.removesuffix("depot,chapel,160\n"))
    with pytest.raises(InputError, match="lines 2 and 3 seem to be one street, but their demands differ"):
        read_text("from,to,length,demand\ndepot,a,2,1\na,depot,2,4\n", capacity=9)


def test_pgroutings_negative_costs(read_text):
    text = "id,source,target,cost,reverse_cost\n11,7,8,30,30\n12,9,8,-1,45\n13,9,7,20,-7\n14,9,4,-1,-1\n"
    instance = read_text(text, depot=7, vehicles=1)
    assert arcs(instance) == {(7, 8, 30), (8, 7, 30), (8, 9, 45), (9, 7, 20)}
    assert (bnp.solve(instance).objective, "were left out: 1" in instance.notes[-1]) == (95, True)
    assert read_text(text, depot=7, demand="length", capacity=99).demand.tolist() == [30, 45, 20]
    assert (9, 8, 45) in arcs(read_text(text, depot=7, two_way=True))


@pytest.mark.parametrize(("column", "total"), [(None, 0.0026), ("cost=length_m", 290), ("cost=cost_s", 29)])
def test_osm2pgroutings_table_of_ways(read_text, column, total):
    instance = read_text(OSM2PGROUTING, depot=5, vehicles=1, column=column)
    assert {arc[:2] for arc in arcs(instance)} == {(5, 6), (6, 5), (6, 7), (7, 8), (8, 5), (5, 8)}
    assert (instance.reverse_cost, bnp.solve(instance).objective) == (None, pytest.approx(total))


def test_the_code_2_means_both_ways_only_where_it_is_osm2pgroutings(read_text):
    assert read_text("from,to,cost,one_way\ndepot,a,2,2\n").oneway is None
    with pytest.raises(InputError, match="not '2'"):
        read_text("from,to,cost,direction\ndepot,a,2,2\n")


def test_junctions_that_a_spreadsheet_gave_decimals(read_text):
    assert read_text("from,to,cost\n4.0,5.0,2\n", depot=5).depot == 1
