"""One solve, from building the formulation to reading the result off."""

import platform
import time
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any

from bnp import plugins
from bnp.engine.run import Limit, Round, Run
from bnp.engine.solver import Plugins, Solver
from bnp.instances import CARP, VRP, explain_infeasibility, named_routes
from bnp.master import Formulation, Routing
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing import _kernel
from bnp.pricing.budget import Budget, Spent
from bnp.result import Progress, Result, Status, relative_gap
from bnp.settings import Settings


class Search:
    """``run`` is called on one thread; ``progress`` and ``result`` may be called on another at any time."""

    def __init__(
        self,
        instance: Any,
        settings: Settings,
        start: float,
        chosen: dict[str, list[Any]],
        initial: list[list[int]] | None,
        on_round: Callable[[Round], None] | None,
    ) -> None:
        self._instance, self._settings, self._start = instance, settings, start
        self._formulation, self._initial, self._on_round = chosen["formulation"], initial, on_round
        pricers = chosen["pricer"] or ["labeling"]
        self._plugins = Plugins(
            [None if each == "labeling" else plugins.load("pricers", each) for each in pricers],
            [plugins.load("separators", each) for each in chosen["separators"]],
            [plugins.load("branching", each) for each in chosen["branching"]],
        )
        self.budget = Budget(settings.time_limit)
        self._run: Run | None = None
        self._limit: Status = "time_limit"
        self._is_complete = False
        self._reason: str | None = None

    def run(self) -> None:
        try:
            if formulation := self._formulate():
                self.budget.check()
                self._run = Run(formulation, self._settings, self.budget, self._start, self._on_round)
                Solver(self._run, self._plugins).solve(self._initial)
            self._is_complete = True
        except Limit as limit:
            self._limit = limit.status
        except Spent:
            self._limit = "time_limit"
        except MemoryError:
            self._limit = "memory_limit"

    def progress(self) -> Progress:
        run, seconds = self._run, time.monotonic() - self._start
        if run is None:
            return Progress(seconds, None, None, 0, "start")
        lower, best = run.standing
        return Progress(seconds, lower, best.cost if best else None, run.nodes, run.phase)

    def result(self, watched_limit: Status | None) -> Result:
        instance, settings, run = self._instance, self._settings, self._run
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
            lp_bound=capped(run.lp_bound) if run else None,
            root_bound=capped(run.root_bound) if run else None,
            routes=routes,
            walks=(best and best.walks) or ([] if isinstance(instance, CARP) else None),
            named_routes=named_routes(instance, routes) if built_in and not self._formulation else None,
            nodes=run.nodes if run else 0,
            seconds=seconds,
            rounding=getattr(instance, "rounding", None),
            reason=self._reason,
            notes=[*(instance.notes if built_in else ()), *self._notes()],
            history=[*(run.history if run else []), [seconds, lower, objective]],
            stats=_stats(run),
            settings=settings.to_dict() | ({"vehicles": str(instance.fleet)} if built_in else {}),
            versions=dict(_versions()),
            route_vehicles=best.route_vehicles if best else None,
            unserved=(best and best.unserved) or [],
        )

    def _formulate(self) -> Formulation | None:
        """``None`` if there is nothing to search: no task, or a plain reason why there is no solution."""
        instance, settings = self._instance, self._settings
        if self._formulation:
            formulation: Formulation = plugins.load("formulations", self._formulation[0], instance)
            return formulation
        self._reason = explain_infeasibility(instance)
        if self._reason or not instance.num_tasks:
            return None
        choices = Choices(
            cuts=settings.cuts,
            carp_network="sparse" if settings.relaxation in ("none", "loop:1") else settings.carp_network,
            mixed_branching=settings.strong_branching > 1,
            keep_capacity=settings.relaxation is not None,
            local_search=settings.searcher,
            budget=self.budget,
        )
        return formulate(instance, choices)

    def _outcome(self, watched_limit: Status | None) -> tuple[Status, float | None, Routing | None]:
        is_complete, upper_bound = self._is_complete, self._settings.upper_bound
        lower, best = self._run.standing if self._run else (None, None)
        if not is_complete:
            limit = watched_limit or self._limit
            return "optimal" if best and lower == best.cost and limit != "interrupted" else limit, lower, best
        if self._run is None and not self._reason and (upper_bound or 0) >= 0:
            best = Routing(0.0, [])
        if best:
            return "optimal", best.cost, best
        return ("infeasible", None, None) if self._reason or upper_bound is None else ("cutoff", upper_bound, None)

    def _notes(self) -> list[str]:
        if self._run is None:
            return []
        model, last = self._run.model, self._plugins.pricers[-1]
        notes = list(model.master.notes)
        if last is not None and not last.exact:
            notes.append("no pricer is exact, so the search ends at the root and proves no bound")
        elif not model.step:
            notes.append(f"costs are not rounded; optimality is proven to within {model.tolerance / model.scale:.0e}")
        return notes


def _stats(run: Run | None) -> dict[str, Any]:
    arcs = run.model.network.num_arcs if run else 0
    counts = {"arcs": arcs, "arcs_left": arcs, "columns": 0, "labels": 0, "cuts": 0, "rounds": 0}
    seconds = {phase: round(spent, 4) for phase, spent in dict(run.seconds if run else {}).items() if phase != "start"}
    return counts | dict(run.counts if run else {}) | {"seconds": seconds}


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("bnp", "pyscipopt", "pyvrp", "numpy", "scipy")}
    return packages | {"python": platform.python_version(), "kernel": _kernel.instruction_set()}
