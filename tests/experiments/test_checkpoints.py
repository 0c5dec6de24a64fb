"""A run resumes inside an instance."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from waiting_jobs import wait_for

import bnp
from bnp.experiments import bench, load
from bnp.experiments.runner.checkpoints import resuming, with_checkpoint
from bnp.experiments.runner.configuration import configurations
from bnp.experiments.runner.plan import cases, plan
from bnp.instances import sample

# So weak that the sample needs a tree.
WEAK = {"cuts": "none", "relaxation": "none", "enumeration": 0, "elimination": "none", "heuristics": False}
SLOW_PRICER = """
import os, time
from bnp.pricing import Labeling

class Slow(Labeling):
    def price(self, problem):
        open("pricing", "w").close()
        time.sleep(0 if os.path.exists("go") else 0.3)
        return super().price(problem)
"""


def job_in(out, **options):
    (job,) = plan(cases([sample("cvrp")]), configurations(None, options))
    return with_checkpoint(job, out)


@pytest.mark.parametrize(("stop", "every"), [(signal.SIGINT, 60), (signal.SIGKILL, 0.01)])
def test_a_stopped_run_goes_on_inside_its_instance(tmp_path, monkeypatch, stop, every):
    monkeypatch.chdir(tmp_path)
    Path("slow.py").write_text(SLOW_PRICER)
    command = [sys.executable, "-P", "-m", "bnp", "bench", sample("cvrp"), "--out", "out", "--pricer", "slow:Slow"]
    command += ["--set", f"checkpoint_every={every}"]
    with subprocess.Popen(command) as running:
        wait_for(lambda: list(Path().glob("pricing" if stop == signal.SIGINT else "out/checkpoints/*.checkpoint")))
        running.send_signal(stop)
    (saved,) = Path("out/checkpoints").glob("*.checkpoint")
    spent = bnp.checkpoint_progress(saved)
    assert spent.phase == "saved" and not load("out")
    Path("go").touch()
    subprocess.run(command, check=True)
    (record,) = load("out")
    assert (record["status"], record["objective"]) == ("optimal", bnp.solve(sample("cvrp")).objective)
    assert record["resumed"] and record["seconds"] > spent.seconds and record["settings"]["time_limit"] == 3600
    assert not saved.parent.exists()


def test_the_limits_count_all_parts(tmp_path):
    job = job_in(tmp_path, node_limit=3, **WEAK)
    bnp.solve(sample("cvrp"), checkpoint=job.checkpoint, node_limit=2, **WEAK)
    assert resuming(job)["time_limit"] == 3600 - bnp.checkpoint_progress(job.checkpoint).seconds
    (record,) = bench(sample("cvrp"), tmp_path, node_limit=3, **WEAK)
    assert (record["status"], record["nodes"], record["resumed"]) == ("node_limit", 3, True)


def test_a_checkpoint_serves_only_its_own_job_and_only_if_it_is_whole(tmp_path):
    job = job_in(tmp_path)
    assert job_in(tmp_path).checkpoint == job.checkpoint != job_in(tmp_path, seed=1).checkpoint
    assert job_in(tmp_path, time_limit=60).checkpoint is None
    Path(job.checkpoint).write_text("damaged")
    assert resuming(job) == {"checkpoint": Path(job.checkpoint)} and not Path(job.checkpoint).exists()
    Path(job.checkpoint).parent.rmdir()
    assert resuming(job) == {}
