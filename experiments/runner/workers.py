"""Spreads jobs over local processes or a Dask cluster, and yields each record as it is made."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.supervisor import execute, record
from bnp.instances import InputError


def run_locally(jobs: Sequence[Job], processes: int) -> Generator[Record, None, None]:
    cancelled = threading.Event()
    pool = ThreadPoolExecutor(processes)
    try:
        futures = [pool.submit(lambda j: execute(j, Path(j.path).read_bytes(), cancelled.is_set), job) for job in jobs]
        for future in as_completed(futures):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        cancelled.set()
        pool.shutdown()


def run_on_cluster(jobs: Sequence[Job], scheduler: str) -> Generator[Record, None, None]:
    """Each job carries its file. The scheduler hands the jobs of a lost worker to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError("a scheduler needs Dask: install bnp with the extra 'cluster'") from error
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from error
    content = cache(Path.read_bytes)
    with client:
        futures = {
            client.submit(_execute_on_worker, job, content(Path(job.path)), pure=False, priority=-place): job
            for place, job in enumerate(jobs)
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            job = futures.pop(future)
            try:
                made = future.result()
            except distributed.KilledWorker as error:
                made = record(job, {"status": "crash", "error": str(error)})
            except distributed.CancelledError as error:
                raise InputError(f"lost the Dask scheduler at {scheduler}; the same command resumes") from error
            future.release()
            yield made


def _execute_on_worker(job: Job, content: bytes) -> Record:
    """Dask cannot stop a running task. When its client is gone, however that ended, Dask only marks it cancelled."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return execute(job, content, lambda: task.state == "cancelled")
