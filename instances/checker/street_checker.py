"""Checks routes and walks on streets."""

from collections import Counter
from decimal import Decimal

from bnp.instances.checker.drives import Tracer
from bnp.instances.checker.rules import Routes, coverage, overload, route_cost, too_far, too_many_stops
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import total
from bnp.instances.model.vehicle import Vehicle


def check_streets(
    instance: CARP, routes: Routes, walks: Routes | None, kinds: list[Vehicle], violations: list[str]
) -> list[Decimal]:
    """The cost of each route, driven by the kind at its place in ``kinds``. Broken rules go into ``violations``."""
    tracer = Tracer(instance, violations)
    services = tracer.services(routes)
    served = [[service.task for service in route if service.task is not None] for route in services]
    for number, (tasks, kind) in enumerate(zip(served, kinds, strict=True), 1):
        violations += overload(number, instance.task_demand[tasks].tolist(), kind.capacity[0])
        violations += too_many_stops(number, len(tasks), kind)
    visits = Counter(task for tasks in served for task in tasks)
    violations += coverage(range(instance.num_tasks), visits, instance.describe_task)

    costs = []
    for number, (drives, kind) in enumerate(zip(tracer.drives(services, walks, kinds), kinds, strict=True), 1):
        distances = [drive.cost for drive in drives]
        violations += too_far(number, distances, kind)
        costs.append(route_cost(kind, distances) if served[number - 1] else total(distances))
    return costs
