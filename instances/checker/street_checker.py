"""Checks routes and walks on streets."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from bnp.instances.checker.drives import Tracer
from bnp.instances.checker.rules import RouteName, Routes, coverage, overload, route_cost, too_far, too_many_stops
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import total
from bnp.instances.model.vehicle import Vehicle


def check_streets(
    instance: CARP,
    routes: Routes,
    walks: Routes | None,
    kinds: list[Vehicle],
    names: Sequence[RouteName],
    violations: list[str],
) -> list[Decimal]:
    """The cost of each route, driven by the kind at its place in ``kinds``. Broken rules go into ``violations``."""
    costs, visits = check_street_routes(instance, routes, walks, kinds, names, violations)
    violations += coverage(range(instance.num_tasks), visits, instance.describe_task)
    return costs


def check_street_routes(
    instance: CARP,
    routes: Routes,
    walks: Routes | None,
    kinds: list[Vehicle],
    names: Sequence[RouteName],
    violations: list[str],
) -> tuple[list[Decimal], Counter[int]]:
    """Tests the rules that hold for each route by itself. Gives the costs, and how often each task is served."""
    tracer = Tracer(instance, violations, names)
    services = tracer.services(routes)
    served = [[service.task for service in route if service.task is not None] for route in services]
    costs = []
    for number, tasks, drives, kind in zip(names, served, tracer.drives(services, walks, kinds), kinds, strict=True):
        distances = [drive.cost for drive in drives]
        violations += overload(number, instance.task_demand[tasks].tolist(), kind.capacity[0])
        violations += too_many_stops(number, len(tasks), kind)
        violations += too_far(instance, number, distances, kind)
        costs.append(route_cost(kind, distances) if tasks else total(distances))
    return costs, Counter(task for tasks in served for task in tasks)
