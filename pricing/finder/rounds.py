"""One relaxation of a query, solved by the kernel or by the plain labeling."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bnp.pricing.budget import Budget
from bnp.pricing.finder.query import Query
from bnp.pricing.labeling import Labeling
from bnp.pricing.plain import Model, Resources, Search
from bnp.pricing.protocol import Path, PricingProblem, Stop

_ATTEMPTS = 40  # of doubling and bisection
_PARTIAL_PATHS_PER_PATH = 1000  # beyond that, a listing is too long and the gap is halved


class End(NamedTuple):
    """A path with its last vertex, in the order of cost."""

    cost: float
    resources: Resources
    path: Path
    vertex: int


class Round(NamedTuple):
    """The paths that one relaxation gave, and what it took."""

    ends: list[End]
    labels: int
    stop: Stop | None
    compiled: bool


def plain_round(query: Query, model: Model, count: int | None, budget: Budget) -> Round:
    """The best ``count`` paths to the sink, or without a count all labels."""
    search = Search(model, best=count or 1)
    stop = search.run(budget)
    labels = search.useful[query.sink] if count else [label for kept in search.useful.values() for label in kept]
    ends = sorted(End(label.cost, label.resources, label.path, label.vertex) for label in labels)
    return Round(ends[:count], search.num_labels, stop, compiled=False)


def kernel_round(query: Query, labeling: Labeling, problem: PricingProblem, count: int | None) -> Round | None:
    """The same by the kernel; ``None`` if so many paths tie that it cannot list the best ones."""

    def ends(paths: Iterable[Path], costs: Iterable[float]) -> list[End]:
        best = sorted(zip(map(float, costs), paths, strict=True))[:count]
        heads = [int(problem.network.head[path[-1]]) if path else query.source for _, path in best]
        return [End(cost, query.resources_of(path), path, head) for (cost, path), head in zip(best, heads, strict=True)]

    if count is None:
        found = labeling.labels(problem)
        return Round(ends(found.paths, found.costs), found.labels, found.stop, compiled=True)
    priced = labeling.price(problem)
    if count == 1 or priced.stop or not priced.paths:
        return Round(ends(priced.paths, priced.costs), priced.labels, priced.stop, compiled=True)

    # Dominance loses the next best paths, so all are listed up to a gap, which is sought by doubling and bisection.
    step = float(np.abs(problem.costs[np.isfinite(problem.costs)]).mean()) or 1.0
    too_small, gap, too_large, labels = 0.0, math.inf, math.inf, priced.labels
    for _ in range(_ATTEMPTS):
        listing = labeling.within(replace(problem, threshold=priced.costs[0] + gap), count * _PARTIAL_PATHS_PER_PATH)
        labels += listing.labels
        if listing.stop == "effort_limit":
            too_large = gap
        elif listing.stop:
            return Round(ends(priced.paths, priced.costs), labels, listing.stop, compiled=True)
        elif len(listing.paths) >= count or gap == math.inf:
            return Round(ends(listing.paths, listing.costs), labels, None, compiled=True)
        else:
            too_small = gap
        gap = max(2 * too_small, step) if too_large == math.inf else (too_small + too_large) / 2
        if gap < step * 1e-4:
            break
    return None
