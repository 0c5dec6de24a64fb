"""Branching on the borders of regions, against exhaustive search. A wrong parity would cut off whole solutions."""

from dataclasses import replace

import exhaustive
import pytest
import towns
from exhaustive_fleets import fleet_optimum
from proofs import PLAIN_TREE
from random_fleets import random_fleet
from random_instances import knotty

import bnp
from bnp.master.branching.regions import Regions
from bnp.master.builtin import formulate
from bnp.master.choices import Choices

FAMILIES = {
    "cvrp": (lambda seed: knotty("cvrp", 8, seed), exhaustive.optimum),
    "vrptw": (lambda seed: knotty("vrptw", 8, seed), exhaustive.optimum),
    "carp": (lambda seed: knotty("carp", 8, seed), exhaustive.optimum),
    "fleets": (lambda seed: random_fleet(6, seed), fleet_optimum),
    "one-way streets": (lambda seed: towns.mixed_town(7, seed, "equal"), towns.optimum),
    "kinds on streets": (lambda seed: towns.mixed_town(7, seed, "kinds"), towns.optimum),
}


class RegionsFirst:
    """A built-in formulation that branches on a region whenever it can."""

    def __init__(self, instance):
        built_in = formulate(instance, Choices(carp_network="dense", mixed_branching=True))
        self.rules = [rule for rule in built_in.master.branching[0].rules if isinstance(rule, Regions)]
        self.master = replace(built_in.master, branching=[self, *built_in.master.branching])
        self.routing, self.branchings = built_in.routing, 0

    def candidates(self, point, most):
        found = [each for rule in self.rules for each in rule.candidates(point, 10)]
        self.branchings += bool(found)
        return [found[self.branchings % len(found)]] if found else []


@pytest.mark.parametrize("family", FAMILIES)
def test_branching_on_regions_leaves_the_optimum(family):
    make, optimum = FAMILIES[family]
    branchings = 0
    for instance in map(make, range(30)):
        if (best := optimum(instance)) is not None:
            formulation = RegionsFirst(instance)
            result = bnp.solve(instance, formulation=formulation, relaxation="ng:1", node_limit=2_000, **PLAIN_TREE)
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-7)), instance.name
            branchings += formulation.branchings
        if branchings > 60:
            break
    assert branchings > 10
