"""Branching on how often the routes cross the border of a region, after Silva, Uchoa and Subramanian (2024).

The flow on one trip or street is soon made whole by a detour next door. The number of vehicles that drive out to a
village is not. The regions are fixed beforehand, so that strong branching can learn which of them matter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from bnp.master.branching.flows import most_fractional
from bnp.master.point import Point
from bnp.master.protocols import Branching
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True)
class Places:
    """The places that closed walks move between, so that they cross any border an even number of times.

    Attributes:
        geography: Gives the distances between the places, and from the nearest depot to each.
        links: The two places of each arc, or of each group if there are ``groups``.
        groups: As in ``Master``.
        fixed: The two places of each further link, which every solution uses once.
    """

    geography: Callable[[], tuple[Floats, Floats]]
    links: Ints
    groups: Ints | None
    fixed: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))

    @property
    def first_term(self) -> int:
        return 0 if self.groups is None else len(self.groups)

    def usable_links(self, usable_arcs: Bools) -> Ints:
        if self.groups is None:
            return np.flatnonzero(usable_arcs)
        return np.flatnonzero(np.bincount(self.groups[usable_arcs] + 1)[1:])


@dataclass(frozen=True)
class Regions:
    """
    Attributes:
        are_remote: If so, a region has places that share much of their way from the depot; else places near each other.
    """

    places: Places
    are_remote: bool

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        places, (inside, weights) = self.places, self._regions
        flow = point.flow[places.first_term :]
        used, usable = np.flatnonzero(flow), places.usable_links(point.usable | (point.arc_flow > 0))
        parity = _cross(inside, places.fixed).sum(axis=1) % 2
        pairs = (_cross(inside, places.links[used]) @ flow[used] - parity) / 2
        is_first = np.zeros(len(pairs), dtype=bool)  # regions with the same crossings differ in nothing that matters
        is_first[np.unique(pairs.round(7), return_index=True)[1]] = True
        ends = places.links[usable]

        def branch(region: int) -> Branching | None:
            terms = places.first_term + usable[_cross(inside[region], ends)]
            key = "remote region" if self.are_remote else "region", region
            return Branching.on(key, point, terms, step=2, offset=int(parity[region]))

        return most_fractional(pairs * is_first, most, branch, weights)

    @cached_property
    def _regions(self) -> tuple[Bools, Floats]:
        """Regions by places, and about what one more visit to each costs. The dearest come first."""
        apart, remote = self.places.geography()
        apart = np.minimum(apart, apart.T)
        farthest = max(each.max(where=np.isfinite(each), initial=0) for each in (apart, remote))
        apart, remote = np.minimum(apart, farthest), np.minimum(remote, farthest)
        if self.are_remote:
            unshared = farthest - (remote[:, None] + remote - apart) / 2
            average, single = _clusters(unshared, "average"), _clusters(unshared, "single")
            inside, height = np.concatenate([average[0], single[0]]), np.concatenate([average[1], single[1]])
            weights = np.maximum(inside @ remote / inside.sum(axis=1) - (farthest - height), 0)
        else:
            inside, weights = _clusters(apart, "ward")
        order = np.argsort(-weights, kind="stable")
        return inside[order], weights[order]


def region_rules(places: Places) -> list[Regions]:
    return [Regions(places, are_remote=True), Regions(places, are_remote=False)]


def _cross(inside: Bools, links: Ints) -> Bools:
    crosses: Bools = inside[..., links[:, 0]] != inside[..., links[:, 1]]
    return crosses


def _clusters(apart: Floats, method: Literal["average", "single", "ward"]) -> tuple[Bools, Floats]:
    """Those of a hierarchy, but for single places and the whole; and the distance at which each joins the next."""
    from scipy.cluster.hierarchy import linkage

    size = len(apart)
    inside, height = np.eye(2 * size - 1, size, dtype=bool), np.zeros(2 * size - 1)
    merges = linkage(apart[np.triu_indices(size, 1)], method).tolist() if size > 1 else []
    for cluster, (one, other, distance, _) in enumerate(merges, size):
        parts = [int(one), int(other)]
        inside[cluster], height[parts] = inside[parts].any(axis=0), distance
    return inside[size:-1], height[size:-1]
