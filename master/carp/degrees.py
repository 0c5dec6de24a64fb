"""The first two levels of branching in the CARP: on the degree of a vertex, and on the flow along an edge."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from bnp.master.branching import most_fractional
from bnp.master.carp.streets import Streets
from bnp.master.point import Point
from bnp.master.protocols import Branching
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
    """``uses`` is edges by links: how often a link runs along an edge.

    Edges that cost nothing, and their ends, are left to the last level: a demand for more flow there is met for free,
    again and again.
    """
    edges = len(streets.ends)
    touches = (np.ones(2 * edges), (streets.ends.ravel(), np.arange(edges).repeat(2)))
    degrees = csr_array(csr_array(touches, shape=(streets.num_vertices, edges)) @ uses)
    parity = np.bincount(streets.served.ravel(), minlength=streets.num_vertices) % 2
    around = np.bincount(streets.ends.ravel(), streets.cost.repeat(2), streets.num_vertices).astype(np.float64)
    paid = np.flatnonzero(streets.cost > 0)
    vertices = np.setdiff1d(streets.ends, streets.ends[streets.cost == 0])
    return [
        Deadheading("degree", degrees[vertices], first_term, 2, parity[vertices], around[vertices]),
        Deadheading("edge", uses[paid], first_term, 1, np.zeros(len(paid), dtype=np.int64), streets.cost[paid]),
    ]
