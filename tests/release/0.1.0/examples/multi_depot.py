"""A problem that bnp does not ship: the multi-depot VRP, where a route ends at the depot that it started from.

The network has one copy of the customers for each depot. All copies of a customer carry the same task, so the master
serves it once. Labeling, rank-1 cuts, arc elimination, diving and strong branching then work as they are.
"""

from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

import bnp
from bnp.master import Branching, Master, Routing, Row
from bnp.pricing import Network

SOURCE, SINK = 0, 1


@dataclass(frozen=True)
class MultiDepotVRP:
    """Sites are numbered with the customers first, then the depots."""

    distance: np.ndarray
    demand: list[int]
    capacity: int
    vehicles: list[int]  # at each depot


class MultiDepot:
    """The formulation."""

    def __init__(self, instance):
        self.instance, customers = instance, len(instance.demand)
        arcs = []  # tail, head, depot, the site left, the site reached
        for depot in range(len(instance.vehicles)):
            home, first = customers + depot, 2 + depot * customers
            arcs += [(SOURCE, first + one, depot, home, one) for one in range(customers)]
            arcs += [(first + one, SINK, depot, one, home) for one in range(customers)]
            arcs += [
                (first + one, first + other, depot, one, other) for one, other in permutations(range(customers), 2)
            ]
        tail, head, self.depot, self.left, self.reached = np.array(arcs).T

        vertices = 2 + len(instance.vehicles) * customers
        tasks = [[site] if site < customers else [] for site in self.reached]
        load = [instance.demand[site] if site < customers else 0 for site in self.reached]
        network = Network(tail, head, load, [0] * vertices, [instance.capacity] * vertices, SOURCE, SINK, tasks)
        self.starts = [(tail == SOURCE) & (self.depot == depot) for depot in range(len(instance.vehicles))]
        self.master = Master(
            network,
            costs=instance.distance[self.left, self.reached],
            rows=[Row(starts, upper=most) for starts, most in zip(self.starts, instance.vehicles, strict=True)],
            branching=[self],
        )

    def candidates(self, point, most):
        """Branches on the routes of a depot, and on whether it serves a customer. Single arcs come after these."""
        sums = {("routes", depot): starts for depot, starts in enumerate(self.starts)}
        for depot, customer in np.ndindex(len(self.starts), len(self.instance.demand)):
            sums["serves", depot, customer] = (self.depot == depot) & (self.reached == customer)
        return [branching for key, arcs in sums.items() if (branching := Branching.on(key, point, arcs))][:most]

    def routing(self, paths):
        """Each route as its sites, from its depot to its depot."""
        routes = sorted([int(self.left[path[0]]), *self.reached[list(path)].tolist()] for path in paths)
        return Routing(checked_cost(self.instance, routes), routes)


def checked_cost(instance, routes):
    """Reads only the instance, so that a mistake in the network cannot pass as a solution."""
    customers, homes = len(instance.demand), [route[0] for route in routes]
    assert sorted(site for route in routes for site in route[1:-1]) == list(range(customers))
    assert all(homes.count(customers + depot) <= most for depot, most in enumerate(instance.vehicles))
    for home, *stops, end in routes:
        assert home == end >= customers and sum(instance.demand[stop] for stop in stops) <= instance.capacity
    return float(sum(instance.distance[trip] for route in routes for trip in pairwise(route)))


def random_instance(customers, vehicles, seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 100, (customers + len(vehicles), 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    return MultiDepotVRP(distance, rng.integers(1, 10, customers).tolist(), 25, vehicles)


if __name__ == "__main__":
    result = bnp.solve(random_instance(20, vehicles=[2, 2, 2], seed=1), formulation=MultiDepot)
    print(f"{result.status}, cost {result.objective}")
    for home, *stops, _ in result.routes:
        print(f"  from site {home}: {stops}")
