"""What a solve returns, and its JSON form."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

FORMAT_VERSION = 1

Status = Literal[
    "optimal", "infeasible", "cutoff", "gap_limit", "time_limit", "node_limit", "memory_limit", "interrupted"
]


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. Bounds are in the instance's units, and ``None`` until there is one."""

    seconds: float
    lower_bound: float | None
    objective: float | None
    nodes: int
    phase: str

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

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that ``--json`` prints."""
        return {"format": FORMAT_VERSION, **asdict(self)}

    def _repr_html_(self) -> str:
        from bnp.summary import summary_html

        return summary_html(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Result":
        """Reads back what ``to_dict`` gave."""
        if stored.get("format", FORMAT_VERSION) > FORMAT_VERSION:
            raise ValueError(f"the result has format {stored['format']}, which needs a newer bnp")
        return cls(**{item.name: stored[item.name] for item in fields(cls) if item.name in stored})


def relative_gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return 0.0 if lower_bound >= objective else (objective - lower_bound) / max(abs(objective), abs(lower_bound))
