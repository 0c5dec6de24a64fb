"""The street map as both CARP formulations need it: shortest deadheading, and the best directions of service."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bnp.instances import CARP
from bnp.master.checked import checked
from bnp.master.choices import Choices
from bnp.master.protocols import LocalSearch, Routing
from bnp.master.searches import local_search
from bnp.master.stops import Stops
from bnp.master.units import Loads, whole_costs
from bnp.pricing.ragged import Floats, Ints


class Streets:
    """Task ``t`` is the ``t``-th required edge. Stop ``2t + 1`` serves it as listed, ``2t + 2`` the other way round.

    Stop 0 is the depot.

    Attributes:
        served: The ends of each task.
        ends, cost: The edges worth deadheading: no loops, and of parallel ones the cheapest. The lower end is first.
        enters, leaves: The vertices at which each stop begins and ends.
        service_cost: Of all tasks together. Arcs carry only the cost of deadheading.
    """

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self.instance, self.depot, self.num_vertices = instance, instance.depot, instance.num_vertices
        self._choices = choices
        cost, self.scale = whole_costs(instance.cost)
        self.served = instance.edges[instance.required]
        self._service_costs = cost[instance.required]
        self.service_cost = float(self._service_costs.sum())
        self.loads = Loads.of(instance.demand[instance.required], instance.capacity, choices)
        self.fleet = self.loads.fleet(instance.fleet, choices)

        by_cost = np.argsort(cost, kind="stable")
        by_cost = by_cost[instance.edges[by_cost, 0] != instance.edges[by_cost, 1]]
        self.ends, first = np.unique(np.sort(instance.edges[by_cost], axis=1), axis=0, return_index=True)
        self.cost = cost[by_cost[first]]
        self._codes = self.ends[:, 0] * self.num_vertices + self.ends[:, 1]
        both_ways = np.concatenate([self.ends, self.ends[:, ::-1]]).T
        self._graph = csr_array((np.tile(self.cost, 2), tuple(both_ways)), shape=(self.num_vertices,) * 2)

        self.enters = np.append(self.depot, self.served.ravel())
        self.leaves = np.append(self.depot, self.served[:, ::-1].ravel())
        self.task = np.append(-1, np.arange(len(self.served)).repeat(2))
        self.corners, corner = np.unique(self.enters, return_inverse=True)
        self._enters, self._leaves = corner, np.searchsorted(self.corners, self.leaves)

    @cached_property
    def corner_distance(self) -> Floats:
        """Between the ``corners``: the depot and the ends of the tasks."""
        parts = []
        for begin in range(0, len(self.corners), 64):
            self._choices.budget.check()
            parts.append(dijkstra(self._graph, True, self.corners[begin : begin + 64])[:, self.corners])
        distance = np.concatenate(parts)
        symmetric: Floats = np.minimum(distance, distance.T)  # sums of fractions depend on their order
        return symmetric

    def distance(self) -> Floats:
        """From the end of each stop to the beginning of each other."""
        return self.corner_distance[np.ix_(self._leaves, self._enters)]

    def closeness(self) -> Floats:
        near = np.minimum(self.corner_distance[self._enters[1::2]], self.corner_distance[self._enters[2::2]])
        one, other = near[:, self._enters[1::2]], near[:, self._enters[2::2]]
        closeness: Floats = np.minimum(one, other) + (one + other) / 8
        return closeness + closeness.T

    def radial_bound(self) -> float:
        """A route costs at least the trip along any of its tasks and back, and so their mean weighted by load."""
        from_depot = self.corner_distance[self._enters[0]]
        trips = from_depot[self._enters[1::2]] + self._service_costs + from_depot[self._enters[2::2]]
        shares = self.loads.demand / max(1, self.loads.capacity)
        return float(np.where(np.isfinite(trips), trips, 0) @ shares) * (1 - 1e-9)

    def local_search(self) -> LocalSearch:
        return local_search(Stops(self.distance(), self.task, self.loads, self.fleet, self.stops_of), self._choices)

    def stops_of(self, tasks: Sequence[int]) -> list[int]:
        """The directions in which the tasks, in this order, need the least deadheading."""
        best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
        for options in [*((2 * task + 1, 2 * task + 2) for task in tasks), (0,)]:
            best = {
                stop: min(
                    (cost + self.corner_distance[self._leaves[last], self._enters[stop]], [*stops, stop])
                    for last, (cost, stops) in best.items()
                )
                for stop in options
            }
        return best[0][1][:-1]

    def predecessors(self, origins: Ints) -> Ints:
        """Origins by vertices: the vertex before each on a shortest path."""
        return dijkstra(self._graph, True, origins, return_predecessors=True)[1].astype(np.int64)

    def edge_between(self, one: Ints, other: Ints) -> Ints:
        codes = np.minimum(one, other) * self.num_vertices + np.maximum(one, other)
        places: Ints = np.searchsorted(self._codes, codes)
        return places

    def deadheading(self, last: int, stop: int) -> list[int]:
        """The vertices from the end of one stop to the beginning of the next, both included."""
        origin, target = int(self.leaves[last]), int(self.enters[stop])
        if origin == target:
            return [origin]
        if target == self.depot:
            return _back_to(target, origin, self._from_depot)
        if origin == self.depot:
            return _back_to(origin, target, self._from_depot)[::-1]
        reach = self.corner_distance[self._leaves[last], self._enters[stop]] * (1 + 1e-9)
        return _back_to(origin, target, dijkstra(self._graph, True, [origin], True, limit=float(reach))[1][0])[::-1]

    @cached_property
    def _from_depot(self) -> Ints:
        before: Ints = self.predecessors(np.array([self.depot]))[0]
        return before

    def routing(self, sequences: Sequence[Sequence[int]]) -> Routing:
        """The cheapest routes that serve the given sequences of tasks."""
        label = self.instance.labels
        routes: list[list[Any]] = []
        walks = []
        for stops in map(self.stops_of, sorted(map(list, sequences))):
            routes.append([[label[self.enters[at]], label[self.leaves[at]], (at + 1) // 2] for at in stops])
            walks.append([label[vertex] for pair in pairwise([0, *stops, 0]) for vertex in self.deadheading(*pair)])
        return checked(self.instance, routes, walks)


def _back_to(origin: int, vertex: int, before: NDArray[np.integer]) -> list[int]:
    vertices = [vertex]
    while vertices[-1] != origin:
        vertices.append(int(before[vertices[-1]]))
    return vertices
