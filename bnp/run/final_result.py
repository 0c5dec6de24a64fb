"""From the state in which a search ended to its result."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from bnp.engine.context import Context
from bnp.engine.meter import Meter
from bnp.instances import CARP, VRP, named_routes
from bnp.master import Routing
from bnp.pricing import _kernel
from bnp.result import Result, Status, relative_gap
from bnp.run.solver_spec import Recipe
from bnp.versions import version

_ALWAYS_COUNTED = "columns", "labels", "cuts", "rounds", "enumerated", "mips", "rollbacks"


@dataclass(frozen=True)
class Ending:
    """
    Attributes:
        limit: ``None`` if the search is complete.
        reason: Why there is no solution, if that was plain without a search.
    """

    limit: Status | None
    reason: str | None
    notes: Sequence[str]
    seconds: float


def result_of(recipe: Recipe, context: Context | None, ending: Ending) -> Result:
    """There is no context if no search began."""
    instance, settings = recipe.instance, recipe.settings
    built_in = isinstance(instance, VRP | CARP)
    status, lower, best = _outcome(context, ending, settings.upper_bound)
    objective, routes = (best.cost, best.routes) if best else (None, [])
    ceiling = settings.upper_bound if objective is None else objective

    def capped(value: float | None) -> float | None:
        """Once routes are eliminated, the LP bounds only the solutions that are still of interest."""
        return value if value is None or ceiling is None else min(value, ceiling)

    return Result(
        instance=name_of(instance),
        problem=str(getattr(instance, "problem", type(instance).__name__.lower())),
        status=status,
        objective=objective,
        lower_bound=lower,
        gap=relative_gap(objective, lower),
        lp_bound=capped(context.bounds.lp_bound) if context else None,
        root_bound=capped(context.bounds.root_bound) if context else None,
        routes=routes,
        walks=(best and best.walks) or ([] if isinstance(instance, CARP) else None),
        named_routes=named_routes(instance, routes) if built_in and not recipe.formulation else None,
        nodes=context.meter.counts["nodes"] if context else 0,
        seconds=ending.seconds,
        rounding=getattr(instance, "rounding", None),
        reason=ending.reason,
        notes=[*(instance.notes if built_in else ()), *ending.notes],
        history=[*(context.bounds.history if context else []), [ending.seconds, lower, objective]],
        stats=_stats(context),
        settings=settings.to_dict() | ({"vehicles": str(instance.fleet)} if built_in else {}),
        versions=dict(_versions()),
        route_vehicles=best.route_vehicles if best else None,
        unserved=(best and best.unserved) or [],
    )


def name_of(instance: Any) -> str:
    return str(getattr(instance, "name", "unnamed"))


def _outcome(
    context: Context | None, ending: Ending, upper_bound: float | None
) -> tuple[Status, float | None, Routing | None]:
    lower, best = context.bounds.standing if context else (None, None)
    if ending.limit:
        return "optimal" if best and lower == best.cost and ending.limit != "interrupted" else ending.limit, lower, best
    if context is None and not ending.reason and (upper_bound or 0) >= 0:
        best = Routing(0.0, [])
    if best:
        return "optimal", best.cost, best
    return ("infeasible", None, None) if ending.reason or upper_bound is None else ("cutoff", upper_bound, None)


def _stats(context: Context | None) -> dict[str, Any]:
    arcs, meter = (context.model.network.num_arcs, context.meter) if context else (0, Meter())
    counts = {"arcs": arcs, "arcs_left": arcs} | dict.fromkeys(_ALWAYS_COUNTED, 0) | dict(meter.counts)
    seconds = {phase: round(spent, 4) for phase, spent in dict(meter.seconds).items() if phase != "start"}
    by_worker = list(meter.nodes_by_worker) or [0]
    by_worker[0] += counts.pop("nodes", 0) - sum(by_worker)  # this process stands in for the first worker
    return counts | {"seconds": seconds, "nodes_by_worker": by_worker}


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("bnp", "pyscipopt", "pyvrp", "numpy", "scipy")}
    return packages | {"python": platform.python_version(), "kernel": _kernel.instruction_set()}
