"""Files with kinds of vehicle, several depots or no demands."""

from math import inf

import pytest

from bnp.instances import Fleet, InputError, Vehicle, check, read
from bnp.instances.catalogue import entries

GOLDEN = "2\n0 0 0 0\n1 3 4 5\n2 1 1 8\n2\n6 10 1.0 0 3\n20 50 1.5 0 1\n"
CORDEAU = "2 3 2 2\n0 10\n25 12\n1 3 4 2 5 1 2 1 2\n2 9 0 1 7 1 2 1 2\n3 0 0 0 0 0 0\n4 10 0 0 0 0 0\n"
CORDEAU_WINDOWS = "6 1 1 1\n50 10\n1 3 4 2 5 1 1 1 20 30\n2 0 0 0 0 0 0 0 99\n"
DIALECT = """DIMENSION: 4
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
VEHICLES_MAX_DURATION: 90
NODE_COORD_SECTION
1 0 0
2 10 0
3 3 4
4 6 8
DEMAND_SECTION
1 0 0
2 0 0
3 1 2
4 3 4
CAPACITY_SECTION
1 5 6
2 9 9
3 5 6
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3
2 3 4
3 3
PRIZE_SECTION
1 0
2 0
3 0
4 7
DEPOT_SECTION
1
2
EOF
"""


def tsplib(*lines, kind="CVRP", points=("0 0", "3 4", "6 8"), weights="EUC_2D"):
    head = [f"TYPE : {kind}", f"DIMENSION : {len(points)}", f"EDGE_WEIGHT_TYPE : {weights}", "NODE_COORD_SECTION"]
    demands = [] if "TSP" in kind else ["CAPACITY : 9", "DEMAND_SECTION", "1 0", "2 1", "3 1"]
    return "\n".join([*head, *(f"{n} {point}" for n, point in enumerate(points, 1)), *demands, *lines, "EOF", ""])


def test_golden(read_text):
    instance = read_text(GOLDEN)
    assert instance.vehicles == (
        Vehicle("type 1", count=3, capacity=6, fixed_cost=10),
        Vehicle("type 2", count=1, capacity=20, fixed_cost=50, distance_cost=1.5),
    )
    assert check(instance, [[1], [2]], None, [0, 1]).cost == pytest.approx(10 + 10 + 50 + 1.5 * 2 * 2**0.5)


def test_cordeau_has_its_depots_first_and_keeps_the_files_numbers_as_labels(read_text):
    instance = read_text(CORDEAU)
    assert (instance.labels, instance.demand.tolist()) == ((3, 4, 1, 2), [0, 0, 5, 7])
    assert instance.service.tolist() == [0, 0, 2, 1] and instance.windows is None
    assert [(kind.depot, kind.end, kind.count, kind.capacity, kind.max_duration) for kind in instance.kinds] == [
        (0, 0, 3, (10,), inf),
        (1, 1, 3, (12,), 25),
    ]
    assert read_text(CORDEAU_WINDOWS).windows.tolist() == [[0, 99], [20, 30]]
    assert read_text(CORDEAU, customers=1).labels == (3, 4, 1)


def test_equal_vehicles_of_pyvrps_dialect_become_one_kind(read_text):
    instance = read_text(DIALECT)
    assert instance.kinds == (
        Vehicle("type 1", count=2, capacity=(5, 6), depot=0, end=0, max_duration=90),
        Vehicle("type 2", count=1, capacity=(9, 9), depot=1, end=1, max_duration=90),
    )
    assert (instance.lineup, instance.allowed) == ((0, 1, 0), {3: ("type 2",)})
    assert instance.prizes.tolist() == [inf, inf, inf, 7]


@pytest.mark.parametrize(
    ("lines", "feasible"),
    [
        (["DISTANCE : 20"], True),
        (["DISTANCE : 19"], False),
        (["DISTANCE : 0.000"], True),
        (["DISTANCE : 22", "SERVICE_TIME : 1"], True),
        (["DISTANCE : 21", "SERVICE_TIME : 1"], False),
        (["DISTANCE : 20", "SERVICE_TIME : 1", "TIME_WINDOW_SECTION", "1 0 99", "2 0 99", "3 50 99"], True),
    ],
)
def test_distance_limits_a_route_and_counts_service_where_there_are_no_windows(read_text, lines, feasible):
    assert check(read_text(tsplib(*lines)), [[1, 2]]).feasible == feasible


def test_an_open_route_has_no_trip_back(read_text):
    assert check(read_text(tsplib(kind="OVRP")), [[1, 2]]).cost == 10


