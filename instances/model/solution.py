"""Routes as a file gives them."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Solution:
    """Routes, walks and vehicles as ``check`` takes them, and the cost that the file claims for them.

    Attributes:
        route_names: What an exported plan calls each route.
        fixed: For each route of such a plan, the positions from 0 at which it has a stop marked as fixed.
        notes: What was assumed about the plan.
    """

    routes: list[list[Any]]
    walks: list[list[Any]] | None = None
    cost: float | None = None
    route_vehicles: list[str] | None = None
    route_names: list[str] | None = None
    fixed: list[list[int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
