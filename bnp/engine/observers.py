"""What a user may watch of a search: its rounds of pricing, and its nodes."""

from collections.abc import Callable
from dataclasses import dataclass

from bnp.pricing.protocol import Priced, PricingProblem


@dataclass(frozen=True)
class Round:
    """One call of a pricer.

    After an exact one, no solution with a path of reduced cost ``r`` costs less than ``(value + r) / scale``, provided
    that no reduced cost is negative. A heuristic one has no ``priced.bound``.

    Attributes:
        pricer: The name of its class.
    """

    problem: PricingProblem
    priced: Priced
    value: float
    scale: float
    node: int
    pricer: str = ""


@dataclass(frozen=True)
class NodeRecord:
    """A node that was begun, as it ended.

    Attributes:
        number, parent: Nodes are numbered from 1 as they are begun. The root has no parent.
        bound: No solution in it costs less, in the instance's units. It is infinite if the node has none.
        decision: What sets it apart from its parent, as in ``arc 17 >= 1``; empty for the root.
        rounds, columns, seconds: Its own rounds of pricing, the columns that they added, and its time.
    """

    number: int
    parent: int | None
    depth: int
    bound: float
    decision: str
    rounds: int
    columns: int
    seconds: float


@dataclass(frozen=True)
class Observers:
    """The user's functions. ``on_round`` sees only exact rounds, unless ``heuristic_rounds`` is set."""

    on_round: Callable[[Round], None] | None = None
    heuristic_rounds: bool = False
    on_node: Callable[[NodeRecord], None] | None = None
