"""A branching rule of your own: on the number of times that routes enter a cluster of customers."""

import numpy as np

import bnp
from bnp.instances import random_cvrp
from bnp.master import Branching


class Clusters:
    """Each customer forms a cluster with its nearest neighbours."""

    def __init__(self, instance, size=4):
        nearest = 1 + np.argsort(instance.distance[1:, 1:], axis=1, kind="stable")[:, :size]
        self.clusters = sorted({tuple(sorted(cluster)) for cluster in nearest.tolist()})

    def candidates(self, point, most):
        network, found = point.network, []  # vertex c of the network is customer c
        for cluster in self.clusters:
            entering = ~np.isin(network.tail, cluster) & np.isin(network.head, cluster)
            if branching := Branching.on(cluster, point, entering):  # None if the flow is whole
                found.append((abs(point.arc_flow[entering].sum() % 1 - 0.5), branching))
        return [branching for _, branching in sorted(found, key=lambda each: each[0])[:most]]


if __name__ == "__main__":
    instance = random_cvrp(12, seed=2, capacity=20)
    plain = {"cuts": "none", "heuristics": False, "enumeration": 0, "strong_branching": 0}  # so that there is a tree
    for name, rules in {"built-in rules": [], "clusters first": [Clusters(instance)]}.items():
        result = bnp.solve(instance, branching=rules, **plain)
        print(f"{name}: {result.nodes} nodes, {result.status}, cost {result.objective}")
