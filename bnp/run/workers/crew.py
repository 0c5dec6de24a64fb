"""The errands that are out on a Dask cluster."""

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
from bnp.run.workers.sharing import Sharing
from bnp.run.workers.workbench import Errand, Report, Workbench

_WAIT_SECONDS = 0.05
_NEWS_SECONDS, _ANSWER_SECONDS = 0.25, 1.0
_GATHER_SECONDS = 10.0  # local workers start together if they can


class Crew:
    """Dask runs an errand again by itself if its worker dies."""

    def __init__(self, sharing: Sharing, bench: Workbench) -> None:
        self._cluster = Cluster(sharing.workers, sharing.scheduler)
        from distributed import Queue, Variable

        self._sharing, self._client, name = sharing, self._cluster.client, f"bnp-{uuid.uuid4().hex}"
        self._out: dict[Any, tuple[str, Sequence[Node]]] = {}
        self._places: dict[str, int] = {}
        self._woken, self._sent, self._started = threading.Event(), 0, time.monotonic()
        self._news: dict[str, Any] = {"stop": False, "cost": math.inf, "paths": []}
        self._news_due = 0.0
        try:
            self._bench = self._client.submit(_same, bench, key=name)
            self._board, self._mailbox = Variable(name, self._client), Queue(name, self._client)
            self._board.set(self._news)
        except BaseException:
            self._cluster.close()
            raise

    @property
    def nodes(self) -> list[Node]:
        return [node for _, nodes in self._out.values() for node in nodes]

    @property
    def size(self) -> int:
        return min(sum(self._cluster.threads().values()), self._sharing.workers or 2**31)

    @property
    def busy(self) -> int:
        return min(len(self._out), self.size)

    @property
    def is_stopped(self) -> bool:
        return bool(self._news["stop"])

    def check(self) -> None:
        """Raises if a worker that is there cannot load the instance or a plug-in."""
        from distributed import KilledWorker

        checks = [self._submit(worker, Workbench.check) for worker in self._cluster.threads()]
        for check in checks:
            with suppress(TimeoutError, KilledWorker, CancelledError):  # a busy worker reports it with its first errand
                check.result(timeout=max(0.1, self._started + _GATHER_SECONDS - time.monotonic()))

    def idle(self) -> list[str]:
        """A worker's address for each thread that has no errand."""
        is_early = time.monotonic() < self._started + _GATHER_SECONDS and not self._sent
        if is_early and not self._sharing.scheduler and self.size < self._sharing.workers:
            return []
        free = Counter(self._cluster.threads()) - Counter(worker for worker, _ in self._out.values())
        return list(free.elements())[: max(0, self.size - len(self._out))]

    def place(self, worker: str) -> int:
        """Workers are numbered as they first report."""
        return self._places.setdefault(worker, len(self._places))

    def send(self, worker: str, nodes: Sequence[Node], state: bytes, seconds: float) -> None:
        self._sent += 1
        errand = Errand(state, seconds, self._sent, self._board.name, self._mailbox.name)
        future = self._submit(worker, Workbench.run, errand)
        self._out[future] = worker, nodes
        future.add_done_callback(lambda _: self._woken.set())

    def wait(self) -> None:
        self._woken.wait(_WAIT_SECONDS)
        self._woken.clear()

    def reports(self) -> Iterator[tuple[object, Sequence[Node], Report | None]]:
        """Each errand that has ended, its nodes, and its report unless it was lost. A plug-in's error is raised."""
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

    def forget(self, errand: object) -> None:
        del self._out[errand]

    def swap_routes(self, cost: float, paths: Sequence[Path]) -> list[list[Path]]:
        """Posts our best solution for the running errands, and returns those that they have found."""
        with suppress(OSError):
            if cost < self._news["cost"]:
                self._news |= {"cost": cost, "paths": paths}
                self._board.set(self._news)
            if time.monotonic() > self._news_due:
                self._news_due = time.monotonic() + _NEWS_SECONDS
                return [[tuple(path) for path in found] for found in self._mailbox.get(batch=True)]
        return []

    def stop(self) -> None:
        self._news["stop"] = True
        if not self._cluster.is_lost:
            with suppress(OSError):
                self._board.set(self._news)

    def close(self) -> None:
        """Errands that still run see that they are cancelled."""
        if not self._cluster.is_lost:
            with suppress(OSError):
                self._board.delete()
                self._mailbox.close()
        self._cluster.close()

    def _submit(self, worker: str, task: Any, *arguments: object) -> Any:
        return self._client.submit(task, self._bench, *arguments, pure=False, workers=worker, allow_other_workers=True)


def _same(bench: Workbench) -> Workbench:
    return bench
