"""A cut of your own: capacity cuts on small sets of customers, found by trying them all.

The routes enter a set of customers at least as often as its demand needs vehicles.
"""

import math
from itertools import combinations

import numpy as np

import bnp
from bnp.instances import random_cvrp
from bnp.master import Row


class SmallSets:
    def __init__(self, instance, largest=5):
        self.instance, self.largest = instance, largest

    def separate(self, point):
        network, instance, cuts = point.network, self.instance, []  # vertex c of the network is customer c
        for size in range(2, self.largest + 1):
            for customers in map(list, combinations(range(1, instance.num_tasks + 1), size)):
                inside = np.zeros(network.num_vertices, dtype=bool)
                inside[customers] = True
                vehicles = math.ceil(instance.demand[customers].sum() / instance.capacity - 1e-9)
                cuts.append(Row(~inside[network.tail] & inside[network.head], lower=vehicles))
        violated = [cut for cut in cuts if cut.violation(point.flow) > 0.01]
        return sorted(violated, key=lambda cut: -cut.violation(point.flow))[:20]


if __name__ == "__main__":
    instance = random_cvrp(12, seed=2, capacity=20)
    for name, separators in {"without": [], "with": [SmallSets(instance)]}.items():
        result = bnp.solve(instance, separators=separators, cuts="none", heuristics=False, enumeration=0)
        print(f"{name} the cuts: root bound {result.root_bound:.1f}, {result.nodes} nodes")
        print(f"  {result.status}, cost {result.objective}")
