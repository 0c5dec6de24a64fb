"""The cuts of the aggregated relaxation on streets, against the least activity of any solution."""

from functools import cache

import numpy as np
import pytest
from exhaustive import best_partition
from random_instances import knotty
from towns import mixed_town, optimum

import bnp
from bnp.master.choices import Choices
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.master.streets.borders import ALL_FAMILIES, Search
from bnp.master.streets.streets import Streets


def least_activity(instance, streets, links, row):
    """Deadheading costs its coefficient, may go either way, and serving is free."""
    weights = np.bincount(row.terms, row.coefficients, len(links))
    distance = np.where(np.eye(streets.num_vertices), 0, np.inf)
    np.minimum.at(distance, tuple(links.T), weights)
    distance = np.minimum(distance, distance.T)
    for via in range(len(distance)):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])
    depot, demand, tasks = streets.depots[0], instance.demand[instance.required], range(instance.num_tasks)

    @cache
    def reach(done):
        lasts = [(task, way) for task in tasks if done >> task & 1 for way in (1, -1)]
        ends = ((reach(done ^ 1 << task), *streets.served[task][::way]) for task, way in lasts)
        return np.min([before[one] + distance[other] for before, one, other in ends] or [distance[depot]], axis=0)

    loads = {done: sum(demand[task] for task in tasks if done >> task & 1) for done in range(1, 1 << len(tasks))}
    routes = {done: reach(done)[depot] for done, load in loads.items() if load <= instance.capacity}
    return best_partition(routes, len(tasks))


def test_no_border_cut_excludes_a_solution():
    plain = disjoint = tight = 0
    for seed in range(600):
        instance, rng = knotty("carp", 7, seed), np.random.default_rng(seed)
        streets = Streets(instance, Choices())
        aggregate = Aggregate(streets, ALL_FAMILIES)
        flow = rng.choice([0, 0, 0.5, 1, 1, 2], len(aggregate.links))
        for border in aggregate.cuts.violated(flow, Search.THOROUGH)[0]:
            if seed > 40 and border.potential is None:
                continue  # these are many, and the others rare
            row = aggregate.cuts.row(border)
            least = least_activity(instance, streets, aggregate.links, row)
            assert least >= row.lower - 1e-9, instance.name
            plain += border.potential is None
            disjoint += border.potential is not None
            tight += border.potential is not None and least < row.lower + 1
    assert plain > 100 and disjoint > 15 and tight > 5


@pytest.mark.parametrize("fleet", ["equal", "kinds"])
def test_the_first_phase_closes_many_towns_and_never_overshoots(fleet):
    unpriced = 0
    for instance in (mixed_town(8, seed, fleet) for seed in range(100, 160)):
        result, best = bnp.solve(instance, heuristics=False), optimum(instance)
        assert result.objective == (best and pytest.approx(best, rel=1e-7)), instance.name
        assert best is None or all((lower or 0) <= best + 1e-6 for _, lower, _ in result.history), instance.name
        unpriced += best is not None and not result.stats["rounds"]
    assert unpriced >= 5
