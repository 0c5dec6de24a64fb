"""A solve that is stopped or killed goes on from its checkpoint to the optimum, and no other file is touched."""

import json
import resource
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from long_solves import DEEP, PROBLEMS, Dawdler, instance_of, optimum_of
from proofs import optimum
from random_instances import WITH_GAP, knotty

import bnp
from bnp.instances import random_cvrp
from bnp.master import Row
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.run.checkpoint.packing import pack, unpack

TESTS = Path(__file__).resolve().parents[1]
TREE = instance_of("cvrp")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "solve.checkpoint"


def in_parts(instance, file, best, **options):
    """One node at a time. Every part's bounds hold, and none falls behind the part before."""
    parts = []
    while len(parts) < 300 and (not parts or parts[-1].status == "node_limit"):
        parts.append(bnp.solve(instance, checkpoint=file, **{"node_limit": 1} | options))
    lowers = [part.lower_bound for part in parts]
    assert (parts[-1].status, parts[-1].objective) == ("optimal", pytest.approx(best))
    assert lowers == sorted(lowers) and lowers[-1] <= best + 1e-6
    return parts


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_solve_in_parts_reaches_the_optimum(problem, preset, file):
    parts = in_parts(instance_of(problem), file, optimum_of(problem), preset=preset, node_limit=4, **DEEP)
    assert [part.nodes for part in parts[:-1]] == [4 * (place + 1) for place in range(len(parts) - 1)]
    assert len(parts) > 1 and parts[-1].seconds > parts[-2].seconds
    assert (parts[-1].lp_bound, parts[-1].root_bound) == (parts[0].lp_bound, parts[0].root_bound)


@pytest.mark.parametrize(
    "options",
    [{"cuts": "rank-1", "enumeration": 0, "pricing_effort": 10**9}, {"cuts": "none", "mip_routes": 0}],
    ids=["cuts and windows", "pools"],
)
def test_what_nodes_carry_survives(options, tmp_path):
    carried = 0
    for place, instance in enumerate(WITH_GAP[::2]):
        best = optimum(instance)
        parts = in_parts(instance, tmp_path / str(place), best, upper_bound=1.1 * best, heuristics=False, **options)
        carried += len(parts) > 1 and parts[0].stats["enumerated" if options["cuts"] == "none" else "cuts"] > 0
    assert carried


@pytest.mark.parametrize("restores", [True, False])
def test_follower_decisions_survive_or_are_dropped_with_a_note(restores, tmp_path):
    class FollowersFirst:
        def __init__(self, instance):
            built_in = formulate(instance, Choices(carp_network="sparse"))
            restore = built_in.master.restore if restores else None
            self.master = replace(built_in.master, branching=built_in.master.branching[::-1], restore=restore)
            self.routing = built_in.routing

    stopped = 0
    for seed in range(4):
        instance, file = knotty("carp", 7, seed), tmp_path / str(seed)
        first = bnp.solve(instance, formulation=FollowersFirst, checkpoint=file, node_limit=2, **DEEP)
        stopped += first.status == "node_limit"
        result = bnp.solve(instance, formulation=FollowersFirst, checkpoint=file, **DEEP)
        assert (result.status, result.objective) == ("optimal", optimum(instance))
        assert any("restore" in note for note in result.notes) != restores
    assert stopped


def test_a_long_root_is_saved_and_goes_on_with_its_columns(file):
    instance, saved = random_cvrp(25, 1), []

    def stop_late(done):
        if file.exists():
            saved.append(bnp.checkpoint_progress(file))
        if len(saved) == 3:
            raise ZeroDivisionError

    options = {"heuristic_pricing": False, "checkpoint_every": 0, "checkpoint": file}
    with pytest.raises(ZeroDivisionError):
        bnp.solve(instance, on_round=stop_late, **options)
    resumed, whole = bnp.solve(instance, **options), bnp.solve(instance, heuristic_pricing=False)
    assert (saved[-1].open_nodes, saved[-1].nodes) == (1, 1) and saved[-1].objective
    assert (resumed.status, resumed.objective) == ("optimal", whole.objective)


def test_a_finished_solve_answers_at_once_and_leaves_the_file(file):
    first, stored = bnp.solve(TREE, checkpoint=file, **DEEP), file.read_bytes()
    again = bnp.solve(TREE, checkpoint=file, on_round=lambda done: pytest.fail("it priced"), **DEEP)
    assert (again.status, again.routes, again.nodes) == ("optimal", first.routes, first.nodes)
    assert file.read_bytes() == stored and bnp.checkpoint_progress(file).phase == "finished"


def test_a_finished_cutoff_stays_a_cutoff(file):
    assert {bnp.solve(TREE, checkpoint=file, upper_bound=optimum(TREE) - 1).status for _ in range(2)} == {"cutoff"}


def test_settings_that_only_change_the_method_may_differ(file):
    bnp.solve(TREE, checkpoint=file, node_limit=2, relaxation="ng:3", heuristics=False, enumeration=0)
    result = bnp.solve(TREE, checkpoint=file, relaxation="cycle:2", side_lp=False, seed=3, threads=2)
    assert (result.status, result.objective) == ("optimal", optimum(TREE))


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]


