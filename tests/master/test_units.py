"""Turning the user's numbers into integers changes no answer to whether a load fits."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from bnp import Fleet
from bnp.master.choices import Choices
from bnp.master.model.bounds import with_least
from bnp.master.model.resources.load import Load
from bnp.master.model.units import decimal_scale


@pytest.mark.parametrize(
    ("values", "scale"),
    [([0, 5], 1), ([0.1, 0.7], 10), ([1.005, 2], 1000), ([1e15], 1), ([3e-9], 1e9), ([1 / 3], None), ([math.pi], None)],
)
def test_decimal_scale(values, scale):
    assert decimal_scale(np.array(values, dtype=float)) == scale


@pytest.mark.parametrize("unit", [Fraction(1), Fraction(5), Fraction(1, 10), Fraction(1, 3), Fraction(10**9)], ids=str)
def test_the_same_sets_fit(unit):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        demand, capacity = rng.integers(0, 5, 6) * rng.integers(1, 3), int(rng.integers(8, 25))
        (loads,) = Load.each(
            np.array([float(unit * int(each)) for each in demand]), [float(unit * capacity)], Choices()
        )
        for chosen in map(np.array, product((False, True), repeat=6)):
            assert (loads.demand[chosen].sum() <= loads.capacity) == (demand[chosen].sum() <= capacity)


def test_the_fleet_is_rounded_up_only_with_cuts():
    assert with_least(Fleet(), 2, Choices()) == Fleet()
    assert with_least(Fleet(), 2, Choices(["capacity"])) == Fleet(2)
