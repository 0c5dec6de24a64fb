"""An exact pricer written as a MIP: a binary variable per arc, and the resources held at each vertex.

It is far slower than labeling, but a new side constraint is one more line.
"""

import numpy as np
from pyscipopt import Model, quicksum

import bnp
from bnp.instances import random_vrptw
from bnp.pricing import Priced, path_cost


class MipPricer:
    exact, supports = True, ()

    def refuses(self, network):
        """The model visits no vertex twice, which is right only if each inner vertex is a task of its own."""
        inner = network.head != network.sink
        if (network.tasks.lengths != inner).any() or network.num_vertices != network.num_tasks + 2:
            return "its vertices are not customers"
        return None

    def price(self, problem):
        network, arcs = problem.network, np.flatnonzero(np.isfinite(problem.costs)).tolist()
        tail, head, lower, upper = (
            each.tolist() for each in (network.tail, network.head, network.lower, network.upper)
        )
        model = Model()
        model.hideOutput()
        model.setParams({"limits/time": max(0, min(problem.budget.seconds_left, 1e9)), "misc/catchctrlc": False})

        taken = {arc: model.addVar(vtype="B", obj=problem.costs[arc]) for arc in arcs}
        place = [model.addVar(ub=network.num_vertices) for _ in lower]  # rules out cycles that use no resource
        held = [[model.addVar(lb=least) for least in window] for window in lower]
        for vertex in range(network.num_vertices):
            into = quicksum(taken[arc] for arc in arcs if head[arc] == vertex)
            out = quicksum(taken[arc] for arc in arcs if tail[arc] == vertex)
            model.addCons(out - into == (vertex == network.source) - (vertex == network.sink))
            for value, least, most in zip(held[vertex], lower[vertex], upper[vertex], strict=True):
                model.addCons(value <= most + max(0, least - most) * (1 - into))
        for arc in arcs:
            one, other, unused = tail[arc], head[arc], 1 - taken[arc]
            model.addCons(place[other] >= place[one] + 1 - (network.num_vertices + 1) * unused)
            for resource, use in enumerate(network.use[arc].tolist()):
                slack = max(upper[one][resource], lower[one][resource]) + use
                model.addCons(held[other][resource] >= held[one][resource] + use - slack * unused)

        model.optimize()
        if model.getStatus() == "timelimit":
            return Priced(stop="time_limit")
        if model.getStatus() == "infeasible":
            return Priced(bound=problem.threshold)
        leaving = {tail[arc]: arc for arc in arcs if model.getVal(taken[arc]) > 0.5}
        path = [leaving[network.source]]
        while head[path[-1]] != network.sink:
            path.append(leaving[head[path[-1]]])
        cost = path_cost(problem, path)
        return (
            Priced([tuple(path)], [cost], bound=cost) if cost < problem.threshold else Priced(bound=problem.threshold)
        )


if __name__ == "__main__":
    print(f"It agrees with enumeration on {bnp.testing.check_pricer(MipPricer(), cases=30)} small cases.")
    instance = random_vrptw(8, seed=1)
    for name, pricer in {"MIP": MipPricer(), "labeling": "labeling"}.items():
        result = bnp.solve(instance, pricer=pricer)
        print(f"{name}: {result.status}, cost {result.objective}")
