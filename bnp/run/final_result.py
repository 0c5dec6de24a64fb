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
from bnp.run.solver_spec import SolverSpec
from bnp.versions import version

_ALWAYS_COUNTED = "columns", "labels", "cuts", "rounds", "enumerated", "mips", "rollbacks"


@dataclass(frozen=True)
class Termination:
    """How and when a solve ended.

    Attributes:
        limit: ``None`` if the search is complete.
        reason: Why there is no solution, if that was plain without a search.
    """

    limit: Status | None
    reason: str | None
    notes: Sequence[str]
    seconds: float


def result_of(spec: SolverSpec, context: Context | None, termination: Termination, first: Routing | None) -> Result:
    """There is no context if no search began. The ``first`` routes serve if a limit has left it none."""
    instance, settings = spec.instance, spec.settings
    built_in = isinstance(instance, VRP | CARP)
    status, lower, best = _outcome(context, termination, settings.upper_bound)
    best = best or (first if termination.limit else None)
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
        named_routes=named_routes(instance, routes) if built_in and not spec.formulation else None,
        nodes=context.meter.counts["nodes"] if context else 0,
        seconds=termination.seconds,
        rounding=getattr(instance, "rounding", None),
        reason=termination.reason,
        notes=[*(instance.notes if built_in else ()), *termination.notes],
        history=[*(context.bounds.history if context else []), [termination.seconds, lower, objective]],
        stats=_stats(context),
        settings=settings.to_dict() | ({"vehicles": str(instance.fleet)} if built_in else {}),
        versions=dict(_versions()),
        route_vehicles=best.route_vehicles if best else None,
        unserved=(best and best.unserved) or [],
    )


def name_of(instance: Any) -> str:
    return str(getattr(instance, "name", "unnamed"))


def _outcome(
    context: Context | None, termination: Termination, upper_bound: float | None
) -> tuple[Status, float | None, Routing | None]:
    lower, best = context.bounds.standing if context else (None, None)
    if termination.limit:
        return (
            "optimal" if best and lower == best.cost and termination.limit != "interrupted" else termination.limit,
            lower,
            best,
        )
    if context is None and not termination.reason and (upper_bound or 0) >= 0:
        best = Routing(0.0, [])
    if best:
        return "optimal", best.cost, best
    return ("infeasible", None, None) if termination.reason or upper_bound is None else ("cutoff", upper_bound, None)


def _stats(context: Context | None) -> dict[str, Any]:
    arcs, meter = (context.model.network.num_arcs, context.meter) if context else (0, Meter())
    counts = {"arcs": arcs, "arcs_left": arcs} | dict.fromkeys(_ALWAYS_COUNTED, 0) | dict(meter.counts)
    seconds = {phase: round(spent, 4) for phase, spent in dict(meter.seconds).items() if phase != "start"}
    pricers: dict[str, dict[str, float]] = {}
    for table in counts, seconds:
        for measure, _, pricer in [key.partition(" of ") for key in table if " of " in key]:
            pricers.setdefault(pricer, {})[measure] = table.pop(f"{measure} of {pricer}")
    by_worker = list(meter.nodes_by_worker) or [0]
    by_worker[0] += counts.pop("nodes", 0) - sum(by_worker)  # this process stands in for the first worker
    return counts | {"seconds": seconds, "pricers": pricers, "nodes_by_worker": by_worker}


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("bnp", "pyscipopt", "pyvrp", "numpy", "scipy")}
    return packages | {"python": platform.python_version(), "kernel": _kernel.instruction_set()}
