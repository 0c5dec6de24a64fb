"""Lists all routes within the gap (Baldacci, Christofides and Mingozzi 2008), and solves a short list outright."""

from collections.abc import Sequence

import numpy as np

from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.partition_mip import best_partition
from bnp.engine.pricing.vehicle_networks import Share, by_kind, shares
from bnp.engine.reduction.elimination import ShareBounds
from bnp.engine.scaled_master import ScaledMaster
from bnp.master import Row
from bnp.pricing.labeling import ArcBounds, Labeling
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Ints, Ragged

_FIRST_PATHS, _EFFORT_PER_MORE_PATH = 20_000, 400  # a longer run may list more routes
_EFFORT_PER_PATH = 80  # what a listing may cost for each route that it may hold
_CHEAP_PATHS, _PRICING_EFFORT_PER_PATH = 150_000, 5  # a longer list must be no slower to price than the network
_BYTES_PER_ROUTE = 2_000  # with its copies in open nodes
_MIP_NODES = 300


def enumerate_routes(
    context: Context, labeling: Labeling, problem: PricingProblem, rows: Sequence[Row], effort: float, pricing: int
) -> tuple[Ragged | None, ShareBounds]:
    """The routes of all kinds, the cheapest first, unless there are too many; and the arc bounds that came with them.

    Args:
        rows: The node's decisions.
        effort, pricing: The most for one kind's arc bounds, and what a round of exact pricing takes.
    """
    model, meter = context.model, context.meter
    most = min(context.settings.enumeration, _FIRST_PATHS + meter.total // _EFFORT_PER_MORE_PATH)
    most = min(most, max(_CHEAP_PATHS, pricing // _PRICING_EFFORT_PER_PATH))
    most = int(min(most, max(_FIRST_PATHS, context.budget.memory / _BYTES_PER_ROUTE)))
    signatures, problems = _signatures(model, rows), by_kind(model, problem)
    routes, costs, is_complete = Ragged.of([]), np.zeros(0), True
    found: list[tuple[Share, ArcBounds | None]] = []
    for share in shares(model, problem):
        if not is_complete:
            found.append((share, bounds := labeling.arc_bounds(share.problem, effort=effort, tight=False)))
            meter.effort["elimination"] += bounds.effort
        for rank, kind in enumerate(sorted(share.extra, key=share.extra.__getitem__)):
            if is_complete:
                span = model.spans[kind]
                listed, arcs = labeling.cheapest_routes(
                    problems[kind], model.costs[span], signatures[span], most, effort + _EFFORT_PER_PATH * most
                )
                meter.effort["elimination"] += listed.effort
                routes += Ragged(listed.paths.start, listed.paths.items + span.start)
                costs, is_complete = np.append(costs, listed.costs), not listed.stop and len(routes) <= most
                found += [] if rank else [(share, arcs)]
    meter.counts["enumerated"] += len(routes) * is_complete
    return routes.take(np.argsort(costs, kind="stable")) if is_complete else None, found


class ListProgram:
    """Solves a node with few routes left as an integer program. After a failure, it waits for shorter lists."""

    def __init__(self, context: Context) -> None:
        self._context, self._most = context, 0 if context.settings.root_only else context.settings.mip_routes

    def exhausts(self, routes: Ragged, rows: Rows) -> bool:
        """Offers the best solution of these routes. Whether SCIP has proven that none of interest is left."""
        context, model, bounds = self._context, self._context.model, self._context.bounds
        if not 0 < len(routes) <= self._most:
            return False
        with context.meter.timed("mip"):
            found = best_partition(rows, routes, bounds.cutoff + model.step / 2, _MIP_NODES, context.budget)
        context.meter.effort["mip"] += found.effort
        context.meter.counts["mips"] += 1
        if found.paths is not None:
            bounds.offer(list(found.paths))
        if not found.proven:
            self._most = len(routes) // 2
        return found.proven and (found.paths is None or bounds.excludes(model.costs_of(found.paths).sum()))


def _signatures(model: ScaledMaster, decisions: Sequence[Row]) -> Ints:
    """Two routes with the same tasks are exchangeable only if the branching rows cannot tell them apart."""
    signatures, random = np.zeros(model.network.num_arcs, dtype=np.int64), np.random.default_rng(0)
    for row in decisions:
        values = model.on_arcs(np.bincount(row.terms, row.coefficients, model.num_terms).astype(np.float64))
        distinct, indices = np.unique(values, return_inverse=True)
        whole = np.array_equal(np.rint(2 * distinct), 2 * distinct)
        codes = (2 * distinct).astype(np.int64) if whole else random.integers(1, 2**62, len(distinct))
        signatures += codes[indices] * (2 * random.integers(2**62) + 1)
    return signatures
