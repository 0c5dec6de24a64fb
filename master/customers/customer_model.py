"""From a ``VRP`` to the routing model. Task ``t`` is customer ``t + num_depots``, and is done by activity ``t + 1``."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from bnp.instances import VRP, Fleet, Vehicle
from bnp.master.choices import Choices
from bnp.master.model.activities import Activities
from bnp.master.model.bounds import vehicles_needed, with_least
from bnp.master.model.resources.length import Distance
from bnp.master.model.resources.load import loads_of
from bnp.master.model.resources.resource import Resource
from bnp.master.model.resources.times import Times
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.model.units import SharedArrays, make_whole
from bnp.pricing.ragged import Bools, Floats


def customer_model(instance: VRP, choices: Choices) -> RoutingModel:
    customers, is_timed = slice(instance.num_depots, None), instance.timed
    loads, shared, vehicles = loads_of(instance.loads[customers], instance.kinds, choices), SharedArrays(), []
    for kind, may_serve, own in zip(instance.kinds, instance.may_serve, loads, strict=True):
        choices.budget.check()
        distance, resources = _distance(instance, kind, may_serve), list[Resource](own)
        if kind.max_distance < math.inf:
            resources.append(Distance.of(distance, kind.max_distance))
        if is_timed and (hours := _hours(instance, kind)):
            times = _times(instance, kind, *hours)
            resources.append(replace(times, trip=shared(times.trip), leads=not choices.tightest_first))
        is_symmetric = np.array_equal(distance, distance.T)
        cost = shared(np.multiply(distance, kind.distance_cost, out=distance, where=np.isfinite(distance)))
        fleet, ends = Fleet(0, kind.count), (kind.depot, kind.end)
        vehicles.append(VehicleType(cost, resources, fleet, kind.fixed_cost, is_symmetric, None, *ends))
    choices.budget.check()
    fixed_costs, prize = np.array([kind.fixed_cost for kind in instance.kinds]), instance.prizes[customers].copy()
    scale = make_whole(fixed_costs, prize, *{id(each.cost): each.cost for each in vehicles}.values())
    vehicles = [replace(each, fixed_cost=cost) for each, cost in zip(vehicles, fixed_costs.tolist(), strict=True)]
    model = RoutingModel(Activities(np.arange(-1, instance.num_tasks), prize), vehicles, instance.fleet, scale)
    return replace(model, fleet=with_least(instance.fleet, vehicles_needed(model), choices))


def closeness(instance: VRP) -> Floats:
    """Between the customers, for any vehicle and in either direction."""
    matrices = {id(matrix): matrix for matrix in map(instance.distance_of, instance.kinds)}.values()
    nearest = reduce(np.minimum, (matrix[instance.num_depots :, instance.num_depots :] for matrix in matrices))
    return np.minimum(nearest, nearest.T)


def geography(instance: VRP) -> tuple[Floats, Floats]:
    """The distances between the activities, with all depots as one; and those from the depots."""
    by_kind = zip(instance.kinds, instance.may_serve, strict=True)
    apart = reduce(np.minimum, (_distance(instance, kind, may_serve) for kind, may_serve in by_kind))
    apart[:, 0] = apart[0]
    return apart, apart[0]


def _legs(instance: VRP, kind: Vehicle, matrix: Floats) -> Floats:
    """Activities by activities. An open route ends with a leg of no length."""
    legs: Floats = matrix[np.ix_([kind.depot, *instance.customers], [kind.end or 0, *instance.customers])]
    legs[: len(legs) if kind.end is None else 1, 0] = 0
    return legs


def _distance(instance: VRP, kind: Vehicle, may_serve: Bools) -> Floats:
    """Infinite where it may not drive. A kind that can drive no route at all gets no roads."""
    distance = _legs(instance, kind, instance.distance_of(kind))
    if instance.duration_of(kind) is not instance.distance_of(kind):
        distance[np.isinf(_legs(instance, kind, instance.duration_of(kind)))] = math.inf
    barred = ~may_serve[[kind.depot, *instance.customers]] | (_hours(instance, kind) is None)
    distance[barred] = distance[:, barred] = math.inf
    return distance


def _hours(instance: VRP, kind: Vehicle) -> tuple[float, float, float, float] | None:
    """The first and last start, and the first and last end, of its routes; ``None`` if it can drive none."""
    opens, last_start = instance.hours[kind.depot]
    first_end, closes = (0, math.inf) if kind.end is None else instance.hours[kind.end]
    first_start, last_end = max(kind.ready, opens), min(closes, kind.due)
    if kind.count == 0 or first_start > min(last_start, last_end) or first_end > last_end:
        return None
    return first_start, last_start, first_end, last_end


def _times(instance: VRP, kind: Vehicle, start: float, last_start: float, first_end: float, end: float) -> Times:
    duration, service = _legs(instance, kind, instance.duration_of(kind)), instance.service
    windows = np.vstack([(start, end), instance.hours[instance.num_depots :]])
    service = service[[kind.depot, *instance.customers]]
    return Times.of(duration, service, windows, last_start=last_start, first_end=first_end, longest=kind.max_duration)
