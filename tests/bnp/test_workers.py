"""A tree that is shared among real worker processes, which may die, come and go."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from long_solves import DEEP, PROBLEMS, Dawdler, instance_of, optimum_of
from waiting_jobs import has_ended, wait_for

import bnp
from bnp.run.workers.cluster import Cluster

TESTS = Path(__file__).resolve().parents[1]


def workers_of(process):
    found = []
    for child in process.children():
        with suppress(psutil.Error):
            found += [child] if "bnp.run.workers.local_worker" in child.cmdline() else []
    return found


def assert_proven(result, problem):
    best = optimum_of(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert all(lower is None or lower <= best + 1e-6 for _, lower, _ in result.history)
    assert sum(result.stats["nodes_by_worker"]) == result.nodes


@pytest.fixture(scope="module")
def cluster():
    running = Cluster(2, None)
    wait_for(lambda: len(running.threads()) == 2)
    yield running
    running.close()


@pytest.fixture
def scheduler(cluster):
    return cluster.client.scheduler.address


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_cluster_proves_the_optimum_of_every_problem(problem, scheduler):
    result = bnp.solve(instance_of(problem), scheduler=scheduler, **DEEP)
    assert_proven(result, problem)
    assert len(result.stats["nodes_by_worker"]) == 2 and all(result.stats["nodes_by_worker"])


@pytest.mark.parametrize("options", [{"preset": "paper"}, {"cuts": "none", "enumeration": 0, "relaxation": "loop:2"}])
def test_workers_with_scips_duals_and_with_the_local_search(options, scheduler):
    assert_proven(bnp.solve(instance_of("carp"), scheduler=scheduler, **options), "carp")


def test_a_node_limit_holds_and_the_checkpoint_serves_any_number_of_workers(scheduler, tmp_path):
    options = DEEP | {"checkpoint": tmp_path / "saved"}
    first = bnp.solve(instance_of("vrptw"), scheduler=scheduler, node_limit=6, **options)
    second = bnp.solve(instance_of("vrptw"), node_limit=3, **options)
    assert [(part.status, part.nodes) for part in (first, second)] == [("node_limit", 6), ("node_limit", 9)]
    assert_proven(bnp.solve(instance_of("vrptw"), scheduler=scheduler, **options), "vrptw")


def test_scips_node_limit_holds_on_workers_and_a_limit_that_cannot_is_named(scheduler):
    given = {"limits/nodes": 6, "limits/absgap": 1e-3}
    result = bnp.solve(instance_of("vrptw"), scheduler=scheduler, scip=given, **DEEP)
    assert (result.status, result.nodes) == ("node_limit", 6)
    assert result.notes[-1].endswith("hold only for the root: limits/absgap")


def test_a_time_limit_frees_the_clusters_workers(cluster, scheduler):
    result = bnp.solve(instance_of("vrptw"), scheduler=scheduler, time_limit=1.5, branching=Dawdler(0.5), **DEEP)
    assert result.status == "time_limit" and (result.lower_bound or 0) <= optimum_of("vrptw")
    wait_for(lambda: not any(cluster.client.run(lambda dask_worker: dask_worker.state.executing_count).values()))


def test_a_plug_ins_error_on_a_worker_reaches_the_caller(scheduler):
    class Faulty:
        def candidates(self, point, most):
            return [] if not point.depth else 1 / 0

    with pytest.raises(ZeroDivisionError):
        bnp.solve(instance_of("vrptw"), scheduler=scheduler, branching=Faulty(), **DEEP)


def test_a_plug_in_that_a_worker_lacks_is_refused_before_the_start(scheduler, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("class Rule:\n    def candidates(self, point, most):\n        1 / 0\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(bnp.InputError, match=r"a worker cannot load.*only_here"):
        bnp.solve(instance_of("vrptw"), scheduler=scheduler, branching="only_here:Rule", **DEEP)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"workers": 2, "branching": Dawdler(threading.Lock())}, "Dawdler cannot be sent"),
        ({"workers": 2, "on_model": print}, "on_model cannot be used"),
        ({"workers": 0}, "at least 1"),
    ],
)
def test_what_cannot_work_on_workers_is_refused(options, cause):
    with pytest.raises(bnp.InputError, match=cause):
        bnp.solve(instance_of("cvrp"), **options)


def test_local_workers_listen_on_loopback_and_may_be_killed_in_mid_tree(tmp_path):
    me, killed, listening, seen = psutil.Process(), [], set(), []
    before = set(workers_of(me))

    def disturb(progress):
        seen.append(progress)
        busy = [each for each in set(workers_of(me)) - before if (tmp_path / str(each.pid)).exists()]
        if len(busy) == 2 and not killed:
            sockets = [each for process in (me, *busy) for each in process.net_connections()]
            listening.update(each.laddr.ip for each in sockets if each.status == "LISTEN")
            killed.append(busy[0])
            busy[0].kill()

    result = bnp.solve(instance_of("fleet"), workers=2, branching=Dawdler(0.1, tmp_path), progress=disturb, **DEEP)
    assert_proven(result, "fleet")
    assert killed and listening == {"127.0.0.1"} and set(workers_of(me)) == before
    assert max(each.busy_workers or 0 for each in seen) == 2 and max(each.open_nodes for each in seen) > 2


SCRIPT = """
import sys, bnp
from long_solves import *
print(bnp.solve(instance_of("vrptw"), workers=2, branching=Dawdler(1, sys.argv[1]), **DEEP).status)
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_solve_leaves_no_process(stop, tmp_path):
    command = [sys.executable, "-c", SCRIPT, tmp_path]
    with subprocess.Popen(command, cwd=TESTS, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as running:
        wait_for(lambda: os.listdir(tmp_path) or running.poll() is not None)
        workers = workers_of(psutil.Process(running.pid))
        running.send_signal(stop)
        printed = running.communicate(timeout=60)
    assert len(workers) == 2 and printed == ("interrupted\n" if stop == signal.SIGINT else "", "")
    wait_for(lambda: all(map(has_ended, workers)))
