"""What a pricer is asked, and what it answers."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.penalty import Penalty
from bnp.pricing.ragged import Floats, Ints
from bnp.pricing.relaxation import Relaxation

Path = tuple[int, ...]
"""A sequence of arcs."""

Stop = Literal["time_limit", "memory_limit", "interrupted", "effort_limit"]
Feature = Literal["penalties", "second_tasks", "duration", "resources"]


@dataclass(frozen=True, eq=False)
class Duals:
    """What the arc costs of a round were made of, in their units.

    Attributes:
        tasks: The dual of each task's row.
        rows: Each other row of the LP with its dual: the fleet's, the formulation's, cuts and branching decisions.
        is_ray: Whether they are a Farkas ray. The arcs' own costs then count for nothing, or next to nothing.
    """

    tasks: Floats
    rows: Sequence[tuple[Any, float]]
    is_ray: bool


@dataclass(frozen=True)
class TreeNode:
    """The node of a round. Nodes are numbered from 1 as they are begun, and the root has depth 0.

    Attributes:
        pairs: Ryan and Foster's decisions: two tasks, and whether they share a route.
    """

    number: int
    depth: int
    pairs: Sequence[tuple[tuple[int, int], bool]] = ()


@dataclass(frozen=True, eq=False)
class PricingProblem:
    """One round of pricing: find paths that cost less than ``threshold``.

    Attributes:
        costs: The reduced cost of each arc; infinite for an arc that may not be used.
        relaxation: Which paths may be returned. An exact pricer must cover the elementary ones among them.
        penalties: Added to a path's cost.
        max_paths: How many paths are wanted at most.
        windows: Arcs by two: the range of the main resource at the arc's tail outside which no useful path takes
            the arc. A pricer is free to ignore it.
        duals, node: Where the round comes from, in a solve.
        resource_weight: What the costs of ``network.resources`` are multiplied by. It is 0 for a Farkas ray.
    """

    network: Network
    costs: Floats
    relaxation: Relaxation = field(default_factory=Relaxation)
    penalties: Sequence[Penalty] = ()
    threshold: float = math.inf
    max_paths: int = 1
    windows: Ints | None = None
    budget: Budget = field(default_factory=Budget)
    duals: Duals | None = None
    node: TreeNode | None = None
    resource_weight: float = 1.0


@dataclass(frozen=True)
class Priced:
    """A pricer's answer.

    Attributes:
        paths: Paths that cost less than the threshold, with their ``costs``, penalties included.
        bound: No path costs less. Only a search that covered everything gives one: the least cost found, or the
            threshold if nothing lies below it.
        labels: The labels kept, for statistics.
        effort: The work done, counted so that runs repeat; a unit is roughly forty nanoseconds.
        stop: Why the search was cut short, if it was.
    """

    paths: Sequence[Path] = ()
    costs: Sequence[float] = ()
    bound: float | None = None
    labels: int = 0
    effort: int = 0
    stop: Stop | None = None


class Pricer(Protocol):
    """Finds routes of negative reduced cost.

    Attributes:
        exact: Whether it can give a bound. If not, it is a heuristic.
        supports: The parts of a problem that it honours beyond arc costs and the resources in ``network.use``.
    """

    @property
    def exact(self) -> bool: ...

    @property
    def supports(self) -> Collection[Feature]: ...

    def price(self, problem: PricingProblem) -> Priced: ...
