"""A vehicle type's own matrix may have roads that the instance's lacks."""

import pickle
from dataclasses import replace
from math import inf

import numpy as np
import pytest

import bnp
from bnp import VRP, Vehicle

ALL_ROADS = [[0, 10, 10], [10, 0, 1], [10, 1, 0]]
NO_SHORTCUT = [[0, 10, 10], [10, 0, inf], [10, inf, 0]]
CUT_OFF = [[0, 10, inf], [10, 0, inf], [inf, inf, 0]]
FLEET = [Vehicle("van"), Vehicle("bike", distance=ALL_ROADS)]


@pytest.mark.parametrize("distance", [NO_SHORTCUT, CUT_OFF])
@pytest.mark.parametrize("windows", [None, [(0, 21)] * 3])
def test_an_own_road_takes_as_long_as_it_is(distance, windows):
    instance = VRP(distance, windows=windows, vehicles=FLEET)
    for each in instance, replace(instance, name="copy"), replace(pickle.loads(pickle.dumps(instance))):
        result = bnp.solve(each)
        assert (result.status, result.objective, result.route_vehicles, result.notes) == ("optimal", 21, ["bike"], [])
    assert result.table(instance)[-1].get("arrival") == (21 if windows else None)
    assert not bnp.check(instance, [[1, 2]], route_vehicles=["van"]).feasible


def test_the_time_on_an_own_road_counts():
    result = bnp.solve(VRP(CUT_OFF, windows=[(0, 99), (0, 99), (0, 9)], vehicles=FLEET))
    assert result.status == "infeasible" and "no vehicle can arrive before 10" in result.reason
    assert bnp.solve(VRP(NO_SHORTCUT, windows=[(0, 20)] * 3, vehicles=FLEET)).objective == 40


def test_the_instances_times_hold_on_its_roads():
    tolls = Vehicle(distance=np.multiply(ALL_ROADS, 100))
    assert bnp.solve(VRP(ALL_ROADS, windows=[(0, 21)] * 3, vehicles=[tolls])).objective == 2100


@pytest.mark.parametrize(("windows", "cost", "effect"), [(None, 21, "leave them out"), ([(0, 99)] * 3, 40, "not use")])
def test_given_durations_say_nothing_of_an_own_road(windows, cost, effect):
    instance = VRP(NO_SHORTCUT, windows=windows, duration=np.multiply(NO_SHORTCUT, 2), vehicles=FLEET)
    result = bnp.solve(instance)
    assert result.objective == cost and "'bike'" in result.notes[0] and effect in result.notes[0]
    result = bnp.solve(replace(instance, vehicles=[replace(FLEET[1], duration=ALL_ROADS)]))
    assert (result.objective, result.notes) == (21, [])


def test_a_road_that_the_durations_close_stays_closed():
    assert bnp.solve(VRP(ALL_ROADS, duration=NO_SHORTCUT, vehicles=FLEET)).objective == 40


def test_default_durations_follow_replaced_distances_and_given_ones_stay():
    result = bnp.solve(replace(VRP(CUT_OFF), distance=ALL_ROADS))
    assert (result.objective, result.notes) == (21, [])
    timed = VRP(NO_SHORTCUT, windows=[(0, 50)] * 3)
    assert replace(timed, distance=ALL_ROADS).duration.tolist() == NO_SHORTCUT
    given = VRP(CUT_OFF, duration=NO_SHORTCUT)
    assert replace(given, distance=ALL_ROADS).duration.tolist() == NO_SHORTCUT
    assert replace(VRP(ALL_ROADS), duration=NO_SHORTCUT).duration.tolist() == NO_SHORTCUT
