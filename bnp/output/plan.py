"""A result as people use it: each route step by step, with a row of the table for each step."""

from dataclasses import dataclass
from math import isfinite

from bnp.instances import CARP, VRP, Vehicle
from bnp.instances.wording import cost_unit, load_unit, time_unit
from bnp.result_data import ResultData

Cell = str | int | float | None
Row = dict[str, Cell]

# The columns that say when something happens: by the clock, if the instance has one.
MOMENTS = ("arrival", "start", "departure", "ready", "due", "end")

# Enough for any input, and few enough to hide the noise in a sum of floats.
_DIGITS = 11


@dataclass(frozen=True)
class Step:
    """The trip to a stop, or along a street.

    Attributes:
        row: Its row of the table, without the user's other columns.
        others: Those columns.
        tail, head: The places or vertices between which it leads. They are equal where a route starts, and at a
            junction that is served.
        serves: Whether it serves a customer, a street or a junction.
        edge: The street that it drives, if any.
        backward: Whether it drives that street against its shape.
    """

    row: Row
    others: dict[str, str]
    tail: int
    head: int
    serves: bool
    edge: int | None = None
    backward: bool = False

    @property
    def name(self) -> str:
        return str(self.row["name"])

    @property
    def cells(self) -> Row:
        return {**self.row, **self.others}


@dataclass(frozen=True)
class Route:
    """``number`` counts from 1. ``load`` is all that the route serves, with a number for each load."""

    number: int
    kind: Vehicle
    steps: list[Step]
    distance: float
    load: tuple[float, ...]

    @property
    def cost(self) -> float:
        return self.kind.fixed_cost + self.kind.distance_cost * self.distance if self.steps else 0


@dataclass(frozen=True)
class Plan:
    """What every export shows.

    Attributes:
        headings: Of our own columns, in order.
        loads: The heading of each load's column. There is none if the instance has no demands.
        left_out: A step that goes nowhere for each customer that is not served.
    """

    instance: VRP | CARP
    result: ResultData
    headings: list[str]
    loads: list[str]
    routes: list[Route]
    left_out: list[Step]

    def unit(self, heading: str) -> str:
        """Of the numbers in one of our columns, or in a route's totals; empty if it is not known."""
        instance = self.instance
        for headings in (self.loads, self.demands):
            if heading in headings:
                return load_unit(instance, headings.index(heading))
        if heading in ("distance", "length", "cost"):
            return (cost_unit(instance) if heading == "cost" else instance.distance_unit) or ""
        is_time = heading == "waiting" or (heading in MOMENTS and not getattr(instance, "clock", None))
        return (is_time and time_unit(instance)) or ""

    @property
    def demands(self) -> list[str]:
        """The heading of each load's column of demands."""
        return [heading.replace("load", "demand", 1) for heading in self.loads]

    @property
    def all_headings(self) -> list[str]:
        return [*self.headings, *other_headings(self.instance, self.headings)]

    def rows(self) -> list[Row]:
        """A row for each step of each route, and then one for each customer that is left out."""
        return [step.cells for step in (*(step for route in self.routes for step in route.steps), *self.left_out)]

    def totals(self, route: Route) -> Row:
        """One row for a whole route."""
        row: Row = {"route": route.number}
        if "vehicle" in self.headings:
            row["vehicle"] = route.kind.name
        row["served"] = sum(step.serves for step in route.steps)
        if "arrival" in self.headings and route.steps:
            last = route.steps[-1].row
            row["departure"] = route.steps[0].row["departure"]
            row["end"] = last["arrival"] if last["departure"] is None else last["departure"]
        row |= zip(self.loads, map(tidy, route.load), strict=False)
        return row | {"distance": tidy(route.distance), "cost": tidy(route.cost)}


def tidy(value: float) -> int | float | None:
    """A number as a table shows it: whole if it is whole, and ``None`` if it is endless."""
    if not isfinite(value):
        return None
    rounded = float(f"{value:.{_DIGITS}g}") if abs(value) < 10**_DIGITS else float(value)
    return int(rounded) if rounded.is_integer() else rounded


def other_headings(instance: VRP | CARP, ours: list[str]) -> list[str]:
    """The headings of the user's other columns. One that we use ourselves gets ``(input)`` after it."""
    taken = {*ours, *instance.columns}
    headings = []
    for heading in instance.columns:
        if heading in ours:
            while heading in taken:
                heading += " (input)"
            taken.add(heading)
        headings.append(heading)
    return headings


def other_cells(instance: VRP | CARP, headings: list[str], index: int) -> dict[str, str]:
    return {heading: cells[index] for heading, cells in zip(headings, instance.columns.values(), strict=True)}
