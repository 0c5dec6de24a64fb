"""What the caller of ``read`` adds to a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from bnp.instances.errors import InputError
from bnp.instances.formats.sheets.book import TableLike
from bnp.instances.formats.sheets.table import Table
from bnp.instances.model.fleet import FleetLike
from bnp.instances.model.road_network import RoadNetwork
from bnp.instances.model.vehicle import Vehicle


@dataclass(frozen=True)
class Options:
    """The options of ``read`` that a format's reader sees. One that was not given is ``None``.

    Attributes:
        speed_is_kmh: Whether the speed was given with a unit, and so has been converted.
        roads: Reads the map, given the longitude and latitude of each stop and its name.
    """

    customers: int | None = None
    rounding: str | None = None
    vehicles: FleetLike = None
    capacity: Any = None
    depot: str | float | Sequence[str | float] | None = None
    matrix: TableLike = None
    roads: Callable[[Sequence[tuple[float, float]], Sequence[str]], RoadNetwork] | None = None
    speed: float | None = None
    speed_is_kmh: bool | None = None
    durations: TableLike = None
    duration_unit: str | None = None
    fleet: Table | tuple[Vehicle, ...] | None = None
    serve: tuple[str, ...] | None = None
    demand: str | None = None
    two_way: bool | None = None
    encoding: str | None = None
    distance_unit: str | None = None

    def allow(self, kind: str, *names: str) -> None:
        """Refuses every other option, which would have no effect on this kind of file."""
        allowed = (*names, "encoding", "distance_unit", "speed_is_kmh")
        self.refuse(kind, *(option.name for option in fields(self) if option.name not in allowed))

    def refuse(self, kind: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"the option '{name}' does not apply to {kind}")
