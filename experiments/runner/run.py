"""A resumable run of jobs."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from bnp.experiments.runner import checkpoints
from bnp.experiments.runner.audit import FAILURES
from bnp.experiments.runner.configuration import configurations
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.plan import Target, cases, plan
from bnp.experiments.runner.store import open_store
from bnp.experiments.runner.workers import run_locally, run_on_cluster
from bnp.instances import InputError

Listener = Callable[[int, int, Record | None], None]
"""Told the jobs done and the jobs in all: once at the start, and then with each new record."""


def bench(
    targets: Target | Iterable[Target],
    out: str | os.PathLike[str],
    *,
    config: str | os.PathLike[str] | None = None,
    sweep: Mapping[str, Sequence[Any]] | None = None,
    match: str | Sequence[str] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    retry: bool = False,
    progress: Listener | None = None,
    **options: Any,
) -> list[Record]:
    """Runs every instance under every configuration, except what ``out`` holds already, and returns the records.

    Args:
        targets: Benchmark sets, benchmark instances, files and folders.
        config: A TOML file with one table for each configuration.
        sweep: For some options, the values to try. Each combination is a configuration.
        match: Glob patterns, one of which an instance's name must fit.
        retry: Whether to run again the jobs that ended in an error, a crash or a hang.
        options: Settings, keywords of ``read``, ``fleet``, ``known_upper_bound`` and ``method``, for all
            configurations. One called ``Mine.size`` is the keyword ``size`` of the plug-in ``Mine``.
    """
    made = configurations(config, options, sweep)
    chosen = cases([targets] if isinstance(targets, str | os.PathLike) else targets, patterns(match))
    return run(plan(chosen, made), Path(out), jobs, scheduler, retry, progress)


def run(
    jobs: Sequence[Job], folder: Path, processes: int, scheduler: str | None, retry: bool, progress: Listener | None
) -> list[Record]:
    """The records of the jobs, in their order."""
    if processes < 1:
        raise InputError(f"jobs must be at least 1, not {processes}")
    unique = {job.key: job for job in jobs}
    tell = progress or (lambda *_: None)
    with open_store(folder) as store:
        store.refuse_mixing(jobs)
        kept = {key for key, record in store.records.items() if not (retry and record["status"] in FAILURES)}
        pending = {key: checkpoints.with_checkpoint(job, folder) for key, job in unique.items() if key not in kept}
        done = len(unique) - len(pending)
        tell(done, len(unique), None)
        if pending:
            queue = list(pending.values())
            records = run_on_cluster(queue, scheduler) if scheduler else run_locally(queue, processes)
            with closing(records):
                for count, record in enumerate(records, start=done + 1):
                    store.append(record)
                    checkpoints.discard(pending[record["instance"], record["configuration"]], record)
                    tell(count, len(unique), record)
        checkpoints.tidy(folder)
        return [store.records[key] for key in unique]


def patterns(match: str | Sequence[str]) -> list[str]:
    return [match] if isinstance(match, str) else list(match)
