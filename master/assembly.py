"""From a routing model to a master: the steps that customers and streets share."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from bnp.master.choices import Choices
from bnp.master.kinds import Kind
from bnp.master.local_search import local_search
from bnp.master.model.activity_network import ActivityNetwork
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.protocols import Master
from bnp.pricing.budget import Budget
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats

_MOST_SINGLE_ROUTES = 20  # for each task; with a type for each of many depots, the rest would only swell the first LP

Router = Callable[[Sequence[int], VehicleType], list[int]]


def dense_kinds(
    model: RoutingModel, costs: Iterable[Floats], route: Router, budget: Budget
) -> tuple[list[Kind], list[ActivityNetwork]]:
    """A kind and a network for each vehicle type. A last kind leaves tasks out, if any may be.

    Args:
        costs: For each type, its costs less what the master's offset holds of them.
        route: Chooses the activities for a sequence of tasks.
    """
    activities = model.activities
    networks = model.networks(lambda vehicle: ActivityNetwork(activities, vehicle, budget), budget)

    def assemble(vehicle: VehicleType, arcs: ActivityNetwork, tasks: Sequence[int]) -> Path | None:
        return arcs.path(route(tasks, vehicle))

    kinds = []
    for vehicle, arcs, matrix in zip(model.vehicle_types, networks, costs, strict=True):
        budget.check()
        on_arcs = matrix[arcs.tail, arcs.head]
        on_arcs[arcs.tail == 0] += vehicle.fixed_cost
        from_tasks = partial(assemble, vehicle, arcs) if activities.all_do_tasks else None
        kinds.append(Kind(arcs.network, on_arcs, vehicle.fleet, from_tasks))
    return kinds if activities.is_required.all() else [*kinds, Kind.left_out(activities.prize)], networks


def master_of(
    model: RoutingModel, kinds: Sequence[Kind], searched: Sequence[VehicleType], choices: Choices, **fields: Any
) -> Master:
    """``searched`` has the vehicle types as the local search should see them."""
    if "columns" not in fields:
        fields["columns"] = _single_routes(model, kinds, choices.budget)
    search = local_search(RoutingModel(model.activities, searched, model.fleet), choices)
    resources = (each for vehicle in model.vehicle_types for each in vehicle.resources)
    choices.budget.check()
    return Master.of(
        kinds,
        fleet=model.fleet,
        scale=model.scale,
        assemble=kinds[0].assemble,
        local_search=search if model.activities.all_do_tasks else None,
        notes=list(dict.fromkeys(note for each in resources for note in each.notes)),
        **fields,
    )


def _single_routes(model: RoutingModel, kinds: Sequence[Kind], budget: Budget) -> list[Path]:
    """Each task on its own, by the cheapest kinds that can."""
    own = model.activities.first[:-1]
    costs = [vehicle.fixed_cost + vehicle.cost[0, own] + vehicle.cost[own, 0] for vehicle in model.vehicle_types]
    rank = np.array([*costs, np.zeros(len(own))][: len(kinds)]).argsort(axis=0, kind="stable").argsort(axis=0)
    routes, first = [], 0
    for kind, is_cheap in zip(kinds, rank < _MOST_SINGLE_ROUTES, strict=True):
        for task in np.flatnonzero(is_cheap).tolist():
            budget.check()
            if kind.assemble and (path := kind.assemble([task])):
                routes.append(tuple(first + arc for arc in path))
        first += kind.network.num_arcs
    return routes
