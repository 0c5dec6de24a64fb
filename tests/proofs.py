"""Holds what the solver claims against exhaustive search."""

from functools import cache
from typing import Any

import exhaustive
import pytest

import bnp
from bnp import CARP, VRP, Result

_ENDLESS = 400  # nodes; a tree that never ends fails its test instead of hanging

optimum = cache(exhaustive.optimum)

PLAIN_TREE = {"cuts": "none", "heuristics": False, "enumeration": 0, "strong_branching": 0}
"""Settings under which even a small gap has to be closed by branching."""


def proven(instance: VRP | CARP, **options: Any) -> Result:
    """Solves, and asserts that the result is the truth."""
    result = bnp.solve(instance, **{"node_limit": _ENDLESS} | options)
    best, case = optimum(instance), f"{instance.name} with {options}"
    if best is None:
        assert (result.status, result.objective, result.routes) == ("infeasible", None, []), case
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-7)), case
        assert (result.lower_bound, result.gap) == (result.objective, 0), case
        assert_valid(instance, result, best)
    return result


def assert_valid(instance: VRP | CARP, result: Result, best: float) -> None:
    """No bound was ever above the optimum, and the routes, if any, are feasible and cost what the result says."""
    bounds = [result.lower_bound, result.lp_bound, result.root_bound, *(lower for _, lower, _ in result.history)]
    assert all(bound <= best * (1 + 1e-7) + 1e-6 for bound in bounds if bound is not None), instance.name
    if result.objective is None:
        assert not result.routes
    else:
        verdict = bnp.check(instance, result.routes, result.walks, result.route_vehicles)
        assert verdict.feasible, verdict.violations
        assert verdict.cost == pytest.approx(result.objective)
