"""Columns that are sets of tasks and come from a user's function.

The engine still sees paths: through a chain with two arcs for each task, to take or to skip it, and then two for each
binary digit of the cost. Only the oracle knows which of those paths are columns, so no labeling searches the chain.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bnp.instances import InputError
from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.protocol import Feature, Path, Priced, PricingProblem
from bnp.pricing.ragged import Floats, Ragged

_MOST_COST = 2**40
_MARGIN = 5e-7  # below the threshold, so that rounding cannot make us ignore the one column that an oracle gives


@dataclass(frozen=True)
class Column:
    """A set of tasks that can be done together, and its cost as a whole number."""

    tasks: Collection[int]
    cost: int = 1


@dataclass(frozen=True, eq=False)
class ColumnProblem:
    """One call of an oracle. Wanted are allowed columns whose ``reduced_cost`` is below ``threshold``.

    Attributes:
        prices: What a column gains by each task; minus infinity for a task that it may not have.
        cost_weight: 1, but 0 or nearly so while the LP is infeasible.
        together, apart: Ryan and Foster's decisions: pairs of which a column has both or neither, and not both.
        budget: An oracle may give up once ``budget.spent`` is true.
    """

    prices: Floats
    cost_weight: float
    threshold: float
    together: Sequence[tuple[int, int]]
    apart: Sequence[tuple[int, int]]
    budget: Budget

    def reduced_cost(self, column: Column) -> float:
        return self.cost_weight * column.cost - float(self.prices[list(column.tasks)].sum())

    def allows(self, column: Column) -> bool:
        tasks = set(column.tasks)
        is_split = any((one in tasks) != (other in tasks) for one, other in self.together)
        return bool(tasks) and not is_split and not any(tasks.issuperset(pair) for pair in self.apart)


Oracle = Callable[[ColumnProblem], Iterable[Column]]
"""Gives some wanted columns, and none only if there is none. Columns that are not wanted are ignored."""


class OraclePricer:
    """Asks an oracle, as the exact pricer of its chain.

    Attributes:
        network, costs: The chain. Arc ``2 * i + 1`` takes task ``i``, or after the tasks sets a digit; ``2 * i`` skips.
    """

    exact = True
    supports: Collection[Feature] = ()

    def __init__(self, oracle: Oracle, num_tasks: int, most_cost: int) -> None:
        if not 1 <= most_cost <= _MOST_COST:
            raise InputError("most_cost must lie between 1 and 2**40")
        self._oracle, self._tasks, self._most_cost = oracle, num_tasks, most_cost
        self._digits = 2 ** np.arange(int(most_cost).bit_length())
        size = num_tasks + len(self._digits)
        step, takes = np.divmod(np.arange(2 * size), 2)
        tasks, position = Ragged.singles(np.where(takes & (step < num_tasks), step, -1)), np.arange(size + 1)
        self.network = Network(step, step + 1, np.ones(2 * size), position, position, 0, size, tasks, needs_task=True)
        self.costs = np.zeros(2 * size)
        self.costs[2 * num_tasks + 1 :: 2] = self._digits

    def price(self, problem: PricingProblem) -> Priced:
        assert problem.node is not None and problem.duals is not None
        skips, takes = problem.costs.reshape(-1, 2).T
        if not np.isfinite(base := skips.sum()):  # a decision allows no column at all
            return Priced(bound=problem.threshold)
        weight = float(takes[self._tasks] - skips[self._tasks])
        unit = 1.0 if problem.duals.is_ray else weight
        sides = ([pair for pair, is_joint in problem.node.pairs if is_joint == side] for side in (True, False))
        prices, threshold = (skips - takes)[: self._tasks] / unit, (problem.threshold - _MARGIN - base) / unit
        asked = ColumnProblem(prices, weight / unit, threshold, next(sides), next(sides), problem.budget)
        costs = {}
        for column in self._oracle(asked):
            path = self.path(column)
            costs[path] = float(problem.costs[list(path)].sum())
            if not asked.allows(column) or costs[path] == np.inf:
                raise ValueError(f"the oracle gave {column}, which is empty, has a forbidden task or breaks a decision")
        if wanted := {path: cost for path, cost in costs.items() if cost < problem.threshold}:
            return Priced(list(wanted), list(wanted.values()))
        return Priced(stop="time_limit") if problem.budget.spent else Priced(bound=problem.threshold - _MARGIN)

    def path(self, column: Column) -> Path:
        tasks = set(column.tasks)
        if len(tasks) < len(column.tasks) or not tasks <= set(range(self._tasks)):
            raise ValueError(f"the tasks of {column} repeat or do not exist")
        if column.cost != int(column.cost) or not 0 <= column.cost <= self._most_cost:
            raise ValueError(f"the cost of {column} is no whole number from 0 to {self._most_cost}")
        taken = [*(task in tasks for task in range(self._tasks)), *(int(column.cost) & self._digits > 0).tolist()]
        return tuple(2 * step + takes for step, takes in enumerate(taken))
