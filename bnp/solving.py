"""``bnp.solve``: from an instance and options to a result."""

import os
import platform
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import Any

from bnp import plugins
from bnp.engine.run import Limit, Round, Run
from bnp.engine.solver import Plugins, Solver
from bnp.instances import (
    CARP,
    VRP,
    Fleet,
    InputError,
    check,
    check_writable,
    explain_infeasibility,
    named_routes,
    read_solution,
    write_solution,
)
from bnp.instances.fleet import FleetLike
from bnp.master import Formulation
from bnp.master.builtin import formulate, tasks_of
from bnp.master.choices import Choices
from bnp.pricing import _kernel
from bnp.pricing.budget import Budget, Spent
from bnp.result import Progress, Result, Status, relative_gap
from bnp.settings import Settings
from bnp.watch import watched

FilePath = str | os.PathLike[str]


def solve(
    instance: Any,
    settings: Settings | None = None,
    *,
    vehicles: FleetLike = None,
    initial: Sequence[Sequence[Any]] | FilePath | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    progress: Callable[[Progress], None] | None = None,
    on_round: Callable[[Round], None] | None = None,
    **options: Any,
) -> Result:
    """Solves a ``VRP`` or a ``CARP``, or with ``formulation=`` an instance of any kind.

    Ctrl-C ends the search, and the result then has the status ``interrupted``.

    Args:
        vehicles: Replaces the instance's fleet.
        initial: A solution to start from: routes as in a result, or a file.
        output, plot: Where to write the solution and a picture of it.
        progress: Called about twenty times a second.
        on_round: Called after each round of exact pricing.
        options: ``preset``, ``config``, and any field of ``Settings``. For ``pricer``, ``separators``, ``branching``
            and ``formulation``, objects and classes serve as well as names.
    """
    start = time.monotonic()
    given = {name: options[name] for name in ("pricer", "separators", "branching", "formulation") if name in options}
    options |= {name: ",".join(map(plugins.name_of, plugins.listed(value))) for name, value in given.items()}
    settings = Settings.make(**(settings.to_dict() if settings else {}) | options)
    chosen = {
        name: plugins.listed(given.get(name, getattr(settings, name)))
        for name in ("pricer", "separators", "branching", "formulation")
    }

    built_in = isinstance(instance, VRP | CARP)
    if not built_in and not chosen["formulation"]:
        raise InputError(
            f"solve takes a VRP or a CARP, not {type(instance).__name__}; a path problem is for `bnp path`"
        )
    if chosen["formulation"] and (initial is not None or (not built_in and (vehicles is not None or output or plot))):
        raise InputError("initial needs a built-in formulation, and vehicles, output and plot a VRP or a CARP")
    if vehicles is not None:
        instance = replace(instance, fleet=Fleet.of(vehicles))
    if output is not None:
        check_writable(output)
    if plot is not None:
        from bnp.plots import check_plot_path  # Matplotlib takes a while to load

        check_plot_path(plot)

    search = _Search(instance, settings, start, chosen, _initial_tasks(instance, initial), on_round)
    interrupted = watched(
        search.run, search.budget, settings.memory_limit, lambda: progress and progress(search.progress())
    )
    result = search.result(interrupted)
    if output is not None and result.objective is not None:
        write_solution(output, instance, result.routes, result.objective, result.walks)
    if plot is not None:
        from bnp.plots import plot as draw

        draw(instance, result, plot)
    return result


def _initial_tasks(instance: Any, initial: Sequence[Sequence[Any]] | FilePath | None) -> list[list[int]] | None:
    if initial is None:
        return None
    routes = read_solution(initial, instance).routes if isinstance(initial, str | os.PathLike) else initial
    if violations := check(instance, routes).violations:
        raise InputError(f"the initial solution is not feasible: {'; '.join(violations[:3])}")
    return tasks_of(instance, routes)


