"""The CARP on a dense network: a vertex for each required edge and direction, and shortest paths as arcs.

Some optimal solution deadheads along one fixed shortest path between any two services, so nothing is lost. Cuts then
count such a path once, however often it crosses a border (Bartolini, Cordeau and Laporte 2013), and all three levels
of branching are rows.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from bnp.instances import CARP
from bnp.master.branching import Mixed, Pairs, Vehicles
from bnp.master.carp.borders import BorderCuts
from bnp.master.carp.cut_first import cut_first
from bnp.master.carp.degrees import deadheading_rules
from bnp.master.carp.streets import Streets
from bnp.master.choices import Choices
from bnp.master.cuts.capacity import CapacityCuts
from bnp.master.protocols import BranchingRule, Master, Routing
from bnp.master.stops import StopNetwork
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ints


class DenseCarp:
    """The arcs between the same two street vertices form a group: a link."""

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self._streets = streets = Streets(instance, choices)
        vertices = np.arange(len(streets.task))
        opposite = np.append(0, ((vertices[1:] - 1) ^ 1) + 1)
        stops = StopNetwork(streets.task, streets.loads, opposite=opposite)
        network = stops.network

        one, other = streets.leaves[stops.tail], streets.enters[stops.head]
        moves, groups = one != other, np.full(network.num_arcs, -1)
        codes = np.minimum(one, other) * streets.num_vertices + np.maximum(one, other)
        codes, groups[moves] = np.unique(codes[moves], return_inverse=True)
        links = np.column_stack(np.divmod(codes, streets.num_vertices))

        borders = BorderCuts(streets, links, network.num_arcs, choices.cuts)
        deadheading = deadheading_rules(streets, _edges_used(streets, links), network.num_arcs)
        rules: list[BranchingRule] = [Vehicles(), *deadheading, Pairs(stops)]
        self.master = Master(
            network,
            streets.distance()[stops.tail, stops.head],
            streets.fleet,
            separators=[borders, *([CapacityCuts(stops, streets.loads)] if "capacity" in choices.cuts else [])],
            branching=[Mixed(rules)] if choices.mixed_branching else rules,
            scale=streets.scale,
            offset=streets.service_cost,
            groups=groups,
            bound=streets.service_cost,
            cut_first=lambda: cut_first(borders, choices.budget),
            columns=stops.single_routes(vertices[1::2]),
            closeness=streets.closeness(),
            assemble=lambda tasks: stops.path(streets.stops_of(tasks)),
            local_search=streets.local_search(),
            branches_well=True,
            notes=streets.loads.notes,
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        return self._streets.routing([self.master.network.tasks_of(path) for path in paths])


def _edges_used(streets: Streets, links: Ints) -> csr_array:
    """Edges by links: one shortest path for each link, all followed back to their first ends at once."""
    origins, origin = np.unique(links[:, 0], return_inverse=True)
    before = streets.predecessors(origins) if len(links) else links
    edges, users = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    link, vertex = np.arange(len(links)), links[:, 1]
    while len(link):
        previous = before[origin[link], vertex]
        edges.append(streets.edge_between(previous, vertex))
        users.append(link)
        on_the_way = previous != links[link, 0]
        link, vertex = link[on_the_way], previous[on_the_way]
    where = np.concatenate(edges), np.concatenate(users)
    return csr_array((np.ones(len(where[0])), where), shape=(len(streets.ends), len(links)))
