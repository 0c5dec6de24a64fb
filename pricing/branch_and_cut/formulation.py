"""The integer program of Jepsen, Petersen and Spoorendonk (2008), and its cuts as linear rows.

There is a column y for each customer, and a column x for each link. Where tours cost the same both ways round, a
link and its reverse share one column, as in the paper; otherwise the program is directed.
"""

from collections.abc import Collection

import numpy as np

from bnp.pricing.branch_and_cut.separation import DEPOT, Point
from bnp.pricing.branch_and_cut.separator import Cut
from bnp.pricing.branch_and_cut.tours import Tours
from bnp.pricing.mip.program import Inequality, Values
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Floats, Ints

_ZERO = 1e-6  # the LP's tolerance


class Formulation:
    """The columns and rows. Column ``v`` is the y of vertex ``v``, fixed to 1 at the depot; the x follow.

    The columns of each row are in ascending order.

    Args:
        singles: Whether tours of one customer are solutions. Without them no column exceeds 1.
        links: Some of the ``links`` of the full program, to which this one is restricted.
    """

    def __init__(self, tours: Tours, singles: bool, links: Ints | None = None) -> None:
        self.tours = tours
        self.links = np.flatnonzero((tours.tail < tours.head) | (tours.reverse is None)) if links is None else links
        self.tail, self.head = tours.tail[self.links], tours.head[self.links]
        self._x = tours.size + np.arange(len(self.links))
        self.upper = np.ones(tours.size + len(self.links))
        self.lower = (np.arange(len(self.upper)) == DEPOT).astype(float)
        self.cost = np.concatenate([np.zeros(tours.size), tours.cost[self.links]])
        if tours.reverse is not None:
            self.cost[self._x] = (tours.cost[self.links] + tours.cost[tours.reverse[self.links]]) / 2
            self.upper[self._x[self.tail == DEPOT]] += singles

    def degree_rows(self) -> list[Inequality]:
        """Equations: each visit takes two links, or one in and one out."""
        sides = [[self.tail], [self.head]] if self.tours.reverse is None else [[self.tail, self.head]]
        rows = []
        for side in sides:
            ends, columns = np.concatenate(side), np.tile(self._x, len(side))
            borders = np.cumsum(np.bincount(ends, minlength=self.tours.size))[:-1]
            for vertex, at_vertex in enumerate(np.split(columns[np.lexsort((columns, ends))], borders)):
                coefficients = np.append(-len(side), np.ones(len(at_vertex)))
                rows.append(Inequality(np.append(vertex, at_vertex), coefficients, 0.0, 0.0))
        return rows

    def knapsack_row(self) -> Inequality:
        return self._row(self.tours.demand.astype(float), self.tours.extra[self.links], self.tours.capacity)

    def cut_row(self, cut: Cut) -> Inequality:
        inside, demand = self._mask(cut.customers), self.tours.demand
        if cut.kind == "subtour":
            return self._crossing_row(inside, self._unit(cut.pivot))
        if cut.kind == "depot":
            at_depot = (self.tail == DEPOT) | (self.head == DEPOT)
            return self._row(-self._unit(cut.pivot), at_depot & (inside[self.tail] | inside[self.head]))
        if cut.kind == "cover":  # extended by every customer whose demand is at least its largest
            return self._row(inside | (demand >= demand[inside].max()), 0.0, len(cut.customers) - 1)
        shares = demand / self.tours.capacity
        if cut.kind == "capacity":
            return self._crossing_row(inside, shares * inside)
        outer = np.where(inside[self.tail], self.head, self.tail)
        return self._crossing_row(inside, shares * inside, shares[outer] * (inside[self.tail] != inside[self.head]))

    def infeasible_row(self, tour: Path) -> Inequality:
        """Forbids a tour that breaks a window; if it is directed, already its part up to there."""
        tours, links = self.tours, np.array(tour)
        if tours.reverse is None:
            links = links[: tours.drivable(tour) + 1]
        else:
            links = np.concatenate([links, tours.reverse[links]])
        chosen = np.isin(self.links, links)
        return self._row(np.zeros(tours.size), chosen, len(links) / (1 if tours.reverse is None else 2) - 1)

    def point(self, values: Values) -> Point:
        visits, used, flows = self._support(values)
        point = Point({v: y for v, y in enumerate(visits.tolist()) if y > _ZERO and v != DEPOT}, {DEPOT: {}})
        point.flows.update({customer: {} for customer in point.visits})
        for tail, head, flow in zip(self.tail[used].tolist(), self.head[used].tolist(), flows.tolist(), strict=True):
            point.flows[tail][head] = point.flows[head][tail] = point.flows[tail].get(head, 0.0) + flow
        return point

    def tour(self, values: Values) -> Path | None:
        """The links of a whole-numbered solution in order, or ``None`` if they are not one tour through the depot."""
        tours = self.tours
        visits, used, flows = self._support(values)
        links = np.repeat(self.links[used], np.rint(flows).astype(int)).tolist()
        tour, vertex = list[int](), DEPOT
        while not tour or vertex != DEPOT:
            link = next((x for x in links if tours.tail[x] == vertex), None)
            if link is not None:
                tour.append(link)
            elif tours.reverse is None or (link := next((x for x in links if tours.head[x] == vertex), None)) is None:
                return None
            else:
                tour.append(int(tours.reverse[link]))
            links.remove(link)
            vertex = tours.head[tour[-1]]
        return None if links or len(tour) != (visits > 0.5).sum() else tuple(tour)

    def _support(self, values: Values) -> tuple[Floats, Ints, Floats]:
        """All y, and the indices and values of the positive x. Reading only between visited vertices saves time."""
        visits = values(np.arange(self.tours.size))
        visited = visits > _ZERO
        visited[DEPOT] = True
        used = np.flatnonzero(visited[self.tail] & visited[self.head])
        flows = values(self._x[used])
        return visits, used[flows > _ZERO], flows[flows > _ZERO]

    def _crossing_row(self, inside: Bools, on_y: Floats, on_x: Floats | float = 0.0) -> Inequality:
        """The given terms are at most x(δ(S)) / 2, in the sparsest of the forms that the degree equations allow."""
        tail_inside, head_inside = inside[self.tail], inside[self.head]
        forms = [
            self._row(on_y - inside, on_x + (tail_inside & head_inside).astype(float)),
            self._row(on_y, on_x - (tail_inside != head_inside).astype(float) / 2),
        ]
        return min(forms, key=lambda row: len(row.columns))

    def _row(self, on_y: Floats | Bools, on_x: Floats | Ints | Bools | float, limit: float = 0.0) -> Inequality:
        dense = np.concatenate([on_y, np.broadcast_to(on_x, len(self._x))], dtype=float)
        columns = np.flatnonzero(dense)
        return Inequality(columns, dense[columns], upper=limit)

    def _mask(self, customers: Collection[int]) -> Bools:
        inside = np.zeros(self.tours.size, dtype=bool)
        inside[list(customers)] = True
        return inside

    def _unit(self, vertex: int) -> Floats:
        return self._mask([vertex]).astype(float)
