"""Runs one job in a process of its own, and makes a record of whatever happens to it."""

import contextlib
import json
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

import psutil

from bnp.experiments.runner.audit import contradictions, improvements
from bnp.experiments.runner.job import Job, Record

_POLL_SECONDS = 0.05
_POLLS_PER_CENSUS = 10  # listing a process's children reads the whole process table
_SAVING_SECONDS = 5  # for a cancelled solve to write its checkpoint


def execute(job: Job, content: bytes, cancelled: Callable[[], bool] = lambda: False) -> Record:
    """Needs no disk but a temporary folder, so it runs on any worker. The process is killed once ``cancelled``."""
    with tempfile.TemporaryDirectory(prefix="bnp-") as name:
        folder = Path(name)
        (folder / "instance").mkdir()
        path = folder / "instance" / Path(job.path).name
        path.write_bytes(content)
        (folder / "job.json").write_text(json.dumps(asdict(replace(job, path=str(path)))))
        command = [sys.executable, "-P", "-m", "bnp.experiments.runner.child", name]
        start = time.monotonic()
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True) as process,
        ):
            killed_for, peak = _watch(process, job, cancelled)
        seconds = time.monotonic() - start
        if killed_for:
            result: Record = {"status": killed_for, "error": f"killed after {seconds:.1f} s at {peak / 2**30:.2f} GB"}
        elif process.returncode == 0 and (folder / "result.json").exists():
            result = json.loads((folder / "result.json").read_text())
        else:
            output = (folder / "log").read_text(errors="replace")[-4000:].strip()
            result = {"status": "crash", "error": f"exit status {process.returncode}\n{output}".strip()}
    return record(
        job, {"seconds": seconds, **result, "process_seconds": seconds, "peak_memory_mb": round(peak / 2**20)}
    )


def record(job: Job, result: Record) -> Record:
    """The result with its job and its audit."""
    wrong = [*result.get("contradictions", []), *contradictions(result, job.known, job.settings["upper_bound"])]
    blank = dict.fromkeys(("instance", "configuration", "status", "objective", "lower_bound", "nodes", "error"))
    return {
        **blank,
        "seconds": 0.0,
        "peak_memory_mb": None,
        **result,
        "instance": job.instance,
        "configuration": job.configuration,
        "set": job.set,
        "known": asdict(job.known),
        "contradictions": wrong,
        "improvements": [] if wrong else improvements(result, job.known),
        "definition": job.definition,
        "reading": job.reading,
        "sha256": job.sha256,
        "host": platform.node(),
        "processor": _processor(),
    }


def _processor() -> str:
    with contextlib.suppress(OSError):
        if named := re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return named[1]
    return platform.processor() or platform.machine()


def _watch(process: "subprocess.Popen[bytes]", job: Job, cancelled: Callable[[], bool]) -> tuple[str | None, int]:
    """Waits for the process. Returns the status for which it was killed, if it was, and its peak of bytes."""
    deadline = time.monotonic() + job.kill_after
    limit = job.settings["memory_limit"]
    # The solver stops by itself at its limit; the margin lets it do so.
    ceiling = 0.9 * psutil.virtual_memory().total if limit is None else (1.25 * limit + 0.25) * 2**30
    child, peak, polls = psutil.Process(process.pid), 0, 0
    offspring: list[psutil.Process] = []
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            if polls % _POLLS_PER_CENSUS == 0 or (job.external and not offspring):
                offspring = child.children(recursive=True)
        polls += 1
        peak = max(peak, sum(map(_resident, offspring if job.external else [child, *offspring])))
        if peak > ceiling or time.monotonic() > deadline or cancelled():
            if cancelled() and job.checkpoint:
                process.terminate()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_SAVING_SECONDS)
            _kill(child)
            late = "time_limit" if job.external else "hang"  # a peer need not have a limit of its own
            return "memory_limit" if peak > ceiling else late, peak
        time.sleep(_POLL_SECONDS)
    return None, peak


def _resident(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


def _kill(child: psutil.Process) -> None:
    with contextlib.suppress(psutil.Error):
        for process in [child, *child.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                process.kill()
