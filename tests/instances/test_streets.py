"""One-way streets, costs by direction, junctions and kinds of vehicle: the data, the checker and the explanations."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest

from bnp.instances import CARP, InputError, Vehicle, check, explain_infeasibility, read_solution, write_solution
from bnp.instances.checker.drives import streets_driven

# A triangle whose side Hill leads only from a to b, and whose side Ramp is dearer towards the depot.
TRIANGLE = CARP(
    3,
    [(0, 1), (1, 2), (0, 2)],
    cost=[1, 2, 4],
    demand=[0, 3, 0],
    capacity=5,
    labels=["depot", "a", "b"],
    edge_names=["Flat", "Hill", "Ramp"],
    oneway=[False, True, False],
    reverse_cost=[1, 2, 8],
    junctions=[2],
    junction_demand=[2],
    junction_names=["Bin"],
)
HILL, BIN = ["a", "b", 1], ["b", "b", 2]


def test_junctions_are_numbered_after_the_streets():
    assert (TRIANGLE.num_tasks, TRIANGLE.task_demand.tolist()) == (2, [3, 2])
    assert TRIANGLE.task_cost.tolist() == [[2, math.inf], [0, 0]]
    assert repr(TRIANGLE).endswith("1 of 3 edges required, 1 one-way, 1 junctions required, capacity 5>")


def test_without_demands_every_street_is_required_and_nothing_limits_a_route():
    instance = CARP(3, [(0, 1), (1, 2)], [1, 2])
    assert (instance.required.tolist(), instance.capacity) == ([True, True], math.inf)
    assert check(instance, [[[0, 1, 1], [1, 2, 2]]]).cost == 6


def test_directions_that_say_nothing_leave_a_plain_carp():
    instance = CARP(2, [(0, 1)], [3], oneway=[False], reverse_cost=[3])
    assert (instance.oneway, instance.reverse_cost) == (None, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"oneway": [0, -1, 0]}, "oneway must hold True or False"),
        ({"reverse_cost": [1, 2]}, "reverse_cost"),
        ({"junctions": [3]}, r"junctions\[0\] is 3"),
        ({"junction_demand": [1, 1]}, "junction_demand"),
        ({"shapes": [[(0, 0)]] * 3}, "two ends"),
        ({"vehicles": [Vehicle(depot=3)]}, "starts at 3"),
        ({"vehicles": [Vehicle("van", max_duration=60)]}, "'van' has max_duration, which is not modelled on streets"),
        ({"vehicles": [Vehicle(capacity=[1, 2])]}, "needs 1 capacities"),
    ],
)
def test_faulty_data(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(TRIANGLE, **change)


@pytest.mark.parametrize("walks", [None, [["depot", "a", "b", "depot"]]])
def test_the_way_back_obeys_directions_and_pays_the_reverse_cost(walks):
    verdict = check(TRIANGLE, [[HILL, BIN]], walks)
    assert (verdict.cost, verdict.violations) == (11, [])


@pytest.mark.parametrize(
    ("routes", "walk", "violation"),
    [
        ([[BIN, ["b", "a", 1]]], None, "route 1 serves the one-way street Hill (a, b) the wrong way"),
        ([[HILL, BIN]], "depot a b a depot", "walk 1 drives the one-way street Hill (a, b) the wrong way"),
        ([[BIN, HILL]], "depot a b depot", "walk 1 does not pass street Hill (a, b) where its route serves it"),
        ([[HILL]], None, "junction Bin (b) is not served"),
        ([[HILL, BIN], [BIN]], None, "junction Bin (b) is served 2 times"),
    ],
)
def test_violations(routes, walk, violation):
    assert check(TRIANGLE, routes, walk and [walk.split()]).violations == [violation]


def test_a_junction_counts_towards_the_load():
    violations = check(replace(TRIANGLE, capacity=4), [[HILL, BIN]]).violations
    assert violations == ["route 1 carries 5, more than the capacity 4: 1 too much"]


def test_each_kind_has_its_own_depots_costs_and_longest_distance():
    kinds = [
        Vehicle("barrow", count=1, depot=1, end=None, max_distance=2, fixed_cost=10, distance_cost=3),
        Vehicle("van", depot=0, end=2),
    ]
    instance = replace(TRIANGLE, vehicles=kinds)
    verdict = check(instance, [[HILL], [BIN]], route_vehicles=["barrow", "van"])
    assert (verdict.cost, verdict.violations) == (10 + 3 * 2 + 3, [])
    assert check(instance, [[BIN, HILL]], route_vehicles=["barrow"]).violations == [
        "route 1 is 13 long, more than the longest distance 2: 11 too far"
    ]
    assert check(instance, [[HILL, BIN]], [["depot", "a", "b", "depot"]], ["van"]).violations == [
        "walk 1 does not start at the depot depot and end at b"
    ]


def test_a_solution_file_keeps_junctions_and_kinds(tmp_path):
    instance = replace(TRIANGLE, vehicles=[Vehicle("van", count=2), Vehicle("barrow", count=1, depot=2)])
    write_solution(tmp_path / "a.sol", instance, [[BIN], [HILL]], 11, route_vehicles=["barrow", "van"])
    stored = read_solution(tmp_path / "a.sol", instance)
    verdict = check(instance, stored.routes, stored.walks, stored.route_vehicles)
    assert (stored.routes, verdict.cost, verdict.violations) == ([[HILL], [], [BIN]], 11, [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({}, None),
        ({"oneway": [1, 1, 1]}, "street Hill (a, b) cannot be left for the depot depot: no way leads there. Nor can"),
        ({"depot": 2, "oneway": [0, 1, 1]}, "street Hill (a, b) cannot be reached from the depot b"),
        ({"junction_demand": [6]}, "the demand 6 of junction Bin (b) exceeds the capacity 5"),
        ({"vehicles": [Vehicle(max_distance=10)]}, "needs a route of 11, more than the longest distance 10"),
        ({"vehicles": [Vehicle(max_distance=11)]}, None),
        ({"oneway": [1, 1, 1], "vehicles": [Vehicle(end=None)]}, None),
        ({"vehicles": [Vehicle("a", capacity=2), Vehicle("b", max_distance=3)]}, "no kind of vehicle can serve street"),
        ({"capacity": 4, "fleet": 1}, "the fleet is too small"),
    ],
)
def test_an_infeasible_instance_names_its_streets(change, cause):
    explanation = explain_infeasibility(replace(TRIANGLE, **change))
    assert explanation is None if cause is None else cause in explanation


def random_streets(rng):
    """Few junctions, so that streets are often parallel, opposite or loops. A ring makes all reachable."""
    size = rng.randint(1, 5)
    edges = [(vertex, (vertex + 1) % size) for vertex in range(size)]
    edges += [(rng.randrange(size), rng.randrange(size)) for _ in range(6)]
    cost, back, oneway, required = ([rng.randrange(most) for _ in edges] for most in (9, 9, 2, 2))
    junctions = rng.choices(range(size), k=2)
    return CARP(size, edges, cost, required=required, oneway=oneway, reverse_cost=back, junctions=junctions)


@pytest.mark.parametrize("seed", range(60))
def test_costs_agree_with_networkx(seed):
    rng = random.Random(seed)
    instance = random_streets(rng)
    graph, ways = nx.MultiDiGraph(), []
    for edge, (tail, head) in enumerate(instance.edges.tolist()):
        arcs = [(tail, head, instance.cost[edge])]
        if instance.oneway is None or not instance.oneway[edge]:
            arcs.append((head, tail, (instance.cost if instance.reverse_cost is None else instance.reverse_cost)[edge]))
        graph.add_weighted_edges_from(arcs)
        if instance.required[edge]:
            ways.append(min(arcs) if tail == head else rng.choice(arcs))
    ways += [(junction, junction, 0) for junction in instance.junctions.tolist()]
    order = rng.sample(range(len(ways)), len(ways))
    route = [[*ways[task][:2], task + 1] for task in order]
    gaps = pairwise([(0, 0), *(service[:2] for service in route), (0, 0)])
    deadheading = sum(nx.dijkstra_path_length(graph, before[1], after[0]) for before, after in gaps)

    (drives,) = streets_driven(instance, [route])
    walk = [0, *(drive.head for drive in drives if drive.edge is not None)]
    assert all(graph.has_edge(*step) for step in pairwise(walk))
    for verdict in (check(instance, [route]), check(instance, [route], [walk])):
        assert (verdict.cost, verdict.violations) == (deadheading + sum(way[2] for way in ways), [])
