"""Good solutions that differ from each other, and their crossing."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bnp.master.kinds import Tour

_MOST_MEMBERS = 12
_LEAST_DIFFERENCE = 0.08  # the share of its neighbouring pairs that a member has to itself, against any other


@dataclass(frozen=True, eq=False)
class Member:
    """A solution in the population."""

    cost: float
    tours: list[Tour]

    @cached_property
    def pairs(self) -> set[tuple[int, int]]:
        """The tasks that follow each other, in either order. The depot of kind ``k`` is ``-1 - k``."""
        ends = ((-1 - tour.kind, *tour, -1 - tour.kind) for tour in self.tours)
        return {(min(pair), max(pair)) for tasks in ends for pair in pairwise(tasks)}

    def difference(self, other: "Member") -> float:
        return 1 - len(self.pairs & other.pairs) / max(1, len(self.pairs))


class Population:
    """Its ``members`` are sorted by cost. Of two that are alike, it keeps the cheaper."""

    def __init__(self) -> None:
        self.members: list[Member] = []

    def add(self, new: Member) -> None:
        alike = [member for member in self.members if new.difference(member) < _LEAST_DIFFERENCE]
        if all(new.cost <= member.cost for member in alike):
            others = [member for member in self.members if member not in alike]
            self.members = sorted([new, *others], key=lambda member: member.cost)[:_MOST_MEMBERS]

    def offspring(self, random: np.random.Generator) -> list[Tour]:
        """Some neighbouring routes of one member, and the routes of another that they leave mostly whole.

        This is the selective route exchange of Nagata and Kobayashi (2010). The result may leave tasks out.
        """
        first = int(random.integers(len(self.members), size=2).min())
        second = int(random.integers(len(self.members) - 1))
        receiver, donor = self.members[first].tours, self.members[second + (second >= first)].tours
        given = _patch(donor, receiver, random)
        taken = {task for tour in given for task in tour}
        rests = [Tour((task for task in tour if task not in taken), tour.kind) for tour in receiver]
        return given + [rest for rest, tour in zip(rests, receiver, strict=True) if 2 * len(rest) > len(tour)]


def _patch(donor: list[Tour], receiver: list[Tour], random: np.random.Generator) -> list[Tour]:
    """Up to half the donor's routes, chosen to cut through few routes of the receiver."""
    if not donor or not receiver:
        return donor
    route_of = {task: route for route, tour in enumerate(receiver) for task in tour}
    holders = (np.array([route_of[task] for task in tour if task in route_of], dtype=np.int64) for tour in donor)
    shared = np.array([np.bincount(routes, minlength=len(receiver)) for routes in holders])
    sizes = np.array([len(tour) for tour in receiver])
    is_new = np.array([tour not in receiver for tour in donor])
    chosen = [int(np.argmax(is_new + random.random(len(donor))))]
    cuts = []
    wanted = int(random.integers(1, len(donor) // 2 + 2))
    for _ in range(wanted):
        covered = shared[chosen].sum(axis=0)
        cuts.append(np.minimum(covered, sizes - covered).sum())
        fit = shared @ (covered / sizes) / np.maximum(1, shared.sum(axis=1)) + 1e-3 * random.random(len(donor))
        fit[chosen] = -1
        chosen.append(int(fit.argmax()))
    size = min(range(wanted // 2, wanted), key=cuts.__getitem__) + 1
    return [donor[route] for route in chosen[:size]]
