"""Column generation, with reduced-cost and Farkas pricing.

A node's bound is always Lagrangian: the value of some duals, plus the most routes there can be times the least
reduced cost that an exact round proved. It does not depend on the LP having been solved accurately, or at all.
"""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from bnp.engine.lp_rows import Prices
from bnp.engine.pricer_stages import Checked, Stage
from bnp.engine.pricing_round import Certificate, price
from bnp.engine.smoothing import Smoothing
from bnp.engine.status import Limit
from bnp.engine.tolerances import NEGLIGIBLE, RAY_PROOF
from bnp.engine.workspace import Workspace
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Bools, Floats, Ragged

_ROUND_EFFORT = 100_000  # what a round costs beside its LP and its labels
_SAVING = 2.0  # the factor that a heuristic must save
_CLEAN_AT, _CLEAN_TO = 10, 5  # columns per row
_NEVER_CLEANED = 2_000  # columns
_FARKAS_COST_WEIGHT = 0.1  # lets the first heuristic prefer sensible routes among those that help
_NEARLY_OPTIMAL = 0.02  # of a step: the reduced costs at which duals are good enough for elimination


class TooSlow(Exception):
    """An exact round went over the effort that it was given."""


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
        proves: Whether exact rounds raise the node's bound. Dives and estimates do not.
        effort: The most for one round.
        meanwhile: Called before each round.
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
        self._smoothing = Smoothing(work.lp.rows, work.node.duals)
        self._stage = 0
        self.certificate: Certificate | None = None

    def run(self, rounds: float = math.inf) -> bool:
        """All rounds, on the side LP. Whether it ends with a solved, feasible LP in a node that is still open."""
        work, done = self._work, 0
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
        work, settings, smoothing = self._work, self._context.settings, self._smoothing
        self._begin_round()
        if work.is_closed or self._is_close_enough(lp.value):
            return False
        rows, duals = work.lp.rows, lp.duals()
        smooths = settings.smoothing and self._proves and work.pool is None
        smoothed, routes = (smoothing.between(duals), float(lp.values().sum())) if smooths else (None, 0.0)
        stages = self._stages_to_try()
        for stage in stages:
            for trial in [duals] if smoothed is None or stage > stages[0] else [smoothed, duals]:
                prices = rows.prices(trial)
                priced, certificate = self._price(stage, prices, is_reported=self._proves)
                if certificate and self._proves:
                    self.certificate = certificate
                    work.raise_bound(prices.value + self._context.model.shortfall(certificate.least))
                    if settings.early_bounds and work.is_closed:
                        return False
                if stage > self._stage:
                    self._stage = stage
                    smoothing.forget_value()
                added, best = self._add(lp, priced, duals, 1.0)
                if smooths:
                    smoothing.update(prices, duals, routes, min(priced.costs, default=0.0), best)
                if added:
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

    def _begin_round(self) -> None:
        self._context.meter.effort["lp"] += _ROUND_EFFORT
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

    def _stages_to_try(self) -> list[int]:
        """From the stage that last found columns, or the one before; but no heuristic of ours that saves little."""
        stages, efforts = self._stages, self._work.efforts
        if len(stages) == 1 or any(isinstance(stage, Checked) for stage in stages):
            return list(range(len(stages)))
        worthwhile = [len(stages) - 1]
        for stage in reversed(range(len(stages) - 1)):
            dearer = efforts.get(worthwhile[0], math.inf)
            if dearer + _ROUND_EFFORT > _SAVING * (efforts.get(stage, 0) + _ROUND_EFFORT):
                worthwhile.insert(0, stage)
        earlier = [stage for stage in worthwhile if stage < self._stage]
        far_cheaper = earlier and efforts[self._stage] > 2 * _SAVING * (efforts.get(earlier[-1], 0) + _ROUND_EFFORT)
        return worthwhile[len(earlier) - bool(far_cheaper) :]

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
