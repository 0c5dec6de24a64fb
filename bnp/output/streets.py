"""The plan of routes along streets: a step for each street driven, and for each junction served."""

from collections.abc import Iterator, Sequence
from math import atan2, cos, degrees, radians

import numpy as np

from bnp.instances import CARP, Vehicle
from bnp.instances.checker.drives import Drive, streets_driven
from bnp.instances.checker.rules import kinds_of
from bnp.instances.formats.earth import beside
from bnp.instances.model.validation import Floats
from bnp.output.plan import Plan, Route, Row, Step, other_cells, other_headings, tidy
from bnp.result_data import ResultData

# What a change of direction is called, up to so many degrees.
_TURNS = ((25, "straight on"), (55, "slightly {}"), (130, "{}"), (175, "sharply {}"), (180, "back"))


def plan_streets(instance: CARP, result: ResultData) -> Plan:
    table = _StreetTable(instance, result.fixed)
    kinds = kinds_of(instance.kinds, result.routes, result.route_vehicles)
    driven = streets_driven(instance, result.routes, result.walks, result.route_vehicles)
    routes = [table.route(number, *each) for number, each in enumerate(zip(driven, kinds, strict=True), 1)]
    return Plan(instance, result, table.headings, table.loads, routes, [])


class _StreetTable:
    """Chooses the columns that say something about this instance, and fills them."""

    def __init__(self, instance: CARP, fixed: Sequence[int] | None) -> None:
        self._instance, self._fixed = instance, fixed
        self.loads = ["load"] if instance.task_demand.any() else []
        self.headings = list(self._useful_headings())
        self._others = other_headings(instance, self.headings)

    def _useful_headings(self) -> Iterator[str]:
        instance = self._instance
        yield from ("route", "vehicle") if instance.vehicles else ("route",)
        yield from ("order", "name", "serving")
        if self._fixed:
            yield "fixed"
        if instance.coordinates is not None or instance.shapes is not None:
            yield "turn"
        yield from ("from", "to", "length", *self.loads, "distance")
        if self.loads:
            yield "demand"

    def route(self, number: int, drives: Sequence[Drive], kind: Vehicle) -> Route:
        instance = self._instance
        steps = []
        load = distance = 0.0
        tasks = [drive.task for drive in drives if drive.task is not None]
        fixed = tasks[: self._fixed[number - 1]] if self._fixed else []
        for order, (drive, turn) in enumerate(zip(drives, self._turns(drives), strict=True), 1):
            demand = None if drive.task is None else float(instance.task_demand[drive.task])
            load += demand or 0
            distance += drive.cost
            cells: Row = {
                "route": number,
                "vehicle": kind.name,
                "order": order,
                "name": self._name(drive),
                "serving": "no" if drive.task is None else "yes",
                "fixed": "yes" if drive.task in fixed else None,
                "turn": turn,
                "from": self._label(drive.tail),
                "to": self._label(drive.head),
                "length": tidy(drive.cost),
                "load": tidy(load),
                "distance": tidy(distance),
                "demand": None if demand is None else tidy(demand),
            }
            row = {heading: cells[heading] for heading in self.headings}
            others = other_cells(instance, self._others, self._input_row(drive))
            steps.append(Step(row, others, drive.tail, drive.head, drive.task is not None, drive.edge, drive.backward))
        return Route(number, kind, steps, distance, (load,))

    def _name(self, drive: Drive) -> str:
        instance = self._instance
        if drive.edge is None:
            return instance.task_name(drive.task or 0) or str(self._label(drive.tail))
        name = instance.edge_names[drive.edge] if instance.edge_names else ""
        return name or f"{self._label(drive.tail)}-{self._label(drive.head)}"

    def _label(self, vertex: int) -> str | int:
        label = self._instance.labels[vertex]
        return label if type(label) is int else str(label)

    def _input_row(self, drive: Drive) -> int:
        """The user's columns list the streets, and then the junctions, which are the last tasks."""
        if drive.edge is not None:
            return drive.edge
        instance = self._instance
        return len(instance.edges) + len(instance.junctions) + (drive.task or 0) - instance.num_tasks

    def _turns(self, drives: Sequence[Drive]) -> Iterator[str | None]:
        """How the driver gets into each street from the one before, where both have a direction."""
        heading = None
        for drive in drives:
            bearings = self._bearings(drive)
            yield None if heading is None or not len(bearings) else _turn(bearings[0] - heading)
            if drive.edge is not None:
                heading = bearings[-1] if len(bearings) else None

    def _bearings(self, drive: Drive) -> list[float]:
        """The direction of each piece of the street as driven, in degrees anticlockwise from east."""
        shape = None if drive.edge is None else street_shape(self._instance, drive.edge)
        if shape is None:
            return []
        east = 1.0
        if self._instance.geographic:
            shape, east = beside(shape, shape[0, 0]), cos(radians(shape[0, 1]))
        pieces = np.diff(shape[::-1] if drive.backward else shape, axis=0).tolist()
        return [degrees(atan2(dy, east * dx)) for dx, dy in pieces if dx or dy]


def street_shape(instance: CARP, edge: int) -> Floats | None:
    """The points of a street from its first end to its second, if the instance has any."""
    if instance.shapes is not None:
        return instance.shapes[edge]
    return None if instance.coordinates is None else instance.coordinates[instance.edges[edge]]


def _turn(angle: float) -> str:
    angle = (angle + 180) % 360 - 180
    return next(words for most, words in _TURNS if abs(angle) <= most).format("left" if angle > 0 else "right")
