"""A CVRP in which a loaded vehicle costs more: each leg costs its distance times the capacity plus the load on board.

    python load_dependent_cost.py FILE [--time-limit SECONDS]

The load on board depends on the customers still to come, so it is no cost of an arc. But a delivery is on board for
all of the distance before it. So a resource holds the distance so far, and charges each customer's demand for it.
"""

import argparse
import json
from importlib.util import find_spec
from itertools import permutations

import numpy as np

import bnp
from bnp.master import Master, Routing
from bnp.pricing import Network, Resource


def extend(arc, driven, data):
    """``data`` has the distance of each arc, and the demand at its head."""
    driven[0] += data[2 * arc]
    return driven[0] * data[2 * arc + 1]


def extend_back(arc, load, data):
    """From the end of the route, the load on board is known."""
    load[0] += data[2 * arc + 1]
    return load[0] * data[2 * arc]


def join(driven, load, data):
    """The second half's load rides along for all of the first half."""
    return driven[0] * load[0]


class LoadDependentCost:
    """A vertex is a place; routes end at one more vertex, which stands for the depot too."""

    def __init__(self, instance):
        self.instance, capacity, sink = instance, instance.capacity, len(instance.demand)
        tail, self.reached = np.array(list(permutations(range(sink), 2))).T
        distance, demand = instance.distance[tail, self.reached], instance.demand[self.reached]
        data, jit = np.column_stack([distance, demand]), bool(find_spec("numba"))
        network = Network(
            tail,
            head=np.where(self.reached == 0, sink, self.reached),
            use=demand,
            lower=[0] * (sink + 1),
            upper=[capacity] * (sink + 1),
            source=0,
            sink=sink,
            tasks=[[place - 1] if place else [] for place in self.reached],
            resources=[Resource(extend, [0], data, extend_back=extend_back, join=join, jit=jit)],
        )
        self.master = Master(network, capacity * distance)

    def routing(self, paths):
        """Reads only the instance, so that a mistake in the resource cannot pass as a solution."""
        instance, cost = self.instance, 0
        routes = [self.reached[list(path[:-1])].tolist() for path in paths]
        assert sorted(place for route in routes for place in route) == list(range(1, len(instance.demand)))
        for route in routes:
            on_board = instance.demand[route].sum() - np.cumsum([0, *instance.demand[route]])
            assert on_board[0] <= instance.capacity
            cost += instance.distance[[0, *route], [*route, 0]] @ (instance.capacity + on_board)
        return Routing(float(cost), routes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="ignored: a file holds one")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    result = bnp.solve(bnp.read(given.file), formulation=LoadDependentCost, time_limit=given.time_limit)
    print(json.dumps(result.to_dict()))
