"""The kernel's simplex against SciPy's, on LPs of the master's shape."""

import numpy as np
import pytest
from scipy.optimize import linprog

from bnp.engine.lp.lp_solvers import INFEASIBLE, OPTIMAL
from bnp.master._kernel import Simplex


def random_lp(seed):
    """Columns by rows, their costs, and the rows' sides: mostly equations, then lower and upper limits."""
    random = np.random.default_rng(seed)
    rows = int(random.integers(3, 40))
    table = (random.random((int(random.integers(rows, 6 * rows)), rows)) < 0.25) * random.choice([1.0, 1, 1, 2], rows)
    sense = random.choice(3, rows, p=[0.6, 0.2, 0.2])
    lower, upper = np.where(sense == 2, -np.inf, 1.0), np.where(sense == 1, np.inf, 1.0 + (sense == 2))
    return table, 1 + 20 * random.random(len(table)), lower, upper


def loaded(table, costs, lower, upper):
    lp = Simplex()
    lp.add_rows(np.zeros((len(lower), 0)), lower, upper)
    lp.add_columns(np.ascontiguousarray(table), costs)
    return lp


def assert_agrees(lp, table, costs, lower, upper, most=None):
    matrix, sides = np.vstack([table.T, -table.T]), np.concatenate([upper, -lower])
    bounds = [(0, each) for each in most or [None] * len(costs)]
    truth = linprog(costs, matrix[np.isfinite(sides)], sides[np.isfinite(sides)], bounds=bounds)
    outcome, value, _ = lp.solve(10**6)
    assert outcome == (OPTIMAL if truth.success else INFEASIBLE)
    assert not truth.success or value == pytest.approx(truth.fun, abs=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_rows_and_columns_may_come_and_go(seed):
    table, costs, lower, upper = random_lp(seed)
    rows, half = len(lower) // 2, len(costs) // 2
    lp = loaded(table[:half, :rows], costs[:half], lower[:rows], upper[:rows])
    assert_agrees(lp, table[:half, :rows], costs[:half], lower[:rows], upper[:rows])
    lp.add_columns(np.ascontiguousarray(table[half:, :rows]), costs[half:])
    assert_agrees(lp, table[:, :rows], costs, lower[:rows], upper[:rows])
    lp.add_rows(np.ascontiguousarray(table[:, rows:].T), lower[rows:], upper[rows:])
    assert_agrees(lp, table, costs, lower, upper)
    columns, left = np.arange(len(costs)) % 5 > 0, np.arange(len(lower)) % 3 > 0
    assert_agrees(lp.kept(columns, left), table[columns][:, left], costs[columns], lower[left], upper[left])


@pytest.mark.parametrize("seed", range(40))
def test_a_box_is_two_columns_for_each_row_and_can_be_taken_off(seed):
    table, costs, lower, upper = random_lp(seed)
    rows, lp = len(lower), loaded(table, costs, lower, upper)
    for centre in np.random.default_rng(seed).normal(1, 2, (2, rows)):
        lp.set_box(centre - 1, centre + 1, 3.0)
        lp = lp.kept(np.ones(len(costs), dtype=bool), np.ones(rows, dtype=bool))
        wider, prices = np.vstack([table, np.eye(rows), -np.eye(rows)]), np.concatenate([costs, centre + 1, 1 - centre])
        assert_agrees(lp, wider, prices, lower, upper, [None] * len(costs) + [3] * 2 * rows)
        activity = lp.values() @ table + lp.artificials()
        assert (activity > lower - 1e-6).all()
        assert (activity < upper + 1e-6).all()
    lp.set_box(centre - 1, centre + 1, 0.0)
    assert_agrees(lp, table, costs, lower, upper)
