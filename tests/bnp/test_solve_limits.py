"""Runs that are cut short, runs that repeat, and what goes in and out of a run."""

import json
import signal
import threading
from dataclasses import replace

import pytest
from proofs import PLAIN_TREE, assert_valid, optimum, proven
from random_instances import WITH_GAP

import bnp
from bnp import InputError, Result, Settings
from bnp.engine import scaled_master
from bnp.pricing import Labeling, Priced, labeling
from bnp.run import limits

ONE_OF_EACH = pytest.mark.parametrize("instance", WITH_GAP[1::3], ids=lambda instance: instance.problem)


class Until:
    """An exact pricer that calls ``act`` with the budget in one of its rounds."""

    exact, supports = True, Labeling.supports

    def __init__(self, rounds, act):
        self.left, self.act = rounds, act

    def price(self, problem):
        self.left -= 1
        return (self.left == 0 and self.act(problem.budget)) or Labeling().price(problem)


def wait_until_spent(budget):
    while not budget.spent:
        threading.Event().wait(0.002)


def run_out_of_time(budget):
    budget.deadline = 0


def press_ctrl_c(budget):
    signal.raise_signal(signal.SIGINT)
    wait_until_spent(budget)


def fail_to_allocate(budget):
    raise MemoryError


@ONE_OF_EACH
@pytest.mark.parametrize(
    ("act", "status"),
    [
        (run_out_of_time, "time_limit"),
        (press_ctrl_c, "interrupted"),
        (fail_to_allocate, "memory_limit"),
        (lambda budget: Priced(stop="memory_limit"), "memory_limit"),
    ],
)
def test_a_run_that_ends_in_any_round_keeps_valid_bounds(instance, act, status):
    counter = Until(0, act)
    proven(instance, pricer=counter, **PLAIN_TREE)
    rounds = -counter.left
    for last in (1, rounds // 2, rounds - 3):
        result = bnp.solve(instance, pricer=Until(last, act), **PLAIN_TREE)
        assert result.status == status
        assert result.lower_bound is not None
        assert_valid(instance, result, optimum(instance))


@ONE_OF_EACH
def test_ctrl_c_keeps_and_writes_the_best_routes(instance, tmp_path):
    result = bnp.solve(instance, pricer=Until(1, press_ctrl_c), output=tmp_path / "best.sol")
    assert result.status == "interrupted"
    assert bnp.check(instance, bnp.read_solution(tmp_path / "best.sol", instance).routes).cost == result.objective


@ONE_OF_EACH
def test_no_time_is_not_infeasibility(instance):
    result = bnp.solve(instance, time_limit=0)
    assert result.status == "time_limit"
    assert_valid(instance, result, optimum(instance))


def test_the_memory_limit_ends_a_run():
    result = bnp.solve(WITH_GAP[0], memory_limit=0.001, pricer=Until(1, wait_until_spent))
    assert result.status == "memory_limit"
    assert_valid(WITH_GAP[0], result, optimum(WITH_GAP[0]))


@pytest.mark.parametrize("step", [scaled_master, labeling], ids=["master", "pricing"])
def test_a_step_that_cannot_fit_into_the_memory_limit_is_not_begun(step, monkeypatch):
    monkeypatch.setattr(step, "_BYTES_PER_ARC", 2**40)
    result = bnp.solve(WITH_GAP[0], memory_limit=100)
    assert result.status == "memory_limit" and "needs at least" in result.notes[-1]
    assert_valid(WITH_GAP[0], result, optimum(WITH_GAP[0]))


def test_a_run_that_ends_before_its_master_is_built_says_that_it_has_no_checkpoint(tmp_path):
    with pytest.warns(RuntimeWarning, match="checkpoint was not saved"):
        result = bnp.solve(WITH_GAP[0], time_limit=0, checkpoint=tmp_path / "saved")
    assert "checkpoint was not saved" in result.notes[-1] and not (tmp_path / "saved").exists()


def test_a_search_that_is_caught_in_a_long_step_saves_its_best_routes(tmp_path, monkeypatch):
    def poll_nothing(budget):
        budget.deadline = 0
        released.wait(60)
        return Priced(stop="time_limit")

    released, saved, copy = threading.Event(), tmp_path / "saved", tmp_path / "copy"
    monkeypatch.setattr(limits, "_LONG_GRACE", 0.05)
    with pytest.warns(RuntimeWarning, match="has its best routes"):
        result = bnp.solve(WITH_GAP[0], pricer=Until(1, poll_nothing), checkpoint=saved)
    copy.write_bytes(saved.read_bytes())
    released.set()
    assert result.status == "time_limit" and "has its best routes" in result.notes[-1]
    assert bnp.checkpoint_progress(copy).objective == result.objective >= optimum(WITH_GAP[0])
    proven(WITH_GAP[0], pricer=Until(10**9, poll_nothing), checkpoint=copy)


@ONE_OF_EACH
def test_each_node_limit_keeps_a_valid_bound_that_only_rises(instance):
    bounds = []
    for limit in range(1, min(6, proven(instance, **PLAIN_TREE).nodes)):
        result = bnp.solve(instance, node_limit=limit, **PLAIN_TREE)
        assert (result.status, result.nodes) == ("node_limit", limit)
        assert_valid(instance, result, optimum(instance))
        bounds.append(result.lower_bound)
    assert len(bounds) > 1 and bounds == sorted(bounds)


@ONE_OF_EACH
def test_root_only(instance):
    result = bnp.solve(instance, root_only=True, **PLAIN_TREE)
    assert (result.status, result.nodes) == ("node_limit", 1)
    assert result.lp_bound <= result.root_bound + 1e-6 <= result.lower_bound + 1e-3 < optimum(instance)


@ONE_OF_EACH
def test_gap_limit(instance):
    result = bnp.solve(instance, gap=0.3, cuts="none")
    assert result.status == "gap_limit"
    assert 0 < result.gap <= 0.3
    assert_valid(instance, result, optimum(instance))


@ONE_OF_EACH
@pytest.mark.parametrize("options", [{"enumeration": 0, "cuts": "none"}, {"preset": "paper", "threads": 2}], ids=str)
def test_the_stored_settings_repeat_a_run(instance, options):
    def course(result):
        counts = result.stats | {"seconds": None, "pricers": result.stats["pricers"].get("Labeling", {}).get("calls")}
        return result.routes, result.nodes, [row[1:] for row in result.history], counts

    first = bnp.solve(instance, seed=5, **options)
    stored = Result.from_dict(json.loads(json.dumps(first.to_dict(), allow_nan=False)))
    assert course(bnp.solve(instance, **stored.settings)) == course(first)


@ONE_OF_EACH
def test_bounds_only_move_towards_each_other(instance):
    _, lower, upper = zip(*proven(instance, **PLAIN_TREE).history, strict=True)
    lower, upper = ([round(value, 6) for value in values if value is not None] for values in (lower, upper))
    assert lower == sorted(lower) and upper == sorted(upper, reverse=True)


@ONE_OF_EACH
def test_an_initial_solution_is_the_first_best_one(instance, tmp_path):
    best = bnp.solve(instance, output=tmp_path / "best.sol")
    for initial in (best.routes, tmp_path / "best.sol"):
        history = proven(instance, initial=initial, heuristics=False).history
        assert history[0][2] == pytest.approx(best.objective)


def test_vehicles_replace_the_fleet():
    result = bnp.solve(WITH_GAP[0], vehicles=7)
    assert (len(result.routes), result.objective) == (7, pytest.approx(optimum(replace(WITH_GAP[0], fleet=7))))


def test_keywords_override_a_settings_object():
    used = bnp.solve(WITH_GAP[0], Settings.make("paper", seed=3), seed=4).settings
    assert (used["carp_network"], used["seed"]) == ("sparse", 4)


def test_a_bad_output_path_is_found_before_the_search(tmp_path):
    pricer = Until(0, None)
    with pytest.raises(InputError):
        bnp.solve(WITH_GAP[0], pricer=pricer, output=tmp_path / "missing" / "best.sol")
    assert pricer.left == 0


def test_progress_is_reported_while_the_search_is_busy():
    seen, reported = [], threading.Event()

    def report(progress):
        seen.append(progress.phase)
        if progress.phase == "pricing":
            reported.set()

    proven(WITH_GAP[0], progress=report, pricer=Until(1, lambda budget: not reported.wait(60)))
    assert "pricing" in seen
