from math import inf

import networkx as nx
import pytest

from bnp.instances import CARP, InputError


def streets(kind, *edges):
    graph = kind()
    graph.add_edges_from(edges)
    return graph


def test_a_multigraph_keeps_labels_names_and_parallel_streets():
    graph = streets(
        nx.MultiGraph,
        ("a", (1, 2), {"metres": 3, "salt": 2, "name": ["High St", "Low St"]}),
        ("a", (1, 2), {"metres": 4.5}),
    )
    nx.set_node_attributes(graph, {"a": {"x": 0, "y": 1}, (1, 2): {"pos": (2, 3)}})
    instance = CARP.from_networkx(graph, (1, 2), 10, cost="metres", demand="salt")
    assert (instance.labels, instance.depot, instance.edge_names) == (("a", (1, 2)), 1, ("High St / Low St", ""))
    assert (instance.cost.tolist(), instance.required.tolist()) == ([3, 4.5], [True, False])
    assert instance.coordinates.tolist() == [[0, 1], [2, 3]]


def test_opposite_arcs_are_one_street():
    graph = streets(
        nx.MultiDiGraph,
        (1, 2, {"length": 0.1 + 0.2, "demand": 2, "oneway": False}),
        (1, 2, {"length": 7}),
        (2, 1, {"length": 7, "demand": 1}),
        (2, 1, {"length": 0.3, "demand": 2, "oneway": False}),
        (2, 2, {"length": 5, "demand": 3}),
        (2, 2, {"length": 5, "demand": 3}),
    )
    assert CARP.from_networkx(graph, 1, 10).demand.tolist() == [2, 1, 3]


def test_an_attribute_can_say_what_is_required():
    graph = streets(nx.Graph, (1, 2, {"length": 1, "grit": True}), (2, 3, {"length": 1, "grit": False, "demand": 4}))
    instance = CARP.from_networkx(graph, 1, 10, required="grit")
    assert (instance.required.tolist(), instance.demand.tolist()) == ([True, False], [0, 0])


def test_arcs_are_one_way_unless_they_have_a_way_back():
    graph = streets(
        nx.MultiDiGraph,
        (1, 2, {"length": 1}),
        (2, 3, {"length": 2}),
        (3, 2, {"length": 5}),
        (3, 4, {"length": 3, "reverse_cost": 4}),
        (4, 1, {"length": 6, "oneway": True}),
        (1, 4, {"length": 6, "oneway": True}),
        (4, 2, {"length": 7, "oneway": -1}),
    )
    instance = CARP.from_networkx(graph, 1)
    found = {(*ends, *costs) for ends, costs in zip(instance.edges + 1, instance.directed_cost, strict=True)}
    assert found == {(1, 2, 1, inf), (2, 3, 2, 5), (3, 4, 3, 4), (4, 1, 6, inf), (1, 4, 6, inf), (2, 4, 7, inf)}
    assert (instance.num_tasks, instance.capacity) == (6, inf)
    assert CARP.from_networkx(graph, 1, two_way=True).oneway is None


@pytest.mark.parametrize(
    ("first", "oneway", "ends"), [(1, 1, [0, 1]), (2, 1, [1, 0]), (1, -1, [1, 0]), (2, -1, [0, 1])]
)
def test_an_undirected_graph_can_say_which_end_is_first(first, oneway, ends):
    graph = streets(nx.Graph, (1, 2, {"length": 1, "oneway": oneway, "from": first}))
    assert CARP.from_networkx(graph, 1).edges.tolist() == [ends]


def test_a_vertex_with_a_demand_is_a_required_junction():
    graph = streets(nx.Graph, ("a", "b", {"length": 1}))
    graph.nodes["b"]["demand"] = 4
    instance = CARP.from_networkx(graph, "a", 10)
    assert (instance.num_tasks, instance.junctions.tolist(), instance.junction_demand.tolist()) == (1, [1], [4])


ARC = {"length": 1, "demand": 1, "name": "Mill Lane"}


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (streets(nx.MultiGraph, (1, 2, ARC | {"oneway": True})), "Mill Lane .* is one-way"),
        (streets(nx.Graph, (1, 2, ARC | {"reverse_cost": 2})), "another cost .* does not say which way"),
        (streets(nx.DiGraph, (1, 2, ARC | {"oneway": "sometimes"})), "not True, False or -1"),
        (streets(nx.DiGraph, (1, 2, ARC), (2, 1, ARC | {"demand": 2})), "demand 1 one way and 2 the other"),
        (streets(nx.Graph, (1, 2, {"demand": 1})), "no attribute 'length'"),
        (streets(nx.Graph, (1, 2, {"length": 1})), "no edge has the attribute 'demand'"),
        (streets(nx.Graph, (1, 2, ARC | {"demand": float("nan")})), "demand nan"),
        (streets(nx.Graph, (2, 3, ARC)), "depot 1"),
    ],
)
def test_refusals(graph, cause):
    with pytest.raises(InputError, match=cause):
        CARP.from_networkx(graph, 1, 10)
