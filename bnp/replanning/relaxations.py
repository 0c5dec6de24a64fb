"""The ways to give an infeasible day more room. Each makes a looser instance of an amount."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import ceil, floor, inf, log10
from typing import Any

import numpy as np

from bnp.instances import CARP, VRP, Fleet, Vehicle
from bnp.instances.errors import quoted
from bnp.instances.model.decimals import EXACT, exact, to_integers
from bnp.instances.model.validation import Floats
from bnp.instances.wording import load_name, load_unit, time_unit

# With more vehicle types, a line for each would bury the other advice.
_MOST_TYPES = 4


@dataclass(frozen=True)
class Relaxation:
    """A rule that can be loosened step by step. What is feasible with some amount is feasible with more.

    Attributes:
        change: Its name in a result.
        action: What to do, with ``{amount}`` in it.
        most: An amount beyond which more does not help.
        about: The load or the vehicle type that it concerns.
    """

    change: str
    action: str
    loosened: Callable[[float], VRP | CARP]
    most: float
    step: float = 1
    unit: str | None = None
    about: dict[str, str] = field(default_factory=dict)

    @property
    def most_steps(self) -> int:
        return max(ceil(self.most / self.step), 1)

    def amount(self, steps: int) -> float:
        amount = float(exact(self.step) * steps)
        return int(amount) if amount.is_integer() else amount


def relaxations(instance: VRP | CARP) -> Iterator[Relaxation]:
    """One for each sort of limit that the instance has."""
    yield from _of_vehicles(instance)
    yield from _of_capacity(instance)
    if isinstance(instance, VRP):
        yield from _of_time(instance)
    if ranges := [kind.max_distance for kind in instance.kinds if kind.max_distance < inf]:
        if isinstance(instance, VRP):
            most = max(_longest_tour(instance.distance_of(kind)) for kind in instance.kinds)
        else:
            most = 2 * (instance.num_tasks + 1) * _longest_tour(instance.directed_cost)
        further, action = partial(_raised, instance, ["max_distance"]), "let each route be {amount} longer"
        yield Relaxation("distance", action, further, most, min(_round_step(max(ranges)), 1), instance.distance_unit)


def _of_vehicles(instance: VRP | CARP) -> Iterator[Relaxation]:
    fleet, kinds = instance.fleet, instance.kinds

    def more(name: str | None, amount: float) -> VRP | CARP:
        added = int(amount)
        vehicles = [replace(kind, count=(kind.count or 0) + added) if kind.name == name else kind for kind in kinds]
        bounds = Fleet(fleet.minimum, None if fleet.maximum is None else fleet.maximum + added)
        return replace(instance, vehicles=tuple(vehicles), fleet=bounds)

    def fewer(amount: float) -> VRP | CARP:
        return replace(instance, fleet=Fleet(fleet.minimum - int(amount), fleet.maximum))

    counts = [kind.count for kind in kinds]
    if fleet.maximum is not None and (None in counts or fleet.maximum < sum(count or 0 for count in counts)):
        yield Relaxation(
            "vehicles", "raise the number of vehicles by {amount}", partial(more, None), instance.num_tasks
        )
    for kind in [kind for kind in kinds if kind.count is not None][:_MOST_TYPES]:
        action = f"add {{amount}} of the vehicle {quoted(kind.name)}"
        yield Relaxation("vehicles", action, partial(more, kind.name), instance.num_tasks, about={"vehicle": kind.name})
    if fleet.minimum:
        yield Relaxation("fewer_routes", "lower the least number of routes by {amount}", fewer, fleet.minimum)


def _of_capacity(instance: VRP | CARP) -> Iterator[Relaxation]:
    def larger(load: int, amount: float) -> VRP | CARP:
        def capacity(before: Sequence[float]) -> tuple[float, ...]:
            return tuple(_plus(value, amount) if index == load else value for index, value in enumerate(before))

        vehicles = tuple(replace(kind, capacity=capacity(kind.capacity)) for kind in instance.kinds)
        return replace(instance, vehicles=vehicles)

    for load, demands in enumerate(instance.loads.T if isinstance(instance, VRP) else [instance.task_demand]):
        limits = [kind.capacity[load] for kind in instance.kinds if kind.capacity[load] < demands.sum()]
        if limits:
            name = load_name(instance, load)
            action, unit = "let each vehicle carry {amount} more", load_unit(instance, load)
            step = max(1 / to_integers({*limits, *demands.tolist()})[1], min(_round_step(demands.max()), 1))
            about = {"load": name} if name else {}
            yield Relaxation("capacity", action, partial(larger, load), demands.sum(), step, unit or None, about)


def _of_time(instance: VRP) -> Iterator[Relaxation]:
    def later(stops: int, amount: float) -> VRP | CARP:
        """The windows of the first so many locations close later, and so does every shift."""
        if instance.windows is None:
            return _raised(instance, ["due", "max_duration"], amount)
        windows = instance.windows.copy()
        windows[:stops, 1] = [_plus(due, amount) for due in windows[:stops, 1]]
        return _raised(instance, ["due", "max_duration"], amount, windows=windows)

    kinds, (ready, due), depots = instance.kinds, instance.hours.T, instance.num_depots
    shifts = [limit for kind in kinds for limit in (kind.due, kind.max_duration)] + due[:depots].tolist()
    if not (limits := [limit for limit in (*shifts, *due.tolist()) if limit < inf]):
        return
    driving = max(_longest_tour(instance.duration_of(kind)) for kind in kinds)
    most = max(ready.max(), *(kind.ready for kind in kinds)) + instance.service.sum() + driving
    unit = time_unit(instance)
    step = 1 if unit in ("s", "min") else min(_round_step(max(limits)), 1)
    if min(shifts) < inf:
        yield Relaxation("shift", "let each vehicle work {amount} longer", partial(later, depots), most, step, unit)
    if due[depots:].min(initial=inf) < inf:
        action = "allow each stop, and the end of each shift, to be up to {amount} late"
        yield Relaxation("lateness", action, partial(later, len(due)), most, step, unit)


def _raised(instance: VRP | CARP, limits: Sequence[str], amount: float, **changes: Any) -> VRP | CARP:
    def raised(kind: Vehicle) -> Vehicle:
        values: dict[str, Any] = {limit: _plus(getattr(kind, limit), amount) for limit in limits}
        return replace(kind, **values)

    return replace(instance, vehicles=tuple(map(raised, instance.kinds)), **changes)


def _plus(limit: float, amount: float) -> float:
    """As a person adds them: 0.1 and 0.2 make 0.3."""
    return float(EXACT.add(exact(limit), exact(amount)))


def _round_step(size: float) -> float:
    """The power of ten that is the third digit of a number of this size."""
    return float(f"1e{floor(log10(size or 100)) - 2}")


def _longest_tour(legs: Floats) -> float:
    """No route that leaves by each row at most once is longer."""
    return float(np.where(legs < inf, legs, 0).max(axis=1, initial=0).sum())
