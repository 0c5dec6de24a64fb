"""A master in the engine's units, with the rows that every problem has."""

import math

import numpy as np
from scipy.sparse import csr_array

from bnp.instances import InputError
from bnp.master import Master, Row
from bnp.pricing.compiled import compiled_network
from bnp.pricing.ragged import Floats, Ragged

NEGLIGIBLE = 1e-6
"""A reduced cost above minus this does not count as negative. Bounds allow for it."""

_TYPICAL_COST = 1e4
_LARGEST_TYPICAL_COST = 1e7


class Model:
    """
    Attributes:
        costs: The arcs' costs, scaled to a size that suits the LP's tolerances.
        step: Two solutions' costs differ by a multiple of it; 0 if nothing is known.
        tolerance: Without a step, a solution is optimal if none is cheaper by more than this.
        rows: Each task once, the fleet, and the master's own.
    """

    def __init__(self, master: Master) -> None:
        self.master, self.network = master, master.network
        network, given = master.network, np.asarray(master.costs, dtype=np.float64)
        if given.shape != (network.num_arcs,) or not np.isfinite(given).all():
            raise InputError("the formulation must give each arc a finite cost")
        self._unit, self.step = _units(given)
        self.costs = given / self._unit
        self.most_routes = self._most_routes()
        self.tolerance = 1e-3 + 2 * NEGLIGIBLE * self.most_routes
        self.cycles = Ragged.of(master.cycles)
        self.tasks_at_vertices = compiled_network(network).tasks_at_vertices
        self._groups = master.groups
        self.num_terms = network.num_arcs + (0 if master.groups is None else int(master.groups.max(initial=-1)) + 1)
        self.rows = [*self._covering_rows(), self._fleet_row(), *master.rows]

    @property
    def scale(self) -> float:
        """The engine's units in one of the user's."""
        return self.master.scale / self._unit

    def to_user(self, value: float) -> float:
        return (value * self._unit + self.master.offset) / self.master.scale

    def from_user(self, value: float) -> float:
        return (value * self.master.scale - self.master.offset) / self._unit

    def round_up(self, bound: float) -> float:
        """The least cost that a solution can have, given a bound that carries rounding errors."""
        if not self.step or math.isinf(bound):
            return bound
        return self.step * math.ceil((bound - self.margin(bound)) / self.step)

    def margin(self, value: float) -> float:
        """More than the rounding error of a bound, and much less than a step."""
        return 1e-5 + 1e-12 * abs(value) + 1e-8 * self.network.num_tasks

    def terms(self, paths: Ragged) -> csr_array:
        """Paths by terms: how often each path uses each arc and each group."""
        start, items = paths.start, paths.items
        weights = np.ones(len(items))
        if self._groups is not None:
            groups = self._groups[items]
            start, items = 2 * start, np.column_stack([items, self.network.num_arcs + groups]).ravel()
            weights = np.column_stack([weights, groups >= 0]).ravel()
        return csr_array((weights, items, start), shape=(len(paths), self.num_terms))

    def on_arcs(self, values: Floats) -> Floats:
        """From a value for each term, the value of each arc: its own and its group's."""
        arcs = self.network.num_arcs
        return values if self._groups is None else values[:arcs] + np.append(values[arcs:], 0.0)[self._groups]

    def _most_routes(self) -> int:
        network, most = self.network, self.master.fleet.maximum
        first_arcs = network.tasks.lengths[network.tail == network.source]
        if network.needs_task or first_arcs.all():
            return network.num_tasks if most is None else min(most, network.num_tasks)
        if most is None:
            raise InputError("a formulation needs a largest fleet, or a network in which every path has a task")
        return most

    def _covering_rows(self) -> list[Row]:
        """Where routes can be reversed, half of a task counts on the arc out of its stop, for symmetric costs."""
        network = self.network
        arcs, tasks, weight = network.tasks.owners, network.tasks.items, 1.0
        if network.mirror is not None and self.tasks_at_vertices:
            task_at = np.full(network.num_vertices, -1)
            task_at[network.head[arcs]] = tasks
            leaving = np.flatnonzero(task_at[network.tail] >= 0)
            arcs, tasks, weight = np.append(arcs, leaving), np.append(tasks, task_at[network.tail[leaving]]), 0.5
        by_task = Ragged.sized(np.bincount(tasks, minlength=network.num_tasks), arcs[np.argsort(tasks, kind="stable")])
        return [Row(part, weight, lower=1, upper=1) for part in np.split(by_task.items, by_task.start[1:-1])]

    def _fleet_row(self) -> Row:
        network, fleet = self.network, self.master.fleet
        ends = np.append(np.flatnonzero(network.tail == network.source), np.flatnonzero(network.head == network.sink))
        binds = fleet.maximum is not None and fleet.maximum <= self.most_routes
        return Row(ends, 0.5, lower=fleet.minimum, upper=self.most_routes if binds else math.inf)


def _units(costs: Floats) -> tuple[float, float]:
    """What to divide the costs by, and the step between solutions' costs after that."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0, 1.0
    typical = float(np.median(sizes))
    if sizes.max() < 2**53 and (sizes == np.rint(sizes)).all():
        divisor = float(np.gcd.reduce(sizes.astype(np.int64)))
        for shift in range(7):
            if typical <= divisor * 2**shift * (_LARGEST_TYPICAL_COST if shift == 6 else 10 * _TYPICAL_COST):
                return divisor * 2**shift, 0.5**shift
    return 2.0 ** round(math.log2(typical / _TYPICAL_COST)), 0.0
