"""Rows, points and branchings, on three customers whose three pairs are each used half."""

import math

import numpy as np
import pytest

from bnp import VRP
from bnp.master import Branching, Point, Rank1Cut, Row
from bnp.master.branching.flows import Vehicles
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.master.cuts.rank1 import Rank1Cuts
from bnp.pricing import Budget, Ragged, Subset

MASTER = formulate(VRP(1 - np.eye(4), [0, 1, 1, 1], 3), Choices()).master


def point(*columns):
    network, paths = MASTER.network, Ragged.of(MASTER.assemble(tasks) for tasks, _ in columns)
    values = np.array([value for _, value in columns])
    flow = np.bincount(paths.items, values[paths.owners], network.num_arcs)
    return Point(network, paths, values, flow, np.ones(network.num_arcs, dtype=bool), 0, (), None, Budget())


HALVES = point(([0, 1], 0.5), ([1, 2], 0.5), ([2, 0], 0.5))


def test_a_row_takes_indices_or_a_mask():
    row, flow = Row([0, 2], [1, 3], lower=1, upper=2), np.array([1.0, 5.0, 0.5])
    assert (row.activity(flow), row.violation(flow)) == (2.5, 0.5)
    assert Row(np.array([True, False, True]), [1, 3], lower=1, upper=2).key == row.key


@pytest.mark.parametrize("fields", [{"lower": 2, "upper": 1}, {"coefficients": math.nan}, {"lower": math.nan}])
def test_a_senseless_row_is_refused(fields):
    with pytest.raises(ValueError, match="a row needs"):
        Row([0], **fields)


def test_only_a_row_that_sets_its_terms_to_zero_forbids_them():
    rows = [Row([0, 1], upper=0), Row([0, 1], [1, -1], upper=0), Row([0, 1], upper=1)]
    assert [row.forbids for row in rows] == [True, False, False]


def test_successions_count_the_depot_as_stop_zero():
    assert (2 * HALVES.successions).tolist() == [[0, 1, 1, 1], [1, 0, 1, 0], [1, 0, 0, 1], [1, 1, 0, 0]]


def test_a_route_and_its_reverse_make_one_chain():
    assert HALVES.chains() is None
    assert point(([0, 2], 0.5), ([2, 0], 0.5), ([1], 1.0)).chains() == [[0, 2], [1]]


def test_one_and_a_half_vehicles_split_into_one_and_two():
    (branching,) = Vehicles().candidates(HALVES, 1)
    (down,), (up,) = (child.rows for child in branching.children)
    assert (down.upper, down.activity(HALVES.flow), up.lower) == (1, 1.5, 2)


def test_branching_in_steps():
    leaving = MASTER.network.tail == 0
    assert Branching.on("twice", HALVES, leaving, 2) is None
    assert Branching.on("odd", HALVES, leaving, 2, step=2, offset=1) is None
    down, up = Branching.on("even", HALVES, leaving, 2, step=2).children
    assert (down.rows[0].upper, up.rows[0].lower) == (2, 4)


def test_the_subset_row_cut_is_found():
    (cut,) = Rank1Cuts(rows=3).separate(HALVES)
    assert (cut.key, cut.upper) == (Rank1Cut(Subset((2, 1, 0), (1, 1, 1), 2)).key, 1)
