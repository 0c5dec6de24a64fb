"""The first two levels of branching on streets: on the degree of a vertex, and on the flow along an edge.

Both count deadheading in either direction, and so hold on a mixed graph: a closed walk meets each vertex an even
number of times.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from bnp.master.branching.flows import most_fractional
from bnp.master.point import Point
from bnp.master.protocols import Branching
from bnp.master.streets.streets import Streets
from bnp.pricing.ragged import Floats, Ints


@dataclass(frozen=True)
class Deadheading:
    """Branches on sums of links, each of which is its ``parity`` plus a multiple of ``step`` in every solution.

    The ``weights`` favour the sums whose change costs much.
    """

    name: str
    sums: csr_array
    first_term: int
    step: int
    parity: Ints
    weights: Floats

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        sums, flow = self.sums, np.zeros(self.sums.shape[1])
        flow[: len(point.flow) - self.first_term] = point.flow[self.first_term :]

        def branch(index: int) -> Branching | None:
            part = slice(sums.indptr[index], sums.indptr[index + 1])
            terms, offset = self.first_term + sums.indices[part], int(self.parity[index])
            return Branching.on((self.name, index), point, terms, sums.data[part], step=self.step, offset=offset)

        return most_fractional((sums @ flow - self.parity) / self.step, most, branch, self.weights)


def deadheading_rules(streets: Streets, uses: csr_array, first_term: int) -> list[Deadheading]:
    """``uses`` is the edges and then the returns, by links: how often a link runs along each.

    Edges that cost nothing, and their ends, are left to the last level: a demand for more flow there is met for free,
    again and again.
    """
    roads, size = streets.roads, streets.num_vertices
    ends, cost = np.concatenate([roads.ends, streets.returns[:, :2]]), streets.least_rate * roads.edge_length
    touches = (np.ones(ends.size), (ends.ravel(), np.arange(len(ends)).repeat(2)))
    degrees = csr_array(csr_array(touches, shape=(size, len(ends))) @ uses)
    around = np.bincount(roads.ends.ravel(), cost.repeat(2), size).astype(np.float64)
    paid = np.flatnonzero(cost > 0)
    vertices = np.setdiff1d(roads.ends, roads.ends[cost == 0])
    return [
        Deadheading("degree", degrees[vertices], first_term, 2, streets.parity[vertices], around[vertices]),
        Deadheading("edge", uses[paid], first_term, 1, np.zeros(len(paid), dtype=np.int64), cost[paid]),
    ]
