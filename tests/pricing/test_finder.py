import math
import subprocess
import sys
from fractions import Fraction
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest

from bnp.pricing import Budget, Digraph, PathFinder

WEIGHTS = {1: Fraction(1, 2), 2: 0.5, 3: 1 / 3}
VARIANTS = [
    {},
    {"cycle": 2},
    {"cycle": 3},
    {"elementary": True},
    {"elementary": True, "dssr": True},
    {"elementary": True, "dssr": True, "cycle": 2},
    {"elementary": [1, 2], "dssr": True},
    {"elementary": [1], "cycle": 2},
    {"cycle": 2, "penalties": [(WEIGHTS, 4.0)]},
]
ENGINES = [{}, {"bidirectional": False}, {"compiled": False}]


def random_graph(seed, unit=1):
    rng, graph = np.random.default_rng(seed), nx.DiGraph()
    graph.add_nodes_from(range(5))
    for edge in permutations(range(5), 2):
        if rng.random() < 0.6:
            graph.add_edge(*edge, cost=int(rng.integers(-6, 6)), time=int(rng.integers(1, 4)) * unit)
    return graph


def walks(graph, limit, cycle=0, elementary=(), penalties=(), dssr=False):
    """Every allowed walk from vertex 0, with its cost and time. Coming back to vertex 0 is a repetition."""
    once = set(graph) if elementary is True else set(elementary)
    stack = [([0], 0, 0)]
    while stack:
        walk, cost, time = stack.pop()
        rest = [vertex for vertex in walk[:-1] if vertex not in once]
        if time > limit or walk[-1] in (walk[:-1] if walk[-1] in once else rest[max(0, len(rest) - cycle) :]):
            continue
        paid = sum(price * math.floor(sum(weights.get(v, 0) for v in walk) + 1e-9) for weights, price in penalties)
        yield walk, cost + paid, time
        stack += [([*walk, v], cost + edge["cost"], time + edge["time"]) for v, edge in graph[walk[-1]].items()]


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_best_and_pareto_paths_equal_enumeration(variant):
    for seed, unit in [(0, 1), (1, 1), (2, 1), (3, 0.5)]:
        graph = random_graph(seed, unit)
        expected = list(walks(graph, 9 * unit, **variant))
        vectors = {(walk[-1], cost, time) for walk, cost, time in expected}
        front = {
            a for a in vectors if not any(b != a and b[0] == a[0] and b[1] <= a[1] and b[2] <= a[2] for b in vectors)
        }
        for engine in ENGINES:
            finder = PathFinder(Digraph.from_networkx(graph, limits={"time": 9 * unit}), **variant, **engine)
            pareto = finder.pareto(0)
            assert pareto.compiled == (unit == 1 and "compiled" not in engine)
            assert sorted((path.vertices[-1], path.cost, *path.resources) for path in pareto.paths) == sorted(front)
            for count in (1, 7):
                found = finder.best(0, 4, count)
                assert [path.cost for path in found.paths] == sorted(c for w, c, _ in expected if w[-1] == 4)[:count]
                assert all((path.vertices, path.cost, *path.resources) in expected for path in found.paths)
                assert len({tuple(path.arcs) for path in found.paths}) == len(found.paths)


@pytest.mark.parametrize("engine", ENGINES)
def test_without_resources_it_is_dijkstra_and_yen(engine):
    graph = nx.gnp_random_graph(12, 0.3, seed=1, directed=True)
    for index, edge in enumerate(graph.edges):
        graph.edges[edge]["cost"] = 1 + index * 7 % 11
    digraph = Digraph.from_networkx(graph)
    distances = {path.vertices[-1]: path.cost for path in PathFinder(digraph, **engine).pareto(0).paths}
    assert distances == nx.single_source_dijkstra_path_length(graph, 0, weight="cost")
    simple = sorted(nx.path_weight(graph, path, "cost") for path in nx.all_simple_paths(graph, 0, 5))
    assert [path.cost for path in PathFinder(digraph, elementary=True, **engine).best(0, 5, 6).paths] == simple[:6]


