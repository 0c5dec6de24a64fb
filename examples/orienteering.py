"""Team orienteering: a few vehicles with a longest distance collect as much profit as they can.

    python orienteering.py FILE [--time-limit SECONDS]

The file has the number of customers, the number of vehicles and the longest distance, and then rows of x, y and profit.
The first row is the start and the last the end. The objective is minus the profit.
"""

import argparse
import json
from collections import namedtuple
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np

import bnp
from bnp.master import Kind, Master, Routing
from bnp.pricing import Network

Team = namedtuple("Team", "name distance profits vehicles longest")
UNITS = 10**9  # resources are whole numbers; rounded down, so that no feasible route is lost


class Orienteering:
    """A vertex is a place, and each customer is a task that is needed at most once."""

    def __init__(self, team):
        self.team, (_, distance, profits, vehicles, longest), end = team, team, len(team.profits) - 1
        near = distance[0][:, None] + distance + distance[end] <= longest + 1 / UNITS
        arcs = [(a, b) for a, b in permutations(range(end + 1), 2) if a != end and b and (a, b) != (0, end)]
        tail, head = np.array([arc for arc in arcs if near[arc]], dtype=int).reshape(-1, 2).T
        tasks = [[place - 1] if place < end else [] for place in head]
        use, upper = np.floor(UNITS * distance[tail, head]), [round(UNITS * longest)] * (end + 1)
        self.network = Network(tail, head, use, [0] * (end + 1), upper, 0, end, tasks, num_tasks=end - 1)
        routes = Kind(self.network, -1.0 * profits[head], bnp.Fleet(0, vehicles))
        number = {arc: index for index, arc in enumerate(zip(tail, head, strict=True))}
        start = [tuple(number[arc] for arc in pairwise(route)) for route in by_insertion(team)]
        self.master = Master.of([routes], needs=[(0, 1)] * (end - 1), closeness=distance[1:-1, 1:-1], start=start)

    def routing(self, paths):
        """Each route as its customers, by their rows in the file."""
        _, distance, profits, vehicles, longest = self.team
        routes = [self.network.head[list(path[:-1])].tolist() for path in self.master.routes(paths)]
        visited = [place for route in routes for place in route]
        assert len(routes) <= vehicles and len(set(visited)) == len(visited)
        assert all(distance[[0, *route], [*route, -1]].sum() <= longest + 1e-6 for route in routes)
        return Routing(-int(profits[visited].sum()), routes)


def by_insertion(team):
    """Routes to start from. Each takes the customer with the most profit for the detour, until none fits."""
    distance, profits, left = team.distance, team.profits, np.arange(1, len(team.profits) - 1)
    for _ in range(team.vehicles):
        route = [0, len(profits) - 1]
        while len(left):
            legs = distance[route[:-1], route[1:]]
            detours = distance[route[:-1]][:, left] + distance[route[1:]][:, left] - legs[:, None]
            worth = np.where(legs.sum() + detours <= team.longest, profits[left] / (detours + 1e-6), -1)
            leg, index = np.unravel_index(worth.argmax(), worth.shape)
            if worth[leg, index] <= 0:
                break
            route.insert(leg + 1, left[index])
            left = np.delete(left, index)
        if len(route) > 2:
            yield route


def read(file):
    _, vehicles, longest, *rows = map(float, Path(file).read_text().split())
    x, y, profits = np.reshape(rows, (-1, 3)).T
    return Team(Path(file).stem, np.hypot(x - x[:, None], y - y[:, None]), profits, int(vehicles), longest)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="ignored: a file holds one")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    print(json.dumps(bnp.solve(read(given.file), formulation=Orienteering, time_limit=given.time_limit).to_dict()))
