"""The solve loop: price, cut, reduce, branch."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.engine.cutting import Cutting, add_cuts
from bnp.engine.generation import Certificate, Generation, TooSlow
from bnp.engine.memory import named_relaxation, with_broken_resources, with_cycles_forbidden, without_slack_resources
from bnp.engine.node import Domain, Node
from bnp.engine.pricers import rank1_rows, stages_for
from bnp.engine.primal import Primal
from bnp.engine.reduction import Reduction
from bnp.engine.run import Limit, Run
from bnp.engine.selection import Selection
from bnp.engine.smoothing import shared_costs
from bnp.engine.workspace import Workspace
from bnp.master import BranchingRule, Point, Rank1Cut, Row, Separator
from bnp.master.branching import Arcs, Vehicles
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Pricer, PricingProblem
from bnp.pricing.ragged import Ragged
from bnp.pricing.relaxation import Relaxation
from bnp.scip.mip import best_partition
from bnp.scip.tree import search

_ROLLBACK = 4  # times the pricing effort at which hardening stops
_MIP_NODES = 300


@dataclass(frozen=True)
class Plugins:
    """The user's separators and rules come before the formulation's. ``None`` is the built-in pricer."""

    pricers: Sequence[Pricer | None]
    separators: Sequence[Separator]
    branching: Sequence[BranchingRule]


@dataclass(frozen=True)
class _Fallback:
    """A node as it was before pricing was made harder."""

    node: Node
    relaxation: Relaxation
    pricing_effort: int


class _Reporter:
    def __init__(self, run: Run, primal: Primal, bound: float) -> None:
        self._run, self._primal, self.best_bound = run, primal, bound
        self.paths: list[tuple[int, ...]] = []

    @property
    def cutoff(self) -> float:
        return self._run.model.to_user(self._run.cutoff) * self._run.model.master.scale

    def bound(self, value: float) -> None:
        model = self._run.model
        self.best_bound = max(self.best_bound, model.from_user(value / model.master.scale))
        self._run.raise_lower(self.best_bound)

    def routes(self, tours: Sequence[Sequence[int]]) -> None:
        self.paths += self._primal.offer_tasks(tours)

    def worked(self, effort: int) -> None:
        self._run.effort["direct"] += effort
        self._primal.keep_searching()


class Solver:
    def __init__(self, run: Run, plugins: Plugins) -> None:
        self._run, model, settings = run, run.model, run.settings
        self._stages = stages_for(model, settings, plugins.pricers)
        self._rank1_rows = rank1_rows(settings, self._stages)
        self._ours = all(pricer is None for pricer in plugins.pricers)
        self._separators = [*plugins.separators, *model.master.separators]
        rules = [*plugins.branching, *model.master.branching]
        self._selection = Selection(run, rules if model.master.assemble else [*rules, Vehicles(), Arcs()], self._stages)
        self._primal = Primal(run, self._stages)
        self._reduction = Reduction(run, enumerates=isinstance(self._stages[-1], Labeling))
        self._relaxation = named_relaxation(model, settings.relaxation)
        self._mip_routes = settings.mip_routes
        self._root_value: float | None = None

    def solve(self, initial: Sequence[Sequence[int]] | None) -> None:
        """Returns when the tree is done; raises ``Spent`` at a limit."""
        run, model, master = self._run, self._run.model, self._run.model.master
        exact = self._stages[-1].exact
        bound = model.from_user(master.bound / master.scale) if exact else -math.inf
        paths = self._primal.offer_tasks(initial) if initial else []
        run.raise_lower(bound)
        found = self._primal.start()
        if master.direct and exact and not run.excludes(bound):
            reporter = _Reporter(run, self._primal, bound)
            master.direct(reporter)
            bound, found = reporter.best_bound, [*found, *reporter.paths]
        cuts: Mapping[Row, float] = {}
        if master.cut_first and exact and not run.excludes(bound):
            with run.timed("separation"):
                better, cuts = master.cut_first()
            bound = max(bound, model.from_user(better / master.scale))
            run.raise_lower(bound)
        if run.settings.lazy_resources and run.settings.relaxation is None and self._ours:
            self._relaxation = without_slack_resources(model, self._relaxation, run.best_paths or found)
        first = Ragged.of(dict.fromkeys([*paths, *found, *master.columns]))
        first = first.take(np.flatnonzero(Labeling().admits(PricingProblem(model.network, model.costs), first)))
        everything = Domain(np.arange(model.network.num_arcs), np.full(model.network.num_arcs, -np.inf))
        duals = {(model.rows[row] if isinstance(row, int) else row).key: dual * model.scale / master.scale for row, dual in cuts.items()}
        root = Node(
            bound, everything, model.cycles + first, [c for c in cuts if isinstance(c, Row)], duals=duals or shared_costs(model, found or paths)
        )
        if children := self._solve_node(root):
            search(run, children, self._solve_node)

    def _solve_node(self, node: Node) -> list[Node]:
        run = self._run
        if run.excludes(node.bound):
            return []
        run.raise_lower(node.bound)
        if run.nodes >= (run.settings.node_limit or math.inf):
            raise Limit("node_limit")
        run.nodes += 1
        work = self._bound(Workspace(run, node, self._relaxation))
        run.root_bound = self._root_value
        if work is None:
            if not self._stages[-1].exact:
                raise Limit("node_limit")
            return []
        point = work.point()
        is_last = run.settings.root_only or not self._stages[-1].exact
        self._primal.solve_restricted(work, is_last)
        if is_last and not run.excludes(work.node.bound):
            raise Limit("node_limit")
        if run.excludes(work.node.bound):
            return []
        if (children := self._selection.children(work, point)) is not None:
            return children
        if not run.excludes(work.node.bound + 1e-9 * abs(work.node.bound) + run.model.tolerance / 2):
            raise RuntimeError("no branching rule applies, but the LP's solution gives no solution of its cost")
        return []

    def _bound(self, work: Workspace) -> Workspace | None:
        """Prices and cuts. Ends with a solved LP, or with ``None`` if the node is closed."""
        run = self._run
        cutting = Cutting(self._separators, self._rank1_rows)
        fallback: _Fallback | None = None
        while True:
            effort = _ROLLBACK * run.affordable_round if fallback else math.inf
            generation = Generation(work, self._stages, proves=True, effort=effort)
            try:
                is_open = generation.run(meanwhile=self._primal.keep_searching)
            except TooSlow:
                assert fallback is not None
                work, fallback = self._taken_back(work, fallback), None
                continue
            self._note_root(work, generation.certificate, is_open)
            if not is_open:
                return None
            point = work.point()
            self._primal.read_off(point)
            if self._heed_resources(work, point):
                fallback = None
                continue
            if not run.excludes(work.node.bound):
                self._primal.improve(work, point)
            if run.excludes(work.node.bound):
                return None
            if generation.certificate and self._reduction.reduce(work, generation.certificate):
                fallback = None
                continue
            if not work.solve_lp() or work.lp.value > point.paths.sums(run.model.costs) @ point.values + 1e-4:
                continue  # elimination took columns that were in use
            if self._closes_by_mip(work):
                return None
            point = work.point()
            relaxation = self._tighter(work, point)
            cuts = cutting.find(work, point)
            if cutting.was_futile and fallback and work.pool is None:
                work, fallback = self._taken_back(work, fallback), None
                continue
            if not cuts and (relaxation is work.relaxation or cutting.has_stalled):
                self._primal.read_off(point)
                return work
            hardens = relaxation is not work.relaxation or any(isinstance(cut, Rank1Cut) for cut in cuts)
            fallback = (
                _Fallback(work.snapshot(), work.relaxation, work.pricing_effort)
                if hardens and work.pool is None
                else None
            )
            if cuts:
                add_cuts(work, cuts)
            self._use(work, relaxation)

    def _taken_back(self, work: Workspace, fallback: _Fallback) -> Workspace:
        self._run.counts["rollbacks"] += 1
        self._relaxation = fallback.relaxation
        node = replace(fallback.node, bound=work.node.bound, harden_below=fallback.pricing_effort / 2)
        return Workspace(self._run, node, self._relaxation)

    def _note_root(self, work: Workspace, certificate: Certificate | None, is_open: bool) -> None:
        run = self._run
        if work.node.depth:
            return
        if certificate and (is_open or certificate.least > -1e-5):
            self._root_value = run.model.to_user(work.lp.value if is_open else certificate.prices.value)
            run.lp_bound = self._root_value if run.lp_bound is None else run.lp_bound

    def _heed_resources(self, work: Workspace, point: Point) -> bool:
        relaxation = with_broken_resources(self._run.model, work.relaxation, point)
        return self._use(work, relaxation)

    def _tighter(self, work: Workspace, point: Point) -> Relaxation:
        if self._run.settings.relaxation is None and work.may_harden and work.pool is None:
            return with_cycles_forbidden(work.relaxation, point)
        return work.relaxation

    def _use(self, work: Workspace, relaxation: Relaxation) -> bool:
        if relaxation is work.relaxation:
            return False
        work.relaxation = self._relaxation = relaxation
        work.drop_excluded_columns()
        return True

    def _closes_by_mip(self, work: Workspace) -> bool:
        run = self._run
        if work.pool is None or not 0 < len(work.pool) <= self._mip_routes or run.settings.root_only:
            return False
        cutoff = run.cutoff + run.model.step / 2
        with run.timed("mip"):
            found = best_partition(work.lp.rows, work.pool.paths, cutoff, _MIP_NODES, run.budget)
        run.effort["mip"] += found.effort
        run.counts["mips"] += 1
        if found.paths is not None:
            run.offer(list(found.paths))
        if not found.proven:
            self._mip_routes = len(work.pool) // 2
        return found.proven and (found.paths is None or run.excludes(found.paths.sums(run.model.costs).sum()))
