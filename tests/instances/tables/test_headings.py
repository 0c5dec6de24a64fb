import pytest
from day_plan import CLEAN, HEADER, OPTIMUM, OPTIONS, ROWS, as_csv, problem

import bnp
from bnp.instances import InputError


def test_the_clean_table_has_its_optimum(read_text):
    result = bnp.solve(read_text(CLEAN, **OPTIONS))
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMUM))


@pytest.mark.parametrize(
    "header",
    [
        "Stop,Lat,Long,Pallets,Window start,Window end,Unload (min)",
        "Customer Name,GPS Lat,GPS Lng,Weight (kg),Earliest,Latest,Time on site",
        "Store,LATITUDE,LONGITUDE,No. of boxes,From,To,Duration",
        "Location,lat [deg],lon [deg],Order qty,Opens at,Closes at,Dwell time in minutes",
        "stopId,lat,lng,weight_kg,twStart,twEnd,serviceMins",
        "Kunde,Breitengrad,Längengrad,Menge,von,bis,Standzeit",
        "Address,Lat.,Lon.,# Parcels,Deliver after,Deliver before,Stop time (mins)",
    ],
)
def test_headings_as_people_write_them(read_text, header):
    instance = read_text(as_csv([header.split(","), *ROWS]), **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))
    assert instance.labels[1] == "Bakery"
    assert f"{header.split(',')[3]!r} as demand" in instance.notes[0]


@pytest.mark.parametrize("column", ["demand=Widgets", ["demand = widgets"], {"demand": "Widgets"}, "load=Widgets"])
def test_a_column_is_named(read_text, column):
    instance = read_text(CLEAN.replace("demand", "Widgets (pcs)"), column=column, **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))


def test_headings_of_which_none_is_known(read_text):
    text, column = "Wer,Ost,Nord,Fässer\nD,0,0,0\nA,3,4,2\n", ["name=Wer", "x=Ost", "y=Nord", "demand=Fässer"]
    assert read_text(text, capacity=5, column=column).distance[0, 1] == 5
    with pytest.raises(InputError, match=r"'Wer', 'Ost', 'Nord', 'Fässer'.*--column name=Wer"):
        read_text(text, capacity=5)


@pytest.mark.parametrize(
    ("header", "column", "cause"),
    [
        ("Crates,Weight (kg)", None, r"headings are 'name', .*--column demand=Crates or --column \"demand=Weight"),
        ("Widgets,Phone", None, r"no column 'demand'; its headings are 'name', .*--column demand=Widgets"),
        ("demand,b", "demand=Crates", "no column is headed 'Crates'; there are 'name', "),
        ("demand,b", "colour=b", "no role 'colour'; there are name, "),
        ("demand,b", "demand", "write --column ROLE=HEADING"),
    ],
)
def test_a_riddle_lists_the_headings_and_the_option(read_text, header, column, cause):
    with pytest.raises(InputError, match=cause):
        read_text(f"name,x,y,{header}\nD,0,0,0,0\nA,3,4,2,7\n", capacity=5, column=column)


@pytest.mark.parametrize("units", [",deg,deg,pallets,hh:mm,hh:mm,min", "text,°,°,[pallets],HH:MM,HH:MM,(minutes)"])
def test_a_row_of_units_is_skipped(read_text, units):
    instance = read_text(as_csv([HEADER, units.split(","), *ROWS]), **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))
    assert "line 2 was taken to hold units" in instance.notes[0]


def test_a_row_of_sums_is_skipped(read_text):
    instance = read_text(CLEAN + "Total,,,17,,,65\n", **OPTIONS)
    assert (instance.num_tasks, instance.notes) == (5, ("line 8 was taken to hold sums, and was skipped",))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN + "\nPrinted on 3 March\n",
        as_csv([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
        as_csv(
            [
                ["Stop", "Position", "", "Crates", "Window", "", "Unload"],
                ["", "Lat", "Lon", "", "From", "To", ""],
                *ROWS,
            ]
        ),
        CLEAN.replace("latitude,longitude", "Y (lat),X (lon)"),
        f"```csv\n{CLEAN}```\n",
        CLEAN + "Total,314.15,29.41,17,,,65\n",
        CLEAN.replace("52.37", "\uff15\uff12\uff0e\uff13\uff17"),
    ],
    ids=["remark", "second page", "two lines", "GIS", "fence", "sums", "full width"],
)
def test_tables_as_they_are_printed(read_text, text):
    assert problem(read_text(text, **OPTIONS)) == problem(read_text(CLEAN, **OPTIONS))


