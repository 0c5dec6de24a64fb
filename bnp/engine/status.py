"""How a solve can end."""

from typing import Literal

from bnp.pricing.budget import Spent

Status = Literal[
    "optimal", "infeasible", "cutoff", "gap_limit", "time_limit", "node_limit", "memory_limit", "interrupted"
]


class Limit(Spent):
    """A limit other than those of the budget, with a note for the result if the status does not say it all."""

    def __init__(self, status: Status, note: str | None = None) -> None:
        self.status: Status = status
        self.note = note


def relative_gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return 0.0 if lower_bound >= objective else (objective - lower_bound) / max(abs(objective), abs(lower_bound))
