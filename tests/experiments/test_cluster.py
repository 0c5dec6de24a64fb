"""``bnp bench`` on a cluster of real processes, started on loopback by the manual's own commands."""

import json
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from waiting_jobs import has_ended, wait_for, waiting, waiting_processes

from bnp.experiments import bench
from bnp.instances import InputError, sample

distributed = pytest.importorskip("distributed")
MANUAL = Path(__file__).parents[2] / "docs" / "experiments.md"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and a function that lists all the cluster's processes."""
    port = free_port()
    scheduler, worker = re.findall(r"^(dask .*) &$", MANUAL.read_text(), re.MULTILINE)
    commands = [f"{scheduler} --port {port}".replace(":8787", ":0"), worker.replace(":8786", f":{port}")]
    assert all("--host 127.0.0.1 " in each and "--dashboard-address 127.0.0.1:" in each for each in commands)
    elsewhere = tmp_path_factory.mktemp("cluster")
    started = [psutil.Popen([sys.executable, "-P", "-m", *command.split()], cwd=elsewhere) for command in commands]

    def processes():
        return [each for parent in started for each in (parent, *parent.children(recursive=True))]

    try:
        with distributed.Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield f"tcp://127.0.0.1:{port}", processes
    finally:
        for process in processes():
            process.kill()
        for process in started:
            process.wait()


def start_bench(tmp_path, folder, config, address):
    command = ["bench", folder.name, "--out", "out", "--config", config, "--scheduler", address]
    return subprocess.Popen([sys.executable, "-P", "-m", "bnp", *command], cwd=tmp_path)


def test_the_manuals_cluster_listens_on_loopback_only(cluster):
    _, processes = cluster
    listening = [each.laddr for process in processes() for each in process.net_connections() if each.status == "LISTEN"]
    assert len(listening) >= 6 and {address.ip for address in listening} == {"127.0.0.1"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_solves_of_a_stopped_run_end_on_their_workers(cluster, scripts, tmp_path, stop):
    with start_bench(tmp_path, *scripts(a=waiting(tmp_path)), cluster[0]) as running:
        solve, worker = waiting_processes(tmp_path)
        running.send_signal(stop)
    assert running.returncode == (130 if stop == signal.SIGINT else -stop)
    wait_for(lambda: has_ended(solve))
    assert not has_ended(worker) and (tmp_path / "out" / "results.jsonl").read_text() == ""


def test_a_cluster_survives_the_loss_of_a_worker(cluster, scripts, tmp_path):
    address, processes = cluster
    folder, config = scripts(a="", b=waiting(tmp_path), c="", d="")
    with start_bench(tmp_path, folder, config, address) as running:
        try:
            _, victim = waiting_processes(tmp_path)
            for file in folder.iterdir():  # the workers do not need the files
                file.unlink()
            assert victim in processes()
            victim.kill()
            (tmp_path / "go").touch()
            assert running.wait(120) == 0
        finally:
            running.kill()
    lines = (tmp_path / "out" / "results.jsonl").read_text().splitlines()
    assert sorted((r["instance"], r["status"]) for r in map(json.loads, lines)) == [(x, "optimal") for x in "abcd"]


def test_a_bad_scheduler_address_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot reach"):
        bench(sample("carp"), tmp_path, scheduler="nonsense://127.0.0.1:1")
