"""The CVRP and the VRPTW as a master problem."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.instances import VRP
from bnp.master.branching import Arcs, Mixed, Pairs, Vehicles
from bnp.master.checked import checked
from bnp.master.choices import Choices
from bnp.master.cuts.capacity import CapacityCuts
from bnp.master.cuts.paths import OnePathCuts, TwoPathCuts
from bnp.master.protocols import BranchingRule, Master, Routing, Separator
from bnp.master.searches import local_search
from bnp.master.stops import StopNetwork, Stops
from bnp.master.units import Loads, whole_costs
from bnp.master.windows import Times
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats


class NodeRouting:
    """Vertex ``c`` of the network is customer ``c``, and the arcs into it carry task ``c - 1``."""

    def __init__(self, instance: VRP, choices: Choices) -> None:
        self._instance = instance
        distance, scale = whole_costs(instance.distance)
        loads = Loads.of(instance.demand[1:], instance.capacity, choices)
        times = None if instance.windows is None else Times.of(instance.duration, instance.service, instance.windows)
        notes = loads.notes + (times.notes if times else [])
        if times and not times.can_bind:
            times = None

        vertices = np.arange(len(distance))
        symmetric = np.array_equal(distance, distance.T)
        stops = StopNetwork(vertices - 1, loads, times, vertices if symmetric else None)
        costs = distance[stops.tail, stops.head]
        fleet = loads.fleet(instance.fleet, choices)

        families: dict[str, Separator] = {"1-path": OnePathCuts(stops), "capacity": CapacityCuts(stops, loads)}
        if times:
            families["2-path"] = TwoPathCuts(stops, loads)
        rules: list[BranchingRule] = [Vehicles()]
        if choices.mixed_branching:
            rules = [Mixed([Vehicles(), Pairs(stops)])]
        elif stops.network.mirror is not None:
            rules.append(Pairs(stops))

        cheapest = np.full(len(distance), np.inf)
        np.minimum.at(cheapest, stops.head, costs)
        cheapest[np.isinf(cheapest)] = 0
        self.master = Master(
            stops.network,
            costs,
            fleet,
            separators=[separator for name, separator in families.items() if name in choices.cuts],
            branching=[*rules, Arcs(costs)],
            scale=scale,
            bound=float(cheapest[1:].sum() + cheapest[0] * max(1, fleet.minimum)),
            cut_first=lambda: (_radial_bound(stops, costs, loads), {}),
            columns=stops.single_routes(vertices[1:]),
            closeness=np.minimum(distance, distance.T)[1:, 1:],
            assemble=lambda tasks: stops.path(_customers(tasks)),
            local_search=local_search(Stops(distance, vertices - 1, loads, fleet, _customers, stops.times), choices),
            notes=notes,
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        return checked(self._instance, sorted(_customers(self.master.network.tasks_of(path)) for path in paths))


def _radial_bound(stops: StopNetwork, costs: Floats, loads: Loads) -> float:
    """A route costs at least the way to any of its customers and back, and so their mean weighted by load."""
    graph = csr_array((costs, (stops.tail, stops.head)), shape=(len(loads.demand) + 1,) * 2)
    round_trip = (dijkstra(graph, True, [0]) + dijkstra(graph.T, True, [0]))[0, 1:]
    return float(np.where(np.isfinite(round_trip), round_trip, 0) @ (loads.demand / max(1, loads.capacity)))


def _customers(tasks: Sequence[int]) -> list[int]:
    return [task + 1 for task in tasks]
