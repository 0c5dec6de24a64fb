import pytest

from bnp.instances import InputError, read

CUSTOMERS = "name,x,y,demand\nAnn,3,4,1.5\nDepot,0,0,0\nZoë,0,2.5,2\n"
STREETS = "from,to,length,demand,name\nDepot,b,1.5,0,\nb,c,2,3,Mill Lane\n"


def test_customers_keep_their_names_and_the_depot_comes_first(read_text):
    instance = read_text(CUSTOMERS, capacity=5)
    assert (instance.labels, instance.demand.tolist()) == (("Depot", "Ann", "Zoë"), [0, 1.5, 2])
    assert (instance.distance[0].tolist(), instance.problem, instance.notes) == ([0, 5, 2.5], "cvrp", ())


def test_streets_keep_their_names(read_text):
    instance = read_text(STREETS, capacity=5, depot="C")
    assert (instance.labels, instance.depot, instance.edge_names) == (("Depot", "b", "c"), 2, ("", "Mill Lane"))
    assert (instance.cost.tolist(), instance.required.tolist()) == ([1.5, 2], [False, True])


def test_numbered_junctions_and_a_required_street_without_demand(read_text):
    instance = read_text("u,v,cost,demand,required\n7,8,1,0,yes\n8,9,1,,no\n", capacity=5, depot=8)
    assert (instance.labels, instance.depot, instance.required.tolist()) == ((7, 8, 9), 1, [True, False])


@pytest.mark.parametrize("clean", [CUSTOMERS, STREETS], ids=["customers", "streets"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace("1.5", '"1,5"'),
        lambda text: text.replace(",", " , "),
        lambda text: text.replace("\n", ",,\r\n,,,,\r\n"),
        lambda text: 'sep=,\n"Plan for Monday, demand in kg",,\n\n' + text,
        lambda text: text.replace("demand", "Demand (kg)").replace("name", "NAME"),
    ],
    ids=["european", "unicode text", "quoted comma", "padded", "empty cells", "title", "headings"],
)
def test_tables_as_spreadsheets_save_them(read_text, data_of, clean, save):
    assert data_of(read_text(save(clean), capacity=5)) == data_of(read_text(clean, capacity=5))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CUSTOMERS.encode("cp1252"), "Windows-1252"),
        (CUSTOMERS.rstrip(), "no line break"),
        (STREETS + "c,b,2,3,Mill Lane\n", "lines 3 and 4"),
    ],
)
def test_assumptions_are_noted(read_text, text, note):
    assert note in " ".join(read_text(text, capacity=5).notes)


def test_a_given_encoding(read_text):
    assert read_text(CUSTOMERS.replace("Zoë", "Зоя").encode("cp1251"), capacity=5, encoding="cp1251").labels[2] == "Зоя"


def test_latitudes_and_clock_times(read_text):
    text = "name,lat,lon,demand,open,close,service\nD,0,0,,8:00,17:00,\nA,0,1,1,9:30,12:00,15\n"
    instance = read_text(text, capacity=5, speed=30)
    assert (instance.distance[0, 1], instance.duration[0, 1]) == (111.195, pytest.approx(222.39))
    assert (instance.windows.tolist(), instance.service.tolist()) == ([[480, 1020], [570, 720]], [0, 15])


