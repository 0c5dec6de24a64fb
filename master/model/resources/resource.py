"""What the networks, the cuts and the local search ask of a rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, fields
from typing import ClassVar, NamedTuple

import numpy as np

from bnp.master import _kernel
from bnp.master.model.assumptions import Assumption
from bnp.master.model.units import SharedArrays
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints

Store = Callable[[Ints], Ints]
"""Gives an array in a form that the kernel can view for as long as the search lasts."""


class Legs(NamedTuple):
    """The arcs of a dense network by the activities at their ends. ``task`` and ``is_visited`` are by activity."""

    task: Ints
    tail: Ints
    head: Ints
    is_visited: Bools
    are_reversible: bool


class Use(NamedTuple):
    """A resource in a dense network: its use by arc, and its window by activity and then at the sink.

    ``share`` is about how much of the limit one activity takes. Labeling is ordered by the resource with the greatest.
    """

    use: Ints
    lower: Ints
    upper: Ints
    share: float = 0.0
    longest_duration: int | None = None
    is_clock: bool = False


@dataclass(frozen=True, eq=False)
class Resource(ABC):
    """A limit on the routes of one vehicle type, in whole numbers. Each method but ``on_legs`` has a safe default.

    Attributes:
        keeps: What stays true of a model in which it can bind.
        assumes: What ``reduced`` needs of the whole model.
        stage: Neighbouring resources of one stage reduce the same legs, without seeing each other's results.
        notes: How its numbers were rounded, for the result.
    """

    keeps: ClassVar[Assumption] = Assumption(0)
    assumes: ClassVar[Assumption] = ~Assumption(0)
    stage: ClassVar[int] = 0
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    def simplest(self) -> "Resource | None":
        """The same rule in the form that labeling is fastest with; ``None`` if it cannot bind."""
        return self

    def reduced(self, task: Ints, allowed: Bools, budget: Budget) -> tuple["Resource", Bools]:
        """Itself with narrower windows, and which of the allowed legs a feasible route may still use."""
        return self, allowed

    @abstractmethod
    def on_legs(self, legs: Legs) -> Use: ...

    def on_streets(self, task: Ints, length: Floats) -> tuple[Ints, int]:
        """Its use on the arcs of the sparse network, each with a task or -1 and a length; and its limit."""
        raise NotImplementedError(f"{type(self).__name__} needs the dense network")

    def may_serve(self, activities: Sequence[int], tasks: Ints) -> bool:
        """False only if no route can do these activities, which have these tasks, one straight after another."""
        return True

    def for_search(self, reduced: Sequence["Resource"]) -> "Resource | None":
        """What a local search should heed, given the resources of the network."""
        return self if self.simplest() else None

    def add_to_search(self, vehicle: _kernel.VehicleType, store: Store) -> None:  # noqa: B027
        """By default the search does not see the rule, and the engine turns down the routes that break it."""

    def within(self, activities: Ints, tasks: Ints) -> "Resource":
        """For the search of a district, in which only these are left."""
        return self

    def key(self, shared: SharedArrays) -> Hashable:
        """Equal for equal resources."""
        values = (getattr(self, each.name) for each in fields(self) if each.compare)
        return type(self), *(id(shared(value)) if isinstance(value, np.ndarray) else value for value in values)
