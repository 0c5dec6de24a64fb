"""A heuristic pricer in front of the exact one: from each first arc, keep taking the cheapest arc that fits."""

import numpy as np

import bnp
from bnp.pricing import Priced, path_cost


class Greedy:
    exact, supports = False, ("penalties",)  # path_cost adds the penalties

    def price(self, problem):
        firsts = np.flatnonzero(problem.network.tail == problem.network.source)
        costs = {path: path_cost(problem, path) for first in firsts if (path := self.walk(problem, first))}
        best = sorted((path for path in costs if costs[path] < problem.threshold), key=costs.get)[: problem.max_paths]
        return Priced(best, [costs[path] for path in best])

    def walk(self, problem, first):
        network, path, done = problem.network, [], np.zeros(problem.network.num_tasks)
        arcs, held = np.array([first]), network.lower[network.source]
        while len(arcs):
            after = np.maximum(held + network.use[arcs], network.lower[network.head[arcs]])
            fits = (after <= network.upper[network.head[arcs]]).all(axis=1) & (network.tasks.sums(done)[arcs] == 0)
            costs = np.where(fits & ~np.isin(arcs, path), problem.costs[arcs], np.inf)
            if costs.min() == np.inf:
                return None
            path.append(int(arcs[costs.argmin()]))
            held, done[network.tasks_of(path[-1:])] = after[costs.argmin()], 1
            arcs = np.flatnonzero(network.tail == network.head[path[-1]])
        return tuple(path) if network.head[path[-1]] == network.sink and done.any() else None


if __name__ == "__main__":
    instance = bnp.read(bnp.sample("vrptw"))
    for name, pricer in {"greedy alone": Greedy(), "greedy, then labeling": [Greedy(), "labeling"]}.items():
        result = bnp.solve(instance, pricer=pricer)
        print(f"{name}: {result.status}, cost {result.objective}, bound {result.lower_bound}")
