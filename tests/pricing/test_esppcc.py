from itertools import permutations

import numpy as np
import pytest

from bnp.instances import ESPPCC, InputError, check, random_cvrp, random_esppcc, read
from bnp.pricing import Budget, solve_path
from bnp.pricing.esppcc import solver

METHODS = ["auto", "labeling", "branch-and-cut"]


def enumerated_optimum(instance):
    customers = range(1, len(instance.demand))
    verdicts = (check(instance, [tour]) for size in customers for tour in permutations(customers, size))
    return min(verdict.cost for verdict in verdicts if not verdict.violations)


@pytest.mark.parametrize("seed", range(6))
def test_all_methods_equal_enumeration(seed):
    """With asymmetric or fractional distances, demands of zero, and a customer too large for the vehicle."""
    rng = np.random.default_rng(seed)
    distance = rng.integers(0, 200, (6, 6)) / 10
    demand = [0, *rng.integers(0, 3, 4) * [0.1, 1 / 3][seed // 3], 0.3 + 5 * (seed % 3 == 0)]
    instance = ESPPCC(distance + distance.T * (seed % 2), rng.integers(-40, 5, 6), demand, [0.5, 1.0][seed // 3])
    optimum = enumerated_optimum(instance)
    for result in (solve_path(instance, method) for method in METHODS):
        assert result.status == "optimal"
        assert result.objective == result.lower_bound == pytest.approx(optimum)
        assert check(instance, [result.tour]).cost == result.objective


@pytest.mark.parametrize("seed", range(2))
def test_auto_may_hand_over_at_any_point(monkeypatch, seed):
    instance = random_esppcc(22, seed, capacity=60)
    labeled, methods = solve_path(instance, "labeling"), set()
    for effort in (0, 30_000, 100_000, 10**9):
        monkeypatch.setattr(solver, "_LABELING_EFFORT", effort)
        result = solve_path(instance)
        assert (result.status, result.objective) == ("optimal", labeled.objective)
        methods.add(result.method)
    assert methods == {"labeling", "branch-and-cut"}


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_instances(method):
    distance = [[0, 3], [4, 0]]
    assert solve_path(ESPPCC(distance, [1, 2], [0, 5], 5), method).objective == 10
    for instance in (ESPPCC(distance, [1, 2], [0, 6], 5), ESPPCC([[0]], [-1], [0], 5)):
        result = solve_path(instance, method)
        assert (result.status, result.objective, result.lower_bound, result.tour) == ("infeasible", None, None, [])


@pytest.mark.parametrize("method", METHODS)
def test_limits_claim_no_proof(method):
    instance, budget = random_esppcc(60, capacity=100), Budget()
    assert solve_path(instance, method, time_limit=0, budget=budget).status == "time_limit"
    assert not budget.spent
    budget.interrupt()
    assert solve_path(instance, method, budget=budget).status == "interrupted"


def test_bad_options_are_input_errors():
    for options in ({"method": "guess"}, {"time_limit": -1}, {"settings": "quick"}):
        with pytest.raises(InputError):
            solve_path(random_esppcc(3), **options)
    with pytest.raises(InputError, match="sppcc"):
        solve_path(random_cvrp(3))


@pytest.mark.parametrize(
    ("name", "method", "optimum"),
    [("A-n54-k7-149", "auto", -12492), ("P-n50-k7-92", "labeling", -2), ("P-n70-k10-12", "branch-and-cut", -70317)],
)
def test_published_optima(data_dir, name, method, optimum):
    result = solve_path(read(data_dir / "spprclib" / f"{name}.sppcc"), method)
    assert (result.status, result.objective) == ("optimal", optimum)
