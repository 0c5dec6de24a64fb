"""The first rounds of pricing at the root, on the proximal LP.

A simplex's first duals jump between extremes for hundreds of rounds. These stay near a good guess, and end close to the
optimum, which leaves the simplex little to do. On the way they give valid bounds, as any duals do.
"""

from collections.abc import Callable, Sequence

import numpy as np

from bnp.engine.colgen.pricer_stages import Stage
from bnp.engine.colgen.pricing_round import price
from bnp.engine.colgen.stabilization.proximal_lp import ProximalLP
from bnp.engine.workspace import Workspace
from bnp.pricing.protocol import Priced
from bnp.pricing.ragged import Floats, Ragged

_LEAST_TASKS = 130  # below that, the simplex is as quick on its own
_LEAST_TASKS_WITH_CUTS = 260  # a formulation's first cuts come with nearly optimal duals
_MOST_ROUNDS = 400
_NEW_PER_TASK, _HANDED_PER_TASK = 0.3, 3  # columns
_NEXT_PRICER_AT, _END_AT = 0.01, 1e-3  # the share of the duals' value that pricing still finds against them
_COVER_ERROR = 10  # times that share
_ROUND_EFFORT, _ARCS_PER_EFFORT = 50_000, 2  # beside labeling and the LP
_BOUNDING_SHARE = 0.2  # of the effort, for exact rounds that only serve the bound
_FIRST_BOUNDING = 20_000_000  # a start that is over sooner needs no early bound


def needs_proximal_start(work: Workspace) -> bool:
    """A fresh root with a guess at its duals. Columns that are no routes would need reduced costs of exactly zero."""
    model, is_fresh = work.context.model, not work.node.depth and work.context.bounds.lp_bound is None
    least = _LEAST_TASKS_WITH_CUTS if work.cuts else _LEAST_TASKS
    is_wanted = work.context.settings.smoothing and model.network.num_tasks >= least
    return is_wanted and is_fresh and bool(work.node.duals) and not len(model.cycles)


class ProximalStart:
    def __init__(self, work: Workspace, stages: Sequence[Stage], meanwhile: Callable[[], None]) -> None:
        self._work, self._stages, self._meanwhile = work, stages, meanwhile
        self._context, rows = work.context, work.lp.rows
        self._lp = ProximalLP(rows, work.lp.paths, rows.from_keys(work.node.duals))
        self._tasks = work.context.model.network.num_tasks
        self._spent = self._spent_on_bounds = 0
        self._caution = 1.0

    def run(self) -> None:
        """Leaves the workspace with its best columns, and with its duals as the centre for smoothing."""
        work, lp, stage = self._work, self._lp, 0
        for _ in range(_MOST_ROUNDS):
            self._meanwhile()
            with self._context.meter.timed("lp"):
                duals, effort = lp.step()
            self._count("lp", effort)
            priced = self._price(self._stages[stage], duals)
            if priced.stop or work.is_closed:
                break
            excess = -min(priced.costs, default=0) * lp.values.sum() / (abs(lp.rows.value(duals)) or 1)
            is_last = stage + 1 == len(self._stages)
            enough = _END_AT if is_last else _NEXT_PRICER_AT
            if excess < enough and lp.cover_error < _COVER_ERROR * enough:
                if is_last:
                    break
                stage += 1
            if self._spent_on_bounds <= _BOUNDING_SHARE * (self._spent - _FIRST_BOUNDING):
                self._bound(duals, excess)
        self._hand_over()

    def _bound(self, duals: Floats, excess: float) -> None:
        """Any number of routes might have the least reduced cost, so the duals shrink until none has a negative one."""
        before, shrunk = self._spent, duals / (1 + self._caution * max(excess, _END_AT))
        priced = self._price(self._stages[-1], shrunk)
        self._caution *= 1.6 if priced.paths else 0.8
        self._spent_on_bounds += self._spent - before
        self._work.note(duals=self._lp.rows.by_key(self._lp.centre))  # for a checkpoint

    def _price(self, stage: Stage, duals: Floats) -> Priced:
        work, context, model = self._work, self._context, self._context.model
        most = max(context.settings.columns_per_round, int(_NEW_PER_TASK * self._tasks))
        with context.meter.timed("pricing"):
            prices = self._lp.rows.prices(duals)
            priced, certificate = price(work, stage, prices, context.long_round, True, most)
        context.meter.counts.update(rounds=1, labels=priced.labels, columns=len(priced.paths))
        self._count("pricing", priced.effort + _ROUND_EFFORT + len(model.costs) // _ARCS_PER_EFFORT)
        context.budget.check()
        if certificate:
            work.raise_bound(prices.value + model.shortfall(certificate.least))
        if priced.paths:
            with context.meter.timed("lp"):
                self._lp.add(Ragged.of(priced.paths))
        return priced

    def _count(self, phase: str, effort: int) -> None:
        self._context.meter.effort[phase] += effort
        self._spent += effort

    def _hand_over(self) -> None:
        work = self._work
        paths = Ragged.of(dict.fromkeys(self._lp.best(_HANDED_PER_TASK * self._tasks)))
        paths = paths.take(np.flatnonzero(work.lp.is_new(paths)))
        work.lp.add_columns(paths, work.lp.rows.coefficients(paths))
        work.note(duals=work.lp.rows.by_key(self._lp.centre))
