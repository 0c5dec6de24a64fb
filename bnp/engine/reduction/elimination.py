"""Uses the gap to rule routes out: arc elimination (Irnich et al. 2010), and enumeration of the routes left."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from bnp.engine.colgen.network_pricing import Share, by_kind, shares
from bnp.engine.colgen.ng_memory import named_relaxation
from bnp.engine.colgen.pricer_stages import labeling_for
from bnp.engine.colgen.pricing_round import Certificate
from bnp.engine.colgen.route_pool import Pool
from bnp.engine.context import Context
from bnp.engine.cut_rounds import with_full_memory
from bnp.engine.lp.partition_mip import best_partition
from bnp.engine.node import Domain
from bnp.engine.workspace import Workspace
from bnp.pricing.labeling import ArcBounds
from bnp.pricing.network import LARGEST, Network
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Floats, Ints, Ragged

_SHRUNK = 0.85  # a gap must shrink to this share of itself before elimination or enumeration is tried again
_IN_VAIN, _AFTER_VAIN = 0.95, 0.75  # an attempt that leaves this share of the arcs makes the next wait longer
_ROUNDS_OF_EFFORT = 10  # what an attempt may cost, in exact rounds of pricing
_FIRST_PATHS, _EFFORT_PER_MORE_PATH = 20_000, 400  # a longer run may list more routes
_EFFORT_PER_PATH = 80  # what a listing may cost for each route that it may hold
_CHEAP_PATHS, _PRICING_EFFORT_PER_PATH = 150_000, 5  # a longer list must be no slower to price than the network
_BYTES_PER_ROUTE = 2_000  # with its copies in open nodes
_FIRST_COLUMNS = 1_000
_MIP_NODES = 300


class Reduction:
    def __init__(self, context: Context, enumerates: bool) -> None:
        self._context, settings = context, context.settings
        self._labeling = replace(labeling_for(settings), completion_bounds=False)
        weaker = settings.elimination_relaxation
        self._relaxation = None if weaker is None else named_relaxation(context, weaker)
        self.enumerates = enumerates and settings.enumeration > 0 and not context.model.master.rows
        self._mip_routes = settings.mip_routes

    def reduce(self, work: Workspace, certificate: Certificate) -> bool:
        """After a solve. True if the LP has to be priced again: its routes come from a new pool."""
        model, settings, cutoff = self._context.model, self._context.settings, self._context.bounds.cutoff
        node, prices = work.node, certificate.prices
        # A solution of interest has no route whose reduced cost is the gap or more.
        floor = prices.value + model.shortfall(certificate.least, spare=1)
        gap = cutoff + model.margin(cutoff) - floor
        if work.pool is not None:
            if gap < math.inf:
                self._thin_pool(work, work.pool, certificate, gap)
            return False
        if node.restriction is not None or (node.depth and not settings.tree_elimination):
            return False
        # Without the tree's elimination, bounds are found once, kept, and held against each better solution.
        keeps = not settings.tree_elimination and settings.elimination != "none" and settings.heuristics
        if not keeps and not gap < node.eliminated_at * (_SHRUNK if settings.tree_elimination else 1):
            return False
        work.note(eliminated_at=gap)
        problem = replace(work.problem(prices.arcs), penalties=prices.penalties, threshold=gap)
        effort = max(_ROUNDS_OF_EFFORT * work.pricing_effort, settings.pricing_effort)
        arcs = work.usable.sum()
        with self._context.meter.timed("elimination"):
            if self.enumerates and gap < _SHRUNK * node.enumerated_at:
                if self._enumerate(work, problem, floor, effort if settings.tree_elimination else math.inf):
                    return True
            elif settings.elimination != "none":
                self._eliminate(work, problem, floor, effort if settings.tree_elimination else math.inf)
        if settings.tree_elimination and work.usable.sum() > _IN_VAIN * arcs:
            work.note(eliminated_at=_AFTER_VAIN * gap)
        return False

    def closes_by_mip(self, work: Workspace) -> bool:
        """Solves a node with few routes left as an integer program."""
        context, model, bounds = self._context, self._context.model, self._context.bounds
        if work.pool is None or not 0 < len(work.pool) <= self._mip_routes or context.settings.root_only:
            return False
        routes, cutoff = work.pool.paths, bounds.cutoff + model.step / 2
        with context.meter.timed("mip"):
            found = best_partition(work.lp.rows, routes, cutoff, _MIP_NODES, context.budget)
        context.meter.effort["mip"] += found.effort
        context.meter.counts["mips"] += 1
        if found.paths is not None:
            bounds.offer(list(found.paths))
        if not found.proven:
            self._mip_routes = len(routes) // 2
        return found.proven and (found.paths is None or bounds.excludes(found.paths.sums(model.costs).sum()))

    def _eliminate(self, work: Workspace, problem: PricingProblem, floor: float, effort: float) -> None:
        settings = self._context.settings
        method: Literal["walker", "bidirectional"] = "walker" if settings.elimination == "walker" else "bidirectional"
        found = []
        for share in shares(self._context.model, replace(problem, relaxation=self._relaxation or problem.relaxation)):
            arcs = self._labeling.arc_bounds(share.problem, method, effort, tight=not settings.tree_elimination)
            self._context.meter.effort["elimination"] += arcs.effort
            found.append((share, arcs))
        self._narrow(work, found, floor)

    def _enumerate(self, work: Workspace, problem: PricingProblem, floor: float, effort: float) -> bool:
        """Lists the routes kind by kind. If there are too many, the arc bounds that came with them are still used."""
        context, model = self._context, self._context.model
        most = min(context.settings.enumeration, _FIRST_PATHS + context.meter.total // _EFFORT_PER_MORE_PATH)
        most = min(most, max(_CHEAP_PATHS, work.pricing_effort // _PRICING_EFFORT_PER_PATH))
        most = int(min(most, max(_FIRST_PATHS, context.budget.memory / _BYTES_PER_ROUTE)))
        signatures, problems = self._signatures(work), by_kind(model, problem)
        routes, costs, is_complete = Ragged.of([]), np.zeros(0), True
        found: list[tuple[Share, ArcBounds | None]] = []
        for share in shares(model, problem):
            for kind in sorted(share.extra, key=share.extra.__getitem__):
                span, is_cheapest = model.spans[kind], not found or found[-1][0] is not share
                if not is_complete:
                    if not is_cheapest:
                        break
                    arcs: ArcBounds | None = self._labeling.arc_bounds(share.problem, effort=effort, tight=False)
                    context.meter.effort["elimination"] += arcs.effort if arcs else 0
                else:
                    listed, arcs = self._labeling.cheapest_routes(
                        problems[kind], model.costs[span], signatures[span], most, effort + _EFFORT_PER_PATH * most
                    )
                    context.meter.effort["elimination"] += listed.effort
                    routes += Ragged(listed.paths.start, listed.paths.items + span.start)
                    costs = np.append(costs, listed.costs)
                    is_complete = not listed.stop and len(routes) <= most
                if is_cheapest:
                    found.append((share, arcs))
        if context.settings.elimination != "none":
            self._narrow(work, found, floor)
        context.budget.check()
        if not is_complete:
            work.note(enumerated_at=problem.threshold)
            return False
        context.meter.counts["enumerated"] += len(routes)
        first = model.cycles + routes.take(np.argsort(costs, kind="stable")[:_FIRST_COLUMNS])
        work.start_pool(routes, first, with_full_memory(work.cuts))
        return True

    def _signatures(self, work: Workspace) -> Ints:
        """Two routes with the same tasks are exchangeable only if the branching rows cannot tell them apart."""
        model = self._context.model
        signatures, random = np.zeros(model.network.num_arcs, dtype=np.int64), np.random.default_rng(0)
        for row in work.node.decisions:
            values = model.on_arcs(np.bincount(row.terms, row.coefficients, model.num_terms).astype(np.float64))
            distinct, places = np.unique(values, return_inverse=True)
            whole = np.array_equal(np.rint(2 * distinct), 2 * distinct)
            codes = (2 * distinct).astype(np.int64) if whole else random.integers(1, 2**62, len(distinct))
            signatures += codes[places] * (2 * random.integers(2**62) + 1)
        return signatures

    def _narrow(self, work: Workspace, found: Sequence[tuple[Share, ArcBounds | None]], floor: float) -> None:
        """Kinds that share their pricing all get the bounds of the cheapest, so that they can go on sharing."""
        self._context.budget.check()
        model, settings, old = self._context.model, self._context.settings, work.node.domain
        complete = [(share, arcs) for share, arcs in found if arcs is not None and not arcs.stop]
        if not complete:
            return
        bounds: Floats = np.full(model.network.num_arcs, -np.inf)
        windows = np.tile([0, LARGEST], (len(bounds), 1)) if work.windows is None else work.windows.copy()
        for share, arcs in complete:
            for kind in share.extra:
                bounds[model.spans[kind]], windows[model.spans[kind]] = arcs.bounds, arcs.windows
        left = work.usable[old.arcs] & (bounds[old.arcs] < math.inf)
        kept = old.arcs[left]
        narrower = windows[kept] if settings.arc_windows else _by_vertex(model.network, kept, windows[kept])
        work.narrow(
            Domain(
                kept, np.maximum(old.bounds[left], floor + bounds[kept]), narrower if settings.shrink_windows else None
            )
        )

    def _thin_pool(self, work: Workspace, pool: Pool, certificate: Certificate, gap: float) -> None:
        with self._context.meter.timed("elimination"):
            columns = Pool(work.lp.paths, self._context.model.network)
            work.thin_pool(*(each.reduced_costs(certificate.prices, gap) < gap for each in (pool, columns)))


def _by_vertex(network: Network, arcs: Ints, windows: Ints) -> Ints:
    """Widens each arc's window to that of all the arcs out of its tail."""
    tails = network.tail[arcs]
    earliest, latest = np.full(network.num_vertices, LARGEST), np.zeros(network.num_vertices, dtype=np.int64)
    np.minimum.at(earliest, tails, windows[:, 0])
    np.maximum.at(latest, tails, windows[:, 1])
    return np.column_stack([earliest[tails], latest[tails]])
