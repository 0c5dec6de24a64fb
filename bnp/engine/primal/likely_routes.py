"""Upper bounds from two lists of routes: those of least reduced cost, and those that the local search has met.

The reduced costs of a solution's routes add up to its distance from the bound, so each has only a small part of it. A
short list therefore often holds an optimal solution, also a tight packing that the local search misses. Where the gap
is too wide for that, the routes of different good solutions may still combine to a better one.
"""

import math
from dataclasses import replace

import numpy as np

from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import Prices
from bnp.engine.node import Node
from bnp.engine.pricing.vehicle_networks import by_kind
from bnp.engine.primal.list_search import ListSearch
from bnp.engine.primal.primal_heuristics import PrimalHeuristics
from bnp.engine.reduction.elimination import Reduction
from bnp.engine.routes.listed_routes import reduced_costs
from bnp.engine.routes.route_space import RouteSpace
from bnp.master import Rank1Cut
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Ragged

_ROUTES = 4_000
_MOST_PATHS = 80_000  # in the listing of one kind
_LISTING_EFFORT, _LISTING_ROUNDS = 16_000_000, 4  # a listing may take this, and so many rounds of pricing
_FIRST_PART = 0.15  # of the gap: the first guess at the reduced cost that gives about so many routes
_TRIES, _WIDER, _NARROWER = 4, 1.5, 0.6
_SHARE = 0.2  # of all effort, for each list; divided by one more than its failures in a row
_LEAST_EFFORT = 25_000_000


class LikelyRoutes:
    """Gives each list its share of the effort."""

    def __init__(
        self, context: Context, heuristics: PrimalHeuristics, search: ListSearch, reduction: Reduction
    ) -> None:
        self._context, self._heuristics, self._search, self._labeling = context, heuristics, search, reduction.labeling
        self._threshold = math.inf
        is_on = context.settings.heuristics and context.settings.restricted_mip
        sources = ("cheap", reduction.enumerates), ("met", heuristics.can_search)
        self._sources = [name for name, can in sources if can and is_on]

    def search(self, space: RouteSpace, node: Node, prices: Prices, pricing_effort: int) -> None:
        """At prices that leave no route a negative reduced cost. Tries the first list whose turn it is."""
        if node.is_restricted and not space.listed:
            return
        meter, bounds, tally = self._context.meter, self._context.bounds, self._heuristics.tally
        start, before = meter.total, bounds.best_cost
        is_telling = any(isinstance(cut, Rank1Cut) for cut in node.cuts)  # or else prices tell too little
        for source in self._sources:
            allowed = _SHARE / (1 + tally[f"{source} failures"]) * (start - tally[source]) - tally[source]
            if allowed >= _LEAST_EFFORT and (is_telling if source == "cheap" else not space.listed):
                with meter.timed("heuristics"):
                    is_cheap = source == "cheap"
                    if (
                        routes := self._cheapest(space, prices, pricing_effort)
                        if is_cheap
                        else self._heuristics.met_routes()
                    ):
                        self._search.run(node, space.relaxation, routes, allowed)
                tally[source] += meter.total - start
                tally[f"{source} failures"] = 0 if bounds.best_cost < before else tally[f"{source} failures"] + 1
                meter.counts["lists"] += 1
                return

    def _cheapest(self, space: RouteSpace, prices: Prices, pricing_effort: int) -> Ragged | None:
        """The cheapest first. The threshold that gave them is the next call's first guess."""
        if listed := space.listed:
            return listed.take(np.argsort(reduced_costs(space.model, listed, prices), kind="stable")[:_ROUTES])
        gap = min(self._context.bounds.cutoff - prices.value, abs(prices.value))
        problem = replace(space.problem(prices.arcs), penalties=prices.penalties)
        effort, found = _LISTING_EFFORT + _LISTING_ROUNDS * pricing_effort, None
        self._threshold = _FIRST_PART * gap if self._threshold == math.inf else min(self._threshold, gap)
        for _ in range(_TRIES):
            routes = self._below(replace(problem, threshold=self._threshold), effort)
            if routes is None:
                self._threshold *= _NARROWER
                if found is not None:
                    break
            elif 2 * len(found := routes) > _ROUTES or self._threshold >= gap:
                break
            else:
                self._threshold *= _WIDER
        return found

    def _below(self, problem: PricingProblem, effort: float) -> Ragged | None:
        """The routes of all kinds, unless there are too many to list."""
        model, routes, costs = self._context.model, Ragged.of([]), np.zeros(0)
        for own, span in zip(by_kind(model, problem), model.spans, strict=True):
            signatures = np.zeros(len(own.costs), dtype=np.int64)
            listed, _ = self._labeling.cheapest_routes(own, model.costs[span], signatures, _MOST_PATHS, effort)
            self._context.meter.effort["heuristics"] += listed.effort
            self._context.budget.check()
            if listed.stop:
                return None
            routes += Ragged(listed.paths.start, listed.paths.items + span.start)
            costs = np.append(costs, listed.costs)
        return routes.take(np.argsort(costs, kind="stable")[:_ROUTES])
