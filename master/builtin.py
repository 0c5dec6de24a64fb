"""From an instance to its formulation."""

from collections.abc import Sequence
from typing import Any

from bnp.instances import CARP, VRP
from bnp.master.choices import Choices
from bnp.master.kinds import Tour
from bnp.master.protocols import Formulation

_MOST_DENSE_TASKS = 400  # the dense network has four arcs for each ordered pair of tasks


def formulate(instance: VRP | CARP, choices: Choices) -> Formulation:
    """Only the formulation that is needed is imported, so that a small solve starts quickly."""
    if isinstance(instance, VRP):
        from bnp.master.customers.node_routing import NodeRouting

        return NodeRouting(instance, choices)
    from bnp.master.streets.dense import DenseCarp
    from bnp.master.streets.sparse import SparseCarp

    small = instance.num_tasks <= _MOST_DENSE_TASKS
    dense = choices.carp_network == "dense" or (choices.carp_network == "auto" and small)
    return DenseCarp(instance, choices) if dense else SparseCarp(instance, choices)


def tasks_of(
    instance: VRP | CARP, routes: Sequence[Sequence[Any]], route_vehicles: Sequence[str] | None = None
) -> list[list[int]]:
    """A ``Tour`` for each route that is given as in a result. ``route_vehicles`` names their kinds."""
    names = [kind.name for kind in instance.kinds]
    kinds = map(names.index, route_vehicles) if route_vehicles else [0] * len(routes)
    return [
        Tour((int(stop - instance.num_depots if isinstance(instance, VRP) else stop[2] - 1) for stop in route), kind)
        for route, kind in zip(routes, kinds, strict=True)
        if len(route)
    ]
