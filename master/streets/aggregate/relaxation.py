"""The aggregated relaxation: how often all vehicles together deadhead along each street.

It forgets which vehicle drives where. Border cuts are added as needed. For one vehicle, its whole solutions with an
even degree at every vertex are exactly the tours.
"""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_array

from bnp.master.rows import Row
from bnp.master.streets.borders import BorderCuts
from bnp.master.streets.streets import Streets
from bnp.pricing.ragged import Floats, Ints


class Aggregate:
    """The variables are the deadheading, then the returns, and then on a mixed graph the *turns*.

    A turn is 1 if a two-way street is served by its second stop. On symmetric streets directions do not matter: there
    are no turns and no balance rows, and one variable counts the deadheading along an edge in both directions.

    Attributes:
        links, link_length: The tail and the head, and the length, of each variable that is no turn.
        returns, turns: Which variables those are.
        turned: The second stop that each turn stands for.
        cost, upper: Of each variable. A solution costs at least ``offset + cost @ values``, in the master's units.
        least_cost: Of serving each street in its cheaper direction, and no more.
        rows: On a mixed graph the balance of each vertex, in order; then the counts of vehicles.
    """

    def __init__(self, streets: Streets, families: Collection[str]) -> None:
        self.streets = streets
        roads, rate, is_mixed = streets.roads, streets.least_rate, not streets.is_symmetric
        deadheads = np.column_stack([roads.tail, roads.head]) if is_mixed else roads.ends
        self.links = np.concatenate([deadheads, streets.returns[:, :2]])
        lengths = roads.length if is_mixed else roads.edge_length
        self.link_length = np.append(lengths, np.zeros(len(streets.returns)))
        self.turned = np.flatnonzero(is_mixed & (streets.opposite < np.arange(len(streets.task))))
        self.returns = np.arange(len(deadheads), len(self.links))
        self.turns = len(self.links) + np.arange(len(self.turned))
        self.cuts = BorderCuts(streets, self.links, 0, families)

        self.cost = np.concatenate(
            [
                rate * lengths,
                [streets.vehicles[kind].fixed_cost for kind in streets.returns[:, 2]],
                rate * (streets.length[self.turned] - streets.length[self.turned - 1]),
            ]
        )
        self.offset = rate * float(streets.length[streets.first_stop[:-1]].sum())
        self.least_cost = rate * float(np.minimum.reduceat(streets.length, streets.first_stop[:-1]).sum())

        tasks = len(streets.served)
        most_routes = min(tasks, tasks if streets.fleet.maximum is None else streets.fleet.maximum)
        # Some optimum deadheads along shortest paths only, and a third trip along a symmetric street is of no use.
        most_trips = 2 * most_routes if streets.is_symmetric else tasks + most_routes
        sizes = len(deadheads), len(self.returns), len(self.turns)
        self.upper = np.repeat([float(most_trips), most_routes, 1], sizes)
        self.rows = [*(self._balance_rows() if is_mixed else ()), *self._fleet_rows(most_routes)]

    def value(self, objective: float) -> float:
        return self.offset + objective

    def pivot_effort(self, rows: int) -> int:
        """Of one simplex iteration on an LP with these variables, in the units of pricing."""
        return 2 * (rows + len(self.cost))

    def _balance_rows(self) -> list[Row]:
        """A vertex is left as often as it is entered. Sums of these rows give the balance cut of every vertex set."""
        streets = self.streets
        ends = np.concatenate([self.links, np.column_stack([streets.enters, streets.leaves])[self.turned]])
        weights = np.repeat([1.0, 2.0], [len(self.links), len(self.turns)])  # a turn also undoes the first stop
        surplus = np.bincount(streets.served[:, 1], minlength=streets.num_vertices)
        surplus -= np.bincount(streets.served[:, 0], minlength=streets.num_vertices)
        return balance_rows(ends[:, 0], ends[:, 1], weights, surplus)

    def _fleet_rows(self, most_routes: int) -> list[Row]:
        streets, kinds = self.streets, self.streets.returns[:, 2]
        rows = [Row(self.returns, lower=min(most_routes, max(1, streets.fleet.minimum)), upper=most_routes)]
        for kind, vehicle in enumerate(streets.vehicles):
            if vehicle.fleet.maximum is not None:
                rows.append(Row(self.returns[kinds == kind], upper=vehicle.fleet.maximum))
        if len(streets.vehicles) > 1 and streets.measures and (demand := sum(streets.measures[0].demand.tolist())):
            shares = np.array([vehicle.loads[0].capacity / demand for vehicle in streets.vehicles])
            rows.append(Row(self.returns, np.clip(shares, 1e-4, 1)[kinds], lower=1 - 1e-7))
        return rows


def balance_rows(tail: Ints, head: Ints, weights: Floats, surplus: Ints) -> list[Row]:
    """For each vertex: the weighted terms that leave it, less those that enter it, are its surplus."""
    where = np.append(tail, head), np.tile(np.arange(len(tail)), 2)
    table = csr_array((np.append(weights, -weights), where), shape=(len(surplus), len(tail)))
    table.eliminate_zeros()
    parts = (slice(*table.indptr[vertex : vertex + 2]) for vertex in range(len(surplus)))
    return [
        Row(table.indices[part], table.data[part], lower=side, upper=side)
        for part, side in zip(parts, surplus.tolist(), strict=True)
    ]