class _Search:
    """One solve, from building the formulation to reading the result off."""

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
        self._plugins = Plugins(
            [
                None if each == "labeling" else plugins.load("pricers", each)
                for each in chosen["pricer"] or ["labeling"]
            ],
            [plugins.load("separators", each) for each in chosen["separators"]],
            [plugins.load("branching", each) for each in chosen["branching"]],
        )
        self.budget = Budget(settings.time_limit)
        self._run: Run | None = None
        self._limit: Status | None = None
        self._reason: str | None = None

    def run(self) -> None:
        instance, settings = self._instance, self._settings
        try:
            if self._formulation:
                formulation: Formulation = plugins.load("formulations", self._formulation[0], instance)
            else:
                self._reason = explain_infeasibility(instance)
                if self._reason or not instance.num_tasks:
                    return
                network = "sparse" if settings.relaxation in ("none", "loop:1") else settings.carp_network
                mixed, named = settings.strong_branching > 1, settings.relaxation is not None
                formulation = formulate(
                    instance, Choices(settings.cuts, network, mixed, named, settings.searcher, self.budget)
                )
            self.budget.check()
            self._run = Run(formulation, settings, self.budget, self._start, self._on_round)
            Solver(self._run, self._plugins).solve(self._initial)
        except Spent as limit:
            self._limit = limit.status if isinstance(limit, Limit) else "time_limit"
        except MemoryError:
            self._limit = "memory_limit"

    def progress(self) -> Progress:
        run, seconds = self._run, time.monotonic() - self._start
        return (
            Progress(seconds, *run.bounds(), run.nodes, run.phase) if run else Progress(seconds, None, None, 0, "start")
        )

    def result(self, interrupted: Status | None) -> Result:
        instance, settings, run = self._instance, self._settings, self._run
        built_in = isinstance(instance, VRP | CARP)
        lower, objective = run.bounds() if run else (None, None)
        limit = self._limit and (interrupted or self._limit)
        status: Status
        if limit:
            status = "optimal" if objective is not None and lower == objective and limit != "interrupted" else limit
        elif self._reason:
            status = "infeasible"
        elif objective is not None or (run is None and (settings.upper_bound or 0) >= 0):
            status, objective = "optimal", objective or 0.0
            lower = objective
        elif settings.upper_bound is None:
            status, lower = "infeasible", None
        else:
            status, lower = "cutoff", settings.upper_bound

        def capped(value: float | None) -> float | None:
            """Once routes are eliminated, the LP bounds only the solutions that are still of interest."""
            limits = objective, settings.upper_bound if status == "cutoff" or objective is None else None
            return value if value is None else min([value, *(limit for limit in limits if limit is not None)])

        routes = run.best.routes if run and run.best else []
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
            walks=run.best.walks if run and run.best else [] if isinstance(instance, CARP) else None,
            named_routes=named_routes(instance, routes) if built_in and not self._formulation else None,
            nodes=run.nodes if run else 0,
            seconds=seconds,
            rounding=getattr(instance, "rounding", None),
            reason=self._reason,
            notes=[*(instance.notes if built_in else ()), *(_notes(run) if run else ())],
            history=[*(run.history if run else []), [seconds, lower, objective]],
            stats=_stats(run),
            settings=settings.to_dict() | ({"vehicles": str(instance.fleet)} if built_in else {}),
            versions=dict(_versions()),
        )


def _notes(run: Run) -> list[str]:
    model = run.model
    if model.step:
        return list(model.master.notes)
    slack = f"costs are not rounded; optimality is proven to within {model.tolerance / model.scale:.0e}"
    return [*model.master.notes, slack]


def _stats(run: Run | None) -> dict[str, Any]:
    arcs = run.model.network.num_arcs if run else 0
    counts = {"arcs": arcs, "arcs_left": arcs, "columns": 0, "labels": 0, "cuts": 0, "rounds": 0}
    seconds = {phase: round(spent, 4) for phase, spent in run.seconds.items() if phase != "start"} if run else {}
    return counts | (dict(run.counts) if run else {}) | {"seconds": seconds}


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("bnp", "pyscipopt", "pyvrp", "numpy", "scipy")}
    return packages | {"python": platform.python_version(), "kernel": _kernel.instruction_set()}
