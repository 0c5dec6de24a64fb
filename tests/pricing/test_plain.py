import math
from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from random_networks import FAMILIES, RELAXATIONS, assert_solves, customers, enumerated, relaxed

from bnp.pricing.brute_force import coefficient
from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.plain import Arc, Model, PlainLabeling, Search, model_of, pareto_labels
from bnp.pricing.plain.penalties import PenaltyRules
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.relaxation import Relaxation


@pytest.mark.parametrize("family", FAMILIES)
def test_plain_labeling_equals_enumeration(family):
    for relaxation, seed in product(RELAXATIONS, range(2)):
        problem, costs = enumerated(family, relaxation, seed)
        pricer = PlainLabeling(modified_holes=seed > 0)
        assert_solves(pricer, replace(problem, max_paths=3), min(costs.values(), default=math.inf))


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_the_best_five_survive(relaxation):
    for family in ("windows", "penalties", "mirror"):
        problem, costs = enumerated(family, relaxation, 0)
        search = Search(model_of(problem), best=5)
        search.run()
        found = [label.cost for label in search.useful[problem.network.sink] if not label.memory.lacks_task]
        assert sorted(found)[:5] == pytest.approx(sorted(costs.values())[:5])


def node_model(arcs, cycle, horizon=math.inf):
    """A model with one task on each vertex, from a dictionary of ``(tail, head): (time, cost)``."""
    steps = list(arcs.values())

    def extend(arc, cost, resources):
        time = resources[0] + steps[arc][0]
        return (cost + steps[arc][1], (time,)) if time <= horizon else None

    vertex_tasks = {vertex: [vertex] for arc in arcs for vertex in arc}
    relaxation = Relaxation(loop=cycle + 1)
    return Model([Arc(*arc) for arc in arcs], 0, (0,), extend, len(vertex_tasks), vertex_tasks, relaxation)


def useful_paths(model, vertex):
    search = Search(model)
    search.run()
    return {tuple(model.arcs[arc].head for arc in label.path): label for label in search.useful[vertex]}


def figure_1(cycle):
    """Figure 1 of Irnich and Villeneuve (2006), with s = 0 and t = 3.

    We do not have its picture: the numbers are ours, chosen to have the properties that the text states.
    """
    arcs = {(0, 1): (3, 4), (0, 2): (1, 1), (2, 1): (1, 1), (1, 2): (1, -5), (1, 3): (3, 1), (2, 3): (1, 5)}
    return node_model(arcs, cycle, horizon=6)


def test_figure_1_a_dominated_path_leads_to_a_pareto_optimal_one():
    at_1, at_2 = useful_paths(figure_1(2), 1), useful_paths(figure_1(2), 2)
    assert (1,) in at_1
    assert pareto_labels(at_1.values()) == [at_1[2, 1]]
    assert at_2[1, 2] in pareto_labels(at_2.values())


@pytest.mark.parametrize(("cycle", "useful"), [(2, False), (3, True), (4, True)])
def test_figure_1_usefulness_at_t_depends_on_k(cycle, useful):
    """P1 = (s,2,1,t) and P2 = (s,1,2,t) dominate Q' = (s,1,t), but for k > 2 neither may go on to node 2."""
    paths = useful_paths(figure_1(cycle), 3)
    assert {(2, 1, 3), (1, 2, 3)} <= set(paths)
    assert ((1, 3) in paths) == useful
    assert paths.get((1, 3)) not in pareto_labels(paths.values())


@pytest.mark.parametrize(("cycle", "most"), [(2, 2), (3, 6)])
def test_labels_per_state_do_not_grow_with_the_graph(cycle, most):
    """Comparing only labels with equal tails would keep up to 7 and 42 labels per state here."""
    rng = np.random.default_rng(cycle)
    search = Search(node_model({arc: (1, -rng.random()) for arc in permutations(range(9), 2)}, cycle, horizon=5))
    search.run()
    states = Counter((label.vertex, label.resources) for labels in search.useful.values() for label in labels)
    assert 1 < max(states.values()) <= most


def test_modified_holes_save_labels():
    rng = np.random.default_rng(1)
    problems = [relaxed(rng, customers(rng, size=7), "loop4") for _ in range(3)]
    labels = [sum(PlainLabeling(modified).price(each).labels for each in problems) for modified in (True, False)]
    assert labels[0] < labels[1]


def test_a_resource_that_falls_is_corrected():
    """The label that reaches vertex 1 last is the only one that can go on."""
    model = node_model({(0, 1): (2, 0), (0, 2): (4, 0), (2, 1): (-4, 0), (1, 3): (4, 0)}, cycle=2, horizon=5)
    assert list(useful_paths(model, 3)) == [(2, 1, 3)]


@pytest.mark.parametrize("seed", range(10))
def test_label_correcting_equals_enumeration(seed):
    rng = np.random.default_rng(seed)
    arcs = {arc: tuple(rng.integers(-3, 6, 2).tolist()) for arc in permutations(range(6), 2)}
    model = replace(node_model(arcs, cycle=1, horizon=4), relaxation=Relaxation(elementary=True))
    vectors = set()
    for size in range(5):
        for inner in permutations(range(1, 5), size):
            sums = np.cumsum([arcs[arc] for arc in zip((0, *inner), (*inner, 5), strict=True)], axis=0)
            if sums[:, 0].max() <= 4:
                vectors.add(tuple(sums[-1].tolist()))
    front = {v for v in vectors if not any(w != v and w[0] <= v[0] and w[1] <= v[1] for w in vectors)}
    assert {(*label.resources, label.cost) for label in pareto_labels(useful_paths(model, 5).values())} == front


def test_the_handicap_is_added_and_is_tight():
    """Settles the sign on which Propositions 10 and 11 of Petersen (2006) disagree, over all short continuations."""
    subset = Subset((0, 1, 2), (1, 2, 3), 5)
    rules = PenaltyRules([Penalty(subset, 7.0)], 3)
    sequences = [tasks for length in range(4) for tasks in product(range(3), repeat=length)]

    def further(tasks, rest):
        return 7.0 * (coefficient(subset, tasks + rest, 3) - coefficient(subset, tasks, 3))

    for ours, theirs in product(sequences[:13], repeat=2):
        worst = max(further(ours, rest) - further(theirs, rest) for rest in sequences)
        assert rules.handicap(rules.after(rules.start, ours)[1], rules.after(rules.start, theirs)[1]) == worst


def test_a_budget_that_is_spent_gives_no_bound():
    problem, _ = enumerated("windows", "none", 0)
    interrupted = Budget()
    interrupted.interrupt()
    for budget, stop in [(Budget(0), "time_limit"), (Budget(memory=1), "memory_limit"), (interrupted, "interrupted")]:
        priced = PlainLabeling().price(replace(problem, budget=budget))
        assert (priced.stop, priced.bound) == (stop, None)


def test_a_free_cycle_ends_and_a_negative_one_is_refused():
    network = Network([0, 1, 2, 3, 1], [1, 2, 3, 1, 4], [0] * 5, [0] * 5, [0] * 5, 0, 4)
    assert PlainLabeling().price(PricingProblem(network, np.array([0, 0.3, -0.1, -0.2, 1]))).bound == 1
    with pytest.raises(ValueError, match="a cycle lowers the cost"):
        PlainLabeling().price(PricingProblem(network, np.array([0, 0.3, -0.1, -0.3, 1])))