def test_money_and_words_are_no_demand(read_text):
    instance = read_text("name,x,y,Amount (EUR),Size,Crates\nD,0,0,,,0\nA,1,1,120,L,3\n", capacity=5)
    assert (instance.demand.tolist(), list(instance.columns)) == ([0, 3], ["Amount (EUR)", "Size"])


@pytest.mark.parametrize("cell", ["1 200", "1'200", "1.200", "1.200,0", "1,200.0"])
def test_thousands_that_cannot_be_decimals(read_text, cell):
    assert read_text(f"name;x;y;demand\nD;0;0,5;0\nA;1;1;{cell}\n", capacity=2000).demand[1] == 1200


@pytest.mark.parametrize("depot", ["52.37,4.89", (52.37, 4.89)])
def test_a_depot_that_is_given_by_its_position(read_text, depot):
    text = as_csv([row[:4] for row in [HEADER, *ROWS[1:]]])
    assert read_text(text, capacity=10, depot=depot).distance.tolist() == read_text(CLEAN, **OPTIONS).distance.tolist()
    with pytest.raises(InputError, match="add a row for the depot, or give --depot LAT,LON"):
        read_text(text, capacity=10)


def test_demands_with_units_in_their_cells(read_text):
    instance = read_text("name,x,y,weight\nD,0,0,\nA,0,1,250 kg\nB,1,1,1.2 t\n", capacity=2000)
    assert instance.demand.tolist() == [0, 250, 1200]


@pytest.mark.parametrize(
    ("heading", "write"),
    [
        ("location", "{0}, {1}"),
        ("Lat/Long", "({0} {1})"),
        ("GPS", "{0}° N, {1}° E"),
        ("lon_lat", "{1};{0}"),
        ("geometry", "POINT ({1} {0})"),
    ],
)
def test_a_position_in_one_cell(read_text, heading, write):
    rows = [[row[0], write.format(*row[1:3]), *row[3:]] for row in ROWS]
    instance = read_text(as_csv([["name", heading, *HEADER[3:]], *rows]), **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))
    assert instance.geographic and instance.coordinates[0].tolist() == [4.89, 52.37]


def test_degrees_and_minutes(read_text):
    instance = read_text("name;lat;lon;demand\nD;33°30'S;70°15'36''W;0\nA;-33,400;-70,250;1\n", capacity=5)
    assert instance.coordinates.round(9).tolist() == [[-70.26, -33.5], [-70.25, -33.4]]


def test_other_columns_are_carried_along(read_text):
    text = 'name,location,x,y,demand,Phone,Type\nA,"1 Mill Lane, Ely",3,4,2,007,shop\nDepot,=1+1,0,0,0,,\n'
    instance = read_text(text, capacity=5)
    assert instance.columns == {"location": ("=1+1", "1 Mill Lane, Ely"), "Phone": ("", "007"), "Type": ("", "shop")}
    assert [source.name for source in instance.sources] == ["input.txt"]


def test_a_table_without_demands_is_a_tour(read_text):
    text = as_csv([row[:3] for row in [HEADER, *ROWS]])
    assert bnp.solve(read_text(text, vehicles=1)).objective == pytest.approx(64.178)
    assert "'Home' was taken as the depot" in read_text(text.replace("Depot", "Home"), vehicles=1).notes[0]
    with pytest.raises(InputError, match="--vehicles"):
        read_text(text)


def test_vehicles_make_the_capacity_needless(read_text):
    instance = read_text("name,x,y,demand\nD,0,0,0\nA,3,4,2\n", vehicles=1)
    assert (instance.capacity, instance.notes) == (
        float("inf"),
        ("there is no --capacity, so the loads were not limited",),
    )


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Pickup (kg)", "3", "a pickup"),
        ("backhaul", "yes", "a backhaul"),
        ("release_time", "30", "a release time"),
        ("reload", "1", "reloading"),
        ("group", "a", "a group"),
        ("Skills", "crane", "a skill"),
        ("ready2", "14:00", "a second time window"),
        ("type", "pickup", "'pickup' is not modelled"),
    ],
)
def test_a_rule_that_is_not_modelled_is_refused_by_name(read_text, heading, cell, cause):
    text = f"name,x,y,demand,{heading}\nD,0,0,0,\nA,3,4,2,{cell}\n"
    with pytest.raises(InputError, match=f'{cause}.*--column "?ignore='):
        read_text(text, capacity=5)
    assert read_text(text, capacity=5, column={"ignore": heading}).columns == {heading: ("", cell)}
    assert read_text(text.replace(f",{cell}\n", ",\n"), capacity=5).num_tasks == 1
