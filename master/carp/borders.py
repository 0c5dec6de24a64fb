"""Cuts on the deadheading across the border of a vertex set (Belenguer and Benavent 1998).

With R required streets crossing the border, deadheading crosses it at least once if R is odd. If the set holds no
depot and its tasks need K vehicles, it crosses at least 2K - R times. Both hold on a mixed graph, as they only count
crossings of closed walks. A *link* is anything that deadheading moves along in one go, in either direction: an edge, a
shortest path between two services, or the return that closes a route.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from bnp.master.carp.separation import cut_off_sets, odd_sets
from bnp.master.carp.streets import Streets
from bnp.master.cuts.capacity import LEAST_VIOLATION, MOST_CUTS, varied
from bnp.master.cuts.search import short_borders
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Row
from bnp.master.units import Loads
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True)
class BorderCuts:
    """
    Attributes:
        links: The two ends of each link.
        first_term: Link ``i`` is the term ``first_term + i`` of a row.
        families: Of ``odd``, ``capacity`` and ``connectivity``, which is the capacity cut for one vehicle.
    """

    streets: Streets
    links: Ints
    first_term: int
    families: Collection[str]

    @property
    def effort(self) -> int:
        """Of one search for violated cuts, in the units of pricing."""
        size = self.streets.num_vertices
        return (
            200_000 + 300 * size + sum(min(10 * size**3, 3_000_000) for each in self.streets.measures if each.can_bind)
        )

    def separate(self, point: Point) -> Sequence[Row]:
        return [self.row(inside) for inside in self.violated(point.flow[self.first_term :], point.budget)]

    def row(self, inside: Bools) -> Row:
        depots = self.streets.depots
        inside = inside ^ inside[depots[0]]
        one, other = inside[self.streets.served.T]
        crossing = int(np.count_nonzero(one != other))
        least = crossing % 2 if "odd" in self.families else 0
        if "capacity" in self.families and not inside[depots].any():
            least = max(least, 2 * self.streets.vehicles_for(np.flatnonzero(one | other)) - crossing)
        return Row(self.first_term + np.flatnonzero(inside[self.links[:, 0]] != inside[self.links[:, 1]]), lower=least)

    def violated(self, flow: Floats, budget: Budget) -> list[Bools]:
        """Vertex sets whose cut the deadheading on the links violates."""
        streets, used = self.streets, flow[: len(self.links)] > WHOLE
        links, flow = self.links[: len(used)][used], flow[: len(used)][used]
        sets = odd_sets(streets, links, flow, budget) if "odd" in self.families else []
        if "connectivity" in self.families:
            sets += cut_off_sets(streets, links, flow, budget)
        for measure in streets.measures if "capacity" in self.families else ():
            sets += self._heavy_sets(measure, links, flow) if measure.can_bind else []
        return sets

    def _heavy_sets(self, measure: Loads, links: Ints, flow: Floats) -> list[Bools]:
        streets, (demand, capacity) = self.streets, measure.coarse()
        roads, is_away = streets.roads, ~np.isin(np.arange(streets.num_vertices), streets.depots)
        place = np.cumsum(is_away) * is_away  # all depots are vertex 0, which the search keeps outside
        sets = short_borders(
            int(place.max()) + 1,
            place[np.concatenate([roads.ends, links, streets.served])],
            np.concatenate([np.zeros(len(roads.ends)), flow, np.ones(len(demand))]),
            np.concatenate([np.zeros(len(roads.ends) + len(flow), dtype=np.int64), demand]),
            capacity,
            2 * LEAST_VIOLATION,
            10 * MOST_CUTS,
        )
        return [inside[place] for inside in varied(sets, MOST_CUTS)]
