"""How many routes a solution may have."""

import re
from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

from bnp.instances.errors import InputError, quoted

FleetLike: TypeAlias = "Fleet | int | str | tuple[int | None, int | None] | None"


@dataclass(frozen=True)
class Fleet:
    """Bounds on the number of routes that serve something. A ``maximum`` of ``None`` is no limit."""

    minimum: int = 0
    maximum: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "minimum", _count(self.minimum))
        if self.maximum is not None:
            object.__setattr__(self, "maximum", _count(self.maximum))
            if self.minimum > self.maximum:
                raise InputError(f"at least {self.minimum} and at most {self.maximum} vehicles is an empty range")

    @classmethod
    def of(cls, vehicles: FleetLike) -> "Fleet":
        """Reads ``K`` (exactly K routes), ``"MIN:MAX"`` or ``(min, max)`` with either end open, or ``None`` (free)."""
        if vehicles is None:
            return cls()
        if isinstance(vehicles, Fleet):
            return vehicles
        if isinstance(vehicles, str):
            if re.fullmatch(r"\s*\d{1,9}\s*", vehicles):
                return cls.of(int(vehicles))
            if not (ends := re.fullmatch(r"\s*(\d{0,9})\s*:\s*(\d{0,9})\s*", vehicles)):
                raise InputError(f"vehicles must be K, MIN:MAX, MIN: or :MAX, not {quoted(vehicles)}")
            return cls(int(ends[1] or 0), int(ends[2]) if ends[2] else None)
        if isinstance(vehicles, tuple | list) and len(vehicles) == 2:
            return cls(vehicles[0] or 0, vehicles[1])
        return cls(_count(vehicles), _count(vehicles))

    def __str__(self) -> str:
        if self.minimum == self.maximum:
            return str(self.minimum)
        return f"{self.minimum or ''}:{'' if self.maximum is None else self.maximum}"


def _count(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"a number of vehicles must be a whole number from 0, not {quoted(value)}")
    return int(value)
