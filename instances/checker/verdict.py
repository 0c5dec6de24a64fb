"""Checks a solution against the original instance. It shares no code with the solver."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce

import numpy as np

from bnp.instances.checker.customer_checker import check_customers, check_path, left_out
from bnp.instances.checker.rules import RouteName, Routes, fleet_faults, kinds_of, numbered
from bnp.instances.checker.street_checker import check_streets
from bnp.instances.errors import InputError
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import EXACT
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP


@dataclass(frozen=True)
class Verdict:
    """A solution's cost in the instance's units, and one sentence for each rule that it breaks.

    Attributes:
        cost: With fixed costs and lost prizes.
        unserved: The customers left out at the price of their prize.
        route_vehicles: The name of the kind that drives each route, as it was given or chosen.
    """

    cost: float
    violations: list[str]
    unserved: list[int] = field(default_factory=list)
    route_vehicles: list[str] = field(default_factory=list, compare=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(
    instance: VRP | CARP | ESPPCC,
    routes: Routes,
    walks: Routes | None = None,
    route_vehicles: Sequence[str | int] | None = None,
    *,
    route_names: Sequence[RouteName] | None = None,
) -> Verdict:
    """Recomputes the cost and tests every rule, exactly where the data are decimals. Empty routes use no vehicle.

    A route lists customers, numbered after the depots, or in a CARP ``[from, to, edge]`` for each street that it
    serves. Deadheading follows shortest paths, unless ``walks`` gives each route's vertices from depot to depot.
    ``route_vehicles`` names the kind that drives each route; without it, the routes get the kinds that suit them best.
    Messages call the routes by their ``route_names``, or else count them from 1.
    """
    if walks and not isinstance(instance, CARP):
        raise InputError("only a CARP solution has walks")
    violations: list[str] = []
    if isinstance(instance, ESPPCC):
        costs = check_path(instance, routes, violations)
        violations += fleet_faults(Fleet(1, 1), [Vehicle() for route in routes if len(route)])
        return Verdict(_sum(costs), violations)
    if route_vehicles is None and len(instance.kinds) > 1:
        route_vehicles = best_kinds(instance, routes, walks)
    kinds = kinds_of(instance.kinds, routes, route_vehicles)
    cost = _cost(instance, routes, walks, kinds, numbered(routes, route_names), violations)
    violations += fleet_faults(instance.fleet, [kind for kind, route in zip(kinds, routes, strict=True) if len(route)])
    unserved = left_out(instance, routes) if isinstance(instance, VRP) else []
    return Verdict(cost, violations, unserved, [kind.name for kind in kinds])


def _cost(
    instance: VRP | CARP,
    routes: Routes,
    walks: Routes | None,
    kinds: list[Vehicle],
    names: Sequence[RouteName],
    faults: list[str],
) -> float:
    if isinstance(instance, CARP):
        return _sum(check_streets(instance, routes, walks, kinds, names, faults))
    return _sum(check_customers(instance, routes, kinds, names, faults))


def _sum(costs: list[Decimal]) -> float:
    return float(reduce(EXACT.add, costs, Decimal(0)))


def best_kinds(
    instance: VRP | CARP, routes: Routes, walks: Routes | None = None, taken: Sequence[str] = ()
) -> list[int]:
    """The assignment of routes to vehicles that breaks the fewest rules, and of those the cheapest.

    ``taken`` has the name of a kind for each vehicle that drives another route.
    """
    from scipy.optimize import linear_sum_assignment

    kinds = instance.kinds
    used = [place for place, route in enumerate(routes) if len(route)]
    costs, broken = np.zeros((2, len(used), len(kinds)))
    for (row, column), _ in np.ndenumerate(costs):
        faults: list[str] = []
        alone = slice(used[row], used[row] + 1)
        costs[row, column] = _cost(instance, routes[alone], walks and walks[alone], [kinds[column]], [1], faults)
        broken[row, column] = len(faults)
    costs -= costs.min(axis=1, keepdims=True)
    broken -= broken.min(axis=1, keepdims=True)
    # Each kind has a column for each route; those beyond its count break one more rule.
    free = [len(used) if kind.count is None else kind.count - taken.count(kind.name) for kind in kinds]
    beyond = [copy >= count for count in free for copy in range(len(used))]
    table = costs.repeat(len(used), axis=1) + (costs.sum() + 1) * (broken.repeat(len(used), axis=1) + beyond)
    chosen = dict(zip(used, (linear_sum_assignment(table)[1] // max(len(used), 1)).tolist(), strict=True))
    return [chosen.get(place, 0) for place in range(len(routes))]
