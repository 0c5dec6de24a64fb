"""Generalised assignment: give each job to one agent, within the agents' capacities, at the least cost.

    python assignment.py FILE [--time-limit SECONDS]

The file has the numbers of agents and jobs, a matrix of costs, a matrix of loads, and the capacities.
"""

import argparse
import json
from collections import namedtuple
from pathlib import Path

import numpy as np

import bnp
from bnp.master import Kind, Master, Routing
from bnp.pricing import Network

Jobs = namedtuple("Jobs", "name costs loads capacities")  # the matrices are agents by jobs


class Assignment:
    """Each agent is a kind with at most one path along the jobs. At each, one arc takes it and one skips it."""

    def __init__(self, jobs):
        self.jobs, count = jobs, jobs.costs.shape[1]
        job, takes = np.divmod(np.arange(2 * count), 2)
        tasks = [[each] * taken for each, taken in zip(job, takes, strict=True)]

        def agent(costs, loads, capacity):
            lower, upper = [0] * (count + 1), [capacity] * (count + 1)
            network = Network(job, job + 1, takes * loads[job], lower, upper, source=0, sink=count, tasks=tasks)
            return Kind(network, 1.0 * takes * costs[job], bnp.Fleet(0, 1))

        self.master = Master.of(list(map(agent, jobs.costs, jobs.loads, jobs.capacities)))

    def routing(self, paths):
        """For each agent, its jobs."""
        _, costs, loads, capacities = self.jobs
        tours = {tour.kind: list(tour) for tour in map(self.master.tour, paths)}
        work = [tours.get(agent, []) for agent in range(len(capacities))]
        assert sorted(job for own in work for job in own) == list(range(costs.shape[1]))
        assert all(loads[agent, own].sum() <= capacities[agent] for agent, own in enumerate(work))
        return Routing(int(sum(costs[agent, own].sum() for agent, own in enumerate(work))), work)


def read(file):
    agents, count, *numbers = map(int, Path(file).read_text().split())
    costs, loads = np.reshape(numbers[:-agents], (2, agents, count))
    return Jobs(Path(file).name, costs, loads, numbers[-agents:])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="ignored: a file holds one")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    print(json.dumps(bnp.solve(read(given.file), formulation=Assignment, time_limit=given.time_limit).to_dict()))
