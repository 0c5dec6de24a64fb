"""The gate through which every solution of a built-in problem leaves the solver."""

from typing import Any

from bnp.instances import CARP, VRP, check
from bnp.master.protocols import Routing


class Infeasible(RuntimeError):
    """Routes of the solver's fail the independent check."""


def checked(
    instance: VRP | CARP,
    routes: list[list[Any]],
    walks: list[list[Any]] | None = None,
    route_vehicles: list[str] | None = None,
) -> Routing:
    verdict = check(instance, routes, walks, route_vehicles)
    if not verdict.feasible:
        raise Infeasible("the solver's routes fail the independent check: " + "; ".join(verdict.violations))
    return Routing(verdict.cost, routes, walks, route_vehicles)
