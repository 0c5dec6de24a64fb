from math import inf, nan

import numpy as np
import pandas as pd
import pytest

import bnp
from bnp.instances import CARP, VRP, InputError, Vehicle
from bnp.instances.model.decimals import widened

FAR_DEPOT = [[0, 10, 10, 10], [10, 0, 1, 1], [10, 1, 0, 1], [10, 1, 1, 0]]
TENTH = np.float32(0.1)


@pytest.mark.parametrize(
    "demand",
    [
        np.array([0, 0.1, 0.1, 0.1], dtype=np.float32),
        [0, TENTH, TENTH, TENTH],
        pd.Series([0, 0.1, 0.1, 0.1], dtype="Float32"),
    ],
    ids=["array", "list", "series"],
)
@pytest.mark.parametrize("capacity", [0.3, np.float32(0.3)], ids=["double", "single"])
def test_three_tenths_fit_in_single_precision(demand, capacity):
    assert bnp.solve(VRP(FAR_DEPOT, demand, capacity)).objective == 22


def test_single_precision_everywhere():
    tenths = np.full(2, TENTH)
    streets = CARP(2, [(0, 1), (1, 0)], tenths, tenths, np.float32(0.7))
    assert (streets.cost.tolist(), streets.demand.tolist(), streets.capacity) == ([0.1] * 2, [0.1] * 2, 0.7)
    assert Vehicle(capacity=tenths, max_distance=TENTH) == Vehicle(capacity=[0.1, 0.1], max_distance=0.1)
    frame = pd.DataFrame({"x": [0, 1], "y": [0, 1], "demand": np.array([0, 0.1], dtype=np.float32)})
    instance = bnp.read(frame, capacity=np.float32(0.7))
    assert (instance.demand.tolist(), instance.capacity) == ([0, 0.1], 0.7)


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_widening_gives_the_shortest_decimal(kind):
    values = np.random.default_rng(0).bytes(20_000)
    values = np.frombuffer(values, dtype=kind)
    values = values[np.isfinite(values)]
    assert widened(values).astype(kind).tolist() == values.tolist()
    usual = values[(np.abs(values) > 1e-4) & (np.abs(values) < 2000)]
    assert widened(usual).tolist() == [float(str(value)) for value in usual]


@pytest.mark.parametrize("never", [inf, 2**63 - 1, None, nan])
def test_a_window_that_never_closes(never):
    instance = VRP(FAR_DEPOT, [0, 1, 1, 1], 3, windows=[[0, never], [None, never], [50, never], [0, 10]])
    assert instance.windows.tolist() == [[0, inf], [0, inf], [50, inf], [0, 10]]
    assert bnp.solve(instance).objective == 22


def test_a_capacity_is_not_left_empty_by_mistake():
    with pytest.raises(InputError, match="capacity is nan"):
        VRP(FAR_DEPOT, [0, 1, 1, 1], nan)
