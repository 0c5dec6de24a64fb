"""The work at one node, in four phases: generate columns, search for routes, reduce, separate. Then it branches.

SCIP's plug-ins call the phases one by one, or the pricer calls ``settle`` to run them all on the side LP. The last
three work on a *point*: a solution of the LP to which pricing has nothing to add, or between rounds of cuts too
little to be worth a dear round. A change to the LP drops the point.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from bnp.engine.colgen.column_generation import ColumnGeneration, PricedLP, Rough, TooSlow
from bnp.engine.colgen.ng_memory import with_broken_resources, with_cycles_forbidden
from bnp.engine.colgen.stabilization.proximal_start import ProximalStart, needs_proximal_start
from bnp.engine.cut_rounds import BESIDE_PRICING, CutRounds
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.status import Limit
from bnp.engine.tolerances import CONVERGED, SAME_VALUE
from bnp.engine.workspace import Workspace
from bnp.master import Point, Rank1Cut
from bnp.pricing.relaxation import Relaxation

_ROLLBACK = 4  # times the pricing effort at which hardening stops
_MOST_GROWTH = 4  # of the pricing effort in one round of cuts, where branching is as good
_DEAR_ROUND, _MOST_ROUGH = 2_000_000, 2
_ELIMINATION_DUE = 0.75  # of the gap at the last one


@dataclass(frozen=True)
class _Fallback:
    """A node as it was before pricing was made harder."""

    node: Node
    relaxation: Relaxation
    pricing_effort: int


class PriceAndCut:
    """
    Attributes:
        point: ``None`` while columns have to be generated.
        is_settled: Whether nothing is left to do but to branch.
    """

    def __init__(self, methods: Methods, node: Node, meanwhile: Callable[[], None]) -> None:
        self._methods, self._context, self._meanwhile = methods, methods.context, meanwhile
        self._cut_rounds = CutRounds(methods.separators, methods.rank1_rows)
        self._root_value: float | None = None
        self._generation: ColumnGeneration
        self._rough: Rough | None = None
        self._rough_in_a_row = 0
        self.point: Point | None = None
        self.work = Workspace(self._context, node, methods.relaxation)
        self.price_again()

    @property
    def is_done(self) -> bool:
        return self.is_settled or self.work.is_closed

    def as_node(self) -> Node:
        """The node as it stands, but without cuts that are still on trial."""
        if self._fallback and self.point is None:
            return replace(self._fallback.node, bound=self.work.node.bound)
        return self.work.as_node()

    def settle(self) -> None:
        """All phases on the side LP, again and again, until the node is settled or closed."""
        if self._methods.is_built_in and needs_proximal_start(self.work):
            ProximalStart(self.work, self._methods.stages, self._between_rounds).run()
            self.price_again()
        while not self.is_done:
            self.generate()
            self.search()
            self.reduce()
            self.separate()

    def generate(self) -> None:
        if self.point is None:
            try:
                is_open = self._generation.run(rough=self._rough)
            except TooSlow:
                return self._take_back()
            if not (is_open or self.work.is_closed):
                raise Limit("node_limit")  # heuristic pricers alone could not make the LP feasible
            self.priced_out()
        return None

    def price(self, lp: PricedLP, is_feasible: bool) -> bool:
        """One round on another LP than the side LP. Whether there is more to price."""
        with suppress(TooSlow):
            return (self._generation.improve if is_feasible else self._generation.repair)(lp)
        self._take_back()
        return True

    def priced_out(self) -> None:
        """Pricing has ended, in a closed node or with the LP solved."""
        work = self.work
        self._note_root()
        if not work.is_closed:
            self.point, self._is_searched, self._is_reduced = work.point(), False, False
            self._methods.heuristics.read_off(self.point)
            self._relax_as(with_broken_resources(self._context.model, work.relaxation, self.point))

    def search(self) -> None:
        if self.point and not (self.is_done or self._is_searched):
            self._is_searched = True
            self._methods.heuristics.improve(self.work, self.point)
            if self._generation.certificate and not self.work.is_closed:
                self._methods.likely_routes.search(self.work, self._generation.certificate.prices)

    def reduce(self) -> None:
        if not self.point or self.is_done or self._is_reduced:
            return
        work, reduction, certificate = self.work, self._methods.reduction, self._generation.certificate
        self._is_reduced, value = True, work.lp.value
        if certificate and not self._generation.is_rough and reduction.reduce(work, certificate):
            self.price_again()  # from a new pool of routes
        elif not work.solve_lp() or work.lp.value > value + SAME_VALUE:
            self.price_again(self._fallback)  # columns that were in use are gone
        elif reduction.closes_by_mip(work):
            work.note(bound=math.inf)
        else:
            self.point = work.point()

    def separate(self) -> None:
        """Adds cuts and tightens the relaxation, or finds that the node is settled."""
        if not self.point or self.is_done:
            return
        work, rounds = self.work, self._cut_rounds
        grows = self._context.settings.relaxation is None and work.may_harden and work.pool is None
        relaxation = with_cycles_forbidden(self._context, work.relaxation, self.point) if grows else work.relaxation
        cuts = rounds.find(work, self.point)
        if rounds.was_futile and self._fallback and work.pool is None:
            self._take_back()
        elif not cuts and (relaxation is work.relaxation or rounds.has_stalled):
            self._methods.heuristics.read_off(self.point)
            if self._generation.is_rough:
                self.price_again(self._fallback)
            else:
                self.is_settled = True
        else:
            hardens = relaxation is not work.relaxation or any(isinstance(cut, Rank1Cut) for cut in cuts)
            before = _Fallback(work.snapshot(), work.relaxation, work.pricing_effort) if hardens else None
            rough = self._roughness()
            if cuts:
                work.add_cuts(cuts)
            self._relax_as(relaxation)
            self.price_again(before if work.pool is None else None, rough)

    def branch(self) -> list[Node]:
        """The children of a node that is done. With none, it is closed."""
        work, methods = self.work, self._methods
        is_last = self._context.settings.root_only or not methods.is_exact
        if not work.is_closed:
            methods.heuristics.solve_restricted(work, is_last)
        if work.is_closed:
            return []
        if is_last:
            raise Limit("node_limit")
        assert self.point is not None
        if (children := methods.branching.children(work, self.point)) is not None:
            return children
        if not work.lp.is_given:
            raise Limit("node_limit", "a node can be neither closed nor split, so the result is a bound")
        self.price_again()  # SCIP's duals were not accurate enough to close it
        self.settle()
        return self.branch()

    def note_root_bound(self) -> None:
        if self.is_done and not self.work.node.depth:
            self._context.bounds.note_root(self._root_value, self._root_value)

    def price_again(self, fallback: _Fallback | None = None, rough: Rough | None = None) -> None:
        """With a fallback, a round that has become too slow takes the node back there."""
        effort = _ROLLBACK * self._context.affordable_round if fallback else math.inf
        if fallback and self._context.branches_early:
            effort = min(effort, _MOST_GROWTH * (fallback.pricing_effort + BESIDE_PRICING))
        self._fallback, self._rough, self.is_settled = fallback, rough, False
        self.point = None
        if self.work.lp.is_given:
            self.work.lp.take(None)
        self._generation = ColumnGeneration(
            self.work, self._methods.stages, proves=True, effort=effort, meanwhile=self._between_rounds
        )

    def _roughness(self) -> Rough | None:
        """Dear exact rounds are saved for when elimination is due, and now and then for the bound."""
        work, context = self.work, self._context
        self._rough_in_a_row = self._rough_in_a_row + 1 if self._generation.is_rough else 0
        if work.pool is not None or work.pricing_effort < _DEAR_ROUND or self._rough_in_a_row >= _MOST_ROUGH:
            return None
        due = context.bounds.cutoff - _ELIMINATION_DUE * work.node.eliminated_at
        return Rough(work.lp.value, due) if context.settings.early_bounds and math.isfinite(due) else None

    def _between_rounds(self) -> None:
        self._methods.heuristics.keep_searching()
        self._meanwhile()

    def _take_back(self) -> None:
        assert self._fallback is not None
        self._context.meter.counts["rollbacks"] += 1
        fallback, self._methods.relaxation = self._fallback, self._fallback.relaxation
        node = replace(fallback.node, bound=self.work.node.bound, harden_below=fallback.pricing_effort / 2)
        self.work = Workspace(self._context, node, fallback.relaxation)
        self.price_again()

    def _relax_as(self, relaxation: Relaxation) -> None:
        if relaxation is not self.work.relaxation:
            self._methods.relaxation = relaxation
            self.work.relax_as(relaxation)
            self.price_again()

    def _note_root(self) -> None:
        work, certificate = self.work, None if self._generation.is_rough else self._generation.certificate
        if not work.node.depth and certificate and (not work.is_closed or min(certificate.least) > -CONVERGED):
            self._root_value = self._context.model.to_user(
                certificate.prices.value if work.is_closed else work.lp.value
            )
            self._context.bounds.note_root(self._root_value)
