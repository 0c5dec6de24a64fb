"""What the caller of ``read`` adds to a file."""

from dataclasses import dataclass, fields

from bnp.instances.errors import FilePath, InputError
from bnp.instances.fleet import FleetLike


@dataclass(frozen=True)
class Options:
    customers: int | None
    rounding: str | None
    vehicles: FleetLike
    capacity: float | None
    depot: str | int | None
    matrix: FilePath | None
    speed: float | None

    def allow(self, kind: str, *names: str) -> None:
        """Refuses every other option, which would have no effect on this kind of file."""
        for option in fields(self):
            if option.name not in names and getattr(self, option.name) is not None:
                raise InputError(f"the option '{option.name}' does not apply to {kind}")

    def capacity_or(self, stated: float | None) -> float:
        capacity = stated if self.capacity is None else self.capacity
        if capacity is None:
            raise InputError("the file states no vehicle capacity; give one with --capacity")
        return capacity
