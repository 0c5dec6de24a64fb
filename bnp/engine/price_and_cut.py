"""The work at one node, in four phases: generate columns, search for routes, reduce, separate. Then it branches.

SCIP's plug-ins call the phases one by one, or the pricer calls ``settle`` to run them all on the side LP. The last
three work on a *point*: a solution of the LP to which pricing has nothing to add, or between rounds of cuts too
little to be worth a slow round. A change to the LP drops the point.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from bnp.engine.colgen.cleanup import add_cuts, trimmed
from bnp.engine.colgen.column_generation import ColumnGeneration, EarlyStop, PricedLP, TooSlow
from bnp.engine.colgen.pricer_choice import Efforts
from bnp.engine.colgen.stabilization.proximal_start import ProximalStart, needs_proximal_start
from bnp.engine.cut_rounds import BESIDE_PRICING, CutRounds, affords_tightening
from bnp.engine.evidence import Listed, Solved
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.pricing.ng_memory import with_broken_resources, with_cycles_forbidden
from bnp.engine.proof import NodeBound
from bnp.engine.routes import routes_of
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.status import Limit
from bnp.engine.tolerances import CONVERGED, SAME_VALUE
from bnp.master import Point, Rank1Cut
from bnp.pricing.ragged import Ragged
from bnp.pricing.relaxation import Relaxation

_ROLLBACK = 4  # times the pricing effort at which tightening stops
_MOST_GROWTH = 4  # of the pricing effort in one round of cuts, where branching is as good
_SLOW_ROUND, _MOST_EARLY_STOPS = 2_000_000, 2  # only slower rounds are skipped, after so many rounds of cuts in a row
_ELIMINATION_DUE = 0.75  # of the gap at the last one


@dataclass(frozen=True)
class _Fallback:
    """A node as it was before pricing was made harder."""

    node: Node
    relaxation: Relaxation
    pricing_effort: int


class PriceAndCut:
    """The node being solved. It alone holds the parts below, and hands each step those that the step needs.

    Attributes:
        routes, lp, bound: The routes that are left, the LP over some of them, and what has been proved.
        point: ``None`` while columns have to be generated.
        is_settled: Whether nothing is left to do but to branch.
    """

    routes: RouteSpace
    lp: MasterLP
    _efforts: Efforts
    _generation: ColumnGeneration
    _fallback: _Fallback | None
    _proximal: ProximalStart | None

    def __init__(self, methods: Methods, node: Node, meanwhile: Callable[[], None]) -> None:
        self._methods, self._context, self._meanwhile = methods, methods.context, meanwhile
        self._cut_rounds = CutRounds(methods.separators, methods.pricers.rank1_rows)
        self._root_value: float | None = None
        self._early_stops = 0
        self.point: Point | None = None
        self.bound = NodeBound(self._context.bounds, node, proves=True)
        self._load(node)

    @property
    def is_done(self) -> bool:
        return self.is_settled or self.bound.closes

    def as_node(self) -> Node:
        """The node as it stands, at any time, but without cuts that are still on trial."""
        evidence, lp = self.bound.evidence, self.lp
        if self._fallback and self.point is None:
            return replace(self._fallback.node, evidence=evidence)
        duals = (self._proximal or self._generation).duals
        return replace(
            self.routes.node, evidence=evidence, columns=lp.paths, cuts=lp.cuts, basis=lp.basis(), duals=duals
        )

    def settle(self) -> None:
        """All phases on the side LP, again and again, until the node is settled or closed."""
        if self._methods.pricers.is_exact and needs_proximal_start(self.routes):
            self._proximal = ProximalStart(self.routes, self.lp, self._methods.pricers.stages, self.bound)
            self._proximal.run(self._between_rounds)
            self._generation.duals = self._proximal.duals
            self.price_again()
        while not self.is_done:
            self.generate()
            self.search()
            if self._should_wait():
                self.is_settled = self._waits = True
            self.reduce()
            self.separate()

    def generate(self) -> None:
        if self.point is None:
            try:
                is_open = self._generation.run(stop=self._early_stop)
            except TooSlow:
                return self._take_back()
            if not (is_open or self.bound.closes):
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
        self._note_root()
        if not self.bound.closes:
            self.point, self._is_searched, self._is_reduced = self.routes.point(self.lp), False, False
            self._read_off(self.point)
            self._relax_as(with_broken_resources(self._context.model, self.routes.relaxation, self.point))

    def search(self) -> None:
        if self.point and not (self.is_done or self._is_searched):
            self._is_searched, methods, routes, exact = True, self._methods, self.routes, self._generation.exact
            methods.heuristics.improve(self.point, self._efforts, self.lp.mean_effort, self._routes_for_dive)
            if exact and not self.bound.closes:
                methods.likely_routes.search(routes, self.as_node(), exact.prices, self._efforts.exact)

    def reduce(self) -> None:
        if not self.point or self.is_done or self._is_reduced:
            return
        self._is_reduced, lp, value, exact = True, self.lp, self.lp.value, self._generation.exact
        if exact and not self._generation.stopped_early:
            self.routes, self.lp = self.routes.reduced(lp, exact, self._methods.reduction, self._efforts.exact)
        if self.lp is not lp:
            self.price_again()  # from a new list of routes
        elif not lp.solve() or lp.value > value + SAME_VALUE:
            self.price_again(self._fallback)  # columns that were in use are gone
        elif self._methods.list_program.exhausts(self.routes.listed, lp.rows):
            self.bound.raise_by(Listed(self.routes.node.listing, None))
        else:
            self.point = self.routes.point(lp)

    def separate(self) -> None:
        """Adds cuts and tightens the relaxation, or finds that the node is settled."""
        if not self.point or self.is_done:
            return
        routes, rounds, effort, relaxation = self.routes, self._cut_rounds, self._efforts.exact, self.routes.relaxation
        if routes.settings.relaxation is None and routes.can_tighten and affords_tightening(routes, effort):
            relaxation = with_cycles_forbidden(self._context, relaxation, self.point)
        cuts = rounds.find(routes, self.point, self.lp.value, effort)
        if rounds.was_futile and self._fallback:
            self._take_back()
        elif not cuts and (relaxation is routes.relaxation or rounds.has_stalled):
            self._read_off(self.point)
            if self._generation.stopped_early:
                self.price_again(self._fallback)
            else:
                self.is_settled = True
        else:
            tightens = relaxation is not routes.relaxation or any(isinstance(cut, Rank1Cut) for cut in cuts)
            before = _Fallback(self._snapshot(), routes.relaxation, effort) if tightens and routes.can_tighten else None
            stop = self._next_early_stop()
            if cuts:
                add_cuts(routes, self.lp, cuts)
            self._relax_as(relaxation)
            self.price_again(before, stop)

    def branch(self) -> list[Node]:
        """The children of a node that is done. It has none only if its bound closes it."""
        methods = self._methods
        is_last = self._context.settings.root_only or not methods.pricers.is_exact
        if not self.bound.closes:
            methods.heuristics.solve_restricted(self.lp, is_last)
        if self.bound.closes:
            return []
        if is_last:
            raise Limit("node_limit")
        if self._waits:
            node, counts = self._snapshot(), self._context.meter.counts
            counts["postponed"] += 1
            return [replace(node, depth=node.depth + 1, parent=counts["nodes"], history=(*node.history, "resumed"))]
        assert self.point is not None
        if children := methods.branching.children(self.routes, self._snapshot(), self.point, self.lp.value):
            return children
        if not self.lp.is_given:
            raise Limit("node_limit", "a node can be neither closed nor split, so the result is a bound")
        self.price_again()  # SCIP's duals were not accurate enough to close it
        self.settle()
        return self.branch()

    def note_root_bound(self) -> None:
        if self.is_done and not self.routes.node.depth:
            self._context.bounds.note_root(self._root_value, self._root_value)

    def price_again(self, fallback: _Fallback | None = None, stop: EarlyStop | None = None) -> None:
        """With a fallback, a round that has become too slow takes the node back there."""
        self._start_pricing(self._generation.duals, fallback, stop)

    def _load(self, node: Node) -> None:
        self.routes = routes_of(self._context, node, self._methods.relaxation)
        self.lp, self._efforts = self.routes.first_lp(), Efforts()
        self._start_pricing(node.duals, None, None)

    def _start_pricing(self, duals: Mapping[int, float], fallback: _Fallback | None, stop: EarlyStop | None) -> None:
        effort = _ROLLBACK * self._context.affordable_round if fallback else math.inf
        if fallback and self._context.branches_early:
            effort = min(effort, _MOST_GROWTH * (fallback.pricing_effort + BESIDE_PRICING))
        self._fallback, self._early_stop, self.is_settled, self.point = fallback, stop, False, None
        self._proximal, self._waits = None, False
        if self.lp.is_given:
            self.lp.take(None)
        self._generation = ColumnGeneration(
            self.routes,
            self.lp,
            self._methods.pricers.stages,
            self.bound,
            self._efforts,
            duals,
            effort,
            self._between_rounds,
            self._methods.pricers.first,
        )

    def _should_wait(self) -> bool:
        """A fleet mix whose cuts will be slow lets the others get their first bounds, if most of the gap is theirs."""
        node, bounds, value = self.routes.node, self._context.bounds, self.bound.value
        if self.is_done or not self.point or node.depth != 1 or self._efforts.exact < _SLOW_ROUND:
            return False
        is_mix = self.routes.settings.fleet_branching and bool(self._context.model.fixed_counts(node.decisions))
        return is_mix and value - bounds.lower > bounds.cutoff - value

    def _snapshot(self) -> Node:
        return trimmed(self.as_node(), self.routes, self.lp)

    def _routes_for_dive(self) -> RouteSpace:
        return routes_of(self._context, self._snapshot(), self.routes.relaxation)

    def _read_off(self, point: Point) -> None:
        if self._methods.heuristics.read_off(point) and self.bound.closes:
            self.bound.raise_by(Solved(Ragged.of(self._context.bounds.best_paths), self.bound.evidence))

    def _next_early_stop(self) -> EarlyStop | None:
        """Slow exact rounds are saved for when elimination is due, and now and then for the bound."""
        self._early_stops = self._early_stops + 1 if self._generation.stopped_early else 0
        due = self._context.bounds.cutoff - _ELIMINATION_DUE * self.routes.node.eliminated_at
        is_slow = self.routes.settings.early_stops and self._efforts.exact >= _SLOW_ROUND
        if is_slow and self._early_stops < _MOST_EARLY_STOPS and math.isfinite(due):
            return EarlyStop(self.lp.value, due)
        return None

    def _between_rounds(self) -> None:
        self._methods.heuristics.keep_searching()
        self._meanwhile()

    def _take_back(self) -> None:
        assert self._fallback is not None
        self._context.meter.counts["rollbacks"] += 1
        self._methods.relaxation = self._fallback.relaxation
        self._load(replace(self._fallback.node, tighten_below=self._fallback.pricing_effort / 2))

    def _relax_as(self, relaxation: Relaxation) -> None:
        if relaxation is not self.routes.relaxation:
            self._methods.relaxation, self.routes = relaxation, self.routes.relaxed_as(relaxation)
            self.routes.drop_others(self.lp)
            self.price_again()

    def _note_root(self) -> None:
        exact, is_closed = None if self._generation.stopped_early else self._generation.exact, self.bound.closes
        if not self.routes.node.depth and exact and (not is_closed or min(exact.least) > -CONVERGED):
            self._root_value = self._context.model.to_user(exact.prices.value if is_closed else self.lp.value)
            self._context.bounds.note_root(self._root_value)