@pytest.mark.parametrize("matrix", ["Minutes\n;A;D;X\nX;9;9;0\nD;1,5;0;9\nA;;2;9\n", "0 1.5\n2 0\n", None])
def test_a_matrix_beside_the_customers_or_in_its_own_file(read_text, tmp_path, matrix):
    if matrix is None:
        instance = read_text("name,demand,A,D\nD,0,1.5,-\nA,1,-,2\n", capacity=5)
    else:
        (tmp_path / "matrix.csv").write_text(matrix)
        instance = read_text("name,demand\nD,0\nA,1\n", capacity=5, matrix=tmp_path / "matrix.csv")
    assert (instance.distance.tolist(), instance.rounding, instance.notes) == ([[0, 1.5], [2, 0]], None, ())


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [(",D,B\nD,0,1\nB,1,0\n", "line 1: .*column for 'A'"), (",D,A\nD,0,1\n", "line 2: .*row for 'A'")],
)
def test_a_faulty_matrix_is_named(read_text, tmp_path, matrix, cause):
    (tmp_path / "matrix.csv").write_text(matrix)
    with pytest.raises(InputError, match=rf"matrix\.csv, {cause}"):
        read_text("name,demand\nD,0\nA,1\n", capacity=5, matrix=tmp_path / "matrix.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CUSTOMERS.replace("1.5", "1,5"), "line 2: the row has 5 cells"),
        (STREETS.replace("1.5", "1,5"), "line 2: the row has 6 cells"),
        (CUSTOMERS.replace("3,4", "3"), "line 2: the row has 3 cells"),
        (CUSTOMERS.replace("1.5", ""), "line 2: the demand is missing"),
        (CUSTOMERS.replace("1.5", '"1,500"'), "line 2: the demand 1,500 is ambiguous"),
        ("name;x;y;demand\nD;0;0;0\nA;1;1;1.500\n", "line 3: the demand 1.500 is ambiguous"),
        (CUSTOMERS.replace("Ann", '"Ann'), "line 2: a quotation mark"),
        (CUSTOMERS + "Total,3,6.5,3.5\n", "line 5: .* looks like a sum"),
        (CUSTOMERS.replace("0,0,0", "0,0,1"), "line 3: the depot 'Depot' must have demand 0"),
        ("name,x,y,demand\nA,0,0,0\nB,1,1,0\n", "--depot"),
        ("name,x,demand\nD,0,0\n", "line 1: the header has no column 'y'"),
        ("name,x,y,demand,load\nD,0,0,0,0\n", "both 'demand' and 'load'"),
        ("name,x,y,demand,Delivery time\nD,0,0,0,9\n", "call the column 'Delivery time'"),
        ("name,x,y,demand,ready,due\nD,0,0,0,9,8\n", "line 2: the time window closes at 8"),
        ("name,x,y,demand,ready,due\nD,0,0,0,8,9:00\n", "line 2: the time '8' must be written as H:MM"),
        ("name,x,y,demand,due\nD,0,0,0,9:00\n", "--speed"),
        ("name,lat,lon,demand\nD,95,0,0\n", "line 2: .* not a place on Earth"),
        ("x,y,demand\n" + "0,0,1\n" * 4500, "longer than the limit"),
        ("from,to,cost,demand,direction\na,b,1,1,north\n", "line 2: .* must say yes or no"),
        (STREETS.replace("b,c", "B,c"), "line 3: is 'B' the junction 'b'"),
        (STREETS.replace("Depot", "a"), "--depot"),
    ],
    ids=lambda value: value[-25:],
)
def test_the_message_names_line_and_cause(read_text, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, capacity=5)


@pytest.mark.parametrize("text", [CUSTOMERS, STREETS])
def test_a_table_needs_a_capacity(read_text, text):
    with pytest.raises(InputError, match="--capacity"):
        read_text(text)


def test_the_most_customers_and_the_most_depots_fit_one_table(tmp_path):
    rows = [f"{row},{'depot' if row < 1000 else 'customer'},{row},0" for row in range(4000)]
    (tmp_path / "stops.csv").write_text("\n".join(["name,type,x,y", *rows]))
    instance = read(tmp_path / "stops.csv", customers=1, vehicles=1)  # without 16 million distances
    assert (instance.num_depots, instance.labels[-1]) == (1000, "1000")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"vehicles": [{"id": 1}],\n "jobs": [{"id": 1, "location": [11.52, 48.11]}]}', "VROOM's JSON format"),
        ('{"code": "Ok", "distances": [[0, 1], [1, 0]]}', "a routing engine's matrix; give it with --matrix"),
        ('[{"name": "A", "x": 1}]', "the file is JSON"),
        ('{"vehicles": [{"id": 1', "JSON that is damaged"),
    ],
)
def test_json_is_named_as_such(read_text, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)
