"""A master in the engine's units, with the rows that every problem has."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from bnp.engine.cost_units import CostUnits
from bnp.engine.tolerances import FEASIBLE, FINEST, NEGLIGIBLE, RELATIVE, SAME_COST
from bnp.instances import Fleet, InputError
from bnp.master import Kind, Master, Point, Row
from bnp.master.kinds import kind_of
from bnp.pricing.brute_force import resource_cost, violation
from bnp.pricing.budget import Budget
from bnp.pricing.compiled import compiled_network, resource_costs
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path, PricingProblem
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

_BYTES_PER_ARC = 80  # of the costs, the rows and the kernel's copy of the network, at least
_BOUND_ERROR, _BOUND_ERROR_PER_TASK = 1e-5, 1e-8


class ScaledMaster:
    """A master with its costs in the engine's units.

    Args:
        ceiling: As for ``CostUnits``.

    Attributes:
        kinds: At least one. The arcs of each are ``spans[k]`` among the master's.
        costs: The arcs' costs, scaled to a size that suits the LP's tolerances.
        has_resources: Whether a network has ``resources``. A route may then cost more than its arcs: ask ``costs_of``.
        resource_weight: The engine's units in one of the costs that those charge.
        step: Two solutions' costs differ by a multiple of it; 0 if nothing is known.
        tolerance: The least difference in cost that pricing can tell.
        most_routes, most_of_kind: In any solution.
        rows: Each task once, the fleet, each kind whose count matters, and the master's own.
    """

    def __init__(self, master: Master, ceiling: float = math.inf, budget: Budget | None = None) -> None:
        self.master, self.network, budget = master, master.network, budget or Budget()
        budget.reserve(_BYTES_PER_ARC * master.network.num_arcs)
        network, given = master.network, np.asarray(master.costs, dtype=np.float64)
        if given.shape != (network.num_arcs,) or not np.isfinite(given).all():
            raise InputError("the formulation must give each arc a finite cost")
        self.kinds = master.kinds or [Kind(network, given, assemble=master.assemble)]
        self.spans = [slice(*ends) for ends in pairwise(master.first_arcs.tolist())]
        self.has_resources = any(kind.network.resources for kind in self.kinds)
        if self.has_resources and (len(master.cycles) or master.restricts):
            raise InputError("a master with cycles or restrictions cannot have networks with resources=")
        # Resources charge whole numbers, so to the step between costs they are one more arc that costs 1.
        self.units = CostUnits(np.append(given, 1.0) if self.has_resources else given, ceiling)
        self.resource_weight, self._charges = 1 / self.units.unit, WeakKeyDictionary[Ragged, Floats]()
        self._unit, self.step, scaled = self.units.unit, self.units.step, self.units.scaled()
        self.costs = np.concatenate(
            [_balanced(kind.network, scaled[span]) for kind, span in zip(self.kinds, self.spans, strict=True)]
        )
        del scaled
        budget.check()
        self.most_of_kind = [_most_routes(kind, master.fleet) for kind in self.kinds]
        self.most_routes = self._most_of_all()
        self.tolerance = SAME_COST + 2 * NEGLIGIBLE * self.most_routes
        self.cycles = Ragged.of(master.cycles)
        self._groups = master.groups
        self.num_terms = network.num_arcs + (0 if master.groups is None else int(master.groups.max(initial=-1)) + 1)
        self.rows = [*self._covering_rows(budget), *self._fleet_rows(), *master.rows]

    @property
    def scale(self) -> float:
        """The engine's units in one of the user's."""
        return self.master.scale / self._unit

    @cached_property
    def tasks_at_vertices(self) -> bool:
        return all(compiled_network(kind.network).tasks_at_vertices for kind in self.kinds)

    @cached_property
    def rows_by_term(self) -> csr_array:
        """Terms by ``rows``, which every LP starts from."""
        return by_term(self.rows, self.num_terms)

    @property
    def assembles(self) -> bool:
        """Whether a sequence of tasks is enough to name a route."""
        return all(kind.assemble for kind in self.kinds)

    def to_user(self, value: float) -> float:
        return (value * self._unit + self.master.offset) / self.master.scale

    def from_user(self, value: float) -> float:
        return (value * self.master.scale - self.master.offset) / self._unit

    def round_up(self, bound: float) -> float:
        """The least cost that a solution can have, given a bound that carries rounding errors."""
        if not self.step or math.isinf(bound):
            return bound
        return self.step * math.ceil((bound - self.margin(bound)) / self.step)

    def resolution(self, cost: float) -> float:
        """By how much a solution must beat one of this cost to count as better: a step, if bounds can tell one."""
        if self.step > 8 * self.margin(cost):
            return self.step
        return max(self.step, self.tolerance, FINEST * abs(cost))

    def margin(self, value: float) -> float:
        """More than the rounding error of a bound, and much less than a step."""
        return _BOUND_ERROR + RELATIVE * abs(value) + _BOUND_ERROR_PER_TASK * self.network.num_tasks

    def least_total(self, least: Sequence[float], spare: int = 0) -> float:
        """The least sum of reduced costs in a solution, less ``spare`` of its routes, given the least of each kind."""
        total, left = 0.0, max(0, self.most_routes - spare)
        for cost, most in sorted(zip(least, self.most_of_kind, strict=True)):
            if cost < 0 and (routes := min(most, left)):
                total, left = total + routes * cost, left - routes
        return total

    def costs_of(self, paths: Ragged) -> Floats:
        """The cost of each column."""
        costs = paths.sums(self.costs)
        return costs + self.resource_weight * self.charges(paths) if self.has_resources else costs

    def charges(self, paths: Ragged) -> Floats:
        """What the networks' ``resources`` charge each path, in the master's units; infinite where one refuses it."""
        if not self.has_resources:
            return np.zeros(len(paths))
        if paths not in self._charges:  # a list of routes is priced again and again
            charges, kinds = np.zeros(len(paths)), self.kinds_of(paths)
            for kind in np.unique(kinds).tolist():
                own = paths.take(chosen := np.flatnonzero(kinds == kind))
                own = Ragged(own.start, own.items - self.spans[kind].start)
                charges[chosen] = resource_costs(self.kinds[kind].network, own)
            self._charges[paths] = charges
        return self._charges[paths]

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

    def is_cycle(self, paths: Ragged) -> Bools:
        """Whether each column is one of the master's cycles, and no route."""
        cyclic: Bools = self.network.tail[paths.items[paths.start[:-1]]] != self.network.source
        return cyclic

    def is_elementary(self, paths: Ragged) -> Bools:
        """Whether each column is a route, and has no task twice."""
        tasks, size, elementary = paths.expand(self.network.tasks), self.network.num_tasks, ~self.is_cycle(paths)
        codes = np.sort(tasks.owners * size + tasks.items)
        elementary[codes[1:][codes[1:] == codes[:-1]] // size] = False
        return elementary

    def kinds_of(self, paths: Ragged) -> Ints:
        return np.searchsorted(self.master.first_arcs, paths.items[paths.start[:-1]], side="right") - 1

    def assemble(self, tasks: Sequence[int]) -> Path | None:
        """The cheapest path with these tasks in this order. A ``Tour`` says of which kind."""
        kind = kind_of(tasks)
        assemble, first = self.kinds[kind].assemble, self.spans[kind].start
        path = assemble(list(tasks)) if assemble else None
        if path is None or resource_cost(self.kinds[kind].network, path) == math.inf:
            return None
        return tuple(first + arc for arc in path)

    def is_route(self, path: Path) -> bool:
        """Whether a vehicle of its kind can drive it, by the plain rules and without the kernel."""
        if not path or not 0 <= min(path) <= max(path) < self.network.num_arcs:
            return False
        kind = self.master.tour(path).kind
        problem = PricingProblem(self.kinds[kind].network, self.costs[self.spans[kind]])
        return not violation(problem, tuple(arc - self.spans[kind].start for arc in path), relaxation=False)

    def broken_lazy_rows(self, point: Point) -> list[Row]:
        rows = [row for constraint in self.master.lazy for row in constraint.separate(point)]
        if not all(isinstance(row, Row) for row in rows):
            raise InputError("a lazy constraint must be a Row")
        return list(
            {row.key: row for row in rows if isinstance(row, Row) and row.violation(point.flow) > FEASIBLE}.values()
        )

    def count_row(self, kind: int, count: float) -> Row:
        """Says that the kind has just so many routes."""
        return Row(self.spans[kind].start + _ends(self.kinds[kind].network), 0.5, lower=count, upper=count)

    def fixed_counts(self, decisions: Sequence[Row]) -> dict[int, Row]:
        """For each kind, its ``count_row`` among the decisions, if it has one."""
        return {
            kind: row
            for row in decisions
            for kind in range(len(self.kinds) if row.lower == row.upper else 0)
            if np.array_equal(row.terms, self.count_row(kind, 0).terms) and (row.coefficients == 0.5).all()
        }

    def _most_of_all(self) -> int:
        driven = sum(most for kind, most in zip(self.kinds, self.most_of_kind, strict=True) if kind.is_vehicle)
        fleet = self.master.fleet.maximum
        most = sum(self.most_of_kind) - (0 if fleet is None else max(0, driven - fleet))
        return min(most, self.network.num_tasks) if all(_has_task(kind.network) for kind in self.kinds) else most

    def _covering_rows(self, budget: Budget) -> list[Row]:
        """Row by row, since a whole copy of their terms may take hundreds of megabytes."""
        parts: list[tuple[Ints, NDArray[np.unsignedinteger], float]] = []
        for kind, span in zip(self.kinds, self.spans, strict=True):
            for arcs, tasks, weight in _covering_terms(kind.network):
                budget.check()
                parts.append((arcs + span.start, tasks.astype(np.min_scalar_type(self.network.num_tasks)), weight))
        arcs, tasks = np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
        part_ends, weights = np.cumsum([len(part[0]) for part in parts]), np.array([part[2] for part in parts])
        del parts
        ends, rows = np.bincount(tasks, minlength=self.network.num_tasks).cumsum(), []
        for own in np.split(np.argsort(tasks, kind="stable"), ends)[:-1]:
            budget.check()
            each = weights[np.searchsorted(part_ends, own, side="right")] if np.ptp(weights) else weights[0]
            rows.append(Row(arcs[own], each, lower=1, upper=1))
        return rows

    def _fleet_rows(self) -> list[Row]:
        """Half of a route counts at either end, so that reduced costs stay symmetric."""

        def row(kinds: Sequence[int], fleet: Fleet) -> Row:
            most = min(self.most_routes, sum(self.most_of_kind[kind] for kind in kinds))
            upper = fleet.maximum if fleet.maximum is not None and fleet.maximum <= most else math.inf
            ends = [self.spans[kind].start + _ends(self.kinds[kind].network) for kind in kinds]
            return Row(np.concatenate([[], *ends]), 0.5, lower=fleet.minimum, upper=upper)

        vehicles = [index for index, kind in enumerate(self.kinds) if kind.is_vehicle]
        counted = [row([index], kind.fleet) for index, kind in enumerate(self.kinds) if kind.fleet != Fleet()]
        return [row(vehicles, self.master.fleet), *(each for each in counted if each.lower or each.upper < math.inf)]


def by_term(rows: Sequence[Row], num_terms: int) -> csr_array:
    """The rows' coefficients, as a matrix of terms by rows."""
    start = np.cumsum([0, *(len(row.terms) for row in rows)])
    index = np.int32 if max(start[-1], num_terms) < 2**31 else np.int64
    terms: NDArray[np.integer] = np.concatenate([row.terms for row in rows], dtype=index)
    values: Floats = np.concatenate([row.coefficients for row in rows])
    return csr_array(csr_array((values, terms, start.astype(index)), shape=(len(rows), num_terms)).T)


def _has_task(network: Network) -> bool:
    """Whether every path has one."""
    return network.needs_task or bool(network.tasks.lengths[network.tail == network.source].all())


def _most_routes(kind: Kind, fleet: Fleet) -> int:
    limits = [
        kind.fleet.maximum,
        fleet.maximum if kind.is_vehicle else None,
        kind.network.num_tasks if _has_task(kind.network) else None,
    ]
    if (most := min((limit for limit in limits if limit is not None), default=None)) is None:
        raise InputError("a formulation needs a largest fleet, or a network in which every path has a task")
    return most


def _ends(network: Network) -> Ints:
    return np.append(np.flatnonzero(network.tail == network.source), np.flatnonzero(network.head == network.sink))


def _covering_terms(network: Network) -> Iterator[tuple[Ints, Ints, float]]:
    """Arcs, their tasks and a weight. Where routes can be reversed, half of a task counts on leaving its stop."""
    arcs, tasks = network.tasks.owners, network.tasks.items
    if network.mirror is None or not compiled_network(network).tasks_at_vertices:
        yield arcs, tasks, 1.0
        return
    yield arcs, tasks, 0.5
    task_at = np.full(network.num_vertices, -1)
    task_at[network.head[arcs]] = tasks
    leaving = np.flatnonzero(task_at[network.tail] >= 0)
    yield leaving, task_at[network.tail[leaving]], 0.5


def _balanced(network: Network, costs: Floats) -> Floats:
    """Where routes can be reversed, moves half of a fixed cost to their other end, for symmetric costs."""
    first, last = network.tail == network.source, network.head == network.sink
    if network.mirror is None or not first.any():
        return costs
    fixed = float(np.median(costs[first] - costs[network.mirror[first]]))
    balanced: Floats = costs - fixed / 2 * first + fixed / 2 * last
    return balanced
