"""The answers of routing engines, whose order need not be the table's."""

import json
from itertools import permutations

import numpy as np
import pytest

from bnp.instances import InputError

TABLE = "name,lat,lon,demand\nDepot,48.10,11.5,0\nAnn,48.11,11.5,1\nBob,48.15,11.5,1\n"
UNPLACED = "name,demand\nDepot,0\nAnn,1\nBob,1\n"
# Each is some metres from its stop, on the road.
LOCATIONS = [(11.5002, 48.1), (11.5, 48.1101), (11.4997, 48.15)]
METRES = np.array([[0, 1200, 5900], [1300, 0, 4700], [6000, 4800, 0]])


def osrm(rows=(0, 1, 2), columns=(0, 1, 2), locations=LOCATIONS):
    values = METRES[np.ix_(rows, columns)]
    sources, destinations = ([{"location": locations[stop]} for stop in order] for order in (rows, columns))
    return {
        "distances": values.tolist(),
        "durations": (values / 10).tolist(),
        "sources": sources,
        "destinations": destinations,
    }


def valhalla(rows, columns):
    sources, targets = (
        [dict(zip(("lon", "lat"), LOCATIONS[stop], strict=True)) for stop in order] for order in (rows, columns)
    )
    trips = [
        [{"distance": int(METRES[row, column]), "time": METRES[row, column] / 10} for column in columns] for row in rows
    ]
    return {"sources_to_targets": trips, "sources": [sources], "targets": [targets]}


@pytest.fixture
def read_answer(read_text, tmp_path):
    def run(answer, table=TABLE, *kinds):
        (path := tmp_path / "answer.json").write_text(json.dumps(answer))
        return read_text(table, capacity=5, **dict.fromkeys(("matrix", *kinds), path))

    return run


@pytest.mark.parametrize("engine", [osrm, valhalla])
@pytest.mark.parametrize("rows", list(permutations(range(3))), ids=str)
def test_rows_and_columns_are_matched_by_location(read_answer, engine, rows):
    for columns in ((0, 1, 2), (2, 0, 1)):
        instance = read_answer(engine(rows, columns), TABLE, "durations")
        assert (instance.distance.tolist(), instance.duration.tolist()) == (METRES.tolist(), (METRES / 10).tolist())
        assert sum("another order" in note for note in instance.notes) == (rows != (0, 1, 2) or columns != (0, 1, 2))


def test_degrees_in_columns_called_x_and_y_are_matched_too(read_answer):
    assert read_answer(osrm((2, 0, 1)), TABLE.replace("lat,lon", "y,x")).distance.tolist() == METRES.tolist()
    assert (
        read_answer(osrm(), "name,x,y,demand\nDepot,0,0,0\nAnn,5,1,1\nBob,2,2,1\n").distance.tolist() == METRES.tolist()
    )


def test_neighbours_with_rounded_coordinates_keep_the_order_of_the_table(read_answer):
    table = TABLE.replace("48.15,11.5", "48.11,11.501")
    locations = [LOCATIONS[0], (11.50055, 48.11), (11.50045, 48.11)]
    assert read_answer(osrm(locations=locations), table).distance.tolist() == METRES.tolist()


def test_a_location_far_from_its_stop_is_noted_or_refused(read_answer):
    answer = osrm(locations=[*LOCATIONS[:2], (11.5, 48.2)])
    with pytest.raises(InputError, match=r"sources have no location for 'Bob', in any order: .* 5.6 km off"):
        read_answer(answer)
    for side in ("sources", "destinations"):
        answer[side][2]["distance"] = 5560
    assert "location for 'Bob' is 5,560 m from the table's" in " ".join(read_answer(answer).notes)


def test_without_positions_the_two_sides_must_agree(read_answer):
    assert "the engine's order was taken" in " ".join(read_answer(osrm(), UNPLACED).notes)
    with pytest.raises(InputError, match="not the same places in the same order"):
        read_answer(osrm(columns=(0, 2, 1)), UNPLACED)
    rows = [{"elements": [{"distance": {"value": value}} for value in row]} for row in METRES.tolist()]
    with pytest.raises(InputError, match="not in the same order: 'A St' stands opposite 'B St'"):
        read_answer(
            {"rows": rows, "origin_addresses": ["D", "A St", "B St"], "destination_addresses": ["D", "B St", "A St"]}
        )


def test_a_stop_that_the_engine_could_not_place_has_no_roads(read_answer):
    answer = osrm((2, 0, 1), (2, 0, 1))
    answer["sources"][0] = answer["destinations"][0] = None
    answer["distances"] = [[None] * 3, [None, 0, 1200], [None, 1300, 0]]
    assert read_answer(answer).distance[:2].tolist() == [[0, 1200, np.inf], [1300, 0, np.inf]]


def test_a_distance_just_below_zero_is_zero(read_answer):
    answer = osrm() | {"fallback_speed_cells": [[0, 1]]}
    answer["distances"][2][1] = -0.2
    instance = read_answer(answer)
    assert instance.distance[2, 1] == 0
    assert "just below zero, down to -0.2" in " ".join(instance.notes) and "straight line: 1" in " ".join(
        instance.notes
    )
    for value in (-1, -300):
        answer["distances"][2][1] = value
        with pytest.raises(InputError, match="at least 0"):
            read_answer(answer)


def test_an_engines_error_is_passed_on(read_answer):
    with pytest.raises(InputError, match="the engine says 'Too many table coordinates'"):
        read_answer({"code": "TooBig", "message": "Too many table coordinates"})
