"""What a worker does: it solves a subtree with the same SCIP pricer for a short while, or searches for routes."""

import pickle
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from bnp.engine.methods import Methods, Plugins
from bnp.engine.status import Limit, Status
from bnp.instances import InputError
from bnp.pricing.budget import Budget, Spent
from bnp.pricing.protocol import Path
from bnp.run.checkpoint.fingerprint import master_fingerprint
from bnp.run.checkpoint.search_state import SearchState
from bnp.run.limits import watched
from bnp.run.solver_spec import SolverSpec
from bnp.scip.scip_search import ScipOptions, ScipSearch

_NEWS_SECONDS, _ANSWER_SECONDS = 0.25, 2


@dataclass(frozen=True)
class Job:
    """One piece of work for a worker: a subtree, or a run of the local search.

    Attributes:
        state: With one node, or with none for the local search.
        seconds: No further node is begun after this time.
        broadcast, solutions: The names of a Dask variable with the best routes and the order to stop, and of a queue
            for better routes.
    """

    state: bytes
    seconds: float
    seed: int
    broadcast: str
    solutions: str


@dataclass(frozen=True)
class JobReport:
    """What a job sends back.

    Attributes:
        state: With the nodes that are left; ``None`` if the job has to be done again.
        counts, phases: What it adds to the statistics.
    """

    state: bytes | None
    worker: str
    counts: Mapping[str, int]
    phases: Mapping[str, float]
    limit: Status | None


class JobRunner:
    """Runs jobs on a worker. Dask copies it to each one, without the solvers that it has built.

    Args:
        spec: Pickled, so that a plug-in which a worker cannot load gives an ordinary error.
        master, ceiling: The fingerprint that the workers' formulation must have, and what sets its units.
        memory_limit: Of each worker, in GB.
    """

    def __init__(
        self, spec: bytes, master: str, ceiling: float, parameters: Mapping[str, Any], memory_limit: float | None
    ) -> None:
        self._spec, self._master, self._parameters, self._memory_limit = spec, master, parameters, memory_limit
        self._ceiling = ceiling
        self._idle: list[Methods] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return JobRunner, (self._spec, self._master, self._ceiling, self._parameters, self._memory_limit)

    def check(self) -> None:
        self._load()

    def run(self, job: Job) -> JobReport:
        """The search runs on a thread of its own, while this one swaps news with the solve."""
        methods = self._take_solver()
        meter, budget = methods.context.meter, methods.context.budget
        meter.counts.clear()
        meter.seconds.clear()
        channel = _Channel(job, methods)
        ends: list[tuple[bytes, Status | None]] = []
        limit = watched(
            lambda: ends.append(self._work(methods, job, channel)), budget, self._memory_limit, channel.swap
        )
        if not ends:  # it is still in a long step
            return JobReport(None, channel.worker, {}, {}, limit)
        report = JobReport(ends[0][0], channel.worker, dict(meter.counts), dict(meter.seconds), limit or ends[0][1])
        if not budget.spent:
            self._idle.append(methods)
        return report

    def _work(self, methods: Methods, job: Job, channel: "_Channel") -> tuple[bytes, Status | None]:
        model, end = methods.context.model, time.monotonic() + job.seconds
        state = SearchState.from_bytes(model, job.state)
        search = ScipSearch(methods, state.nodes, ScipOptions(parameters=self._parameters), channel.take_routes)
        limit: Status | None = None
        state.hand_to(methods)
        try:
            if state.nodes:
                search.run(pauses=lambda: time.monotonic() >= end)
            while not state.nodes and time.monotonic() < end:
                methods.context.budget.check()
                methods.heuristics.search_alone(job.seed)
                channel.take_routes()
        except Limit as reached:
            limit = reached.status
        except Spent:
            limit = "time_limit"
        except MemoryError:
            limit = "memory_limit"
        return SearchState.of(methods, search.open_nodes()).to_bytes(model), limit

    def _take_solver(self) -> Methods:
        with suppress(IndexError):
            return self._idle.pop()
        spec, plugins = self._load()
        spec = replace(spec, settings=replace(spec.settings, gap=0.0))  # a subtree's gap says nothing
        methods = spec.methods(plugins, Budget(), time.monotonic(), ceiling=self._ceiling)
        if master_fingerprint(methods.context.model) != self._master:
            raise InputError("a worker builds another master from this instance; give it the same bnp and plug-ins")
        return methods

    def _load(self) -> tuple[SolverSpec, Plugins]:
        try:
            spec: SolverSpec = pickle.loads(self._spec)
            return spec, spec.plugins()
        except Exception as error:
            raise InputError(f"a worker cannot load the instance or a plug-in; install it there: {error}") from error


class _Channel:
    """A running job's channel to the solve. Dask cannot stop a running task, so the task has to ask."""

    def __init__(self, job: Job, methods: Methods) -> None:
        from distributed import Queue, Variable, get_client, get_worker

        self._worker, self._context = get_worker(), methods.context
        self._task = self._worker.state.tasks.get(self._worker.get_current_task())
        self._connect = cache(lambda: (Variable(job.broadcast, get_client()), Queue(job.solutions, get_client())))
        self._due = time.monotonic() + _NEWS_SECONDS
        self._heard: list[Path] | None = None
        self.worker = str(self._worker.address)

    def swap(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due, bounds = time.monotonic() + _NEWS_SECONDS, self._context.bounds
        if self._task is None or self._task.state == "cancelled" or self._worker.status.name.startswith("clos"):
            return self._context.budget.interrupt()
        with suppress(OSError):  # a lost scheduler closes the worker
            broadcast, solutions = self._connect()
            news = broadcast.get(timeout=_ANSWER_SECONDS)
            if news["stop"]:
                self._context.budget.interrupt()
            elif bounds.best_cost < news["cost"]:
                solutions.put(bounds.best_paths)
            elif news["cost"] < bounds.best_cost:
                self._heard = [tuple(path) for path in news["paths"]]
        return None

    def take_routes(self) -> None:
        """On the search's own thread."""
        heard, self._heard = self._heard, None
        if heard is not None:
            self._context.bounds.offer(heard)
