"""One solve, from building the formulation to the end of the search, however that comes."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from bnp.engine.branching.replay import Replay
from bnp.engine.context import Context
from bnp.engine.cost_units import TooCoarse
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.observers import Observers
from bnp.engine.pricing.pricer_stages import Pricers
from bnp.engine.status import Limit
from bnp.instances import explain_infeasibility
from bnp.master import Routing
from bnp.pricing.budget import Budget, Spent
from bnp.result import Progress, Result, Status
from bnp.run.checkpoint.keeper import Keeper
from bnp.run.final_result import Termination, result_of
from bnp.run.solver_spec import SolverSpec
from bnp.run.workers.worker_options import WorkerOptions
from bnp.scip.objective import Objective
from bnp.scip.parameters import node_limit, of_whole_tree
from bnp.scip.scip_search import ScipOptions, ScipSearch


class TreeSearch(Protocol):
    """The search below some open nodes, in this process or on workers."""

    def open_nodes(self) -> list[Node]: ...
    def run(self, last_node: float) -> None: ...


@dataclass(frozen=True)
class RunOptions:
    """What a solve may be given beside its spec."""

    scip_options: ScipOptions
    initial: Sequence[Sequence[int]] | None
    observers: Observers
    keeper: Keeper | None
    worker_options: WorkerOptions | None
    reason: str | None = None  # why there is no solution, if that is known beforehand
    replay: Replay | None = None


class SolveRun:
    """One solve. ``run`` is called on one thread; ``progress`` and ``result`` may be called on another at any time.

    Attributes:
        is_ending: Whether the search is over, and only its checkpoint is still being saved.
    """

    def __init__(self, spec: SolverSpec, options: RunOptions, start: float) -> None:
        self._spec, self._options, self._plugins = spec, options, spec.plugins(options.replay)
        self._start = start - (options.keeper.earlier_seconds if options.keeper else 0.0)
        limits = spec.settings.time_limit, options.scip_options.parameters.get("limits/time")
        self.budget = Budget(min((limit for limit in limits if limit is not None), default=None))
        self.is_ending = self._is_saved = False
        self._context: Context | None = None
        self._pricers: Pricers  # as soon as there is a context
        self._limit = Limit("time_limit")
        self._is_complete = False
        self._reason: str | None = None
        self._first_tours: Sequence[Sequence[int]] = ()
        self._first: Routing | None = None  # found while the master was being built
        self._last_state: tuple[Methods, Sequence[Node]] | None = None  # as resumed, or as last saved

    def run(self) -> None:
        try:
            if self._needs_search():
                self._search()
            elif self._options.keeper:
                self._options.keeper.expect_no_file()
            self._is_complete = True
        except Limit as limit:
            self._limit = limit
        except Spent:
            self._limit = Limit("time_limit")
        except MemoryError as error:
            self._limit = Limit("memory_limit", str(error) or None)

    def progress(self) -> Progress:
        context, seconds = self._context, time.monotonic() - self._start
        if context is None:
            return Progress(seconds, None, self._first.cost if self._first else None, 0, "start")
        (lower, best), meter = context.bounds.standing, context.meter
        objective, nodes = best.cost if (best := best or self._first) else None, meter.counts["nodes"]
        return Progress(seconds, lower, objective, nodes, meter.phase, meter.open_nodes, meter.busy_workers)

    def result(self, watched_limit: Status | None) -> Result:
        limit = None if self._is_complete else watched_limit or self._limit.status
        unsaved = self._save_routes() if limit and not self._is_saved else []
        notes = [*self._notes(), *unsaved, *filter(None, [self._limit.note])]
        termination = Termination(limit, self._reason, notes, time.monotonic() - self._start)
        return result_of(self._spec, self._context, termination, self._first)

    def _needs_search(self) -> bool:
        """Not if there is no task, or a plain reason why there is no solution."""
        if self._spec.formulation:
            return True
        self._reason = self._options.reason or explain_infeasibility(self._spec.instance)
        return not self._reason and self._spec.instance.num_tasks > 0

    def _search(self) -> None:
        keeper = self._options.keeper
        methods = self._methods(keeper.ceiling if keeper else math.inf)
        nodes = keeper.resume(methods) if keeper else [Node.root(methods.context.model)]
        most = min(self._spec.settings.node_limit or math.inf, node_limit(self._options.scip_options.parameters))
        last_node = methods.context.meter.counts["nodes"] + most
        while True:
            try:
                return self._search_from(methods, nodes, last_node)
            except TooCoarse as coarse:
                methods = self._methods(coarse.ceiling, methods.context)
                nodes = [Node.root(methods.context.model)]

    def _methods(self, ceiling: float, earlier: Context | None = None) -> Methods:
        methods = self._spec.methods(
            self._plugins, self.budget, self._start, self._options.observers, ceiling, self._take_first
        )
        if earlier:
            methods.context.carry_on_from(earlier)
        self._pricers, self._context = methods.pricers, methods.context
        return methods

    def _take_first(self, tours: Sequence[Sequence[int]], routing: Routing) -> None:
        if (most := self._spec.settings.upper_bound) is None or routing.cost <= most:
            self._first_tours, self._first = tours, routing

    def _search_from(self, methods: Methods, nodes: Sequence[Node], last_node: float) -> None:
        options, keeper, bounds = self._options, self._options.keeper, methods.context.bounds

        self._last_state = methods, nodes

        def nodes_to_save() -> Sequence[Node]:
            self._last_state = methods, search.open_nodes()
            return self._last_state[1]

        def meanwhile() -> None:
            bounds.check_units()
            if keeper:
                keeper.save_if_due(methods, nodes_to_save)

        search = self._tree_search(methods, nodes, meanwhile)
        try:
            bounds.raise_lower(min((node.bound for node in nodes), default=-math.inf))
            if options.initial is not None:
                methods.heuristics.offer_tours(options.initial)
                if bounds.best is None:
                    methods.heuristics.start(options.initial)  # repairs them
            if self._first_tours:
                methods.heuristics.offer_tours(self._first_tours)
            search.run(last_node)
            bounds.check_units()
        except (Spent, MemoryError):
            self._save(methods, search)
            raise
        finally:
            methods.heuristics.end()
        self._save(methods, search)

    def _tree_search(self, methods: Methods, nodes: Sequence[Node], meanwhile: Callable[[], None]) -> TreeSearch:
        scip_options, worker_options = self._options.scip_options, self._options.worker_options
        if worker_options is None:
            return ScipSearch(methods, nodes, scip_options, meanwhile)
        from bnp.run.workers.shared_tree import SharedTree

        return SharedTree(methods, nodes, scip_options, meanwhile, worker_options, self._spec.settings.memory_limit)

    def _save(self, methods: Methods, search: TreeSearch) -> None:
        self.is_ending = True
        if self._options.keeper:
            self._options.keeper.save(methods, search.open_nodes())
        self._is_saved = True

    def _save_routes(self) -> list[str]:
        """For a search that has not come to saving itself. Earlier nodes still hold all its work. Returns a note."""
        if (keeper := self._options.keeper) is None:
            return []
        if self._last_state:
            keeper.save(*self._last_state)
            note = "the search was in a long step, so the checkpoint has its best routes but not its latest bounds"
        else:
            note = "the checkpoint was not saved, and any earlier one is kept: the master was still being built"
        warnings.warn(note, RuntimeWarning, stacklevel=1)
        return [note]

    def _notes(self) -> list[str]:
        if self._context is None:
            return []
        model, bounds, counts = self._context.model, self._context.bounds, self._context.meter.counts
        scip_options, keeper = self._options.scip_options, self._options.keeper
        notes = [*model.master.notes, *self._pricers.notes]
        if counts["not_replayed"]:
            notes.append(
                f"{counts['not_replayed']} of the log's branchings could not be replayed, nor those below them"
            )
        resolution = model.resolution(bounds.best_cost if bounds.best else 0)
        if self._pricers.is_exact and resolution != model.step:
            cause = "costs are too large to be told apart exactly" if model.step else "costs are not rounded"
            notes.append(f"{cause}; optimality is proven to within {resolution / model.scale:.0e}")
        if (scip_options.on_model or scip_options.log) and (factor := Objective.of(model).factor) != 1:
            notes.append(f"SCIP's objective is the cost times {factor:g}, to suit its tolerances")
        if self._options.worker_options and (names := of_whole_tree(scip_options.parameters)):
            notes.append(f"with workers, these SCIP parameters hold only for the root: {', '.join(names)}")
        return [*notes, *(keeper.notes if keeper else ())]
