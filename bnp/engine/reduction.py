"""Uses the gap to rule routes out: arc elimination (Irnich et al. 2010), and enumeration of the routes left."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from bnp.engine.cutting import with_full_memory
from bnp.engine.generation import Certificate
from bnp.engine.lp import MasterLP
from bnp.engine.memory import named_relaxation
from bnp.engine.node import Domain
from bnp.engine.pool import Pool
from bnp.engine.pricers import labeling_for
from bnp.engine.rows import Rows
from bnp.engine.run import Run
from bnp.engine.workspace import Workspace
from bnp.pricing.labeling import ArcBounds
from bnp.pricing.network import Network
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Bools, Ints, Ragged

_SHRUNK = 0.85  # a gap must shrink to this share of itself before elimination is tried again
_FIRST_COLUMNS = 1_000


class Reduction:
    def __init__(self, run: Run, enumerates: bool) -> None:
        self._run, settings = run, run.settings
        self._labeling = replace(labeling_for(settings), completion_bounds=False)
        weaker = settings.elimination_relaxation
        self._relaxation = None if weaker is None else named_relaxation(run.model, weaker)
        self._enumerates = enumerates and settings.enumeration > 0 and not run.model.master.rows

    def reduce(self, work: Workspace, certificate: Certificate) -> bool:
        """After a solve. True if the LP has to be priced again: its routes come from a new pool."""
        run, node, settings = self._run, work.node, self._run.settings
        # A solution of interest has no route of this reduced cost or more.
        floor = certificate.prices.value + max(0, run.model.most_routes - 1) * min(0.0, certificate.least)
        gap = run.cutoff + run.model.margin(run.cutoff) - floor
        if work.pool is not None:
            if gap < math.inf:
                self._thin_pool(work, certificate, gap)
            return False
        if node.restriction is not None or (node.depth and not settings.tree_elimination):
            return False
        # Without the tree's elimination, bounds are found once, kept, and held against each better solution.
        keeps = not settings.tree_elimination and settings.elimination != "none" and settings.heuristics
        if not keeps and not gap < node.eliminated_at * (_SHRUNK if settings.tree_elimination else 1):
            return False
        node.eliminated_at = gap
        problem = replace(work.problem(certificate.prices.arcs), penalties=certificate.prices.penalties, threshold=gap)
        effort = 10 * max(work.pricing_effort, settings.pricing_effort // 10) if settings.tree_elimination else math.inf
        with run.timed("elimination"):
            if self._is_worth_enumerating(work, gap):
                return self._enumerate(work, problem, floor, effort)
            if settings.elimination != "none":
                problem = replace(problem, relaxation=self._relaxation or problem.relaxation)
                method: Literal["walker", "bidirectional"] = (
                    "walker" if settings.elimination == "walker" else "bidirectional"
                )
                found = self._labeling.arc_bounds(problem, method, effort, tight=not settings.tree_elimination)
                run.effort["elimination"] += found.effort
                self._eliminate(work, found, floor)
        return False

    def _is_worth_enumerating(self, work: Workspace, gap: float) -> bool:
        return self._enumerates and gap < 0.7 * work.node.enumerated_at

    def _enumerate(self, work: Workspace, problem: PricingProblem, floor: float, effort: float) -> bool:
        run, model = self._run, self._run.model
        # Two routes with the same tasks are exchangeable only if the branching rows cannot tell them apart.
        signatures, random = np.zeros(model.network.num_arcs, dtype=np.int64), np.random.default_rng(0)
        for row in work.node.decisions:
            values = model.on_arcs(np.bincount(row.terms, row.coefficients, model.num_terms).astype(np.float64))
            distinct, kinds = np.unique(values, return_inverse=True)
            whole = np.array_equal(np.rint(2 * distinct), 2 * distinct)
            codes = (2 * distinct).astype(np.int64) if whole else random.integers(1, 2**62, len(distinct))
            signatures += codes[kinds] * (2 * random.integers(2**62) + 1)
        most = min(run.settings.enumeration, 20_000 + sum(run.effort.values()) // 400)
        routes, found = self._labeling.cheapest_routes(problem, model.costs, signatures, most, effort + 200 * most)
        run.effort["elimination"] += routes.effort
        if found is not None and run.settings.elimination != "none":
            self._eliminate(work, found, floor)
        run.budget.check()
        if routes.stop:
            work.node.enumerated_at = problem.threshold
            return False
        run.counts["enumerated"] += len(routes.paths)
        work.pool = Pool(routes.paths, model.network.num_arcs)
        work.windows, work.relaxation = None, replace(work.relaxation, resources=None)
        work.node.domain = replace(work.node.domain, windows=None)
        first = model.cycles + routes.paths.take(np.argsort(routes.costs, kind="stable")[:_FIRST_COLUMNS])
        work.lp = MasterLP(
            Rows(model, [*model.rows, *with_full_memory(work.cuts)]), first, run.budget, run.settings.dense_simplex
        )
        return True

    def _eliminate(self, work: Workspace, found: ArcBounds, floor: float) -> None:
        self._run.budget.check()
        if found.stop:
            return
        settings, old = self._run.settings, work.node.domain
        left = work.usable[old.arcs] & (found.bounds[old.arcs] < math.inf)
        arcs, windows = old.arcs[left], None
        if settings.shrink_windows:
            network = self._run.model.network
            windows = found.windows[arcs] if settings.arc_windows else _by_vertex(network, arcs, found.windows[arcs])
        work.narrow(Domain(arcs, np.maximum(old.bounds[left], floor + found.bounds[arcs]), windows))

    def _thin_pool(self, work: Workspace, certificate: Certificate, gap: float) -> None:
        assert work.pool is not None
        rows, prices = work.lp.rows, certificate.prices
        with self._run.timed("elimination"):
            work.pool = work.pool.kept(work.pool.reduced_costs(rows, prices, prices.arcs) < gap)
            cheap: Bools = Pool(work.lp.paths, len(prices.arcs)).reduced_costs(rows, prices, prices.arcs) < gap
            cheap[: len(self._run.model.cycles)] = True
            if not cheap.all():
                work.lp = work.lp.kept(cheap)
            used = np.zeros(len(prices.arcs), dtype=bool)
            used[(work.pool.paths + Ragged.of(work.lp.paths)).items] = True
            old = work.node.domain
            work.node.domain = Domain(old.arcs[used[old.arcs]], old.bounds[used[old.arcs]])
            work.usable = work.usable & used


def _by_vertex(network: Network, arcs: Ints, windows: Ints) -> Ints:
    """Widens each arc's window to that of all the arcs out of its tail."""
    tails = network.tail[arcs]
    earliest, latest = network.upper[:, 0].copy(), network.lower[:, 0].copy()
    np.minimum.at(earliest, tails, windows[:, 0])
    np.maximum.at(latest, tails, windows[:, 1])
    return np.column_stack([earliest[tails], latest[tails]])
