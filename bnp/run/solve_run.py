"""One solve, from building the formulation to the end of the search, however that comes."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from bnp.engine.context import Context, Round
from bnp.engine.cost_units import TooCoarse
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.status import Limit
from bnp.instances import explain_infeasibility
from bnp.pricing.budget import Budget, Spent
from bnp.result import Progress, Result, Status
from bnp.run.checkpoint.keeper import Keeper
from bnp.run.final_result import Ending, result_of
from bnp.run.solver_spec import Recipe
from bnp.run.workers.sharing import Sharing
from bnp.scip.driver import Access, Driver
from bnp.scip.objective import Objective


class TreeSearch(Protocol):
    """In this process, or on workers."""

    def open_nodes(self) -> list[Node]: ...
    def run(self, last_node: float) -> None: ...


@dataclass(frozen=True)
class Extras:
    """What a solve may be given beside its recipe."""

    access: Access
    initial: Sequence[Sequence[int]] | None
    on_round: Callable[[Round], None] | None
    keeper: Keeper | None
    sharing: Sharing | None


class Attempt:
    """``run`` is called on one thread; ``progress`` and ``result`` may be called on another at any time.

    Attributes:
        is_ending: Whether the search is over, and only its checkpoint is still being saved.
    """

    def __init__(self, recipe: Recipe, extras: Extras, start: float) -> None:
        self._recipe, self._extras, self._plugins = recipe, extras, recipe.plugins()
        self._start = start - (extras.keeper.earlier_seconds if extras.keeper else 0.0)
        limits = recipe.settings.time_limit, extras.access.parameters.get("limits/time")
        self.budget = Budget(min((limit for limit in limits if limit is not None), default=None))
        self.is_ending = False
        self._context: Context | None = None
        self._limit = Limit("time_limit")
        self._is_complete = False
        self._reason: str | None = None

    def run(self) -> None:
        try:
            if self._needs_search():
                self._search()
            elif self._extras.keeper:
                self._extras.keeper.expect_no_file()
            self._is_complete = True
        except Limit as limit:
            self._limit = limit
        except Spent:
            self._limit = Limit("time_limit")
        except MemoryError:
            self._limit = Limit("memory_limit")

    def progress(self) -> Progress:
        context, seconds = self._context, time.monotonic() - self._start
        if context is None:
            return Progress(seconds, None, None, 0, "start")
        (lower, best), meter = context.bounds.standing, context.meter
        objective, nodes = best.cost if best else None, meter.counts["nodes"]
        return Progress(seconds, lower, objective, nodes, meter.phase, meter.open_nodes, meter.busy_workers)

    def result(self, watched_limit: Status | None) -> Result:
        limit = None if self._is_complete else watched_limit or self._limit.status
        ending = Ending(limit, self._reason, self._notes(), time.monotonic() - self._start)
        return result_of(self._recipe, self._context, ending)

    def _needs_search(self) -> bool:
        """Not if there is no task, or a plain reason why there is no solution."""
        if self._recipe.formulation:
            return True
        self._reason = explain_infeasibility(self._recipe.instance)
        return not self._reason and self._recipe.instance.num_tasks > 0

    def _search(self) -> None:
        keeper = self._extras.keeper
        methods = self._methods(keeper.ceiling if keeper else math.inf)
        nodes = keeper.resume(methods) if keeper else [Node.root(methods.context.model)]
        last_node = methods.context.meter.counts["nodes"] + (self._recipe.settings.node_limit or math.inf)
        while True:
            try:
                return self._search_from(methods, nodes, last_node)
            except TooCoarse as coarse:
                methods = self._methods(coarse.ceiling, methods.context)
                nodes = [Node.root(methods.context.model)]

    def _methods(self, ceiling: float, earlier: Context | None = None) -> Methods:
        methods = self._recipe.methods(self._plugins, self.budget, self._start, self._extras.on_round, ceiling)
        if earlier:
            methods.context.carry_on_from(earlier)
        self._context = methods.context
        return methods

    def _search_from(self, methods: Methods, nodes: Sequence[Node], last_node: float) -> None:
        extras, keeper, bounds = self._extras, self._extras.keeper, methods.context.bounds

        def meanwhile() -> None:
            bounds.check_units()
            if keeper:
                keeper.save_if_due(methods, search.open_nodes)

        search = self._tree_search(methods, nodes, meanwhile)
        try:
            bounds.raise_lower(min((node.bound for node in nodes), default=-math.inf))
            if extras.initial is not None:
                methods.heuristics.offer_tours(extras.initial)
            search.run(last_node)
            bounds.check_units()
        except (Spent, MemoryError):
            self._save(methods, search)
            raise
        finally:
            methods.heuristics.end()
        self._save(methods, search)

    def _tree_search(self, methods: Methods, nodes: Sequence[Node], meanwhile: Callable[[], None]) -> TreeSearch:
        access, sharing = self._extras.access, self._extras.sharing
        if sharing is None:
            return Driver(methods, nodes, access, meanwhile)
        from bnp.run.workers.shared_tree import SharedTree

        return SharedTree(methods, nodes, access, meanwhile, sharing, self._recipe.settings.memory_limit)

    def _save(self, methods: Methods, search: TreeSearch) -> None:
        self.is_ending = True
        if self._extras.keeper:
            self._extras.keeper.save(methods, search.open_nodes())

    def _notes(self) -> list[str]:
        if self._context is None:
            return []
        model, bounds, last = self._context.model, self._context.bounds, self._plugins.pricers[-1]
        access, keeper = self._extras.access, self._extras.keeper
        notes = list(model.master.notes)
        if last is not None and not last.exact:
            notes.append("no pricer is exact, so the search ends at the root and proves no bound")
        elif (resolution := model.resolution(bounds.best_cost if bounds.best else 0)) != model.step:
            cause = "costs are too large to be told apart exactly" if model.step else "costs are not rounded"
            notes.append(f"{cause}; optimality is proven to within {resolution / model.scale:.0e}")
        if (access.on_model or access.log) and (factor := Objective.of(model).factor) != 1:
            notes.append(f"SCIP's objective is the cost times {factor:g}, to suit its tolerances")
        return [*notes, *(keeper.notes if keeper else ()), *filter(None, [self._limit.note])]
