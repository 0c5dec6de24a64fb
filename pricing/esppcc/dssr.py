"""The cheapest elementary tour by labeling, with ng-memories that grow until the cheapest path repeats nothing.

Decremental state-space relaxation on ng-paths (Martinelli, Pecin and Poggi 2014). Each round gives a lower bound, and
eliminates the arcs that are on no path below the best tour so far.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Path, Priced, PricingProblem, Stop
from bnp.pricing.ragged import Bools
from bnp.pricing.relaxation import Relaxation

_NEIGHBOURS = 8  # the usual size of ng-memories; they grow where cycles show
_PATHS_PER_ROUND = 100  # the cycles of many paths are forbidden at once, which saves rounds
_HEURISTIC_EFFORT = 10_000_000  # for a first tour, whose cost lets the first round eliminate arcs


@dataclass
class Dssr:
    """The state of the search, which stays valid if it is cut short.

    Attributes:
        problem: As ``tour_problem`` makes it, with the arcs that are left. Its threshold is the cost of ``best``.
        bound: No elementary path costs less.
    """

    problem: PricingProblem
    best: Path | None = None
    bound: float = -math.inf
    rounds: int = 0
    labels: int = 0
    effort: int = 0

    def run(self, effort: float = math.inf) -> Stop | None:
        """Searches until ``best`` is proven, or the budget or the effort ends."""
        elementary = replace(self.problem, relaxation=Relaxation(elementary=True))
        self._record(Labeling(bucket_size=1).price(elementary, min(effort, _HEURISTIC_EFFORT)))
        labeling, neighbours = Labeling(), self._nearest()
        self.problem = replace(self.problem, relaxation=Relaxation(neighbours=neighbours), max_paths=_PATHS_PER_ROUND)
        while True:
            self.rounds += 1
            priced = labeling.price(self.problem, effort - self.effort)
            self._record(priced)
            if priced.bound is None:
                return priced.stop
            self.bound = max(self.bound, priced.bound)
            if self.bound >= self.problem.threshold:
                return None
            if stop := self._eliminate(labeling, effort):
                return stop
            for path in priced.paths:
                _forbid_cycles(neighbours, self.problem.network.tasks_of(path))

    def _eliminate(self, labeling: Labeling, effort: float) -> Stop | None:
        found = labeling.arc_bounds(self.problem, effort=effort - self.effort, tight=False)
        self.labels, self.effort = self.labels + found.labels, self.effort + found.effort
        if not found.stop:
            costs = np.where(found.bounds < math.inf, self.problem.costs, math.inf)
            self.problem = replace(self.problem, costs=costs, windows=found.windows)
        return found.stop

    def _record(self, priced: Priced) -> None:
        self.labels, self.effort = self.labels + priced.labels, self.effort + priced.effort
        for path, cost in zip(priced.paths, priced.costs, strict=True):
            tasks = self.problem.network.tasks_of(path)
            if cost < self.problem.threshold and len(set(tasks)) == len(tasks):
                self.best, self.problem = path, replace(self.problem, threshold=cost)

    def _nearest(self) -> Bools:
        """Each customer starts by keeping those in mind with which it forms the cheapest cycles of two."""
        network = self.problem.network
        count = network.num_tasks
        cost = np.full((count + 2, count + 2), math.inf)
        cost[network.tail, network.head] = self.problem.costs
        cycles = (cost + cost.T)[1:-1, 1:-1]
        neighbours = np.eye(count, dtype=bool)
        np.put_along_axis(neighbours, np.argsort(cycles, axis=1)[:, :_NEIGHBOURS], True, axis=1)
        return neighbours


def _forbid_cycles(neighbours: Bools, tasks: Sequence[int]) -> None:
    last_position: dict[int, int] = {}
    for position, task in enumerate(tasks):
        if task in last_position:
            neighbours[tasks[last_position[task] : position], task] = True
        last_position[task] = position
