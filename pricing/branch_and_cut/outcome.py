"""The result of one branch-and-cut search."""

from dataclasses import dataclass, field

from bnp.pricing.protocol import Path, Stop


@dataclass(frozen=True)
class Outcome:
    """What a search found, and what it took.

    Attributes:
        paths: Paths of the network below the threshold, cheapest first, with their ``costs``.
        bound: No elementary path costs less. It also holds if the search was cut short, and may then be ``-inf``.
        root_bound: The same after the root's cuts; ``None`` if the root was not finished.
        cuts, separation_seconds: By family.
    """

    paths: list[Path]
    costs: list[float]
    bound: float
    stop: Stop | None = None
    root_bound: float | None = None
    nodes: int = 0
    lp_iterations: int = 0
    cuts: dict[str, int] = field(default_factory=dict)
    separation_seconds: dict[str, float] = field(default_factory=dict)
