"""The streets and junctions that the rows of a plan serve, and in which direction."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.plans.matching import Fits, matched
from bnp.instances.formats.plans.rows import PlanRow, key
from bnp.instances.model.carp import CARP
from bnp.instances.model.street_map import StreetMap
from bnp.instances.model.vehicle import Vehicle


class Way(NamedTuple):
    """A task in one direction, between two vertices."""

    tail: int
    head: int
    task: int
    cost: float


class NamedStreets:
    """Finds tasks by their names, and among the pieces of one name by the columns ``from`` and ``to``."""

    def __init__(self, instance: CARP) -> None:
        self._instance = instance
        self._vertices = [key(label) for label in instance.labels]
        self._called: dict[str, list[int]] = defaultdict(list)
        self._between: dict[frozenset[str], list[int]] = defaultdict(list)
        for task, ends in enumerate(instance.task_ends.tolist()):
            self._between[frozenset(self._vertices[end] for end in ends)].append(task)
            one, other = (instance.labels[end] for end in ends)
            by_ends = [f"{one}-{other}", f"{other}-{one}"] if instance.task_edges[task] >= 0 else [one]
            for name in {key(instance.task_name(task) or name) for name in by_ends}:
                self._called[name].append(task)

    def serves(self, row: PlanRow) -> bool:
        """The other rows are not read: after an edit, the way between two services is the shortest one."""
        return row.says_yes("serving", if_empty=True)

    def entries(self, rows: Sequence[PlanRow]) -> list[list[Way] | str]:
        """The ways to serve each row's task, or its name if the instance has no such task."""
        tasks = matched([self._fits(row) for row in rows])
        for index, row in enumerate(rows):
            if tasks[index] is None:
                tasks[index] = self._by_name_alone(row, set(tasks))
        return [row["name"] if task is None else self._ways(row, task) for row, task in zip(rows, tasks, strict=True)]

    def directed(self, entries: Sequence[list[Way] | str], kind: Vehicle) -> list[Any]:
        """A route as ``check`` takes it. Where a row leaves the direction open, it is the one of the shortest route."""
        choices = [ways for ways in entries if not isinstance(ways, str)]
        is_open = any(len(ways) > 1 for ways in choices)
        chosen = iter(self._shortest(choices, kind) if is_open else [ways[0] for ways in choices])
        labels = self._instance.labels

        def service(way: Way) -> list[Any]:
            return [labels[way.tail], labels[way.head], way.task + 1]

        return [entry if isinstance(entry, str) else service(next(chosen)) for entry in entries]

    def _fits(self, row: PlanRow) -> Fits:
        """A spreadsheet may have made a date of the name ``2-3``, so a nameless street is known by its ends."""
        instance, called = self._instance, self._called.get(key(row["name"]), [])
        between = self._between.get(frozenset((key(row["from"]), key(row["to"]))), [])
        nameless = [task for task in between if not (row["name"] and instance.task_name(task))]
        return {task: self._fit(row, task) for task in between if task in (called or nameless)}

    def _fit(self, row: PlanRow, task: int) -> tuple[int, ...]:
        instance, cost = self._instance, self._ways(row, task)[0].cost
        edge = int(instance.task_edges[task])
        others = {heading: cells[edge] for heading, cells in instance.columns.items() if edge >= 0}
        agreement = row.agreement({"length": cost, "demand": float(instance.task_demand[task])}, others)
        # Of two streets that look alike, the two-way one is kept for a row that only it can serve.
        return cost < inf, agreement, instance.task_cost[task, 1] == inf

    def _by_name_alone(self, row: PlanRow, taken: set[int | None]) -> int | None:
        called = self._called.get(key(row["name"]), [])
        free = [task for task in called if task not in taken] or called
        if len(free) > 1 and not (row["from"] and row["to"]):
            cause = f"{len(free)} streets are called {quoted(row['name'])}; say which one under 'from' and 'to'"
            raise InputError(cause, row.line)
        return free[0] if len(free) == 1 else None

    def _ways(self, row: PlanRow, task: int) -> list[Way]:
        """The direction that the row states, or else each that may be driven."""
        (one, other), (along, against) = (
            self._instance.task_ends[task].tolist(),
            self._instance.task_cost[task].tolist(),
        )
        ways = sorted([Way(one, other, task, along), Way(other, one, task, against)], key=lambda way: way.cost)
        stated = key(row["from"]), key(row["to"])
        as_stated = [way for way in ways if (self._vertices[way.tail], self._vertices[way.head]) == stated]
        return as_stated[:1] or [way for way in ways if way.cost < inf]

    def _shortest(self, choices: list[list[Way]], kind: Vehicle) -> list[Way]:
        streets = StreetMap.of(self._instance)
        best: dict[int, tuple[float, list[Way]]] = {kind.depot: (0.0, [])}  # by the vertex at which they end
        for ways in choices:
            reach = [(length + streets.distances(vertex), route) for vertex, (length, route) in best.items()]
            best = {
                way.head: min((lengths[way.tail] + way.cost, [*route, way]) for lengths, route in reach)
                for way in reversed(ways)
            }
        home = None if kind.end is None else streets.distances(kind.end, backward=True)
        return min((length + (0 if home is None else home[vertex]), route) for vertex, (length, route) in best.items())[
            1
        ]