def test_a_tour_needs_no_demands_and_has_one_vehicle(read_text):
    tour = read_text(tsplib(kind="TSP"))
    assert (tour.fleet, check(tour, [[1, 2]]).cost) == (Fleet(0, 1), 20)
    assert read_text(tsplib(kind="TSP"), vehicles=2).fleet == Fleet(2, 2)
    head = (
        "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    )
    one_way = read_text(head + "9999 1 20\n20 9999 2\n3 inf 9999\nEOF\n")
    assert one_way.distance.tolist() == [[0, 1, 20], [20, 0, 2], [3, inf, 0]]


@pytest.mark.parametrize(
    ("weights", "points", "distance"),
    [
        ("ATT", ("0 0", "30 10"), 10),  # The root of 1,000 / 10.
        ("ATT", ("0 0", "31 10"), 11),  # 10.3 goes up.
        ("GEO", ("0.00 0.00", "1.00 0.00"), 112),  # A degree is 111.3 km.
        ("GEO", ("0.00 0.00", "0.00 1.30"), 167),  # A degree and 30 minutes.
        ("GEO", ("-0.30 0.00", "0.30 0.00"), 112),
        ("GEO", ("60.00 0.00", "60.00 2.00"), 112),  # The latitude comes first, and halves a degree of longitude.
    ],
)
def test_tsplibs_own_distances(read_text, weights, points, distance):
    instance = read_text(tsplib(kind="TSP", weights=weights, points=points))
    assert instance.distance.tolist() == [[0, distance], [distance, 0]] and instance.geographic == (weights == "GEO")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (tsplib(weights="EXACT_2D"), "PyVRP and LKH multiply them by 1,000"),
        (tsplib("SERVICE_TIME_SECTION", "1 5", "2 0", "3 0"), "PyVRP ignores it"),
        (DIALECT, "need --rounding none"),
    ],
)
def test_a_note_says_where_other_programs_read_the_file_otherwise(read_text, text, note):
    assert note in " ".join(read_text(text).notes) and not read_text(tsplib()).notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tsplib("BACKHAUL_SECTION", "1 0"), "backhauls or pickups, which bnp does not model"),
        (tsplib("PICKUP_AND_DELIVERY_SECTION"), "pickups and deliveries, which"),
        (tsplib("RELEASE_TIME_SECTION"), "release times, which"),
        (tsplib("VEHICLES_RELOAD_DEPOT_SECTION"), "reloads, which"),
        (tsplib("VEHICLES_MAX_RELOADS : 2"), "reloads, which"),
        (tsplib("MUTUALLY_EXCLUSIVE_GROUP_SECTION"), "groups of customers, which"),
        (tsplib("FIXED_EDGES_SECTION", kind="TSP"), "fixed edges, which"),
        (tsplib(kind="VRPB"), "backhauls, which"),
        (tsplib(kind="PDPTW"), "pickups and deliveries, which"),
        (tsplib(kind="SDVRP"), "split deliveries, which"),
        (tsplib("DISTANCE : 5", "VEHICLES_MAX_DISTANCE : 6"), "no meaning in a file with DISTANCE"),
        (DIALECT.replace("2 2\n3 1\n", "2 3\n3 1\n"), "line 21: node 3 is not in the DEPOT_SECTION"),
        (DIALECT.replace("VEHICLES: 3", "VEHICLES: 4"), "has 3 rows, but the header announces 4"),
        (DIALECT.replace("2 9 9", "2 9"), "needs 2 capacities"),
        (GOLDEN.replace("0 3\n", "1 3\n"), "line 6: .* least number of vehicles of one kind, which"),
        (GOLDEN.replace("\n2\n", "\n3\n"), "3 kinds of vehicle are announced, and 2 follow"),
        ("1" + CORDEAU[1:], "periodic visits"),
        (CORDEAU.replace("5 1 2 1 2", "5 2 2 1 2"), "several visits to one customer, which"),
        (CORDEAU.replace("7 1 2 1 2", "7 1 1 2"), "line 5: .*only some depots"),
        (CORDEAU.rpartition("4 10")[0], "need 6 rows, not 5"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusals_name_their_cause(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


@pytest.mark.parametrize("text", [GOLDEN, CORDEAU, DIALECT], ids=["golden", "cordeau", "dialect"])
def test_line_endings_and_tabs_change_nothing(read_text, data_of, text):
    saved = "\ufeff" + text.replace(" ", "\t").replace("\n", " \r\n\r\n")
    assert data_of(read_text(saved)) == data_of(read_text(text))


@pytest.mark.parametrize("name", ["golden", "xh", "cordeau", "site-dependent"])
def test_every_published_file_is_read_as_a_fleet(data_dir, name):
    for entry in entries(name):
        instance = read(data_dir / entry.file, rounding="none")
        assert len(instance.kinds) > 1 and instance.num_tasks >= 48 and not instance.notes, entry.name
