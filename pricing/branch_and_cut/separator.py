"""Chooses the cuts of one round."""

import time
from collections import Counter
from typing import Literal, NamedTuple

from bnp.pricing.branch_and_cut.separation import DEPOT, Point, capacity_sets, cover_sets, subtour_sets
from bnp.pricing.branch_and_cut.settings import CutSettings
from bnp.pricing.branch_and_cut.tours import Tours

_COVER_VIOLATION = 0.05  # covers are sparse, so weak ones are cheap to keep


class Cut(NamedTuple):
    """An inequality on a set of customers. That of a subtour counts the visits to its ``pivot``.

    A ``depot`` cut, on the pivot alone, forbids the tour of that one customer.
    """

    kind: Literal["subtour", "depot", "capacity", "multistar", "cover"]
    customers: frozenset[int]
    pivot: int = DEPOT


def subtour_cuts(point: Point, threshold: float) -> list[Cut]:
    sets = [each.customers for each in subtour_sets(point, threshold)]
    return [Cut("subtour", customers, max(sorted(customers), key=point.visits.__getitem__)) for customers in sets]


class Separator:
    """Tries the families in turn, by default until one has a violated cut.

    Attributes:
        counts, seconds: For each family, the cuts found and the time that their separation took.
    """

    def __init__(self, tours: Tours, settings: CutSettings) -> None:
        self.counts: Counter[str] = Counter()
        self.seconds = {"subtour": 0.0, "capacity": 0.0, "cover": 0.0}
        self._tours, self.settings = tours, settings

    def cuts(self, point: Point, violation: float = 1.0, all_families: bool = False) -> list[Cut]:
        """A cut that is violated by ``violation`` will do, even if the settings ask for more."""
        found: list[Cut] = []
        for family, separate in {"subtour": self._subtour, "capacity": self._capacity, "cover": self._cover}.items():
            if all_families or not found:
                start = time.perf_counter()
                cuts = separate(point, violation)
                self.seconds[family] += time.perf_counter() - start
                self.counts[family] += len(cuts)
                found += cuts
        return found

    def _subtour(self, point: Point, violation: float) -> list[Cut]:
        threshold = min(violation, self.settings.subtour_violation)
        cuts = subtour_cuts(point, threshold)[: self.settings.subtour_cuts]
        if self.settings.warm_start:  # it has tried all tours of one customer
            alone = [customer for customer, x in point.flows[DEPOT].items() if x - point.visits[customer] >= threshold]
            cuts += [Cut("depot", frozenset([customer]), customer) for customer in alone]
        return cuts

    def _capacity(self, point: Point, violation: float) -> list[Cut]:
        settings, shares = self.settings, (self._tours.demand / self._tours.capacity).tolist()
        if not settings.capacity_cuts:
            return []
        threshold = min(violation, settings.capacity_violation)
        sets = capacity_sets(point, shares, threshold, settings.capacity_cuts, settings.multistars)
        return [Cut("multistar" if settings.multistars else "capacity", each.customers) for each in sets]

    def _cover(self, point: Point, violation: float) -> list[Cut]:
        if not self.settings.covers:
            return []
        sets = cover_sets(point, self._tours.demand.tolist(), self._tours.capacity, min(violation, _COVER_VIOLATION))
        return [Cut("cover", each.customers) for each in sets]
