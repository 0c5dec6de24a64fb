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
from bnp.pricing.branch_and_cut.tree import TourProgram
from bnp.pricing.budget import Budget
from bnp.pricing.mip.search import Searched, search
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats

_CORE_LINKS_PER_CUSTOMER = 3  # enough for a good tour, and few enough for a quick tree
_CORE_SHARE = 0.1  # of the links left; with more, the first tree would cost as much as the second


def solve(tours: Tours, threshold: float, settings: CutSettings, budget: Budget) -> Outcome:
    """Seeks the cheapest tour that costs less than the threshold.

    If the root leaves many links, a first tree searches only those with the lowest bounds. Its tour often eliminates
    most of the others.
    """
    singles, separator = not settings.warm_start, Separator(tours, settings)
    full = Formulation(tours, singles)
    root = solve_root(full, separator, budget) if settings.elimination else Root.unsolved(full)
    known = _first_tours(tours, root, budget) if settings.warm_start else []
    best = min(map(tours.price, known), default=math.inf)
    limit = min(threshold, best)
    link_bounds = np.maximum(root.link_bounds, _least_through(full))
    cutoffs, core = [math.inf], _CORE_LINKS_PER_CUSTOMER * tours.size
    if settings.elimination and core < _CORE_SHARE * (link_bounds < limit).sum():
        cutoffs.insert(0, float(np.partition(link_bounds, core)[core]))

    bound, trees = root.bound, list[Searched]()
    for cutoff in cutoffs:
        if bound < limit:
            formulation = Formulation(tours, singles, full.links[link_bounds < min(cutoff, limit)])
            program = TourProgram(formulation, root.binding_cuts, threshold, separator)
            trees.append(search(program, budget, best))
            known += program.tours
            best = min([best, *map(tours.price, program.tours)])
            limit, bound = min(limit, best), max(bound, min(trees[-1].bound, cutoff))
            if trees[-1].stop or limit <= cutoff:
                break

    root_bound = root.bound if settings.elimination else trees[0].root_bound if trees else None
    if root_bound is None and trees and not trees[0].stop:  # the search ended at the root
        root_bound = bound
    return Outcome(
        *_cheapest(tours, known, threshold),
        bound=min(bound, limit),
        stop=trees[-1].stop if bound < limit else None,
        root_bound=None if root_bound is None or math.isinf(min(root_bound, limit)) else min(root_bound, limit),
        nodes=sum(tree.nodes for tree in trees),
        lp_iterations=root.lp_iterations + sum(tree.pivots for tree in trees),
        cuts=dict(separator.counts),
        separation_seconds=separator.seconds,
    )


def _least_through(formulation: Formulation) -> Floats:
    """For each link, a bound that needs no LP: at best, a tour also leaves each vertex by its cheapest link."""
    tours = formulation.tours
    gains = np.zeros(tours.size)
    np.minimum.at(gains, tours.tail, tours.cost)
    cost = tours.cost[formulation.links]
    if tours.reverse is not None:
        cost = np.minimum(cost, tours.cost[tours.reverse[formulation.links]])
    least: Floats = np.maximum(cost, 0) / 2 + 2 * gains.sum()  # the factors keep it safe from rounding
    return least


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
