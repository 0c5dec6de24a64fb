"""The settings that shape a built-in formulation."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from bnp.master.protocols import Routing
from bnp.pricing.budget import Budget


@dataclass(frozen=True)
class Choices:
    """The part of the settings that a formulation reads.

    Attributes:
        cuts: The families to separate. With none, the fleet's least size is not derived from the demand either.
        carp_network: ``sparse``, ``dense``, or ``auto`` for the dense one unless it is too large.
        mixed_branching: Offer candidates of all levels at once, for strong branching to choose from.
        keep_capacity: The relaxation was asked for by name, so its routes must not be cut short by a lower capacity.
        compact_models: Offer a model that needs no pricing, where one suits the problem.
        tightest_first: Order labeling by the tightest resource, and not by time wherever there is one.
        on_first_routes: Gets the routes of a short local search, where the master takes seconds to build.
    """

    cuts: Collection[str] = ()
    carp_network: str = "auto"
    mixed_branching: bool = False
    keep_capacity: bool = False
    compact_models: bool = True
    tightest_first: bool = False
    local_search: str = "annealing"
    on_first_routes: Callable[[Sequence[Sequence[int]], Routing], None] | None = None
    budget: Budget = field(default_factory=Budget)
