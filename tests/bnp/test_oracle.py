"""Columns from a user's oracle, against all partitions."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations

import pytest
from any_networks import Given

import bnp
from bnp import InputError
from bnp.master import Column, Master

TASKS = 8


class Listed:
    """Knows its columns from a list, and gives only the first that is wanted."""

    def __init__(self, columns):
        self.columns, self.decisions = columns, Counter()

    def __call__(self, problem):
        self.decisions.update(together=len(problem.together), apart=len(problem.apart))
        wanted = (each for each in self.columns if problem.allows(each))
        return [each for each in wanted if problem.reduced_cost(each) < problem.threshold][:1]


def random_columns(seed, most_cost):
    rng = random.Random(seed)
    sets = [each for size in (1, 2, 3) for each in combinations(range(TASKS), size)]
    return [Column(each, rng.randint(most_cost // 2, most_cost)) for each in rng.sample(sets, rng.randint(12, 40))]


def optimum(columns, fleet):
    @cache
    def least(left, used):
        if not left:
            return 0 if fleet.minimum <= used <= (fleet.maximum or TASKS) else math.inf
        fitting = (each for each in columns if min(left) in each.tasks and left.issuperset(each.tasks))
        return min((each.cost + least(left - set(each.tasks), used + 1) for each in fitting), default=math.inf)

    return least(frozenset(range(TASKS)), 0)


@pytest.mark.parametrize("options", [{}, {"heuristics": False}, {"preset": "paper"}], ids=["fast", "bare", "paper"])
def test_the_optimum_is_that_of_all_partitions(options):
    counts = Counter()
    for seed in range(24):
        most_cost, fleet = [2, 30, 10**6][seed % 3], bnp.Fleet.of([None, 4, ":3", "5:"][seed % 4])
        oracle = Listed(random_columns(seed, most_cost))
        master = Master.of_columns(TASKS, oracle, most_cost=most_cost, fleet=fleet)
        result, best = bnp.solve(master, formulation=Given, **options), optimum(oracle.columns, fleet)
        expected = ("optimal", best) if best < math.inf else ("infeasible", None)
        assert (result.status, result.objective) == expected, seed
        known = {each.tasks for each in oracle.columns}
        assert all(tuple(master.tour(path)) in known for path in result.routes or ())
        counts += oracle.decisions + Counter([result.status])
    assert all(counts[each] for each in ("together", "apart", "optimal", "infeasible"))


@pytest.mark.parametrize(
    ("column", "message"),
    [(Column([0, 0]), "repeat"), (Column([9]), "exist"), (Column([0], 2), "cost"), (Column([]), "empty")],
)
def test_a_column_that_cannot_be_is_named(column, message):
    with pytest.raises(ValueError, match=message):
        bnp.solve(Master.of_columns(3, lambda problem: [column]), formulation=Given)


def test_an_oracle_that_gives_up_proves_nothing():
    def oracle(problem):
        problem.budget.interrupt()
        return []

    result = bnp.solve(Master.of_columns(3, oracle, start=[Column([task]) for task in range(3)]), formulation=Given)
    assert result.status != "optimal" and (result.objective, result.lower_bound) == (3, None)


def test_no_other_pricer_knows_the_columns():
    with pytest.raises(InputError, match="oracle takes no pricer"):
        bnp.solve(Master.of_columns(3, Listed([])), formulation=Given, pricer="plain")
