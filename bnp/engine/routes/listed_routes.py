"""Pricing by inspection, once all the routes that matter are listed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.context import Context
from bnp.engine.evidence import DualBound, DualRay, Evidence, Listed
from bnp.engine.lp.lp_rows import ExactRound, Prices, begins_with
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.node import Node
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.reduction.elimination import Reduction
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.tolerances import NEGLIGIBLE
from bnp.master import Rank1Cut
from bnp.master.cuts.search import path_costs
from bnp.master.rows import Cut
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged
from bnp.pricing.relaxation import Relaxation

_ARCS_PER_EFFORT = 6
_FIRST_COLUMNS = 1_000


class ListedRoutes(RouteSpace):
    """The routes of a node's pool. A round is so quick that steady duals gain nothing, and memory costs nothing."""

    can_tighten, trial_iterations = False, 60

    def __init__(self, context: Context, node: Node, relaxation: Relaxation) -> None:
        super().__init__(context, node, relaxation)
        assert node.pool is not None
        self.listed = _kept(node.pool, (node.pool.sums(~self.usable) == 0) & self._decisions.admit(node.pool))
        self.node, self.takes_any_pricer = replace(node, pool=self.listed), False
        self.settings = replace(self.settings, smoothing=False, dual_box=False, early_stops=False, limited_memory=False)

    def stages(self, stages: Sequence[Stage]) -> Sequence[Stage]:
        return stages[-1:]

    def price(
        self, stage: Stage, prices: Prices, effort: float, most: int, is_reported: bool
    ) -> tuple[Priced, ExactRound | None]:
        routes = self.listed
        costs = reduced_costs(self.model, routes, replace(prices, arcs=self.problem(prices.arcs).costs), -NEGLIGIBLE)
        below = np.flatnonzero(costs < -NEGLIGIBLE)
        best = below[np.argsort(costs[below], kind="stable")[: 2 * most]]
        least, first_arcs = np.full(len(self.model.kinds), -NEGLIGIBLE), routes.items[routes.start[below]]
        np.minimum.at(least, np.searchsorted(self.model.master.first_arcs[1:], first_arcs, "right"), costs[below])
        spent = len(routes.items) // _ARCS_PER_EFFORT
        priced = Priced(list(routes.take(best)), costs[best].tolist(), least.min(), effort=spent)
        return priced, ExactRound(prices, least.tolist())

    def reduced(
        self, lp: MasterLP, exact: ExactRound, reduction: Reduction, effort: int
    ) -> tuple[RouteSpace, MasterLP]:
        """Keeps the routes and columns within the gap, and the arcs that these use."""
        (_, gap), model, domain = reduction.floor_and_gap(exact), self.model, self.node.domain
        if gap == math.inf:
            return self, lp
        with self.context.meter.timed("elimination"):
            routes = _kept(self.listed, reduced_costs(model, self.listed, exact.prices, gap) < gap)
            if not (
                columns := (reduced_costs(model, lp.paths, exact.prices, gap) < gap) | model.is_cycle(lp.paths)
            ).all():
                lp.keep(columns)
            used = np.zeros(len(self.usable), dtype=bool)
            used[routes.items] = used[lp.paths.items] = True
            left = self._noting(pool=routes, domain=domain.kept(used[domain.arcs]))
            left.listed, left.usable = routes, self.usable & used
        return left, lp

    def evidence(self, priced: DualBound | DualRay) -> Evidence:
        return Listed(self.node.listing, priced)

    def includes(self, paths: Ragged, lp: MasterLP) -> Bools:
        return ~lp.is_new(paths)


def listing_of(model: ScaledMaster, node: Node, routes: Ragged, cuts: Sequence[Cut], why: Evidence | None) -> Node:
    """The node with only these routes, of which the most promising come first. Its cuts get their full memory."""
    full = {cut.key: Rank1Cut(replace(cut.subset, memory=None)) for cut in cuts if isinstance(cut, Rank1Cut)}
    return replace(
        node,
        pool=routes,
        listing=why,
        columns=model.cycles + routes.take(np.arange(min(len(routes), _FIRST_COLUMNS))),
        cuts=[*(cut for cut in cuts if not isinstance(cut, Rank1Cut)), *full.values()],
        basis=None,
        domain=replace(node.domain, windows=None),
    )


def reduced_costs(model: ScaledMaster, paths: Ragged, prices: Prices, enough: float = math.inf) -> Floats:
    """Exact below ``enough``."""
    costs = path_costs(model.network, paths, prices.arcs, prices.penalties, math.inf if prices.prefixes else enough)
    if model.has_resources:
        costs += prices.cost_weight * model.resource_weight * model.charges(paths)
    for prefix, dual in prices.prefixes:
        costs -= dual * begins_with(paths, prefix)
    return costs


def _kept(routes: Ragged, chosen: Bools) -> Ragged:
    return routes if chosen.all() else routes.take(np.flatnonzero(chosen))
