"""Column generation, with reduced-cost and Farkas pricing.

A node's bound is always Lagrangian: the value of some duals, plus the most routes there can be times the least
reduced cost that an exact round proved. It does not depend on the LP having been solved accurately, or at all.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bnp.engine.colgen.pricer_choice import ROUND_EFFORT, PricerChoice
from bnp.engine.colgen.pricer_stages import Checked, Stage
from bnp.engine.colgen.pricing_round import Certificate, price
from bnp.engine.colgen.stabilization.dual_box import DualBox
from bnp.engine.colgen.stabilization.smoothing import Smoothing
from bnp.engine.lp.lp_rows import Prices
from bnp.engine.status import Limit
from bnp.engine.tolerances import NEGLIGIBLE, RAY_PROOF
from bnp.engine.workspace import Workspace
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged

_ROUGH = 0.2  # of what the LP has gained
_CLEAN_AT, _CLEAN_TO = 10, 5  # columns per row
_NEVER_CLEANED = 2_000  # columns
_FARKAS_COST_WEIGHT = 0.1  # lets the first heuristic prefer sensible routes among those that help
_NEARLY_OPTIMAL = 0.02  # of a step: the reduced costs at which duals are good enough for elimination


class TooSlow(Exception):
    """An exact round went over the effort that it was given."""


@dataclass(frozen=True)
class Rough:
    """Lets pricing end before the optimum, at a value ``below`` this. The LP had the value ``before`` the last cuts."""

    before: float = math.inf
    below: float = -math.inf


class PricedLP(Protocol):
    """An LP with the workspace's rows, just solved: SCIP's own, or the one on the side."""

    @property
    def value(self) -> float: ...
    def values(self) -> Floats: ...
    def duals(self) -> Floats: ...
    def ray(self) -> Floats: ...
    def is_new(self, paths: Ragged) -> Bools: ...
    def add_columns(self, paths: Ragged, coefficients: Floats) -> None: ...


class ColumnGeneration:
    """Prices one workspace, while its rows stay the same.

    Args:
        proves: Whether exact rounds raise the node's bound. Dives do not.
        effort: The most for one round.
        meanwhile: Called before each round.

    Attributes:
        is_rough: Whether it ended before the optimum, with a solution that is only good for finding cuts.
    """

    def __init__(
        self,
        work: Workspace,
        stages: Sequence[Stage],
        *,
        proves: bool,
        effort: float = math.inf,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        self._work, self._context, self._proves = work, work.context, proves
        self._effort, self._meanwhile = effort, meanwhile
        self._stages = stages[-1:] if work.pool is not None else stages
        self._choice = PricerChoice(work, self._stages)
        self._smoothing = Smoothing(work.lp.rows, work.node.duals)
        self._box: DualBox | None = None
        self._rough, self._exact_at, self._last_stage = Rough(), math.inf, 0
        self._overrated = 0.0
        self.certificate: Certificate | None = None
        self.is_rough = False

    def run(self, rounds: float = math.inf, rough: Rough | None = None) -> bool:
        """All rounds, on the side LP. Whether it ends with a solved, feasible LP in a node that is still open."""
        work, done, self._rough = self._work, 0, rough or Rough()
        if self._context.settings.smoothing and work.node.duals and work.pool is None and work.lp.takes_box:
            self._box = box = DualBox(work.lp, work.node.duals)
            try:
                if self._run_in(box, rounds):
                    return not work.is_closed
            finally:
                box.take_off(work.lp)
                self._box = None
        while not work.is_closed:
            done += 1
            is_feasible = work.solve_lp()
            if done > rounds:
                return is_feasible
            if is_feasible:
                self._clean_up()
                if not self.improve(work.lp):
                    return not work.is_closed
            elif not self.repair(work.lp) and not self._starts_over():
                return False
        return False

    def improve(self, lp: PricedLP) -> bool:
        """One round of reduced-cost pricing. Whether it added columns."""
        work, settings, smoothing, box = self._work, self._context.settings, self._smoothing, self._box
        self._begin_round()
        is_held = box is not None and box.binds
        if work.is_closed or (not is_held and self._is_close_enough(lp.value)):
            return False
        rows, duals, routes = work.lp.rows, lp.duals(), float(lp.values().sum()) if settings.smoothing else 0.0
        smooths = settings.smoothing and self._proves and work.pool is None and box is None
        smoothed, stages = smoothing.between(duals) if smooths else None, self._choice.to_try()
        for stage in stages:
            if is_held and stage > max(stages[0], self._choice.reached):
                break  # moving the box is cheaper than a better pricer
            if self._stages[stage].exact and self._ends_roughly(lp.value, is_held):
                break
            for trial in [duals] if smoothed is None or stage > stages[0] else [smoothed, duals]:
                prices = rows.prices(trial)
                priced, certificate = self._price(stage, prices, is_reported=self._proves)
                if certificate and self._proves:
                    self.certificate = certificate
                    work.raise_bound(prices.value + self._context.model.shortfall(certificate.least))
                    if settings.early_bounds and work.is_closed:
                        self._context.meter.counts["early_bounds"] += 1
                        return False
                added, best = self._add(lp, priced, duals, 1.0)
                least = min(priced.costs, default=0.0)
                if stage > self._last_stage:
                    self._last_stage = stage
                    (box or smoothing).forget_value()
                self._choice.note_yield(stage, added if self._proves else 0)
                if smooths:
                    smoothing.update(prices, duals, routes, least, best)
                if added and not certificate and self._closes_early(prices, least):
                    return False
                if added:
                    if box:
                        box.follow(duals, prices.value + routes * least)
                    return True
        work.note(duals=rows.by_key(duals))
        return False

    def repair(self, lp: PricedLP) -> bool:
        """One round of Farkas pricing. Whether it added columns; an exact round may close the node instead."""
        work, model = self._work, self._context.model
        self._begin_round()
        ray, weight = lp.ray(), _FARKAS_COST_WEIGHT / (1 + float(np.abs(model.costs).sum()) / (1 + len(model.costs)))
        heuristics = [index for index, stage in enumerate(self._stages) if not stage.exact and work.pool is None]
        trials = [*((index, weight) for index in heuristics[:1]), *((index, 0.0) for index in range(len(self._stages)))]
        for index, cost_weight in trials:
            prices = work.lp.rows.prices(ray, cost_weight)
            priced, certificate = self._price(index, prices, is_reported=False)
            if certificate and prices.value + model.shortfall(certificate.least) > RAY_PROOF:
                work.note(bound=math.inf)
                return False
            if self._add(lp, priced, ray, 0.0)[0]:
                return True
        return False

    def _run_in(self, box: DualBox, rounds: float) -> bool:
        """Whether pricing has come to its end. If not, the LP must go on without the box."""
        work, done = self._work, 0
        while not (work.is_closed or box.is_spent) and done < rounds:
            done += 1
            box.put_on(work.lp)
            if not work.solve_lp() or not work.lp.takes_box:
                return False
            self._clean_up()
            box.note_solution(work.lp)
            if not self.improve(work.lp):
                if not box.binds:
                    return True
                box.widen(work.lp.duals())
        work.note(duals=work.lp.rows.by_key(box.centre))
        return work.is_closed

    def _closes_early(self, prices: Prices, least: float) -> bool:
        """After a heuristic's round: if its least reduced cost would close the node, tries to prove as much."""
        work, model, last = self._work, self._context.model, self._stages[-1]
        if not (self._proves and self._context.settings.early_bounds) or isinstance(last, Checked):
            return False
        hope = prices.value + model.shortfall([least] * len(model.kinds))
        if not self._context.bounds.excludes(hope - self._overrated):
            return False
        _, certificate = self._price(len(self._stages) - 1, prices, is_reported=True)
        bound = prices.value + model.shortfall(certificate.least) if certificate else -math.inf
        work.raise_bound(bound)
        self._overrated = hope - bound
        return work.is_closed

    def _ends_roughly(self, value: float, is_held: bool) -> bool:
        """Before an exact round: whether the last one changed too little for another to change the next cuts."""
        change, self._exact_at = abs(self._exact_at - value), value
        self.is_rough = not is_held and value < self._rough.below and change < _ROUGH * (value - self._rough.before)
        return self.is_rough

    def _begin_round(self) -> None:
        self._context.meter.effort["lp"] += ROUND_EFFORT
        self._meanwhile()

    def _starts_over(self) -> bool:
        """After a Farkas ray that gave no column: whether another solver is to try, because it proved nothing."""
        if self._work.is_closed or not (self._proves and self._stages[-1].exact):
            return False
        if not self._work.lp.start_over():
            raise RuntimeError("the LP is infeasible, but its Farkas ray neither proves that nor finds a column")
        return True

    def _clean_up(self) -> None:
        work = self._work
        most = _NEVER_CLEANED + _CLEAN_AT * len(work.lp.rows) + len(self._context.model.cycles)
        if self._proves and self._context.settings.column_cleanup and len(work.lp.paths) > most:
            work.keep_columns(work.promising_columns(_CLEAN_TO))
            self._context.meter.counts["cleanups"] += 1
            work.solve_lp()

    def _is_close_enough(self, value: float) -> bool:
        """In the tree, pricing cannot raise the bound once the LP's value rounds up to the bound that is known."""
        model, node, certificate = self._context.model, self._work.node, self.certificate
        if not (self._proves and node.depth and model.step):
            return False
        has_good_duals = certificate and min(certificate.least) >= -_NEARLY_OPTIMAL * model.step
        if self._context.settings.tree_elimination and not has_good_duals:
            return False
        return model.round_up(node.bound) >= model.round_up(value)

    def _price(self, index: int, prices: Prices, is_reported: bool) -> tuple[Priced, Certificate | None]:
        stage, meter, most = self._stages[index], self._context.meter, self._context.settings.columns_per_round
        while True:
            yields = stage.exact and not isinstance(stage, Checked) and self._context.settings.local_search
            effort = min(self._effort, self._context.long_round if yields else math.inf)
            with meter.timed("pricing"):
                priced, certificate = price(self._work, stage, prices, effort, is_reported, most)
            meter.counts.update(rounds=1, labels=priced.labels)
            meter.effort["pricing"] += priced.effort
            self._work.note_round(index, priced.effort, stage.exact)
            self._context.budget.check()
            if priced.stop != "effort_limit" or effort == self._effort or priced.paths:
                break
            self._meanwhile()
        if priced.stop == "effort_limit" and effort == self._effort < math.inf:
            raise TooSlow
        if priced.stop and priced.stop != "effort_limit":
            raise Limit(priced.stop)
        if priced.stop and stage.exact and not priced.paths:
            raise Limit("node_limit")  # it gave up, so this node stays open
        return priced, certificate

    def _add(self, lp: PricedLP, priced: Priced, duals: Floats, cost_weight: float) -> tuple[int, Floats | None]:
        """Adds the paths that the LP's own duals price negatively. Returns their number and the best one's column."""
        if not priced.paths:
            return 0, None
        meter, paths = self._context.meter, Ragged.of(priced.paths)
        with meter.timed("lp"):
            coefficients = self._work.lp.rows.coefficients(paths)
            reduced = cost_weight * paths.sums(self._context.model.costs) - coefficients @ duals
            useful = np.flatnonzero((reduced < -NEGLIGIBLE / 2) & lp.is_new(paths))
            if len(useful):
                lp.add_columns(paths.take(useful), coefficients[useful])
        meter.counts["columns"] += len(useful)
        return len(useful), coefficients[int(np.argmin(priced.costs))]
