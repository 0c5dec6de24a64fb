"""Small instances of every problem with a real tree, and plug-ins that make their solves long enough to disturb."""

import os
import time
from functools import cache
from pathlib import Path

import towns
from exhaustive_fleets import fleet_optimum
from proofs import PLAIN_TREE, optimum
from random_fleets import random_fleet
from random_instances import WITH_GAP

DEEP = PLAIN_TREE | {"relaxation": "loop:2", "elimination": "none"}
PROBLEMS = "cvrp", "vrptw", "carp", "fleet", "streets"


@cache
def instance_of(problem):
    if problem == "fleet":
        return random_fleet(7, 15)
    if problem == "streets":
        return towns.mixed_town(7, 20)
    return WITH_GAP[{"cvrp": 1, "vrptw": 4, "carp": 8}[problem]]


@cache
def optimum_of(problem):
    return {"fleet": fleet_optimum, "streets": towns.optimum}.get(problem, optimum)(instance_of(problem))


class Dawdler:
    """A branching rule that only takes its time. In a folder, it leaves a file for each process that it ran in."""

    def __init__(self, seconds, folder=None):
        self.seconds, self.folder = seconds, folder

    def candidates(self, point, most):
        if self.folder and point.depth:
            (Path(self.folder) / str(os.getpid())).touch()
        time.sleep(self.seconds if point.depth else 0)
        return []
