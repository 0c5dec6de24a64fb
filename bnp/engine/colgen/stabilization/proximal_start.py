"""The first rounds of pricing at the root, on the proximal LP.

A simplex's first duals jump between extremes for hundreds of rounds. These stay near a good guess, and end close to the
optimum, which leaves the simplex little to do. On the way they give valid bounds, as any duals do.
"""

from collections.abc import Callable, Sequence

from bnp.engine.colgen.stabilization.proximal_lp import ProximalLP
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.proof import NodeBound
from bnp.engine.routes.route_space import RouteSpace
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


def needs_proximal_start(routes: RouteSpace) -> bool:
    """A fresh root with a guess at its duals. Columns that are no routes would need reduced costs of exactly zero."""
    model, node = routes.model, routes.node
    is_fresh = not node.depth and routes.context.bounds.lp_bound is None
    is_large = model.network.num_tasks >= (_LEAST_TASKS_WITH_CUTS if node.cuts else _LEAST_TASKS)
    return routes.settings.proximal_start and is_large and is_fresh and bool(node.duals) and not len(model.cycles)


class ProximalStart:
    """Those rounds for one root."""

    def __init__(self, routes: RouteSpace, lp: MasterLP, stages: Sequence[Stage], bound: NodeBound) -> None:
        self._routes, self._master_lp, self._stages, self._node_bound = routes, lp, stages, bound
        self._context, self._tasks = routes.context, routes.model.network.num_tasks
        self._lp = ProximalLP(lp.rows, lp.paths, lp.rows.from_keys(routes.node.duals))
        self._spent = self._spent_on_bounds = 0
        self._caution = 1.0

    @property
    def duals(self) -> dict[int, float]:
        """The best so far, by their rows' keys."""
        return self._lp.rows.by_key(self._lp.centre)

    def run(self, meanwhile: Callable[[], None]) -> None:
        """Leaves its best columns in the master's LP."""
        lp, stage = self._lp, 0
        self._context.meter.counts["proximal_starts"] += 1
        for _ in range(_MOST_ROUNDS):
            meanwhile()
            with self._context.meter.timed("lp"):
                duals, effort = lp.step()
            self._count("lp", effort)
            priced = self._price(self._stages[stage], duals)
            if priced.stop or self._node_bound.closes:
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
        self._master_lp.add_new(Ragged.of(dict.fromkeys(lp.best(_HANDED_PER_TASK * self._tasks))))

    def _bound(self, duals: Floats, excess: float) -> None:
        """Any number of routes might have the least reduced cost, so the duals shrink until none has a negative one."""
        before, shrunk = self._spent, duals / (1 + self._caution * max(excess, _END_AT))
        priced = self._price(self._stages[-1], shrunk)
        self._caution *= 1.6 if priced.paths else 0.8
        self._spent_on_bounds += self._spent - before

    def _price(self, stage: Stage, duals: Floats) -> Priced:
        context, model = self._context, self._context.model
        most = max(context.settings.columns_per_round, int(_NEW_PER_TASK * self._tasks))
        with context.meter.timed("pricing"):
            prices = self._lp.rows.prices(duals)
            priced, exact = self._routes.price(stage, prices, context.long_round, most, is_reported=True)
        context.meter.counts.update(rounds=1, labels=priced.labels, columns=len(priced.paths))
        self._count("pricing", priced.effort + _ROUND_EFFORT + len(model.costs) // _ARCS_PER_EFFORT)
        context.budget.check()
        if exact:
            self._node_bound.raise_by(exact.dual_bound(model))
        if priced.paths:
            with context.meter.timed("lp"):
                self._lp.add(Ragged.of(priced.paths))
        return priced

    def _count(self, phase: str, effort: int) -> None:
        self._context.meter.effort[phase] += effort
        self._spent += effort
