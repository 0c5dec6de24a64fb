from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from bnp.instances import CARP, ESPPCC, VRP, check, random_carp

# Customers at 1, 2 and 3 on a line from the depot.
LINE = VRP.from_coordinates(
    [(0, 0), (1, 0), (2, 0), (3, 0)], [0, 4, 4, 4], 8, windows=[(0, 12), (5, 6), (0, 7), (0, 9)], service=1
)
# a - b = c, with a loop at c. The dearer of the parallel streets and the loop are required.
TOWN = CARP(3, [(0, 1), (1, 2), (1, 2), (2, 2)], [0, 5, 2, 0.5], [0, 3, 0, 3], 6, labels="abc")
TOUR = [["b", "c", 1], ["c", "c", 2]]


def test_a_feasible_solution():
    verdict = check(LINE, [[1, 2], [], np.array([3])])
    assert (verdict.cost, verdict.violations, verdict.feasible) == (10, [], True)


@pytest.mark.parametrize(
    ("change", "routes", "violation"),
    [
        ({}, [[1, 2]], "customer 3 is not served"),
        ({}, [[1, 2], [3, 2]], "customer 2 is served 2 times"),
        ({}, [[3, 2], [1, 0]], "route 2 visits 0, but the customers are 1 to 3"),
        ({}, [[3, 2], [1, -1]], "route 2 visits -1, but the customers are 1 to 3"),
        ({"windows": None}, [[1, 2, 3]], "route 1 carries 12, more than the capacity 8: 4 too much"),
        ({"service": 1.5}, [[1, 2], [3]], "route 1 reaches customer 2 at 7.5, after its due time 7: 0.5 late"),
        ({"service": [0, 1, 1, 7]}, [[1, 2], [3]], "route 2 reaches the depot at 13, after its due time 12: 1 late"),
        (
            {"service": [5.5, 0, 0, 0]},
            [[1], [2], [3]],
            "route 1 reaches customer 1 at 6.5, after its due time 6: 0.5 late",
        ),
        ({"fleet": ":1"}, [[1, 2], [3]], "the number of routes is 2, but must be at most 1"),
        ({"fleet": 3}, [[1, 2], [3], []], "the number of routes is 2, but must be at least 3"),
    ],
)
def test_each_violation_is_named(change, routes, violation):
    assert check(replace(LINE, **change), routes).violations[0] == violation


@pytest.mark.parametrize(
    ("amounts", "limit", "fits"),
    [
        ((0.1, 0.2), 0.3, True),
        ((0.1, 0.200000000001), 0.3, False),
        ((10**9, 1), 10**9, False),
        ((10**14, 1), 10**14, False),
        ((2**0.5, 2**0.5), 8**0.5 - 1e-9, True),
        ((2**0.5, 2**0.5), 8**0.5 - 1e-6, False),
    ],
)
def test_loads_and_times_are_exact_for_decimals(amounts, limit, fits):
    assert check(VRP(np.zeros((3, 3)), [0, *amounts], limit), [[1, 2]]).feasible == fits
    trip = VRP([[0, amounts[0]], [amounts[1], 0]], [0, 0], 1, windows=[(0, limit), (0, 10**15)])
    assert check(trip, [[1]]).feasible == fits


def test_costs_are_summed_exactly():
    assert check(VRP([[0, 0.1], [0.2, 0]], [0, 0], 1), [[1]]).cost == 0.3


def test_a_tour_pays_the_depot_weight_once_and_may_skip_customers():
    instance = ESPPCC(LINE.distance, [-1, -2, -4, -8], LINE.demand, 8)
    assert check(instance, [[1, 3]]).cost == 6 - 11 and check(instance, [[1, 3]]).feasible
    assert not check(instance, [[1, 1]]).feasible and not check(instance, [[]]).feasible


@pytest.mark.parametrize(("walks", "cost"), [(None, 7.5), (["abccba"], 7.5), (["abccbcba"], 11.5)])
def test_deadheading_takes_the_cheapest_parallel_street(walks, cost):
    verdict = check(TOWN, [TOUR], walks)
    assert (verdict.cost, verdict.violations) == (cost, [])


@pytest.mark.parametrize(
    ("routes", "walks", "violation"),
    [
        ([TOUR[:1]], None, "street (c, c) is not served"),
        ([[*TOUR, ["c", "b", 1]]], None, "carries 9"),
        ([[["a", "b", 1], TOUR[1]]], None, "edge 1 is street (b, c)"),
        ([[*TOUR, ["a", "b", 3]]], None, "with edge 1 to 2"),
        ([[*TOUR, 7]], None, "not [from, to, edge]"),
        ([TOUR], ["abccb"], "does not start and end at the depot a"),
        ([TOUR], [""], "does not start and end at the depot a"),
        ([TOUR], ["abcca"], "no street from c to a"),
        ([TOUR], ["abcba"], "does not pass street (c, c)"),
        ([TOUR], ["abxba"], "'x', which is not a vertex"),
        ([TOUR], [], "1 routes, but 0 walks"),
    ],
)
def test_each_street_violation_is_named(routes, walks, violation):
    assert violation in check(TOWN, routes, walks).violations[0]


def test_an_unreachable_street_is_a_violation():
    instance = CARP(3, [(1, 2)], [1], [1], 1)
    assert check(instance, [[[1, 2, 1]]]).violations[0] == "route 1 has no way from 0 to 1"


@pytest.mark.parametrize("vertices", [12, 1500])
def test_deadheading_agrees_with_networkx(vertices):
    town = random_carp(vertices, 10, capacity=100)
    graph = nx.Graph()
    graph.add_weighted_edges_from((*ends, cost) for ends, cost in zip(town.edges + 1, town.cost, strict=True))
    route = [[*ends, edge] for edge, ends in enumerate(town.edges[town.required] + 1, 1)]
    gaps = pairwise([[1, 1], *route, [1, 1]])
    deadheading = sum(nx.dijkstra_path_length(graph, last[1], following[0]) for last, following in gaps)
    assert check(town, [route]).cost == deadheading + town.cost[town.required].sum()
