"""Plug-ins are found however they are given, are not believed, and keep their exceptions."""

import sys
from dataclasses import replace
from itertools import pairwise

import pytest
from proofs import PLAIN_TREE, assert_valid, optimum, proven
from random_instances import WITH_GAP, awkward, knotty

import bnp
from bnp import InputError, PricerError
from bnp.master import Branching, Child, Master, Routing, Row
from bnp.pricing import Labeling, Network, Priced, path_cost

CVRP, VRPTW, STREETS = WITH_GAP[1], WITH_GAP[5], WITH_GAP[8]
OPTIONS = {"pricer": "pricers", "separators": "separators", "branching": "branching", "formulation": "formulations"}
MODULE = """
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing import Labeling

calls = set()

class Mine:
    exact, supports = True, Labeling.supports

    def __init__(self, instance=None):
        if instance is not None:
            calls.add("formulation")
            built_in = formulate(instance, Choices())
            self.master, self.routing = built_in.master, built_in.routing

    def price(self, problem):
        calls.add("pricer")
        return Labeling().price(problem)

    def separate(self, point):
        calls.add("separators")
        return []

    def candidates(self, point, most):
        calls.add("branching")
        return []
"""


class Altered:
    """Labeling, whose answer passes through a function."""

    def __init__(self, alter=lambda problem, priced: priced, exact=True, supports=Labeling.supports):
        self.alter, self.exact, self.supports, self.calls = alter, exact, supports, 0

    def price(self, problem):
        self.calls += 1
        return self.alter(problem, Labeling().price(problem))


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A module in the working folder, with the entry point ``mine`` in each group."""
    (tmp_path / "my_plugins.py").write_text(MODULE)
    metadata = tmp_path / "site" / "my_plugins-1.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text("Name: my-plugins\nVersion: 1\n")
    groups = (f"[bnp.{group}]\nmine = my_plugins:Mine\n" for group in OPTIONS.values())
    (metadata / "entry_points.txt").write_text("".join(groups))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(metadata.parent)
    yield tmp_path
    sys.modules.pop("my_plugins", None)


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("given", ["module:Class", "entry point", "class", "object"])
def test_each_way_to_give_a_plugin(installed, monkeypatch, option, given):
    plugin = "my_plugins:Mine" if given == "module:Class" else "mine"
    if given != "module:Class":
        monkeypatch.syspath_prepend(installed)
    if given in ("class", "object"):
        kind = __import__("my_plugins").Mine
        plugin = kind if given == "class" else kind(CVRP if option == "formulation" else None)
    result = proven(CVRP, **{option: plugin}, **PLAIN_TREE)
    assert sys.modules["my_plugins"].calls == {option}
    assert result.settings[option] == ("mine" if given == "entry point" else "my_plugins:Mine")


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize(
    ("plugin", "message"),
    [("nothing", "there is no 'nothing'"), ("no_such:Class", "no module"), ("math:Class", "has no"), (3.5, "has no")],
)
def test_what_is_no_plugin_is_refused(option, plugin, message):
    with pytest.raises(InputError, match=message):
        bnp.solve(CVRP, **{option: plugin})


@pytest.mark.parametrize("instance", [CVRP, VRPTW, STREETS], ids=lambda instance: instance.problem)
def test_a_heuristic_in_front_of_labeling_is_asked_but_its_bound_is_not_believed(instance):
    heuristic = Altered(lambda problem, priced: Priced(priced.paths[1:2], priced.costs[1:2], bound=0.0), exact=False)
    proven(instance, pricer=[heuristic, "labeling"])
    assert heuristic.calls


@pytest.mark.parametrize("heuristics", [True, False])
@pytest.mark.parametrize("alter", [lambda problem, priced: priced, lambda problem, priced: Priced()])
@pytest.mark.parametrize("instance", [CVRP, STREETS, knotty("cvrp", 3, 0)], ids=lambda instance: instance.name)
def test_heuristic_pricers_alone_claim_no_bound(instance, alter, heuristics):
    for upper_bound in (None, 1):
        result = bnp.solve(instance, pricer=Altered(alter, exact=False), heuristics=heuristics, upper_bound=upper_bound)
        assert result.status == "node_limit"
        assert (result.lower_bound, result.lp_bound, result.root_bound, result.gap) == (None,) * 4
        assert_valid(instance, result, optimum(instance))


def test_an_exact_pricer_that_gives_up_proves_nothing():
    result = bnp.solve(CVRP, pricer=Altered(lambda problem, priced: Priced(stop="effort_limit")), heuristics=False)
    assert result.status not in ("optimal", "infeasible")
    assert_valid(CVRP, result, optimum(CVRP))


def first_column_for_ever():
    first = []

    def alter(problem, priced):
        first.extend(priced.paths[: 1 - len(first)])
        return Priced(first, [path_cost(problem, path) for path in first])

    return alter


def overloaded(problem, priced):
    network = problem.network
    arc = {ends: index for index, ends in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True))}
    lightest = (1 + CVRP.demand[1:].argsort()[:7]).tolist()
    path = [arc[trip] for trip in pairwise([0, *lightest, network.sink])]
    return Priced([path], [path_cost(problem, path)])


@pytest.mark.parametrize(
    ("alter", "exact", "message"),
    [
        (overloaded, False, "infeasible route.*resource"),
        (lambda problem, priced: Priced([priced.paths[0][:-1]], [-1.0]), False, "not at the sink"),
        (lambda problem, priced: Priced([(10**6,)], [-1.0]), False, "no arc"),
        (lambda problem, priced: replace(priced, costs=[cost - 1 for cost in priced.costs]), True, "reduced cost"),
        (lambda problem, priced: replace(priced, costs=[float("nan")] * len(priced.costs)), True, "reduced cost"),
        (lambda problem, priced: replace(priced, bound=0.0), True, "but also a route"),
        (lambda problem, priced: replace(priced, bound=float("nan")), True, "not a number"),
        (lambda problem, priced: Priced(), True, "is exact, but"),
        (lambda problem, priced: priced.paths, True, "must return a Priced"),
        (first_column_for_ever(), False, "same column"),
    ],
)
def test_a_faulty_pricer_is_named(alter, exact, message):
    pricers = [Altered(alter, exact), *([] if exact else ["labeling"])]
    with pytest.raises(PricerError, match=f"pricer Altered .*{message}"):
        bnp.solve(CVRP, pricer=pricers, heuristics=False)


class Mistake(Exception):
    pass


@pytest.mark.parametrize("option", ["pricer", "separators", "branching", "on_round"])
@pytest.mark.parametrize("when", ["first", "last"])
def test_an_exception_reaches_the_caller_as_itself(option, when):
    class Failing:
        exact, supports = True, ()

        def __init__(self, at):
            self.at, self.calls, self.error = at, 0, Mistake()

        def __call__(self, *arguments):
            self.calls += 1
            if self.calls == self.at:
                raise self.error
            return []

        separate = candidates = __call__

        def price(self, problem):
            return self() or Labeling().price(problem)

    counter = Failing(at=0)
    assert proven(CVRP, **{option: counter}, **PLAIN_TREE).nodes > 3
    failing = Failing(at=1 if when == "first" else counter.calls)
    with pytest.raises(Mistake) as raised:
        bnp.solve(CVRP, **{option: failing}, **PLAIN_TREE)
    assert raised.value is failing.error


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (CVRP, {"pricer": Altered(supports=()), "cuts": "subset-row"}, "Altered does not support penalties"),
        (STREETS, {"pricer": Altered(supports=()), "preset": "paper"}, "Altered does not support second tasks"),
        (CVRP, {"pricer": ["labeling", Altered()]}, "only the last pricer may be exact"),
        (VRPTW, {"pricer": "branch-and-cut"}, "BranchAndCut cannot price"),
        (STREETS, {"pricer": "branch-and-cut"}, "BranchAndCut cannot price"),
    ],
)
def test_what_a_pricer_cannot_honour_is_refused(instance, options, message):
    with pytest.raises(InputError, match=message):
        bnp.solve(instance, **options)


def test_a_pricer_without_penalties_is_given_none():
    penalties = []
    pricer = Altered(lambda problem, priced: penalties.extend(problem.penalties) or priced, supports=())
    proven(WITH_GAP[3], pricer=pricer)
    assert pricer.calls and not penalties


@pytest.mark.parametrize("seed", range(5))
def test_branch_and_cut_prices_the_cvrp(seed):
    proven(awkward("cvrp", 6, seed), pricer="branch-and-cut", heuristics=seed % 2 == 0)


@pytest.mark.parametrize("problem", ["cvrp", "vrptw", "carp"])
def test_plain_labeling_prices_every_problem(problem):
    for preset in ("fast", "paper"):
        proven(knotty(problem, 5, 1), pricer="plain", preset=preset, heuristics=False)


def test_a_branching_that_keeps_the_lp_solution_is_refused():
    class Idle:
        def candidates(self, point, most):
            return [Branching("idle", [Child([Row([0], upper=5)]), Child([Row([0], lower=6)])])]

    with pytest.raises(ValueError, match="rule Idle"):
        bnp.solve(CVRP, branching=Idle(), **PLAIN_TREE)


class Bundles:
    """Set partitioning: each bundle of tasks is one arc from the source to the sink."""

    def __init__(self, prices, error=0):
        self.prices, self.error = prices, error
        network = Network([0] * len(prices), [1] * len(prices), [1] * len(prices), [0, 0], [1, 1], 0, 1, prices)
        self.master = Master(network, list(prices.values()))

    def routing(self, paths):
        bundles = sorted(tuple(self.master.network.tasks_of(path)) for path in paths)
        return Routing(sum(map(self.prices.get, bundles)) + self.error, list(map(list, bundles)))


PAIRS = {(0, 1): 4, (1, 2): 4, (0, 2): 4}


def test_a_formulation_takes_any_instance():
    result = bnp.solve(PAIRS | {(0,): 5, (1,): 3, (2,): 6}, formulation=Bundles)
    assert (result.status, result.objective, result.routes) == ("optimal", 7, [[0, 2], [1]])
    assert result.lp_bound == pytest.approx(6, abs=1e-3)


def test_a_formulation_whose_lp_alone_is_feasible():
    assert bnp.solve(PAIRS, formulation=Bundles).status == "infeasible"
    assert bnp.solve(PAIRS, formulation=Bundles, **PLAIN_TREE).status == "infeasible"


def test_a_formulation_may_have_negative_costs():
    result = bnp.solve({(0, 1): -4, (1, 2): -4, (0, 2): -4, (1,): 1}, formulation=Bundles)
    assert (result.status, result.objective) == ("optimal", -3)


def test_a_formulation_whose_check_disagrees_with_its_master_proves_nothing():
    with pytest.raises(RuntimeError, match="its check"):
        bnp.solve(None, formulation=Bundles(PAIRS | {(1,): 3}, error=1))
