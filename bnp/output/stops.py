"""The plan of routes through customers: a step for each stop."""

from collections.abc import Iterator, Sequence

import numpy as np

from bnp.instances import VRP, InputError, Vehicle
from bnp.instances.checker.rules import kinds_of
from bnp.instances.checker.schedule import Stop, schedule
from bnp.instances.errors import quoted
from bnp.output.plan import Cell, Plan, Route, Row, Step, other_cells, other_headings, tidy
from bnp.result_data import ResultData


def plan_stops(instance: VRP, result: ResultData) -> Plan:
    for customer in (*(customer for route in result.routes for customer in route), *result.unserved):
        if customer not in instance.customers:
            raise InputError(f"the result is not of this instance, which has no customer {quoted(customer)}")
    table = _StopTable(instance, result.fixed)
    kinds = kinds_of(instance.kinds, result.routes, result.route_vehicles)
    routes = [table.route(number, *each) for number, each in enumerate(zip(result.routes, kinds, strict=True), 1)]
    left_out = [table.step(customer, customer, "left out", {}) for customer in result.unserved]
    return Plan(instance, result, table.headings, table.loads, routes, left_out)


def place_name(instance: VRP, place: int) -> str:
    if instance.labels is not None:
        return str(instance.labels[place])
    return "depot" if place == 0 and instance.num_depots == 1 else str(place)


class _StopTable:
    """Chooses the columns that say something about this instance, and fills them."""

    def __init__(self, instance: VRP, fixed: Sequence[int] | None) -> None:
        self._instance, self._fixed = instance, fixed
        self._demands = _per_load("demand", instance)
        self._position = ["longitude", "latitude"] if instance.geographic else ["x", "y"]
        self.loads = _per_load("load", instance)
        self.headings = list(self._useful_headings())
        self._others = other_headings(instance, self.headings)

    def _useful_headings(self) -> Iterator[str]:
        instance = self._instance
        yield from ("route", "vehicle") if instance.vehicles else ("route",)
        yield from ("order", "name", "stop")
        if self._fixed:
            yield "fixed"
        if _knows_times(instance):
            yield from ("arrival", "start", "waiting", "departure")
        yield from (*self.loads, "distance", *self._demands)
        if instance.windows is not None:
            yield from ("ready", "due")
        if np.isfinite(instance.prizes).any():
            yield "prize"
        if instance.coordinates is not None:
            yield from self._position[::-1] if instance.geographic else self._position

    def route(self, number: int, customers: Sequence[int], kind: Vehicle) -> Route:
        if not customers:
            return Route(number, kind, [], 0, (0,) * len(self.loads))
        stops = schedule(self._instance, customers, kind)
        steps = []
        for order, stop in enumerate(stops):
            role = "customer" if stop.place in self._instance.customers else "depot"
            cells: Row = {"route": number, "vehicle": kind.name, "order": order, "distance": tidy(stop.distance)}
            cells["fixed"] = "yes" if self._fixed and 0 < order <= self._fixed[number - 1] else None
            cells |= zip(self.loads, map(tidy, stop.load), strict=False)
            cells |= self._times(stop, arrives=order > 0, leaves=order == 0 or role == "customer")
            steps.append(self.step(stops[max(order - 1, 0)].place, stop.place, role, cells))
        return Route(number, kind, steps, stops[-1].distance, stops[0].load)

    def step(self, tail: int, place: int, role: str, of_the_visit: Row) -> Step:
        instance = self._instance
        cells = of_the_visit | {"name": place_name(instance, place), "stop": role}
        cells |= zip(("ready", "due"), map(self._time, instance.hours[place]), strict=True)
        if role != "depot":
            cells |= zip(self._demands, map(tidy, instance.loads[place]), strict=False)
            cells["prize"] = None if instance.prize is None else tidy(instance.prize[place])
        if instance.coordinates is not None:
            cells |= zip(self._position, map(tidy, instance.coordinates[place]), strict=True)
        row = {heading: cells.get(heading) for heading in self.headings}
        return Step(row, other_cells(instance, self._others, place), tail, place, role == "customer")

    def _times(self, stop: Stop, arrives: bool, leaves: bool) -> Row:
        cells: Row = {}
        if arrives:
            cells |= {"arrival": self._time(stop.arrival), "waiting": tidy(stop.waiting)}
        if leaves:
            cells |= {"start": self._time(stop.start), "departure": self._time(stop.departure)}
        return cells

    def _time(self, value: float) -> Cell:
        clock = self._instance.clock
        return clock.show(value) if clock and np.isfinite(value) else tidy(value)


def _knows_times(instance: VRP) -> bool:
    """Otherwise times would only repeat the distances."""
    own_durations = instance.duration is not instance.distance or any(k.duration is not None for k in instance.kinds)
    return instance.timed or own_durations or instance.clock is not None


def _per_load(heading: str, instance: VRP) -> list[str]:
    count = instance.loads.shape[1]
    if count == 1:
        return [heading] if instance.loads.any() else []
    names = instance.load_names if len(set(instance.load_names)) == count else range(1, count + 1)
    return [f"{heading} {name}" for name in names]
