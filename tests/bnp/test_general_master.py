"""Needs other than once, variables beside the paths and lazy constraints, against all paths and HiGHS."""

import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from any_networks import Given, packing
from scipy.optimize import Bounds, LinearConstraint, milp

import bnp
from bnp import InputError
from bnp.master import Kind, Master, Row, Variable
from bnp.pricing import Network, PricingProblem, all_paths

SETUPS = {"fast": {}, "bare": {"heuristics": False, "cuts": "none"}, "paper": {"preset": "paper"}}
NEEDS = [(1, 1), (1, 1), (0, 1), (1, math.inf), (2, 2), (2, 3), (0, 0), (0, 2)]
TASKS, STEPS, ROUTES = 5, 7, 6


class Lazy:
    """Gives a row only once the flows are whole, which is the least that it must do."""

    def __init__(self, rows):
        self.rows = rows

    def separate(self, point):
        return self.rows if np.allclose(point.flow, np.rint(point.flow), atol=1e-5) else []


@cache
def case(seed):
    """A chain on which a path may meet a task twice, and the optimum of an integer program over all its paths."""
    random = np.random.default_rng(seed)
    step, takes = np.divmod(np.arange(2 * STEPS), 2)
    at = [*range(TASKS), *random.integers(TASKS, size=STEPS - TASKS)]
    tasks = [[at[each]] * taken for each, taken in zip(step, takes, strict=True)]
    use, window = takes * random.integers(3, 8, STEPS)[step], ([0] * (STEPS + 1), [13] * (STEPS + 1))
    network = Network(step, step + 1, use, *window, 0, STEPS, tasks, needs_task=bool(seed % 2))
    costs = 6.0 * (step == 0) + takes * random.integers(-4, 4, 2 * STEPS)
    needs = np.array([NEEDS[each] for each in random.integers(len(NEEDS), size=TASKS)])
    variables = [Variable(float(random.integers(-2, 5)), 3, int(random.integers(2))) for _ in range(seed % 3)]
    size = network.num_arcs + len(variables)

    def row(terms, upper):
        return Row(terms, random.choice([1, 1, 2], len(terms)) * np.where(terms < 2 * STEPS, 1, -1), upper=upper)

    rows = [row(np.append(1 + 2 * random.choice(STEPS, 2, replace=False), each), 0) for each in range(2 * STEPS, size)]
    lazy = [row(random.choice(2 * STEPS, 2, replace=False), 3) for _ in range(3 * (seed % 4 > 0))]
    fleet = bnp.Fleet(int(random.integers(4)), ROUTES)
    kinds, separators = [Kind(network, costs)], [Lazy(lazy)] if lazy else []
    master = Master.of(kinds, needs=needs, variables=variables, rows=rows, lazy=separators, fleet=fleet)

    plain = Network(step, step + 1, use, *window, 0, STEPS)
    paths = [each for each in all_paths(PricingProblem(plain, costs)) if network.tasks_of(each) or not seed % 2]
    flows = np.vstack([[np.bincount(path, minlength=size) for path in paths], np.eye(size)[2 * STEPS :]])
    done = [flows[:, [arc for arc, own in enumerate(tasks) if task in own]].sum(axis=1) for task in range(TASKS)]
    limits = [LinearConstraint(done, *needs.T), LinearConstraint([flows[:, :2].sum(axis=1)], fleet.minimum, ROUTES)]
    limits += [LinearConstraint([flows[:, each.terms] @ each.coefficients], ub=each.upper) for each in rows + lazy]
    lower, upper = ([most] * len(paths) + [getattr(v, end) for v in variables] for most, end in ENDS)
    prices = flows @ np.append(costs, [each.cost for each in variables])
    found = milp(prices, constraints=limits, integrality=1, bounds=Bounds(lower, upper), options={"mip_rel_gap": 0})
    assert found.status in (0, 2)
    return master, round(found.fun) if found.status == 0 else None


ENDS = (0, "lower"), (ROUTES, "upper")


@pytest.mark.parametrize("setup", SETUPS)
def test_the_optimum_is_that_of_all_paths(setup):
    counts = Counter()
    for seed in range(36):
        master, best = case(seed)
        result = bnp.solve(master, formulation=Given, node_limit=3000, **SETUPS[setup])
        assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best), seed
        assert all(lower <= best for _, lower, _ in result.history if lower is not None and best is not None)
        counts.update({result.status: 1, "lazy": result.stats.get("lazy_rows", 0), "branched": result.nodes > 1})
    assert counts["optimal"] >= 15 and counts["infeasible"] and counts["lazy"] and counts["branched"]


def test_routes_leaves_out_variables_and_undone_tasks():
    plain = packing([6, 6, 3], 10)
    kind = Kind(plain.network, plain.costs, bnp.Fleet(0, 3))
    master = Master.of([kind], needs=[(1, 1), (0, 1), (1, 1)], variables=[Variable(-1, 4)])
    result = bnp.solve(master, formulation=Given)
    assert [master.tour(path) for path in master.routes(result.routes)] == [[0, 2]]
    assert (result.objective, result.routes.count([plain.network.num_arcs])) == (1 - 4, 4)


@pytest.mark.parametrize("needs", [[1, 1], [1, 1, 0.5], [1, 1, -1], [(2, 1)] * 3, [math.inf] * 3, [math.nan] * 3])
def test_needs_that_make_no_sense_are_refused(needs):
    plain = packing([6, 6, 3], 10)
    with pytest.raises(InputError, match="needs must"):
        Master.of([Kind(plain.network, plain.costs)], needs=needs)


@pytest.mark.parametrize("bounds", [(1, 2), (1.5, 0), (1, -1), (math.inf, 0)])
def test_a_variable_needs_whole_bounds(bounds):
    with pytest.raises(InputError, match="whole bounds"):
        Variable(1, *bounds)


def test_a_start_is_used_only_if_it_is_a_solution():
    plain = packing([6, 6, 3], 10)
    for start, is_solution in ([(0, 3, 4), (1, 2, 5)], True), ([(0, 2, 4)], False), ([(0, 3, 4), (99,), ()], False):
        master = Master(plain.network, plain.costs, start=start, bound=1.5)
        result = bnp.solve(master, formulation=Given)
        assert (result.status, result.objective, result.stats["rounds"] == 0) == ("optimal", 2, is_solution)


def test_lazy_constraints_take_no_checkpoint(tmp_path):
    with pytest.raises(InputError, match="lazy constraints"):
        bnp.solve(case(1)[0], formulation=Given, checkpoint=tmp_path / "search")
    assert not list(tmp_path.iterdir())
