"""With mixed fleets and optional customers, no cut excludes a solution."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from exhaustive_fleets import best_plan, feasible_routes
from proofs import PLAIN_TREE
from pyscipopt import Model, quicksum
from random_fleets import random_fleet

import bnp
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.master.cuts.counts import CountCuts
from bnp.master.model.resources.load import Load


class Points:
    """A branching rule that only looks."""

    def __init__(self):
        self.seen = []

    def candidates(self, point, most):
        self.seen.append(replace(point, usable=np.ones_like(point.usable)))
        return []


def least_slack(instance, master, routes, cut):
    """Over all solutions. It is itself a problem of choosing routes and customers to leave out."""
    arcs, first = master.network.num_arcs, instance.num_depots
    on_terms = np.bincount(cut.terms, cut.coefficients, 2 * arcs + 1)
    on_arcs = on_terms[:arcs] + (0 if master.groups is None else on_terms[arcs:][master.groups])
    sign, side = (1, cut.lower) if np.isfinite(cut.lower) else (-1, cut.upper)

    def activity(kind, route):
        path = master.kinds[kind].assemble([customer - first for customer in route])
        return sign * on_arcs[master.first_arcs[kind] + np.array(path)].sum()

    values = [[(route, activity(kind, route)) for route in own] for kind, own in enumerate(routes)]
    prizes = [activity(len(routes), [at]) if instance.prizes[at] < np.inf else np.inf for at in instance.customers]
    least = best_plan(instance, values, prizes)
    return np.inf if least is None else least - sign * side


@pytest.mark.parametrize("optional", [0, 2])
def test_no_cut_excludes_a_solution(optional):
    checked = set()
    for instance in (random_fleet(6, seed) for seed in range(45)):
        if len(instance.kinds) == 1 or instance.windows is None:
            continue
        prize = np.where(np.arange(len(instance.demand))[::-1] < optional, 60, np.inf)
        instance, points = replace(instance, prize=prize, fleet=None), Points()
        options = PLAIN_TREE | {"relaxation": "none", "elimination": "none", "node_limit": 1}
        bnp.solve(instance, branching=points, **options)
        if not points.seen:
            continue
        master = formulate(instance, Choices(["1-path", "2-path", "capacity"])).master
        routes = [[] if kind.count == 0 else dict(feasible_routes(instance, kind)) for kind in instance.kinds]
        for separator in master.separators:
            for cut in separator.separate(points.seen[0])[:3]:
                assert least_slack(instance, master, routes, cut) >= -1e-9, instance.name
                checked.add(type(separator).__name__)
    assert checked == {"OnePathCuts", "TwoPathCuts", "CapacityCuts", "CountCuts"}


@pytest.mark.parametrize("unit", [1, 1_000_003])
def test_count_cuts_keep_every_fleet_and_cut_off_what_no_mix_of_them_gives(unit):
    outcomes = Counter()
    for seed in range(40):
        rng = np.random.default_rng(seed)
        rooms, counts = rng.integers(3, 30, 3) * unit + rng.integers(unit, size=3), rng.integers(2, 6, 3)
        used = rng.random(3) * counts * (rng.random(3) < 0.8)
        demand = int(rooms @ used * rng.choice([1, 0.8]))
        fleets = np.array(
            [fleet for fleet in product(*(range(count + 1) for count in counts)) if rooms @ fleet >= demand]
        )
        loads = [Load(np.array([demand]), int(room)) for room in rooms]
        cut = CountCuts([], loads, counts.tolist(), np.array([0])).violated(used)
        if cut:
            assert used @ cut[0] < cut[1] <= (fleets @ cut[0]).min() + 1e-12
        else:
            assert mixes_below(fleets, used + 0.02)
        outcomes[bool(cut)] += 1
    assert min(outcomes[True], outcomes[False]) >= 5


def mixes_below(fleets, most):
    model = Model()
    model.hideOutput()
    shares = [model.addVar() for _ in fleets]
    model.addCons(quicksum(shares) == 1)
    for counts, limit in zip(fleets.T.tolist(), most.tolist(), strict=True):
        model.addCons(quicksum(count * share for count, share in zip(counts, shares, strict=True)) <= limit)
    model.optimize()
    return model.getStatus() == "optimal"
