import pytest

import bnp
from bnp.instances.generators import random_carp, random_cvrp
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing.budget import Budget


@pytest.mark.parametrize("effort", [1, 20_000, 2_000_000])
@pytest.mark.parametrize("instance", [random_carp(150, 120, 1), random_cvrp(120, 1)], ids=["carp", "cvrp"])
def test_with_a_free_fleet_any_effort_gives_a_solution(instance, effort):
    formulation = formulate(instance, Choices())
    master = formulation.master
    routes = master.local_search.run(effort, 0, [], Budget())
    routing = formulation.routing([master.assemble(tasks) for tasks in routes])
    assert bnp.check(instance, routing.routes, routing.walks).feasible
