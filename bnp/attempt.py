"""One solve, from building the formulation to reading the result off."""

import math
import platform
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from bnp.engine.context import Context, Round
from bnp.engine.meter import Meter
from bnp.engine.node import Node
from bnp.engine.status import Limit
from bnp.instances import CARP, VRP, explain_infeasibility, named_routes
from bnp.master import Routing
from bnp.pricing import _kernel
from bnp.pricing.budget import Budget, Spent
from bnp.recipe import Recipe
from bnp.result import Progress, Result, Status, relative_gap
from bnp.scip.driver import Access, Driver
from bnp.scip.objective import Objective
from bnp.versions import version


class Attempt:
    """``run`` is called on one thread; ``progress`` and ``result`` may be called on another at any time."""

    def __init__(
        self,
        recipe: Recipe,
        access: Access,
        start: float,
        initial: Sequence[Sequence[int]] | None,
        on_round: Callable[[Round], None] | None,
    ) -> None:
        self._recipe, self._instance, self._settings = recipe, recipe.instance, recipe.settings
        self._access, self._start, self._initial, self._on_round = access, start, initial, on_round
        self._plugins = recipe.plugins()
        self.budget = Budget(recipe.settings.time_limit)
        self._context: Context | None = None
        self._limit: Status = "time_limit"
        self._is_complete = False
        self._reason: str | None = None

    def run(self) -> None:
        try:
            if self._needs_search():
                self._search()
            self._is_complete = True
        except Limit as limit:
            self._limit = limit.status
        except Spent:
            self._limit = "time_limit"
        except MemoryError:
            self._limit = "memory_limit"

    def progress(self) -> Progress:
        context, seconds = self._context, time.monotonic() - self._start
        if context is None:
            return Progress(seconds, None, None, 0, "start")
        lower, best = context.bounds.standing
        return Progress(seconds, lower, best.cost if best else None, context.meter.counts["nodes"], context.meter.phase)

    def result(self, watched_limit: Status | None) -> Result:
        instance, settings, context = self._instance, self._settings, self._context
        built_in = isinstance(instance, VRP | CARP)
        status, lower, best = self._outcome(watched_limit)
        objective, routes = (best.cost, best.routes) if best else (None, [])
        ceiling = settings.upper_bound if objective is None else objective

        def capped(value: float | None) -> float | None:
            """Once routes are eliminated, the LP bounds only the solutions that are still of interest."""
            return value if value is None or ceiling is None else min(value, ceiling)

        seconds = time.monotonic() - self._start
        return Result(
            instance=str(getattr(instance, "name", "unnamed")),
            problem=str(getattr(instance, "problem", type(instance).__name__.lower())),
            status=status,
            objective=objective,
            lower_bound=lower,
            gap=relative_gap(objective, lower),
            lp_bound=capped(context.bounds.lp_bound) if context else None,
            root_bound=capped(context.bounds.root_bound) if context else None,
            routes=routes,
            walks=(best and best.walks) or ([] if isinstance(instance, CARP) else None),
            named_routes=named_routes(instance, routes) if built_in and not self._recipe.formulation else None,
            nodes=context.meter.counts["nodes"] if context else 0,
            seconds=seconds,
            rounding=getattr(instance, "rounding", None),
            reason=self._reason,
            notes=[*(instance.notes if built_in else ()), *self._notes()],
            history=[*(context.bounds.history if context else []), [seconds, lower, objective]],
            stats=_stats(context),
            settings=settings.to_dict() | ({"vehicles": str(instance.fleet)} if built_in else {}),
            versions=dict(_versions()),
            route_vehicles=best.route_vehicles if best else None,
            unserved=(best and best.unserved) or [],
        )

    def _needs_search(self) -> bool:
        """Not if there is no task, or a plain reason why there is no solution."""
        if self._recipe.formulation:
            return True
        self._reason = explain_infeasibility(self._instance)
        return not self._reason and self._instance.num_tasks > 0

    def _search(self) -> None:
        methods = self._recipe.methods(self._plugins, self.budget, self._start, self._on_round)
        self._context = context = methods.context
        if self._initial is not None:
            methods.heuristics.offer_tours(self._initial)
        Driver(methods, [Node.root(context.model)], self._access).run(self._settings.node_limit or math.inf)

    def _outcome(self, watched_limit: Status | None) -> tuple[Status, float | None, Routing | None]:
        is_complete, upper_bound = self._is_complete, self._settings.upper_bound
        lower, best = self._context.bounds.standing if self._context else (None, None)
        if not is_complete:
            limit = watched_limit or self._limit
            return "optimal" if best and lower == best.cost and limit != "interrupted" else limit, lower, best
        if self._context is None and not self._reason and (upper_bound or 0) >= 0:
            best = Routing(0.0, [])
        if best:
            return "optimal", best.cost, best
        return ("infeasible", None, None) if self._reason or upper_bound is None else ("cutoff", upper_bound, None)

    def _notes(self) -> list[str]:
        if self._context is None:
            return []
        model, last = self._context.model, self._plugins.pricers[-1]
        notes = list(model.master.notes)
        if last is not None and not last.exact:
            notes.append("no pricer is exact, so the search ends at the root and proves no bound")
        elif not model.step:
            notes.append(f"costs are not rounded; optimality is proven to within {model.tolerance / model.scale:.0e}")
        if (self._access.on_model or self._access.log) and (factor := Objective.of(model).factor) != 1:
            notes.append(f"SCIP's objective is the cost times {factor:g}, to suit its tolerances")
        return notes


def _stats(context: Context | None) -> dict[str, Any]:
    arcs = context.model.network.num_arcs if context else 0
    counts = {"arcs": arcs, "arcs_left": arcs, "columns": 0, "labels": 0, "cuts": 0, "rounds": 0}
    meter = context.meter if context else Meter()
    seconds = {phase: round(spent, 4) for phase, spent in dict(meter.seconds).items() if phase != "start"}
    return (
        counts | {name: count for name, count in dict(meter.counts).items() if name != "nodes"} | {"seconds": seconds}
    )


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("bnp", "pyscipopt", "pyvrp", "numpy", "scipy")}
    return packages | {"python": platform.python_version(), "kernel": _kernel.instruction_set()}
