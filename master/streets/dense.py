"""Streets on a dense network: a vertex for each stop, and shortest paths as arcs.

Some optimal solution deadheads along one fixed shortest path between any two services, so nothing is lost. Cuts then
count such a path once, however often it crosses a border (Bartolini, Cordeau and Laporte 2013), and all three levels
of branching are rows.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from bnp.instances import CARP
from bnp.master.assembly import dense_kinds
from bnp.master.branching.flows import Mixed, Pairs, Vehicles
from bnp.master.branching.regions import Places, region_rules
from bnp.master.choices import Choices
from bnp.master.cuts.capacity import capacity_cuts
from bnp.master.model.activity_network import ActivityNetwork
from bnp.master.protocols import BranchingRule, Routing
from bnp.master.streets.borders import BorderCuts, border_cuts
from bnp.master.streets.degrees import deadheading_rules
from bnp.master.streets.street_master import street_master
from bnp.master.streets.streets import Streets
from bnp.master.trips import Trips
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ints

_NO_RETURN = -1


class DenseCarp:
    """The arcs of all kinds that deadhead along the same path form a group: a link."""

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self._streets = streets = Streets(instance, choices)
        costs = (streets.trip_costs(vehicle, vehicle.rate) for vehicle in streets.vehicles)
        kinds, networks = dense_kinds(streets.model, costs, streets.route, choices.budget)
        trips = Trips([kind.network for kind in kinds], grouped=False)

        groups, origins, targets, returns = _links(streets, networks)
        closed = np.where(returns == _NO_RETURN, targets, streets.returns[returns, 1])
        borders = BorderCuts(streets, np.column_stack([origins, closed]), len(groups), choices.cuts)
        on_sets = capacity_cuts(streets.measures, trips) if "capacity" in choices.cuts else []
        deadheading = deadheading_rules(streets, _uses(streets, origins, targets, returns), len(groups))
        rules: list[BranchingRule] = [Vehicles(), *deadheading, Pairs(trips)]
        places = Places(streets.geography, streets.corner(borders.links), groups, streets.corner(streets.served))
        self.master = street_master(
            streets,
            kinds,
            borders,
            separators=[*border_cuts(streets, borders), *on_sets],
            branching=[Mixed([rules[0], *region_rules(places), *rules[1:]])] if choices.mixed_branching else rules,
            groups=groups,
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        return self._streets.routing([self.master.tour(path) for path in paths])


def _links(streets: Streets, networks: Sequence[ActivityNetwork]) -> tuple[Ints, Ints, Ints, Ints]:
    """The link of each arc, or -1. Then for each link the two ends of its path, and the return that follows it."""
    size, options, codes = streets.num_vertices, len(streets.returns) + 1, []
    for kind, (vehicle, stops) in enumerate(zip(streets.vehicles, networks, strict=True)):
        origins = np.append(vehicle.depot, streets.leaves[1:])[stops.tail]
        targets = np.where(stops.head, streets.enters[stops.head], origins if vehicle.end is None else vehicle.end)
        closes = (stops.head == 0) & (targets != vehicle.depot)
        returns = np.full(len(origins), _NO_RETURN)
        returns[closes] = streets.returns_from(targets[closes], kind)
        turned = streets.is_symmetric & (origins > targets) & ~closes
        origins[turned], targets[turned] = targets[turned], origins[turned]
        codes.append(np.where((origins != targets) | closes, (origins * size + targets) * options + returns + 1, -1))
    distinct, groups = np.unique(np.concatenate([[-1], *codes]), return_inverse=True)
    paths, returns = np.divmod(distinct[1:], options)
    return groups[1:] - 1, paths // size, paths % size, returns - 1


def _uses(streets: Streets, origins: Ints, targets: Ints, returns: Ints) -> csr_array:
    """Edges and returns, by links. The links' paths are all followed back to their origins at once."""
    roads, closing = streets.roads, np.flatnonzero(returns != _NO_RETURN)
    roots, root = np.unique(origins, return_inverse=True)
    before = roads.predecessors(roots) if len(roots) else roots
    used, users = [len(roads.ends) + returns[closing]], [closing]
    link, vertex = np.arange(len(origins)), targets
    while (on_the_way := vertex != origins[link]).any():
        link, vertex = link[on_the_way], vertex[on_the_way]
        previous = before[root[link], vertex]
        used.append(roads.edge[roads.arcs_between(previous, vertex)])
        users.append(link)
        vertex = previous
    where = np.concatenate(used), np.concatenate(users)
    return csr_array((np.ones(len(where[0])), where), shape=(len(roads.ends) + len(streets.returns), len(origins)))
