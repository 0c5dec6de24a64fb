"""Set partitioning over a list of routes, as a heuristic: no bound comes from it.

The list gets cuts of its own, and is then searched with limited discrepancy (Harvey and Ginsberg 1995).
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.colgen.column_generation import ColumnGeneration
from bnp.engine.colgen.pricer_stages import labeling_for
from bnp.engine.context import Context
from bnp.engine.cut_rounds import CutRounds, with_full_memory
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.workspace import Workspace
from bnp.master import Separator
from bnp.master.point import WHOLE
from bnp.pricing.ragged import Bools, Ragged

_FIRST_COLUMNS, _SEARCHED_COLUMNS = 1_000, 2_000
_CUT_ROUNDS = 4
_DISCREPANCIES = 3  # how often, on the way to a solution, the column in most use may be left out
_NODE_EFFORT = 50_000  # beside its LP


class ListSearch:
    def __init__(self, context: Context, separators: Sequence[Separator], rank1_rows: int) -> None:
        self._context, self._separators, self._rank1_rows = context, separators, rank1_rows

    def run(self, origin: Workspace, routes: Ragged, effort: float) -> None:
        """Offers each better solution. The most promising routes come first."""
        network, last_effort = self._context.model.network, self._context.meter.total + effort
        if lp := self._with_cuts(origin, routes):
            tasks = lp.paths.expand(network.tasks)
            does = np.zeros((len(tasks), network.num_tasks), dtype=bool)
            does[tasks.owners, tasks.items] = True
            self._branch(lp, does, _DISCREPANCIES, last_effort)

    def _with_cuts(self, origin: Workspace, routes: Ragged) -> MasterLP | None:
        """An LP with the routes that are best after some rounds of cuts, if a better solution may be among them."""
        context, model = self._context, self._context.model
        first = model.cycles + routes.take(np.arange(min(len(routes), _FIRST_COLUMNS)))
        node = replace(origin.node, pool=routes, columns=first, cuts=with_full_memory(origin.cuts), basis=None)
        node = replace(node, domain=replace(node.domain, windows=None), depth=node.depth + 1)
        work, rounds = Workspace(context, node, origin.relaxation), CutRounds(self._separators, self._rank1_rows)
        for left in reversed(range(_CUT_ROUNDS + 1)):
            is_feasible = ColumnGeneration(work, [labeling_for(context.settings)], proves=False).run()
            if not is_feasible or context.bounds.excludes(work.lp.value):
                return None
            if not left or not (cuts := rounds.find(work, work.point())):
                break
            work.add_cuts(cuts)
        assert work.pool is not None
        ranked = np.argsort(work.pool.reduced_costs(work.lp.rows.prices(work.lp.duals())), kind="stable")
        best = work.pool.paths.take(ranked[:_SEARCHED_COLUMNS])
        lp = work.lp.kept(work.lp.basic_columns(), work.binding_rows())
        best = best.take(np.flatnonzero(lp.is_new(best)))
        lp.add_columns(best, lp.rows.coefficients(best))
        return lp

    def _branch(self, lp: MasterLP, does: Bools, spare: int, last_effort: float) -> None:
        """Takes the column in most use, and then leaves it out. ``does`` has the tasks of each column."""
        meter, bounds = self._context.meter, self._context.bounds
        for left in reversed(range(spare + 1)):
            is_feasible = meter.total < last_effort and lp.solve()
            meter.effort["heuristics"] += lp.effort + _NODE_EFFORT
            lp.effort = 0
            if not is_feasible or bounds.excludes(lp.value):
                return
            values, is_route = lp.values(), does.any(axis=1)
            parts = np.where((values < 1 - WHOLE) & is_route, values, 0)
            if parts.max(initial=0) <= WHOLE:
                bounds.offer(list(lp.paths.take(np.flatnonzero((values > 0.5) & is_route))))
                return
            is_chosen = np.arange(len(does)) == parts.argmax()
            may_pay = (lp.value + lp.reduced_costs() <= bounds.cutoff) | lp.basic_columns()
            with_it = may_pay & (is_chosen | ~does[:, does[parts.argmax()]].any(axis=1))
            self._branch(lp.kept(with_it), does[with_it], left, last_effort)
            if left:
                lp, does = lp.kept(may_pay & ~is_chosen), does[may_pay & ~is_chosen]