@pytest.mark.parametrize(
    ("instance", "options", "damage", "cause"),
    [
        (WITH_GAP[0], {}, None, "another instance"),
        (bnp.VRP(TREE.distance, TREE.demand, TREE.capacity + 5), {}, None, "another instance"),
        (bnp.VRP(TREE.distance, TREE.demand, 1), {}, None, "another instance"),
        (TREE, {"vehicles": 6}, None, "vehicles"),
        (TREE, {"upper_bound": 10**4}, None, "upper_bound=None"),
        (TREE, {"pricer": "plain"}, None, "pricer='labeling'"),
        (TREE, {}, lambda data: b"", "not a checkpoint"),
        (TREE, {}, lambda data: b"my notes\n", "not a checkpoint"),
        (TREE, {}, lambda data: data[:-1], "damaged"),
        (TREE, {}, lambda data: data + b"\0", "damaged"),
        (TREE, {}, lambda data: flipped(data, 200), "damaged"),
        (TREE, {}, lambda data: flipped(data, len(data) - 9), "damaged"),
        (TREE, {}, lambda data: data.replace(b"checkpoint 2", b"checkpoint 3", 1), "newer bnp"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_left_untouched(instance, options, damage, cause, file):
    bnp.solve(TREE, checkpoint=file, node_limit=2, **DEEP)
    file.write_bytes(stored := (damage or bytes)(file.read_bytes()))
    with pytest.raises(bnp.InputError, match=cause):
        bnp.solve(instance, checkpoint=file, **DEEP | options)
    assert file.read_bytes() == stored


def test_a_bad_path_is_found_before_the_search(tmp_path):
    for options in {"checkpoint": tmp_path / "no" / "x"}, {"checkpoint": tmp_path / "x", "output": tmp_path / "x"}:
        with pytest.raises(bnp.InputError, match=r"no folder|two different"):
            bnp.solve(TREE, on_round=lambda done: pytest.fail("it priced"), **options)


def test_a_full_disk_is_a_warning_and_the_last_good_file_stays(file):
    bnp.solve(TREE, checkpoint=file, node_limit=1, **DEEP)
    stored, limits = file.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.warns(RuntimeWarning, match="not saved") as warned:
            result = bnp.solve(TREE, checkpoint=file, checkpoint_every=0, **DEEP)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result.status, result.objective, len(warned)) == ("optimal", optimum(TREE), 1)
    assert file.read_bytes() == stored and list(file.parent.iterdir()) == [file]
    assert any("not saved" in note for note in result.notes)


KILLER = """
import os, random, signal, sys, time
import bnp.solve_routes
from long_solves import *

random.seed(0)
for problem in PROBLEMS:
    instance, file = instance_of(problem), os.path.join(sys.argv[1], problem)
    for attempt in range(5):
        if not (child := os.fork()):
            if attempt % 2:  # dies in the middle of its third save
                saves = iter(range(2))
                os.fsync = lambda file: next(saves, None) is not None or os.kill(os.getpid(), signal.SIGKILL)
            bnp.solve(instance, checkpoint=file, checkpoint_every=0, branching=Dawdler(0.05), **DEEP)
            os._exit(0)
        while not os.path.exists(file):
            time.sleep(0.01)
        time.sleep(random.uniform(0.05, 0.3))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
"""


def test_kill_9_at_random_moments_loses_no_proof(tmp_path):
    subprocess.run([sys.executable, "-c", KILLER, tmp_path], cwd=TESTS, check=True, timeout=300)
    for problem in PROBLEMS:
        saved = bnp.checkpoint_progress(tmp_path / problem)
        assert saved.lower_bound is None or saved.lower_bound <= optimum_of(problem) + 1e-6
        result = bnp.solve(instance_of(problem), checkpoint=tmp_path / problem, branching=Dawdler(0), **DEEP)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum_of(problem)))
    assert sorted(each.name for each in tmp_path.iterdir()) == sorted(PROBLEMS)


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_ctrl_c_and_sigterm_save_and_print_the_result(stop, status, file, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import pathlib, time\n"
        "class Rule:\n"
        "    def candidates(self, point, most):\n"
        "        pathlib.Path('busy').touch()\n"
        "        time.sleep(0 if pathlib.Path('hurry').exists() else 1)\n"
        "        return []\n"
    )
    options = ["--preset", "paper", "--set", "branching=slow:Rule", "--checkpoint", file, "--json", "-q"]
    command = [sys.executable, "-m", "bnp", "solve", bnp.sample("carp"), *options]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as running:
        while not (tmp_path / "busy").exists() and running.poll() is None:
            time.sleep(0.02)
        running.send_signal(stop)
        stopped = json.loads(running.communicate(timeout=60)[0])
    assert (running.returncode, stopped["status"]) == (status, "interrupted")
    assert bnp.checkpoint_progress(file).lower_bound == stopped["lower_bound"]
    (tmp_path / "hurry").touch()
    ended = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert (ended["status"], ended["objective"]) == ("optimal", bnp.solve(bnp.sample("carp")).objective)


def test_packing_keeps_values_and_sharing_and_refuses_code():
    row, arrays = Row([3, 70_000], [0.5, -1], upper=2), [np.array([-1, 2**40]), np.zeros((0, 2)), np.full((2, 3), True)]
    value = unpack(pack({("a", 1): [row, row, *arrays, -np.inf, None]}))[("a", 1)]
    assert value[0] is value[1] and value[0].key == row.key and value[-2:] == [-np.inf, None]
    assert all(np.array_equal(a, b) and a.dtype == b.dtype for a, b in zip(arrays, value[2:5], strict=True))
    with pytest.raises(TypeError):
        pack([print])
