"""Small tables as users write them, each of another kind, with their optima."""

from pathlib import Path

import pytest

import bnp

DAY = "clean headings window-in-one-cell am-pm over-midnight units-row position-in-one-cell"
CASES = {
    **dict.fromkeys(DAY.split(), ({"capacity": 10, "speed": 30}, 70.216)),
    "no-demand": ({"vehicles": 1}, 64.178),
    "no-road": ({"capacity": 3}, 15),
    "one-way": ({"capacity": 10}, 30),
    "uphill": ({"capacity": 10}, 9),
}


@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_proven(name):
    options, optimum = CASES[name]
    result = bnp.solve(Path(__file__).with_name("inputs") / f"{name}.csv", **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
