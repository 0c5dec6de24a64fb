"""The problem that is left when the first stops of some routes are fixed, and the way back from its result."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose
from typing import Any

from bnp.instances import CARP, VRP, Fleet, Solution, check, explain_infeasibility, named_routes
from bnp.instances.checker.customer_checker import check_route
from bnp.instances.checker.rules import fleet_faults
from bnp.instances.checker.street_checker import check_street_routes
from bnp.replanning.fixed_stops import FixedStops
from bnp.replanning.fixed_streets import FixedStreets
from bnp.replanning.start import OldRoute
from bnp.result import Result, relative_gap

_MOST_FAULTS = 3


class Restriction:
    """An instance with fixed stops, as another instance for the same solver. Without any, it is the instance itself.

    Attributes:
        fixed: The routes that have fixed stops.
        reason: Why those stops cannot be kept, if they break a rule by themselves. There is then nothing to solve.
    """

    def __init__(self, instance: Any, routes: Sequence[OldRoute]) -> None:
        self._original, self.fixed = instance, [route for route in routes if route.fixed]
        faults = _faults(instance, self.fixed) if self.fixed else []
        self.reason = f"the fixed stops cannot be kept: {'; '.join(faults[:_MOST_FAULTS])}" if faults else None
        self._form: FixedStops | FixedStreets | None = None
        if self.fixed and not faults:
            is_stops = isinstance(instance, VRP)
            self._form = FixedStops(instance, self.fixed) if is_stops else FixedStreets(instance, self.fixed)
        self.instance = self._form.instance if self._form else instance

    def inward(self, routes: Sequence[OldRoute]) -> list[OldRoute]:
        """Routes of the original instance, as routes of the restricted one."""
        return self._form.inward(routes) if self._form else list(routes)

    def restored(self, result: Result) -> Result:
        """The result in the terms of the original instance, against which its routes are checked once more."""
        if self._form is None:
            return result
        original = self._original
        count = sum(route.fixed for route in self.fixed)
        notes = [*original.notes, *(note for note in result.notes if note not in self.instance.notes)]
        kept = "1 fixed stop" if count == 1 else f"{count} fixed stops"
        notes.append(f"the status and the bounds are about the plans that keep the {kept}")
        reason = None
        if result.status == "infeasible":
            cause = explain_infeasibility(original)
            reason = cause or "no plan begins with the fixed stops" + (f": {result.reason}" if result.reason else "")
        result = replace(result, notes=notes, reason=reason, named_routes=named_routes(original, []), fixed=[])
        if result.objective is None:
            return result

        found = self._form.outward(Solution(result.routes, result.walks, None, result.route_vehicles))
        order, fixed = self._numbering(found)
        routes = [found.routes[index] for index in order]
        walks = found.walks and [found.walks[index] for index in order]
        vehicles = found.route_vehicles and [found.route_vehicles[index] for index in order]
        verdict = check(original, routes, walks, vehicles)
        if verdict.violations or not isclose(verdict.cost, result.objective, rel_tol=1e-9):
            raise RuntimeError(f"a plan with fixed stops costs {result.objective}, but its check gives {verdict}")
        lower = result.lower_bound
        if lower is not None:
            lower = verdict.cost if lower == result.objective else min(lower, verdict.cost)
        result = replace(result, objective=verdict.cost, lower_bound=lower, gap=relative_gap(verdict.cost, lower))
        names = named_routes(original, routes)
        return replace(result, routes=routes, walks=walks, route_vehicles=vehicles, named_routes=names, fixed=fixed)

    def _numbering(self, found: Solution) -> tuple[list[int], list[int]]:
        """An order in which a route that is under way keeps its number, if it can; and each route's fixed stops."""
        begun: dict[int, OldRoute] = {}
        for old in self.fixed:
            fits = (index for index, route in enumerate(found.routes) if route[: old.fixed] == old.stops[: old.fixed])
            index = next(fits, None)
            if index is None or (found.route_vehicles and found.route_vehicles[index] != old.vehicle):
                raise RuntimeError(f"a plan does not keep the fixed stops of route {old.name}")
            begun[index] = old
        numbers = [str(number) for number in range(1, len(found.routes) + 1)]
        wanted = {old.name: index for index, old in begun.items() if old.name in numbers}
        others = (index for index in range(len(numbers)) if index not in wanted.values())
        order = [wanted[number] if number in wanted else next(others) for number in numbers]
        return order, [begun[index].fixed if index in begun else 0 for index in order]


def _faults(instance: VRP | CARP, routes: Sequence[OldRoute]) -> list[str]:
    """The rules that the beginnings break as open routes. No way of going on can mend those."""
    kinds = {kind.name: replace(kind, end=None) for kind in instance.kinds}
    used, names = [kinds[route.vehicle] for route in routes], [route.name for route in routes]
    beginnings = [route.stops[: route.fixed] for route in routes]
    faults = list(fleet_faults(Fleet(0, instance.fleet.maximum), used))
    if isinstance(instance, CARP):
        check_street_routes(instance, beginnings, None, used, names, faults)
    else:
        for name, stops, kind in zip(names, beginnings, used, strict=True):
            check_route(instance, name, stops, kind, faults)
    return faults
