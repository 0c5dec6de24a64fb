"""Cuts on the deadheading across the border of a vertex set (Belenguer and Benavent 1998, 2003).

With R required streets crossing the border, deadheading crosses it at least once if R is odd. If the set holds no
depot and its tasks need K vehicles, it crosses at least 2K - R times. If it crosses just that often, those K vehicles
must also have room for what they pick up on the way. All three hold on a mixed graph, as they only count crossings of
closed walks. A *link* is anything that deadheading moves along in one go, in either direction: an edge, a shortest
path between two services, or the return that closes a route.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from bnp.master.model.assumptions import assumes
from bnp.master.model.resources.load import Load
from bnp.master.point import Point
from bnp.master.rows import Row
from bnp.master.streets.separation import Support
from bnp.master.streets.streets import WALKS, Streets
from bnp.pricing.ragged import Bools, Floats, Ints

ALL_FAMILIES = frozenset({"odd", "capacity", "connectivity", "disjoint-path"})

_ENOUGH_CUTS = 5  # with fewer from one search, the next runs
_FINEST = 4096  # coefficients are rounded up to multiples of its inverse, since tiny ones upset the LP
_PYTHON_EFFORT, _ROW_EFFORT = 60_000, 8_000  # for each search, and for each cut that it finds


class Search(IntEnum):
    """How hard to look for capacity and disjoint-path cuts: the number of sets that are grown."""

    QUICK = 6
    THOROUGH = 30
    UTMOST = 300


@dataclass(frozen=True, eq=False)
class Border:
    """A vertex set. For a disjoint-path cut also a measure, and potentials: 0 at the depots, and greatest inside."""

    inside: Bools
    measure: Load | None = None
    potential: Ints | None = None


@dataclass(frozen=True)
class BorderCuts:
    """The separator of all these families.

    Attributes:
        links: The two ends of each link.
        first_term: Link ``i`` is the term ``first_term + i`` of a row.
        families: Of ``odd``, ``capacity``, ``connectivity`` (the capacity cut for one vehicle) and ``disjoint-path``.
    """

    streets: Streets
    links: Ints
    first_term: int
    families: Collection[str]

    def separate(self, point: Point) -> Sequence[Row]:
        return [self.row(border) for border in self.violated(point.flow[self.first_term :])[0]]

    def row(self, border: Border) -> Row:
        depots = self.streets.depots
        inside = border.inside ^ border.inside[depots[0]]
        one, other = inside[self.streets.served.T]
        crossing, crosses = int(np.count_nonzero(one != other)), inside[self.links[:, 0]] != inside[self.links[:, 1]]
        if border.measure and border.potential is not None:
            vehicles, shares = self._relief(border.measure, border.potential, one | other)
            terms = np.flatnonzero(coefficients := crosses + 2 * shares)
            return Row(self.first_term + terms, coefficients[terms], lower=2 * vehicles - crossing)
        least = crossing % 2 if "odd" in self.families else 0
        if "capacity" in self.families and not inside[depots].any():
            least = max(least, 2 * self.streets.vehicles_for(np.flatnonzero(one | other)) - crossing)
        return Row(self.first_term + np.flatnonzero(crosses), lower=least)

    def violated(self, flow: Floats, search: Search = Search.THOROUGH) -> tuple[list[Border], int]:
        """The borders whose cut the deadheading on the links violates, and the effort of finding them."""
        support, families = Support(self.streets, self.links, flow), self.families
        sets = support.odd_sets() if "odd" in families else []
        sets += support.cut_off_sets() if "connectivity" in families else []
        found = [Border(inside) for inside in sets]
        for measure in self.streets.measures if "capacity" in families else ():
            found += self._overloaded(support, measure, search) if measure.can_bind else []
        return found, support.effort + _PYTHON_EFFORT + _ROW_EFFORT * len(found)

    def _overloaded(self, support: Support, measure: Load, search: Search) -> list[Border]:
        if "disjoint-path" not in self.families:
            return [Border(inside) for inside in support.heavy_sets_by_tabu(measure)]
        found: list[Border] = []
        for runs in Search:
            if runs > search or len(found) >= (1 if runs is Search.UTMOST else _ENOUGH_CUTS):
                break
            sets, tight = support.heavy_sets_by_flows(measure, int(runs))
            found += map(Border, sets)
            if len(found) < _ENOUGH_CUTS:
                found += (Border(inside, measure, loads) for inside, loads in support.loads_on_the_way(measure, tight))
            if runs is Search.THOROUGH and not found:
                found += map(Border, support.heavy_sets_by_tabu(measure))
        return found

    def _relief(self, measure: Load, potential: Ints, touches: Bools) -> tuple[int, Floats]:
        """The vehicles that the set needs without relief, and the share of the relief that each link gives.

        A vehicle that serves the set climbs to the greatest potential and back. What it climbs by serving a street
        outside the set, up to that street's demand, is load. So the fewest vehicles are overloaded by a known amount,
        unless deadheading does that much of the climbing.
        """
        (demand, capacity), served = measure.coarse(), self.streets.served
        free = np.maximum(np.abs(potential[served[:, 0]] - potential[served[:, 1]]) - demand * ~touches, 0)
        inner = int(demand[touches].sum())
        vehicles = -(-inner // capacity)
        overload = inner - sum(free.tolist()) - vehicles * (capacity - 2 * int(potential.max()))
        if overload <= 0:
            return vehicles, np.zeros(len(self.links))
        climbs = np.abs(potential[self.links[:, 0]] - potential[self.links[:, 1]])
        return vehicles + 1, np.ceil(np.minimum(climbs / float(overload), 1) * _FINEST) / _FINEST


@assumes(WALKS, otherwise=())
def border_cuts(streets: Streets, borders: BorderCuts) -> Sequence[BorderCuts]:
    """Those on capacity also need the ``measures`` of the streets, which has none unless loads add up."""
    return [borders]
