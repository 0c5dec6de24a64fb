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
from bnp.run.solver_spec import Recipe
from bnp.scip.driver import Access, Driver

_NEWS_SECONDS, _ANSWER_SECONDS = 0.25, 2


@dataclass(frozen=True)
class Errand:
    """
    Attributes:
        state: With one node, or with none for the local search.
        seconds: No further node is begun after this time.
        board, mailbox: The names of a Dask variable with the best routes and the order to stop, and of a queue for
            better routes.
    """

    state: bytes
    seconds: float
    seed: int
    board: str
    mailbox: str


@dataclass(frozen=True)
class Report:
    """
    Attributes:
        state: With the nodes that are left; ``None`` if the errand has to be done again.
        counts, phases: What it adds to the statistics.
    """

    state: bytes | None
    worker: str
    counts: Mapping[str, int]
    phases: Mapping[str, float]
    limit: Status | None


class Workbench:
    """Dask copies it to each worker, and drops it when the solve ends. The solvers that it builds stay where they are.

    Args:
        recipe: Pickled, so that a plug-in which a worker cannot load gives an ordinary error.
        master, ceiling: The fingerprint that the workers' formulation must have, and what sets its units.
        memory_limit: Of each worker, in GB.
    """

    def __init__(
        self, recipe: bytes, master: str, ceiling: float, parameters: Mapping[str, Any], memory_limit: float | None
    ) -> None:
        self._recipe, self._master, self._parameters, self._memory_limit = recipe, master, parameters, memory_limit
        self._ceiling = ceiling
        self._idle: list[Methods] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Workbench, (self._recipe, self._master, self._ceiling, self._parameters, self._memory_limit)

    def check(self) -> None:
        self._load()

    def run(self, errand: Errand) -> Report:
        """The search runs on a thread of its own, while this one swaps news with the solve."""
        methods = self._take_solver()
        meter, budget = methods.context.meter, methods.context.budget
        meter.counts.clear()
        meter.seconds.clear()
        line = _Line(errand, methods)
        ends: list[tuple[bytes, Status | None]] = []
        limit = watched(lambda: ends.append(self._work(methods, errand, line)), budget, self._memory_limit, line.swap)
        if not ends:  # it is still in a long step
            return Report(None, line.worker, {}, {}, limit)
        report = Report(ends[0][0], line.worker, dict(meter.counts), dict(meter.seconds), limit or ends[0][1])
        if not budget.spent:
            self._idle.append(methods)
        return report

    def _work(self, methods: Methods, errand: Errand, line: "_Line") -> tuple[bytes, Status | None]:
        model, end = methods.context.model, time.monotonic() + errand.seconds
        state = SearchState.from_bytes(model, errand.state)
        driver = Driver(methods, state.nodes, Access(parameters=self._parameters), line.take_routes)
        limit: Status | None = None
        state.hand_to(methods)
        try:
            if state.nodes:
                driver.run(pauses=lambda: time.monotonic() >= end)
            while not state.nodes and time.monotonic() < end:
                methods.context.budget.check()
                methods.heuristics.search_alone(errand.seed)
                line.take_routes()
        except Limit as reached:
            limit = reached.status
        except Spent:
            limit = "time_limit"
        except MemoryError:
            limit = "memory_limit"
        return SearchState.of(methods, driver.open_nodes()).to_bytes(model), limit

    def _take_solver(self) -> Methods:
        with suppress(IndexError):
            return self._idle.pop()
        recipe, plugins = self._load()
        recipe = replace(recipe, settings=replace(recipe.settings, gap=0.0))  # a subtree's gap says nothing
        methods = recipe.methods(plugins, Budget(), time.monotonic(), ceiling=self._ceiling)
        if master_fingerprint(methods.context.model) != self._master:
            raise InputError("a worker builds another master from this instance; give it the same bnp and plug-ins")
        return methods

    def _load(self) -> tuple[Recipe, Plugins]:
        try:
            recipe: Recipe = pickle.loads(self._recipe)
            return recipe, recipe.plugins()
        except Exception as error:
            raise InputError(f"a worker cannot load the instance or a plug-in; install it there: {error}") from error


class _Line:
    """A running errand's line to the solve. Dask cannot stop a running task, so the task has to ask."""

    def __init__(self, errand: Errand, methods: Methods) -> None:
        from distributed import Queue, Variable, get_client, get_worker

        self._worker, self._context = get_worker(), methods.context
        self._task = self._worker.state.tasks.get(self._worker.get_current_task())
        self._connect = cache(lambda: (Variable(errand.board, get_client()), Queue(errand.mailbox, get_client())))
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
            board, mailbox = self._connect()
            news = board.get(timeout=_ANSWER_SECONDS)
            if news["stop"]:
                self._context.budget.interrupt()
            elif bounds.best_cost < news["cost"]:
                mailbox.put(bounds.best_paths)
            elif news["cost"] < bounds.best_cost:
                self._heard = [tuple(path) for path in news["paths"]]
        return None

    def take_routes(self) -> None:
        """On the search's own thread."""
        heard, self._heard = self._heard, None
        if heard is not None:
            self._context.bounds.offer(heard)
