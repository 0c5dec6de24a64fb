"""Hands the open nodes to workers, best bound first, and takes back their routes and the nodes that are left.

A node stays here, and counts in the bound, until a worker's report replaces it. So a lost worker loses only time.
"""

import heapq
import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count

from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.status import Limit
from bnp.instances import InputError
from bnp.pricing.budget import Spent
from bnp.run.checkpoint.fingerprint import master_fingerprint
from bnp.run.checkpoint.search_state import SearchState, keeps_restrictions
from bnp.run.workers.job_runner import JobRunner
from bnp.run.workers.worker_options import WorkerOptions
from bnp.run.workers.worker_pool import WorkerPool
from bnp.scip.parameters import for_workers
from bnp.scip.scip_search import ScipOptions, ScipSearch

_ALONE_SECONDS = 0.3  # a solve that ends sooner starts no local workers
_SUBTREE_SECONDS, _SEARCH_SECONDS = 1.0, 0.3
_WAITING_PER_WORKER = 2  # with fewer nodes than this, each job is a single node
_STOP_SECONDS = 2.0


class SharedTree:
    """The tree search on workers. The root is solved in this process, while they run the local search.

    Args:
        meanwhile: Called often, when ``open_nodes`` may be asked.
    """

    def __init__(
        self,
        methods: Methods,
        nodes: Sequence[Node],
        scip_options: ScipOptions,
        meanwhile: Callable[[], None],
        worker_options: WorkerOptions,
        memory_limit: float | None,
    ) -> None:
        self._methods, self._context = methods, methods.context
        self._meanwhile, self._worker_options = meanwhile, worker_options
        model, meter = self._context.model, self._context.meter
        if not keeps_restrictions(model):
            raise InputError("this formulation cannot be used with workers: it restricts, but has no `restore`")
        self._runner = JobRunner(
            worker_options.spec,
            master_fingerprint(model),
            model.units.ceiling,
            for_workers(scip_options.parameters),
            memory_limit,
        )
        is_root = len(nodes) == 1 and not nodes[0].depth
        self._root = ScipSearch(methods, nodes, scip_options, self._beside_root) if is_root else None
        self._queue: list[tuple[float, int, int, Node]] = []
        self._numbers = count()
        self._add([] if is_root else nodes)
        self._pool: WorkerPool | None = None
        self._started = time.monotonic()
        meter.nodes_by_worker += [0] * (worker_options.workers - len(meter.nodes_by_worker))

    def open_nodes(self) -> list[Node]:
        return [node for node in self._held_nodes() if not self._context.bounds.excludes(node.bound)]

    def run(self, last_node: float = math.inf) -> None:
        """Returns when no node is open. Raises ``Spent`` at a limit, after calling the workers back."""
        try:
            if self._worker_options.scheduler and self.open_nodes():
                self._started_pool().check()
            if self._root:
                self._root.run(last_node, pauses=lambda: True)
                self._add(self._root.open_nodes())
                self._root = None
            with self._context.meter.timed("tree"):
                while self._note_bound() or self._methods.proof.still_open(self._held_nodes()):
                    self._step(last_node)
        except Spent:
            self._stop_workers()
            raise
        finally:
            if self._pool:
                self._pool.close()

    def _step(self, last_node: float) -> None:
        meter = self._context.meter
        self._context.budget.check()
        if meter.counts["nodes"] >= last_node:
            raise Limit("node_limit")
        pool = self._started_pool()
        idle = pool.idle()
        for worker in idle:
            while self._queue and not self._methods.proof.still_open([self._queue[0][-1]]):
                heapq.heappop(self._queue)
            if self._queue and meter.counts["nodes"] + len(self._out()) < last_node:
                is_plenty = len(self._queue) > _WAITING_PER_WORKER * pool.size and last_node == math.inf
                self._send(pool, worker, [self._queue[0][-1]], _SUBTREE_SECONDS if is_plenty else 0)
                heapq.heappop(self._queue)
            elif self._methods.heuristics.can_search:
                self._send(pool, worker, [], _SEARCH_SECONDS)
        meter.busy_workers = pool.busy
        pool.wait()
        self._take_reports(pool)
        self._meanwhile()

    def _beside_root(self) -> None:
        if self._pool or time.monotonic() > self._started + _ALONE_SECONDS:
            pool = self._started_pool()
            self._take_reports(pool)
            spare = 0 if self._worker_options.scheduler else 1  # this process stands in for a local worker
            for worker in pool.idle()[spare:] if self._methods.heuristics.can_search else ():
                self._send(pool, worker, [], _SUBTREE_SECONDS)
            self._context.meter.busy_workers = pool.busy + 1
        self._meanwhile()

    def _started_pool(self) -> WorkerPool:
        self._pool = self._pool or WorkerPool(self._worker_options, self._runner)
        return self._pool

    def _send(self, pool: WorkerPool, worker: str, nodes: Sequence[Node], seconds: float) -> None:
        pool.send(worker, nodes, SearchState.of(self._methods, nodes).to_bytes(self._context.model), seconds)

    def _take_reports(self, pool: WorkerPool) -> None:
        """A job's nodes go only when those that replace them are here, with the routes that they rest on."""
        bounds, meter = self._context.bounds, self._context.meter
        for job, nodes, report in pool.reports():
            state = report and report.state and SearchState.from_bytes(self._context.model, report.state)
            if state and state.best_paths is not None:
                bounds.offer(state.best_paths)
            self._add(state.nodes if state else nodes)
            pool.forget(job)
            if report and state and nodes:
                meter.add_worker(pool.index(report.worker), report.counts, report.phases)
                self._methods.recall(state.learned)
            if report and report.limit and not pool.is_stopped and report.limit != "time_limit":
                raise Limit(report.limit)
        for paths in pool.swap_routes(bounds.best_cost, bounds.best_paths):
            bounds.offer(paths)

    def _stop_workers(self) -> None:
        """Workers that answer soon bring their nodes as they stand. For the others, those that they got count."""
        if (pool := self._pool) and self._out():
            pool.stop()
            end = time.monotonic() + _STOP_SECONDS
            while self._out() and time.monotonic() < end:
                with suppress(Spent):
                    pool.wait()
                    self._take_reports(pool)
            with suppress(Spent):
                self._note_bound()

    def _note_bound(self) -> bool:
        """Whether any node is open."""
        bounds, nodes = self._context.bounds, self.open_nodes()
        self._context.meter.open_nodes = len(nodes)
        bounds.set_aside(math.inf)
        bounds.raise_lower(min((node.bound for node in nodes), default=-math.inf))
        return bool(nodes)

    def _held_nodes(self) -> list[Node]:
        return [*(self._root.open_nodes() if self._root else ()), *self._out(), *(item[-1] for item in self._queue)]

    def _out(self) -> list[Node]:
        return self._pool.nodes if self._pool else []

    def _add(self, nodes: Sequence[Node]) -> None:
        for node in nodes:
            heapq.heappush(
                self._queue, (self._context.model.round_up(node.bound), -node.depth, next(self._numbers), node)
            )
