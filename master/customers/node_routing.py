"""Node routing as a master problem. The CVRP and the VRPTW are the fleet with one kind of vehicle."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from bnp.instances import VRP, Fleet
from bnp.master.assembly import dense_kinds, master_of
from bnp.master.branching.flows import Arcs, Mixed, Pairs, Vehicles
from bnp.master.branching.regions import Places, region_rules
from bnp.master.checked import Infeasible, checked
from bnp.master.choices import Choices
from bnp.master.customers.customer_model import closeness, customer_model, geography
from bnp.master.customers.subtours import FreeRoutes
from bnp.master.cuts.capacity import capacity_cuts
from bnp.master.cuts.counts import count_cuts
from bnp.master.cuts.paths import one_path_cuts, two_path_cuts
from bnp.master.kinds import Kind, kind_of
from bnp.master.local_search import local_search
from bnp.master.model.activity_network import ActivityNetwork
from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.model.bounds import least_cost, radial_bound, round_trips
from bnp.master.model.fleet_mixes import fleet_mixes
from bnp.master.model.routing_model import RoutingModel
from bnp.master.protocols import BranchingRule, Routing, Separator
from bnp.master.trips import Trips
from bnp.pricing.protocol import Path

# Customers. Below, labeling proves routes of any length at once; above, the model alone takes SCIP a gigabyte.
_FREE_ROUTES_SIZES = range(13, 601)
_SLOW_TO_BUILD, _FIRST_EFFORT = 4_000_000, 5_000_000  # arcs; a fifth of a second


class NodeRouting:
    """In each kind's network, vertex 0 is its depot, and the arcs into vertex ``t + 1`` carry task ``t``.

    Task ``t`` is customer ``t + num_depots``. The master's kinds are the instance's, and then the one that leaves
    customers out.
    """

    def __init__(self, instance: VRP, choices: Choices) -> None:
        self._instance, model, budget = instance, customer_model(instance, choices), choices.budget
        if choices.on_first_routes and len(model.vehicle_types) * instance.num_tasks**2 >= _SLOW_TO_BUILD:
            self._search_first(model, choices, choices.on_first_routes)
        kinds, networks = dense_kinds(model, (each.cost for each in model.vehicle_types), model.route, budget)
        trips = Trips([kind.network for kind in kinds])
        budget.check()
        cuts: dict[str, Sequence[Separator]] = {
            "1-path": one_path_cuts(model, trips),
            "capacity": [*capacity_cuts(model.largest_loads(), trips), *count_cuts(model, kinds)],
            "2-path": two_path_cuts(model, trips, networks),
        }
        searched = [
            vehicle.for_search(arcs.resources, arcs.is_visited[1:])
            for vehicle, arcs in zip(model.vehicle_types, networks, strict=True)
        ]
        driving = [index for index, arcs in enumerate(networks) if arcs.network.num_arcs]
        is_compact = choices.compact_models and len(driving) == 1 and instance.num_tasks in _FREE_ROUTES_SIZES
        master = master_of(
            model,
            kinds,
            searched,
            choices,
            separators=[separator for name, family in cuts.items() if name in choices.cuts for separator in family],
            groups=trips.groups,
            bound=least_cost(model, kinds),
            cut_first=lambda: (radial_bound(model, round_trips(kinds, budget)), {}),
            closeness=closeness(instance),
            mixes=fleet_mixes(model, kinds, searched, partial(local_search, choices=choices), budget),
            direct=_free_routes(networks[driving[0]], model, kinds, driving[0], choices) if is_compact else None,
        )
        self.master = replace(master, branching=[*_rules(instance, kinds, trips, choices), Arcs(master.costs)])

    def routing(self, paths: Sequence[Path]) -> Routing:
        return self._routing(map(self.master.tour, paths))

    def _search_first(
        self, model: RoutingModel, choices: Choices, report: Callable[[list[list[int]], Routing], None]
    ) -> None:
        searched = replace(model, vehicle_types=[vehicle.for_search() for vehicle in model.vehicle_types])
        if tours := local_search(searched, choices).run(_FIRST_EFFORT, 0, [], choices.budget):
            with suppress(Infeasible):  # the search need not see every rule
                report(tours, self._routing(tours))

    def _routing(self, all_tours: Iterable[list[int]]) -> Routing:
        instance, kinds = self._instance, self._instance.kinds
        tours = sorted(tour for tour in all_tours if kind_of(tour) < len(kinds))
        routes = [[task + instance.num_depots for task in tour] for tour in tours]
        names = [kinds[kind_of(tour)].name for tour in tours] if instance.vehicles else None
        routing = checked(instance, routes, route_vehicles=names)
        if np.isinf(instance.prizes).all():
            return routing
        return replace(routing, unserved=sorted(set(instance.customers).difference(*routes)))


def _rules(instance: VRP, kinds: Sequence[Kind], trips: Trips, choices: Choices) -> list[BranchingRule]:
    """Sums over all kinds. The engine adds the rules that tell the kinds apart."""
    rules: list[BranchingRule] = [Vehicles()]
    if choices.mixed_branching:
        places = Places(partial(geography, instance), trips.links, trips.groups)
        rules = [Mixed([Vehicles(), *region_rules(places), Pairs(trips)])]
    elif any(kind.network.mirror is not None for kind in kinds):
        rules.append(Pairs(trips))
    return [*rules, Pairs(trips, ordered=True)] if len(kinds) > 1 else rules


@assumes(Assumption.NO_LIMIT | Assumption.ONE_TRIP | Assumption.COSTS_ON_LEGS, otherwise=None)
def _free_routes(
    arcs: ActivityNetwork, model: RoutingModel, kinds: Sequence[Kind], index: int, choices: Choices
) -> FreeRoutes | None:
    """For the only kind that can drive."""
    least, kind = model.fleet.minimum, kinds[index]
    most = min((each.maximum for each in (model.fleet, kind.fleet) if each.maximum is not None), default=None)
    if most is not None and most < least:
        return None
    return FreeRoutes(arcs, kind.costs, model.activities.prize, Fleet(least, most), index, choices.budget)
