"""The jobs that are out on a Dask cluster."""

import math
import threading
import time
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from bnp.engine.node import Node
from bnp.engine.status import Limit
from bnp.pricing.protocol import Path
from bnp.run.workers.cluster import Cluster
from bnp.run.workers.job_runner import Job, JobReport, JobRunner
from bnp.run.workers.worker_options import WorkerOptions

_WAIT_SECONDS = 0.05
_NEWS_SECONDS, _ANSWER_SECONDS = 0.25, 1.0
_GATHER_SECONDS = 10.0  # local workers start together if they can


class WorkerPool:
    """The workers and their jobs. Dask runs a job again by itself if its worker dies."""

    def __init__(self, worker_options: WorkerOptions, runner: JobRunner) -> None:
        self._cluster = Cluster(worker_options.workers, worker_options.scheduler)
        from distributed import Queue, Variable

        self._worker_options, self._client, name = worker_options, self._cluster.client, f"bnp-{uuid.uuid4().hex}"
        self._out: dict[Any, tuple[str, Sequence[Node]]] = {}
        self._indices: dict[str, int] = {}
        self._woken, self._sent, self._started = threading.Event(), 0, time.monotonic()
        self._news: dict[str, Any] = {"stop": False, "cost": math.inf, "paths": []}
        self._news_due = 0.0
        try:
            self._runner = self._client.submit(_same, runner, key=name)
            self._broadcast, self._solutions = Variable(name, self._client), Queue(name, self._client)
            self._broadcast.set(self._news)
        except BaseException:
            self._cluster.close()
            raise

    @property
    def nodes(self) -> list[Node]:
        return [node for _, nodes in self._out.values() for node in nodes]

    @property
    def size(self) -> int:
        return min(sum(self._cluster.threads().values()), self._worker_options.workers or 2**31)

    @property
    def busy(self) -> int:
        return min(len(self._out), self.size)

    @property
    def is_stopped(self) -> bool:
        return bool(self._news["stop"])

    def check(self) -> None:
        """Raises if a worker that is there cannot load the instance or a plug-in."""
        from distributed import KilledWorker

        checks = [self._submit(worker, JobRunner.check) for worker in self._cluster.threads()]
        for check in checks:
            with suppress(TimeoutError, KilledWorker, CancelledError):  # a busy worker reports it with its first job
                check.result(timeout=max(0.1, self._started + _GATHER_SECONDS - time.monotonic()))

    def idle(self) -> list[str]:
        """A worker's address for each thread that has no job."""
        is_early = time.monotonic() < self._started + _GATHER_SECONDS and not self._sent
        if is_early and not self._worker_options.scheduler and self.size < self._worker_options.workers:
            return []
        free = Counter(self._cluster.threads()) - Counter(worker for worker, _ in self._out.values())
        return list(free.elements())[: max(0, self.size - len(self._out))]

    def index(self, worker: str) -> int:
        """Workers are numbered as they first report."""
        return self._indices.setdefault(worker, len(self._indices))

    def send(self, worker: str, nodes: Sequence[Node], state: bytes, seconds: float) -> None:
        self._sent += 1
        job = Job(state, seconds, self._sent, self._broadcast.name, self._solutions.name)
        future = self._submit(worker, JobRunner.run, job)
        self._out[future] = worker, nodes
        future.add_done_callback(lambda _: self._woken.set())

    def wait(self) -> None:
        self._woken.wait(_WAIT_SECONDS)
        self._woken.clear()

    def reports(self) -> Iterator[tuple[object, Sequence[Node], JobReport | None]]:
        """Each job that has ended, its nodes, and its report unless it was lost. A plug-in's error is raised."""
        from distributed import KilledWorker

        if self._cluster.is_lost:
            raise Limit("interrupted", "the Dask scheduler is lost, or the workers cannot start")
        for future in [future for future in self._out if future.done()]:
            try:
                report = future.result(timeout=_ANSWER_SECONDS)
            except TimeoutError:
                continue  # its worker has died with the report
            except (KilledWorker, CancelledError):
                report = None
            yield future, self._out[future][1], report

    def forget(self, job: object) -> None:
        del self._out[job]

    def swap_routes(self, cost: float, paths: Sequence[Path]) -> list[list[Path]]:
        """Posts our best solution for the running jobs, and returns those that they have found."""
        with suppress(OSError):
            if cost < self._news["cost"]:
                self._news |= {"cost": cost, "paths": paths}
                self._broadcast.set(self._news)
            if time.monotonic() > self._news_due:
                self._news_due = time.monotonic() + _NEWS_SECONDS
                return [[tuple(path) for path in found] for found in self._solutions.get(batch=True)]
        return []

    def stop(self) -> None:
        self._news["stop"] = True
        if not self._cluster.is_lost:
            with suppress(OSError):
                self._broadcast.set(self._news)

    def close(self) -> None:
        """Jobs that still run see that they are cancelled."""
        if not self._cluster.is_lost:
            with suppress(OSError):
                self._broadcast.delete()
                self._solutions.close()
        self._cluster.close()

    def _submit(self, worker: str, task: Any, *arguments: object) -> Any:
        return self._client.submit(task, self._runner, *arguments, pure=False, workers=worker, allow_other_workers=True)


def _same(runner: JobRunner) -> JobRunner:
    return runner
