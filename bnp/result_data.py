"""The fields of a result: all that tables, pages and plots are made from."""

from dataclasses import dataclass, field
from typing import Any

from bnp.engine.status import Status


@dataclass(frozen=True)
class ResultData:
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
        not_considered: The input's columns, properties and tags that had values and played no part.
        distance_unit, time_unit, cost_unit: Where they are known. A cost has a unit only if it is a distance.
        fixed: For each route, how many of its first stops the initial plan fixed; ``None`` if it fixed none.
        advice: What to try if there is no plan. Each entry has a ``text``; a verified ``change`` also has figures.
        schedule: The rows of ``table``. Only the command line fills it in, for ``--json``.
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
    not_considered: list[str] = field(default_factory=list)
    distance_unit: str | None = None
    time_unit: str | None = None
    cost_unit: str | None = None
    fixed: list[int] | None = None
    advice: list[dict[str, Any]] = field(default_factory=list)
    schedule: list[dict[str, Any]] | None = field(default=None, repr=False)