@pytest.mark.parametrize("engine", ENGINES)
def test_tours_windows_parallel_edges_and_named_tasks(engine):
    graph = nx.MultiDiGraph()
    graph.add_node("shop", time_window=(5, 9), time=1)
    graph.add_edge("home", "shop", "walk", cost=1, time=9)
    graph.add_edge("home", "shop", "bus", cost=3, time=2)
    graph.add_edge("shop", "shop", "buy", cost=-5, time=1, tasks=["milk"])
    graph.add_edge("shop", "home", "bus", cost=3, time=2)
    finder = PathFinder(Digraph.from_networkx(graph, limits={"time": 20}), elementary=["milk"], **engine)
    first, second = finder.best("home", "home", count=5).paths
    assert [key for _, _, key in first.arcs] == ["bus", "buy", "bus"]
    assert (first.cost, first.resources, second.cost, second.resources) == (1, (9,), 6, (7,))
    assert [path.cost for path in finder.pareto("home").to("shop")] == [-2, 3]


def test_a_cycle_that_no_resource_limits_may_still_be_driven():
    """The best 2-cycle-free path does the task 'a' twice; the kernel would make it elementary."""
    tasks = [["a"], ["b"], ["c"], ["a"], ["a"]]
    graph = Digraph([0, 1, 2, 3, 1], [1, 2, 3, 1, 4], [1, 1, 1, 1, 1], arc_tasks=[*tasks[:3], [], tasks[4]])
    assert PathFinder(graph, cycle=2).best(0, 4).paths[0].arcs == [0, 1, 2, 3, 4]


def test_many_ties_are_no_obstacle_to_the_best_few():
    tail, head = np.array([(layer, layer + 1) for layer, _ in product(range(30), range(2))]).T
    found = PathFinder(Digraph(tail, head, np.ones(60), np.ones(60), upper=30)).best(0, 30, count=3)
    assert [path.cost for path in found.paths] == [30] * 3


def test_a_negative_use_and_an_extension_function_go_to_the_plain_labeling():
    graph = Digraph([0, 0, 1, 2], [1, 2, 2, 3], [1, 1, 1, 1], [4, 4, -3, 4], upper=5)
    found = PathFinder(graph).best(0, 3)
    assert (found.paths[0].vertices, found.compiled) == ([0, 1, 2, 3], False)

    def bottleneck(arc, cost, resources):
        return max(cost, [2, 7, 3, 1][arc]), (resources[0] + 1,)

    paths = PathFinder(graph, extend=bottleneck, start=[0]).pareto(0).to(3)
    assert [(path.cost, path.resources) for path in paths] == [(3, (3,)), (7, (2,))]


def test_dssr_takes_rounds_and_a_budget_stops_it():
    finder = PathFinder(Digraph.from_networkx(random_graph(0), limits={"time": 20}), elementary=True, dssr=True)
    assert finder.best(0, 4).rounds > 1
    assert PathFinder(finder.graph, compiled=False).best(0, 4, budget=Budget(0)).stop == "time_limit"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_negative_cycle_without_resources_is_refused(engine):
    with pytest.raises(ValueError, match="cycle"):
        PathFinder(Digraph([0, 1, 1], [1, 0, 2], [1, -2, 1]), **engine).best(0, 2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Digraph([0], [1, 2], [1]), "one entry per arc"),
        (lambda: Digraph([0], [-1], [1]), "numbers of vertices"),
        (lambda: Digraph([0], [1], [math.nan]), "NaN"),
        (lambda: Digraph([0], [1], [1], [1], upper=[1, 2, 3]), "upper must"),
        (lambda: Digraph.from_networkx(nx.path_graph(2)), "directed"),
        (lambda: Digraph.from_networkx(nx.DiGraph([(0, 1)])), "no attribute 'cost'"),
        (lambda: PathFinder(Digraph([0], [1], [1])).best(0, "x"), "no vertex 'x'"),
        (lambda: PathFinder(Digraph([0], [1], [1]), elementary=["x"]).best(0, 1), "no task 'x'"),
        (lambda: PathFinder(Digraph([0], [1], [1]), dssr=True), "dssr needs"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, bnp.pricing; print({'scipy', 'networkx', 'pyscipopt', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"
