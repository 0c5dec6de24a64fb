"""Cuts on the deadheading across the border of a vertex set (Belenguer and Benavent 1998).

With R required edges crossing the border and K vehicles needed for those that touch the set, deadheading crosses it
at least once if R is odd, and at least 2K - R times. A *link* is anything that deadheading moves along in one go: an
edge in the sparse network, a shortest path between two services in the dense one.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from bnp.master.carp.streets import Streets
from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, varied
from bnp.master.cuts.search import short_borders
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Row
from bnp.pricing.budget import Budget
from bnp.pricing.min_cut import min_cut, undirected
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True)
class BorderCuts:
    """
    Attributes:
        links: The two ends of each link.
        first_term: Link ``i`` is the term ``first_term + i`` of a row.
    """

    streets: Streets
    links: Ints
    first_term: int
    families: Collection[str]

    def separate(self, point: Point) -> Sequence[Row]:
        return [self.row(inside) for inside in self.violated(point.flow[self.first_term :], point.budget)]

    def row(self, inside: Bools) -> Row:
        inside = inside ^ inside[self.streets.depot]
        one, other = inside[self.streets.served.T]
        crossing = int(np.count_nonzero(one != other))
        least = crossing % 2 if "odd" in self.families else 0
        if "capacity" in self.families:
            least = max(least, 2 * self.streets.loads.vehicles_for(np.flatnonzero(one | other)) - crossing)
        return Row(self.first_term + np.flatnonzero(inside[self.links[:, 0]] != inside[self.links[:, 1]]), lower=least)

    def violated(self, flow: Floats, budget: Budget) -> list[Bools]:
        """Vertex sets whose cut the deadheading on the links violates."""
        used = flow[: len(self.links)] > WHOLE
        links, flow = self.links[: len(used)][used], flow[: len(used)][used]
        sets = self._odd_sets(links, flow, budget) if "odd" in self.families else []
        return sets + (self._heavy_sets(links, flow) if "capacity" in self.families else [])

    def _heavy_sets(self, links: Ints, flow: Floats) -> list[Bools]:
        streets = self.streets
        demand, capacity = streets.loads.coarse()
        swapped = np.arange(streets.num_vertices)  # the search keeps vertex 0 outside
        swapped[[0, streets.depot]] = streets.depot, 0
        sets = short_borders(
            streets.num_vertices,
            swapped[np.concatenate([streets.ends, links, streets.served])],
            np.concatenate([np.zeros(len(streets.ends)), flow, np.ones(len(demand))]),
            np.concatenate([np.zeros(len(streets.ends) + len(flow), dtype=np.int64), demand]),
            capacity,
            2 * LEAST_VIOLATION,
            10 * MOST_CUTS,
        )
        return [inside[swapped] for inside in varied(sets, MOST_CUTS)]

    def _odd_sets(self, links: Ints, flow: Floats, budget: Budget) -> list[Bools]:
        """Exact (Padberg and Rao 1982): a least odd cut is among those of a Gomory-Hu tree, built as by Gusfield."""
        # No violated cut separates the ends of a link that is used once or more.
        merged = _components(self.streets.num_vertices, links[flow >= 1 - LEAST_VIOLATION])
        size = int(merged.max()) + 1
        odd = np.bincount(merged[self.streets.served.ravel()], minlength=size) % 2 == 1
        between = merged[links[:, 0]] != merged[links[:, 1]]
        ends = merged[links[between]]
        capacities, component = undirected(size, ends, flow[between]), _components(size, ends)
        sets = []
        for part in np.unique(component[odd]).tolist():
            members = np.flatnonzero(component == part)
            if odd[members].sum() % 2:
                sets.append(component[merged] == part)
                continue
            local = {vertex: capacities[vertex] for vertex in members.tolist()}
            parent = dict.fromkeys(local, int(members[0]))
            weight = {}
            for vertex in members[1:].tolist():
                above = parent[vertex]
                if budget.spent or not (cut := min_cut(local, vertex, above)):
                    return sets
                weight[vertex], side = cut
                parent |= {other: vertex for other in side if other != vertex and parent[other] == above}
                if above in weight and parent[above] in side:
                    parent[vertex], parent[above] = parent[above], vertex
                    weight[vertex], weight[above] = weight[above], weight[vertex]
            for vertex in (vertex for vertex, value in weight.items() if value < 1 - LEAST_VIOLATION):
                below = [vertex]
                for top in below:
                    below += [child for child in weight if parent[child] == top]
                if odd[below].sum() % 2:
                    sets.append(np.isin(merged, below))
        return sets


def _components(size: int, ends: Ints) -> Ints:
    graph = csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    return connected_components(graph, directed=False)[1].astype(np.int64)
