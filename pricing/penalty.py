"""Weighted subsets of tasks: the left side of a rank-1 cut, and a penalty in pricing."""

from dataclasses import dataclass

from bnp.pricing.ragged import Ints


@dataclass(frozen=True, eq=False)
class Subset:
    """A path's coefficient is the sum of ``numerators`` over its visits to ``tasks``, over ``denominator``, floored.

    With a limited ``memory``, the remainder is forgotten whenever one task follows another and the two are not a
    pair in it (Pecin et al. 2017). It holds the codes ``t * num_tasks + u``, in both orders, and needs a network in
    which every task is the only task of all the arcs into some vertices, as in node routing.
    """

    tasks: tuple[int, ...]
    numerators: tuple[int, ...]
    denominator: int
    memory: Ints | None = None

    def __post_init__(self) -> None:
        if not len(self.tasks) == len(set(self.tasks)) == len(self.numerators):
            raise ValueError("a subset needs distinct tasks, and one numerator for each")
        if not 2 <= self.denominator <= 64 or not all(0 < n < self.denominator for n in self.numerators):
            raise ValueError("a subset's weights must lie strictly between 0 and 1, with a denominator up to 64")


@dataclass(frozen=True)
class Penalty:
    """A path pays ``cost``, which is not negative, times its coefficient in ``subset``."""

    subset: Subset
    cost: float

    def __post_init__(self) -> None:
        if not 0 <= self.cost < float("inf"):
            raise ValueError("a penalty's cost must be finite and not negative")
