"""A tolerance follows the solution's cost, whatever huge numbers stand for "no road" in a matrix."""

import exhaustive
import numpy as np
import pytest

import bnp

HUGE = 999_999_999, 2_147_483_647, 10**12, 10**15


def mostly_closed(seed, huge, *, whole=True, share=0.65, needed=False):
    """Nine customers. Unless a huge trip is ``needed``, each can be served by a route of its own without one."""
    random = np.random.default_rng(seed)
    distance = random.uniform(5, 60, (10, 10))
    distance = distance.round() if whole else distance
    distance[1:, 1:][random.random((9, 9)) < share + 0.2] = huge
    if needed:
        distance[:, 4] = huge
    return bnp.VRP(distance, [0, *random.integers(3, 10, 9)], 25, name=f"{seed} {huge}")


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("huge", HUGE)
def test_huge_costs_on_most_trips_hide_no_better_solution(huge, whole, preset):
    for seed in range(4):
        instance = mostly_closed(seed, huge, whole=whole)
        result, best = bnp.solve(instance, preset=preset, heuristics=seed % 2 == 0), exhaustive.optimum(instance)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6))
        assert all(lower <= best * (1 + 1e-9) for _, lower, _ in result.history if lower is not None)
        assert result.stats["rescalings"] >= 1


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("share", [0, 0.65])
@pytest.mark.parametrize("huge", HUGE[:2])
def test_a_solution_that_needs_a_huge_trip_is_exact_to_the_unit(huge, share, preset):
    for seed in range(4):
        instance = mostly_closed(seed, huge, share=share, needed=True)
        result = bnp.solve(instance, preset=preset, heuristics=seed % 2 == 0)
        assert (result.status, result.objective) == ("optimal", exhaustive.optimum(instance))


def test_a_cost_too_large_for_exact_sums_says_how_near_it_is():
    instance = mostly_closed(0, 10**15, share=0, needed=True)
    result = bnp.solve(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(exhaustive.optimum(instance), rel=1e-9))
    assert any("proven to within" in note for note in result.notes)


def test_ordinary_costs_keep_their_units():
    assert "rescalings" not in bnp.solve(bnp.instances.random_cvrp(9, seed=1)).stats


def test_finer_units_outlast_a_checkpoint(tmp_path):
    instance, options = mostly_closed(2, HUGE[1]), {"heuristics": False, "cuts": "none", "enumeration": 0}
    parts = [bnp.solve(instance, checkpoint=tmp_path / "saved", node_limit=1, **options) for _ in range(12)]
    assert parts[0].status == "node_limit"
    assert (parts[-1].status, parts[-1].objective) == ("optimal", exhaustive.optimum(instance))
    assert all(part.lower_bound is None or part.lower_bound <= parts[-1].objective for part in parts)
