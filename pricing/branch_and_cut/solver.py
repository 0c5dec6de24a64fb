"""The whole search for the cheapest tour: a first tour, the root, elimination of links, and the tree."""

import math
from collections.abc import Iterable

import numpy as np

from bnp.pricing.branch_and_cut.formulation import Formulation
from bnp.pricing.branch_and_cut.heuristic import TourHeuristic
from bnp.pricing.branch_and_cut.outcome import Outcome
from bnp.pricing.branch_and_cut.root import Root, solve_root
from bnp.pricing.branch_and_cut.separation import DEPOT
from bnp.pricing.branch_and_cut.separator import Separator
from bnp.pricing.branch_and_cut.settings import CutSettings
from bnp.pricing.branch_and_cut.tours import Tours
from bnp.pricing.branch_and_cut.tree import Tree, search_tree
from bnp.pricing.budget import Budget
from bnp.pricing.protocol import Path

_CORE_LINKS_PER_CUSTOMER = 3
_CORE_SHARE = 0.1


def solve(tours: Tours, threshold: float, settings: CutSettings, budget: Budget) -> Outcome:
    """Seeks the cheapest tour that costs less than the threshold.

    If the root leaves many links, a first tree searches only those with the lowest bounds. Its tour often eliminates
    most of the others.
    """
    singles, separator = not settings.warm_start, Separator(tours, settings)
    full = Formulation(tours, singles)
    root = solve_root(full, separator, budget) if settings.elimination else Root.unsolved(full)
    known = _first_tours(tours, root, budget) if settings.warm_start else []
    limit = min([threshold, *map(tours.price, known)])
    cutoffs, core = [math.inf], _CORE_LINKS_PER_CUSTOMER * tours.size
    if settings.elimination and core < _CORE_SHARE * (root.link_bounds < limit).sum():
        cutoffs.insert(0, float(np.partition(root.link_bounds, core)[core]))

    bound, trees = root.bound, list[Tree]()
    for cutoff in cutoffs:
        if bound < limit and not any(tree.stop for tree in trees):
            formulation = Formulation(tours, singles, full.links[root.link_bounds < min(cutoff, limit)])
            trees.append(search_tree(formulation, root.binding_cuts, limit, separator, settings, budget))
            known += trees[-1].tours
            limit = min([limit, *map(tours.price, trees[-1].tours)])
            bound = max(bound, min(trees[-1].bound, cutoff))

    root_bound = root.bound if settings.elimination else trees[0].root_bound if trees else None
    return Outcome(
        *_cheapest(tours, known, threshold),
        bound=min(bound, limit),
        stop=trees[-1].stop if bound < limit else None,
        root_bound=None if root_bound is None or math.isinf(min(root_bound, limit)) else min(root_bound, limit),
        nodes=sum(tree.nodes for tree in trees),
        lp_iterations=root.lp_iterations + sum(tree.lp_iterations for tree in trees),
        cuts=dict(separator.counts),
        separation_seconds=separator.seconds,
    )


def _first_tours(tours: Tours, root: Root, budget: Budget) -> list[Path]:
    """Every feasible tour of one customer, and what the heuristics find."""
    out, back = np.flatnonzero(tours.tail == DEPOT), np.flatnonzero(tours.head == DEPOT)
    first, second = np.nonzero(tours.head[out][:, None] == tours.tail[back])
    pairs = zip(out[first].tolist(), back[second].tolist(), strict=True)
    singles: list[Path] = [pair for pair in pairs if tours.drivable(pair) == 2]
    heuristic = TourHeuristic(tours, budget)
    return singles + heuristic.rounded(root.visits) + heuristic.good_tours()


def _cheapest(tours: Tours, known: Iterable[Path], threshold: float) -> tuple[list[Path], list[float]]:
    ranked = sorted((cost, tour) for tour in set(known) if (cost := tours.price(tour)) < threshold)
    return [tuple(tours.arcs[list(tour)].tolist()) for _, tour in ranked], [cost for cost, _ in ranked]
