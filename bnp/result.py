"""What a solve returns, and its JSON form."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from bnp import plugins
from bnp.engine.status import Status, relative_gap

__all__ = ["FORMAT_VERSION", "Progress", "Result", "Status", "relative_gap"]

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. Bounds are in the instance's units, and ``None`` until there is one.

    Attributes:
        nodes, open_nodes: Those that were begun, and those that are not finished.
        busy_workers: ``None`` in a solve without workers.
    """

    seconds: float
    lower_bound: float | None
    objective: float | None
    nodes: int
    phase: str
    open_nodes: int = 0
    busy_workers: int | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)


@dataclass(frozen=True)
class Result:
    """The outcome of a solve, in the instance's units.

    Attributes:
        lp_bound, root_bound: The root's LP value when pricing first ends, and after its cuts.
        routes: Node routing: lists of customers, numbered from 1. CARP: lists of ``[from, to, edge]``.
        walks: CARP: each route's vertices, from the depot to the depot.
        named_routes: The routes in the user's own names for customers or streets, if the instance has any.
        reason: Why the instance is infeasible, where one cause can be named.
        notes: Each rounding that was applied to the data, and anything else that qualifies the result.
        history: ``[seconds, lower_bound, objective]`` at each change of a bound.
        route_vehicles: The name of the kind of vehicle that drives each route, if the instance has kinds.
        unserved: The customers left out at their prize, numbered as in ``routes``.
    """

    instance: str
    problem: str
    status: Status
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    lp_bound: float | None = None
    root_bound: float | None = None
    routes: list[list[Any]] = field(default_factory=list)
    walks: list[list[Any]] | None = None
    named_routes: list[list[Any]] | None = None
    nodes: int = 0
    seconds: float = 0.0
    rounding: str | None = None
    reason: str | None = None
    notes: list[str] = field(default_factory=list)
    history: list[list[float | None]] = field(default_factory=list, repr=False)
    stats: dict[str, Any] = field(default_factory=dict, repr=False)
    settings: dict[str, Any] = field(default_factory=dict, repr=False)
    versions: dict[str, str] = field(default_factory=dict, repr=False)
    route_vehicles: list[str] | None = None
    unserved: list[Any] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that ``--json`` prints."""
        return {"format": FORMAT_VERSION, **asdict(self)}

    def table(self, instance: Any) -> list[dict[str, Any]]:
        """The rows of the ``.csv`` export: one for each stop or street driven, ready for ``pandas.DataFrame``."""
        rows: list[dict[str, Any]] = plugins.load("views", "result").table(self, instance)
        return rows

    def _repr_html_(self) -> str:
        return str(plugins.load("views", "result").html(self))

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Result":
        """Reads back what ``to_dict`` gave."""
        if stored.get("format", FORMAT_VERSION) > FORMAT_VERSION:
            raise ValueError(f"the result has format {stored['format']}, which needs a newer bnp")
        return cls(**{item.name: stored[item.name] for item in fields(cls) if item.name in stored})
