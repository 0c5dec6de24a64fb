"""Bounds that need no LP: on the number of routes, and on their cost."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.instances import Fleet
from bnp.master.choices import Choices
from bnp.master.kinds import Kind
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.routing_model import RoutingModel
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats


def with_least(given: Fleet, needed: int, choices: Choices) -> Fleet:
    """The given fleet with at least the needed vehicles, if the choices allow this capacity cut on all tasks."""
    if set(choices.cuts) <= {"1-path", "2-path"}:
        return given
    return Fleet(max(given.minimum, needed if given.maximum is None else min(needed, given.maximum)), given.maximum)


@assumes(Assumption.ADDITIVE_LOAD, otherwise=0)
def vehicles_needed(model: RoutingModel) -> int:
    """For the tasks that must be done, taking the largest vehicles first."""
    counts, most = [vehicle.fleet.maximum for vehicle in model.vehicle_types], 0
    for by_type in model.loads:
        left, needed = sum(by_type[0].demand[model.activities.is_required].tolist()), 0
        for load, count in sorted(zip(by_type, counts, strict=True), key=lambda each: -each[0].capacity):
            enough = max(0, -(-left // max(1, load.capacity)))
            used = enough if count is None else min(enough, count)
            left, needed = left - used * load.capacity, needed + used
        most = max(most, needed)
    return most


@assumes(Assumption.COSTS_ON_LEGS | Assumption.ONE_TRIP, otherwise=-math.inf)
def least_cost(model: RoutingModel, kinds: Sequence[Kind]) -> float:
    """On dense networks, each task is reached by its cheapest arc, and each route takes the cheapest arc home."""
    cheapest, entered = np.full(model.activities.num_tasks + 1, math.inf), np.append(model.activities.task + 1, 0)
    for kind in kinds[: len(model.vehicle_types)]:
        np.minimum.at(cheapest, entered[kind.network.head], kind.costs)
    cheapest[1:] = np.minimum(cheapest[1:], model.activities.prize)
    cheapest[np.isinf(cheapest)] = 0
    routes = max(model.fleet.minimum, int(model.activities.is_required.any()))
    return float(cheapest[1:].sum() + cheapest[0] * routes)


@assumes(Assumption.COSTS_ON_LEGS | Assumption.ADDITIVE_LOAD, otherwise=-math.inf)
def radial_bound(model: RoutingModel, round_trips: Iterable[Floats]) -> float:
    """A route costs at least the round trip by any of its activities, and so their mean weighted by any one load."""
    task, shares = model.activities.task, np.tile(model.activities.prize, (len(model.loads), 1))
    for vehicle, round_trip in zip(model.vehicle_types, round_trips, strict=False):
        reached = np.flatnonzero(np.isfinite(round_trip) & (task >= 0))
        for share, load in zip(shares, vehicle.loads, strict=True):
            filled = load.demand[task[reached]] / max(1, load.capacity)
            np.minimum.at(share, task[reached], round_trip[reached] * filled)
    return float(np.where(np.isfinite(shares), shares, 0).sum(axis=1).max())


def round_trips(kinds: Sequence[Kind], budget: Budget) -> Iterator[Floats]:
    """For each kind on a dense network, the cost of the cheapest path through each activity."""
    for kind in kinds:
        budget.check()
        network = kind.network
        ends = network.tail.astype(np.int32), network.head.astype(np.int32)
        graph = csr_array((kind.costs, ends), shape=(network.num_vertices,) * 2)
        yield (dijkstra(graph, True, [network.source]) + dijkstra(graph.T, True, [network.sink]))[0, :-1]
