"""Column generation, with reduced-cost and Farkas pricing.

A node's bound is always Lagrangian: the value of some duals, plus the most routes there can be times the least
reduced cost that an exact round proved. It does not depend on the LP having been solved accurately, or at all.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.engine.model import NEGLIGIBLE
from bnp.engine.pricers import Checked, Stage
from bnp.engine.rows import Prices
from bnp.engine.run import Limit, Round
from bnp.engine.smoothing import Smoothing
from bnp.engine.workspace import Workspace
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Floats, Ragged

_ROUND_EFFORT = 100_000  # what a round costs beside its LP and its labels
_SAVING = 2.0  # the factor that a heuristic must save
_CLEAN_AT, _CLEAN_TO = 10, 5  # columns per row
_FARKAS_COST_WEIGHT = 0.1  # lets the first heuristic prefer sensible routes among those that help


class TooSlow(Exception):
    """An exact round went over the effort that it was given."""


@dataclass(frozen=True)
class Certificate:
    """No route has a reduced cost below ``least`` at these prices."""

    prices: Prices
    least: float


class Generation:
    """Prices one workspace until its LP is optimal, or its node's bound excludes it.

    Args:
        proves: Whether exact rounds raise the node's bound. Dives and estimates do not.
    """

    def __init__(self, work: Workspace, stages: Sequence[Stage], *, proves: bool, effort: float = math.inf) -> None:
        self._work, self._run, self._proves, self._effort = work, work.run, proves, effort
        self._stages = stages[-1:] if work.pool is not None else stages
        self._smoothing = Smoothing(work.lp.rows, work.node.duals)
        self._stage = 0
        self.certificate: Certificate | None = None

    def run(self, rounds: float = math.inf, meanwhile: Callable[[], None] = lambda: None) -> bool:
        """Whether it ends with a solved, feasible LP in a node that is still of interest."""
        work, run, done = self._work, self._run, 0
        while not run.excludes(work.node.bound):
            meanwhile()
            done += 1
            run.effort["lp"] += _ROUND_EFFORT
            if not work.solve_lp():
                if done > rounds or not self._repair():
                    return False
                continue
            if done > rounds or self._is_close_enough():
                return True
            if self._proves and run.settings.column_cleanup and len(work.lp.paths) > self._most_columns():
                work.lp = work.lp.kept(work.promising_columns(_CLEAN_TO))
                work.solve_lp()
            if not self._improve():
                work.node.duals = work.lp.rows.by_key(work.lp.duals())
                return not run.excludes(work.node.bound)
        return False

    def _most_columns(self) -> int:
        return 2_000 + _CLEAN_AT * len(self._work.lp.rows) + len(self._run.model.cycles)

    def _is_close_enough(self) -> bool:
        """In the tree, pricing cannot raise the bound once the LP's value rounds up to the bound that is known."""
        model, node = self._run.model, self._work.node
        if not (self._proves and node.depth and model.step):
            return False
        if self._run.settings.tree_elimination and (
            not self.certificate or self.certificate.least < -0.02 * model.step
        ):
            return False  # elimination lives on nearly optimal duals
        return model.round_up(node.bound) >= model.round_up(self._work.lp.value)

    def _improve(self) -> bool:
        """Adds columns of negative reduced cost; false if no pricer finds any."""
        work, smoothing = self._work, self._smoothing
        rows, duals = work.lp.rows, work.lp.duals()
        smoothed = (
            smoothing.between(duals) if self._run.settings.smoothing and self._proves and work.pool is None else None
        )
        routes = float(work.lp.values().sum())
        stages = self._stages_to_try()
        for stage in stages:
            for trial in [duals] if smoothed is None or stage > stages[0] else [smoothed, duals]:
                prices = rows.prices(trial)
                priced = self._price(stage, prices)
                if priced.bound is not None and self._proves:
                    self._certify(prices, priced)
                    if self._run.settings.early_bounds and self._run.excludes(work.node.bound):
                        return True
                if stage > self._stage:
                    self._stage = stage
                    smoothing.forget_value()
                added, best = self._add(priced, duals, 1.0)
                smoothing.update(prices, duals, routes, min(priced.costs, default=0.0), best)
                if added:
                    return True
        return False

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

    def _repair(self) -> bool:
        """Farkas pricing. False if no column helps, and then an exact round has proved the node infeasible."""
        work = self._work
        ray = work.lp.ray()
        weight = _FARKAS_COST_WEIGHT / (1 + float(np.abs(self._run.model.costs).mean()))
        heuristics = [index for index, stage in enumerate(self._stages) if not stage.exact and work.pool is None]
        for index, cost_weight in [
            *((i, weight) for i in heuristics[:1]),
            *((i, 0.0) for i in range(len(self._stages))),
        ]:
            prices = work.lp.rows.prices(ray, cost_weight)
            priced = self._price(index, prices)
            if priced.bound is not None and prices.value + self._run.model.most_routes * priced.bound > 1e-3:
                work.node.bound = math.inf
                return False
            if self._add(priced, ray, 0.0)[0]:
                return True
        if not (self._proves and self._stages[-1].exact):
            return False
        if not work.lp.start_over():
            raise RuntimeError("the LP is infeasible, but its Farkas ray neither proves that nor finds a column")
        return True

    def _price(self, stage: int, prices: Prices) -> Priced:
        work, run = self._work, self._run
        problem, most = work.problem(prices.arcs), run.settings.columns_per_round
        with run.timed("pricing"):
            if work.pool is not None:
                priced = work.pool.price(work.lp.rows, prices, problem.costs, -NEGLIGIBLE, 2 * most)
            else:
                problem = replace(problem, penalties=prices.penalties, threshold=-NEGLIGIBLE, max_paths=most)
                parts = None
                if work.node.restriction is not None:
                    network, costs, parts = work.node.restriction.pricing_network(problem.costs)
                    problem = replace(problem, network=network, costs=costs, windows=None)
                priced = self._stages[stage].price(problem, self._effort)
                if run.on_round and self._proves and priced.bound is not None and work.lp.value < 1e19:
                    value = run.model.to_user(prices.value) * run.model.scale
                    run.on_round(Round(problem, priced, value, run.model.scale, run.nodes))
                if parts is not None:
                    priced = replace(priced, paths=list(Ragged.of(priced.paths).expand(parts)))
        run.counts.update(rounds=1, labels=priced.labels)
        run.effort["pricing"] += priced.effort
        work.efforts[stage] = priced.effort
        if self._stages[stage].exact and work.pool is None:
            work.pricing_effort = priced.effort
        run.budget.check()
        if priced.stop == "effort_limit" and self._effort < math.inf:
            raise TooSlow
        if priced.stop and priced.stop != "effort_limit":
            raise Limit(priced.stop)
        if priced.stop and self._stages[stage].exact and not priced.paths:
            raise Limit("node_limit")  # it gave up, so this node stays open
        return priced

    def _certify(self, prices: Prices, priced: Priced) -> None:
        assert priced.bound is not None
        node = self._work.node
        self.certificate = Certificate(prices, priced.bound)
        node.bound = max(node.bound, prices.value + self._run.model.most_routes * priced.bound)
        self._run.raise_lower(node.bound)

    def _add(self, priced: Priced, duals: Floats, cost_weight: float) -> tuple[int, Floats | None]:
        """Adds the paths that the LP's own duals price negatively. Returns their number and the best one's column."""
        if not priced.paths:
            return 0, None
        lp, paths = self._work.lp, Ragged.of(priced.paths)
        with self._run.timed("lp"):
            coefficients = lp.rows.coefficients(paths)
            reduced = cost_weight * paths.sums(self._run.model.costs) - coefficients @ duals
            useful = np.flatnonzero((reduced < -NEGLIGIBLE / 2) & lp.is_new(paths))
            if len(useful):
                lp.add_columns(paths.take(useful), coefficients[useful])
        self._run.counts["columns"] += len(useful)
        return len(useful), coefficients[int(np.argmin(priced.costs))]
