"""Lets a run resume inside an instance: each long solve has a checkpoint until its record is stored."""

import contextlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import bnp
from bnp.experiments.runner.job import Job, Record
from bnp.instances.catalogue import checksum

FOLDER_NAME = "checkpoints"


def with_checkpoint(job: Job, out: Path) -> Job:
    """Only for a plain solve that may outlast the interval between saves. The name follows from all that it solves."""
    if job.external or job.definition["task"] or job.settings["time_limit"] <= job.settings["checkpoint_every"]:
        return job
    identity = json.dumps([job.key, job.sha256, job.reading, job.settings], sort_keys=True)
    folder = out.resolve() / FOLDER_NAME
    with contextlib.suppress(OSError):  # The solve then runs without.
        folder.mkdir(exist_ok=True)
    return replace(job, checkpoint=str(folder / f"{checksum(identity.encode())[:16]}.checkpoint"))


def resuming(job: Job) -> dict[str, Any]:
    """The keywords of ``solve`` that go on from the job's checkpoint, with what is left of its limits."""
    if job.checkpoint is None or not (path := Path(job.checkpoint)).parent.is_dir():  # as on another machine
        return {}
    try:
        spent = bnp.checkpoint_progress(path)
    except bnp.InputError:  # There is none yet, or it is damaged.
        path.unlink(missing_ok=True)
        return {"checkpoint": path}
    nodes = job.settings["node_limit"]
    return {
        "checkpoint": path,
        "time_limit": max(job.settings["time_limit"] - spent.seconds, 0),
        "node_limit": None if nodes is None else max(nodes - spent.nodes, 1),
    }


def discard(job: Job, record: Record) -> None:
    """After a crash or a hang the checkpoint stays, so that a retry goes on from it."""
    if job.checkpoint is not None and record["status"] not in ("crash", "hang"):
        with contextlib.suppress(OSError):
            Path(job.checkpoint).unlink()


def tidy(out: Path) -> None:
    """Removes the folder if it is empty."""
    with contextlib.suppress(OSError):
        (out / FOLDER_NAME).rmdir()
