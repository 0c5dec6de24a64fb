"""Column generation, with reduced-cost and Farkas pricing.

A node's bound is always Lagrangian: the value of some duals, plus the most routes there can be times the least
reduced cost that an exact round proved. It does not depend on the LP having been solved accurately, or at all.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bnp.engine.colgen.cleanup import clean_up
from bnp.engine.colgen.pricer_choice import ROUND_EFFORT, Efforts, PricerChoice
from bnp.engine.colgen.stabilization.dual_box import DualBox
from bnp.engine.colgen.stabilization.smoothing import Smoothing
from bnp.engine.evidence import DualRay
from bnp.engine.lp.lp_rows import ExactRound, Prices
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.proof import NodeBound
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.status import Limit
from bnp.engine.tolerances import NEGLIGIBLE, RAY_PROOF
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged

_TAILING_OFF = 0.2  # of what the LP has gained
_FARKAS_COST_WEIGHT = 0.1  # lets the first heuristic prefer sensible routes among those that help
_NEARLY_OPTIMAL = 0.02  # of a step: the reduced costs at which duals are good enough for elimination


class TooSlow(Exception):
    """An exact round went over the effort that it was given."""


@dataclass(frozen=True)
class EarlyStop:
    """Lets pricing end before the optimum, at a value ``below`` this. The LP had the value ``before`` the last cuts."""

    before: float = math.inf
    below: float = -math.inf


class PricedLP(Protocol):
    """An LP with the node's rows, just solved: SCIP's own, or the one on the side."""

    @property
    def value(self) -> float: ...
    def values(self) -> Floats: ...
    def duals(self) -> Floats: ...
    def ray(self) -> Floats: ...
    def is_new(self, paths: Ragged) -> Bools: ...
    def add_columns(self, paths: Ragged, coefficients: Floats) -> None: ...


class ColumnGeneration:
    """Prices one LP, while its rows stay the same.

    Args:
        bound: Exact rounds raise it.
        most_effort: For one round.
        meanwhile: Called before each round.
        first: Pricers to ask before the stages.

    Attributes:
        duals: By their rows' keys: good ones to start from, and later the last optimal ones.
        exact: The last exact round.
        stopped_early: Whether it ended before the optimum, with a solution that is only good for finding cuts.
    """

    def __init__(
        self,
        routes: RouteSpace,
        lp: MasterLP,
        stages: Sequence[Stage],
        bound: NodeBound,
        efforts: Efforts,
        duals: Mapping[int, float],
        most_effort: float = math.inf,
        meanwhile: Callable[[], None] = lambda: None,
        first: Sequence[Stage] = (),
    ) -> None:
        self._routes, self._lp, self._bound, self._efforts, self.duals = routes, lp, bound, efforts, duals
        self._context, self._model, self._settings = routes.context, routes.model, routes.settings
        self._most_effort, self._meanwhile, self._stages = most_effort, meanwhile, routes.stages(stages)
        self._first = first if routes.takes_any_pricer else ()
        self._choice = PricerChoice(self._stages, efforts, self._settings.columns_per_round)
        self._smoothing = Smoothing(lp.rows, duals)
        self._counts = self._model.fixed_counts(routes.node.decisions)
        self._box: DualBox | None = None
        self._stop, self._exact_at, self._last_stage, self._overrated = EarlyStop(), math.inf, 0, 0.0
        self.exact: ExactRound | None = None
        self.stopped_early = False

    def run(self, rounds: float = math.inf, stop: EarlyStop | None = None) -> bool:
        """All rounds, on the side LP. Whether it ends with a solved, feasible LP in a node that is still open."""
        lp, bound, done, self._stop = self._lp, self._bound, 0, stop or EarlyStop()
        if self._settings.dual_box and self.duals and lp.takes_box:
            self._context.meter.counts["dual_boxes"] += 1
            self._box = box = DualBox(lp, self.duals)
            try:
                if self._run_in(box, rounds):
                    return not bound.closes
            finally:
                box.take_off(lp)
                self._box = None
        while not bound.closes:
            done += 1
            is_feasible = lp.solve()
            if done > rounds:
                return is_feasible
            if is_feasible:
                self._clean_up()
                if not self.improve(lp):
                    return not bound.closes
            elif not self.repair(lp) and not self._starts_over():
                return False
        return False

    def improve(self, lp: PricedLP) -> bool:
        """One round of reduced-cost pricing. Whether it added columns."""
        bound, settings, smoothing, box = self._bound, self._settings, self._smoothing, self._box
        self._begin_round()
        is_held = box is not None and box.binds
        if bound.closes or (not is_held and self._is_close_enough(lp.value)):
            return False
        smooths = settings.smoothing and bound.proves and box is None
        rows, duals, routes = self._lp.rows, lp.duals(), float(lp.values().sum()) if smooths or box else 0.0
        smoothed, stages = smoothing.between(duals) if smooths else None, self._choice.to_try(self._lp.mean_effort)
        if self._first_find(lp, duals, 1.0):
            return True
        if smoothed is not None:
            self._context.meter.counts["smoothed_rounds"] += 1
        for stage in stages:
            if is_held and stage > max(stages[0], self._choice.reached):
                break  # moving the box is cheaper than a better pricer
            if self._stages[stage].exact and self._stops_early(lp.value, is_held):
                break
            for trial in [duals] if smoothed is None or stage > stages[0] else [smoothed, duals]:
                prices = rows.prices(trial)
                priced, exact = self._price(stage, prices, is_reported=bound.proves)
                if exact and bound.proves:
                    self.exact = exact
                    bound.raise_by(self._routes.evidence(exact.dual_bound(self._model, self._counts)))
                    if settings.early_bounds and bound.closes:
                        self._context.meter.counts["early_bounds"] += 1
                        return False
                added, best = self._add(lp, priced, duals, 1.0)
                least = min(priced.costs, default=0.0)
                if stage > self._last_stage:
                    self._last_stage = stage
                    (box or smoothing).forget_value()
                self._choice.note_yield(stage, added if bound.proves else 0)
                if smooths:
                    smoothing.update(prices, duals, routes, least, best)
                if (added or (is_held and self._counts)) and not exact and self._closes_early(prices, least):
                    return False
                if added:
                    if box:
                        box.follow(duals, prices.value + routes * least)
                    return True
        self.duals = rows.by_key(duals)
        return False

    def repair(self, lp: PricedLP) -> bool:
        """One round of Farkas pricing. Whether it added columns; an exact round may close the node instead."""
        costs = self._model.costs
        self._begin_round()
        ray, weight = lp.ray(), _FARKAS_COST_WEIGHT / (1 + float(np.abs(costs).sum()) / (1 + len(costs)))
        if self._first_find(lp, ray, 0.0):
            return True
        heuristics = [index for index, stage in enumerate(self._stages) if not stage.exact]
        trials = [*((index, weight) for index in heuristics[:1]), *((index, 0.0) for index in range(len(self._stages)))]
        for index, cost_weight in trials:
            prices = self._lp.rows.prices(ray, cost_weight)
            priced, exact = self._price(index, prices, is_reported=False)
            if exact and exact.bound(self._model) > RAY_PROOF:
                self._bound.raise_by(self._routes.evidence(DualRay(prices.rows, ray, exact.least)))
                return False
            if self._add(lp, priced, ray, 0.0)[0]:
                return True
        return False

    def _run_in(self, box: DualBox, rounds: float) -> bool:
        """Whether pricing has come to its end. If not, the LP must go on without the box."""
        lp, done = self._lp, 0
        while not (self._bound.closes or box.is_spent) and done < rounds:
            done += 1
            box.put_on(lp)
            if not lp.solve() or not lp.takes_box:
                return False
            self._clean_up()
            box.note_solution(lp)
            if not self.improve(lp):
                if not box.binds:
                    return True
                box.widen(lp.duals())
        self.duals = lp.rows.by_key(box.centre)
        return self._bound.closes

    def _first_find(self, lp: PricedLP, duals: Floats, cost_weight: float) -> bool:
        """Whether one of the first pricers adds columns. A call that adds none counts as no round and no effort."""
        meter, most = self._context.meter, self._settings.columns_per_round
        for stage in self._first:
            with meter.timed("pricing"):
                prices = self._lp.rows.prices(duals, cost_weight)
                priced, _ = self._routes.price(stage, prices, math.inf, most, is_reported=not prices.is_ray)
            self._context.budget.check()
            if self._add(lp, priced, duals, cost_weight)[0]:
                meter.counts.update(rounds=1, labels=priced.labels)
                meter.effort["pricing"] += priced.effort
                return True
        return False

    def _closes_early(self, prices: Prices, least: float) -> bool:
        """After a heuristic's round: if its least reduced cost would close the node, tries to prove as much."""
        bound, model = self._bound, self._model
        if not (bound.proves and self._settings.early_bounds and self._stages[-1].exact):
            return False
        hope = ExactRound(prices, [least] * len(model.kinds)).dual_bound(model, self._counts).bound
        if not self._context.bounds.excludes(hope - self._overrated):
            return False
        _, exact = self._price(len(self._stages) - 1, prices, is_reported=True)
        self._overrated = math.inf
        if exact:
            bound.raise_by(self._routes.evidence(proven := exact.dual_bound(model, self._counts)))
            self._overrated = hope - proven.bound
        return bound.closes

    def _stops_early(self, value: float, is_held: bool) -> bool:
        """Before an exact round: whether the last one changed too little for another to change the next cuts."""
        stop, change, self._exact_at = self._stop, abs(self._exact_at - value), value
        self.stopped_early = not is_held and value < stop.below and change < _TAILING_OFF * (value - stop.before)
        return self.stopped_early

    def _begin_round(self) -> None:
        self._context.meter.effort["lp"] += ROUND_EFFORT
        self._meanwhile()

    def _starts_over(self) -> bool:
        """After a Farkas ray that gave no column: whether another solver is to try, because it proved nothing."""
        if self._bound.closes or not (self._bound.proves and self._stages[-1].exact):
            return False
        if not self._lp.start_over():
            raise RuntimeError("the LP is infeasible, but its Farkas ray neither proves that nor finds a column")
        return True

    def _clean_up(self) -> None:
        if self._bound.proves:  # a dive has fixed columns
            clean_up(self._routes, self._lp)

    def _is_close_enough(self, value: float) -> bool:
        """In the tree, pricing cannot raise the bound once the LP's value rounds up to the bound that is known."""
        model = self._model
        if not (self._bound.proves and self._routes.node.depth and model.step):
            return False
        has_good_duals = self.exact and min(self.exact.least) >= -_NEARLY_OPTIMAL * model.step
        if self._settings.tree_elimination and not has_good_duals:
            return False
        return model.round_up(self._bound.value) >= model.round_up(value)

    def _price(self, index: int, prices: Prices, is_reported: bool) -> tuple[Priced, ExactRound | None]:
        stage, meter, most = self._stages[index], self._context.meter, self._settings.columns_per_round
        while True:
            yields = stage.exact and stage.is_built_in and self._settings.local_search
            effort = min(self._most_effort, self._context.long_round if yields else math.inf)
            with meter.timed("pricing"):
                priced, exact = self._routes.price(stage, prices, effort, most, is_reported)
            meter.counts.update(rounds=1, labels=priced.labels)
            meter.effort["pricing"] += priced.effort
            if priced.effort or stage.is_built_in:  # a pricer that counts no effort is taken to be slow
                self._efforts.by_stage[index] = priced.effort
            if stage.exact and self._routes.can_tighten:
                self._efforts.exact = priced.effort
            self._context.budget.check()
            if priced.stop != "effort_limit" or effort == self._most_effort or priced.paths:
                break
            self._meanwhile()
        if priced.stop == "effort_limit" and effort == self._most_effort < math.inf:
            raise TooSlow
        if priced.stop and priced.stop != "effort_limit":
            raise Limit(priced.stop)
        if priced.stop and stage.exact and not priced.paths:
            raise Limit("node_limit")  # it gave up, so this node stays open
        return priced, exact

    def _add(self, lp: PricedLP, priced: Priced, duals: Floats, cost_weight: float) -> tuple[int, Floats | None]:
        """Adds the paths that the LP's own duals price negatively. Returns their number and the best one's column."""
        if not priced.paths:
            return 0, None
        meter, paths = self._context.meter, Ragged.of(priced.paths)
        with meter.timed("lp"):
            coefficients = self._lp.rows.coefficients(paths)
            reduced = cost_weight * self._model.costs_of(paths) - coefficients @ duals
            useful = np.flatnonzero((reduced < -NEGLIGIBLE / 2) & lp.is_new(paths))
            if len(useful):
                lp.add_columns(paths.take(useful), coefficients[useful])
        meter.counts["columns"] += len(useful)
        return len(useful), coefficients[int(np.argmin(priced.costs))]
