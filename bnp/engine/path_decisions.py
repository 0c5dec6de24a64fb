"""Branching decisions about whole paths, for nodes in which every arc has a whole flow."""

import math
from dataclasses import dataclass
from functools import cached_property

from bnp.master import Row
from bnp.pricing.protocol import Path


@dataclass(frozen=True)
class TaskPair:
    """Two tasks are on one route, or on two (Ryan and Foster 1981). A task that is apart from itself never repeats."""

    one: int
    other: int
    together: bool

    def __str__(self) -> str:
        return f"tasks {self.one} {self.other} {'together' if self.together else 'apart'}"


@dataclass(frozen=True)
class Threshold:
    """A route takes this arc with a resource in this range. Below it, the route waits, as it does for a window."""

    arc: int
    resource: int
    lower: int
    upper: int

    def __str__(self) -> str:
        return f"resource {self.resource} at arc {self.arc} from {self.lower} to {self.upper}"


class PrefixRow(Row):
    """Bounds the number of routes that begin with some arcs. It has no terms, since no sum of flows tells that."""

    def __init__(self, prefix: Path, *, lower: float = -math.inf, upper: float = math.inf) -> None:
        super().__init__([], lower=lower, upper=upper)
        self.prefix = prefix

    def __str__(self) -> str:
        side = f"<= {self.upper:g}" if self.upper < math.inf else f">= {self.lower:g}"
        return f"prefix {' '.join(map(str, self.prefix))} {side}"

    @property
    def forbids(self) -> bool:
        return False

    @cached_property
    def key(self) -> int:
        return hash((self.prefix, self.lower, self.upper))
