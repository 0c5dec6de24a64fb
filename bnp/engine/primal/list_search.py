"""Set partitioning over a list of routes, as a heuristic: no bound comes from it.

The list gets cuts of its own, and is then searched with limited discrepancy (Harvey and Ginsberg 1995).
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.colgen.cleanup import add_cuts, binding_rows
from bnp.engine.colgen.column_generation import ColumnGeneration
from bnp.engine.colgen.pricer_choice import Efforts
from bnp.engine.context import Context
from bnp.engine.cut_rounds import CutRounds
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.node import Node
from bnp.engine.pricing.pricer_stages import labeling_for
from bnp.engine.proof import NodeBound
from bnp.engine.routes.listed_routes import ListedRoutes, listing_of, reduced_costs
from bnp.master import Separator
from bnp.master.point import WHOLE
from bnp.pricing.ragged import Bools, Ragged
from bnp.pricing.relaxation import Relaxation

_SEARCHED_COLUMNS = 2_000
_CUT_ROUNDS = 4
_DISCREPANCIES = 3  # how often, on the way to a solution, the column in most use may be left out
_NODE_EFFORT = 50_000  # beside its LP


class ListSearch:
    """Searches lists of routes for better solutions."""

    def __init__(self, context: Context, separators: Sequence[Separator], rank1_rows: int) -> None:
        self._context, self._separators, self._rank1_rows = context, separators, rank1_rows

    def run(self, node: Node, relaxation: Relaxation, routes: Ragged, effort: float) -> None:
        """Offers each better solution. The most promising routes come first."""
        network, last_effort = self._context.model.network, self._context.meter.total + effort
        node = replace(listing_of(self._context.model, node, routes, node.cuts, None), depth=node.depth + 1)
        if lp := self._with_cuts(ListedRoutes(self._context, node, relaxation)):
            tasks = lp.paths.expand(network.tasks)
            does = np.zeros((len(tasks), network.num_tasks), dtype=bool)
            does[tasks.owners, tasks.items] = True
            self._branch(lp, does, _DISCREPANCIES, last_effort)

    def _with_cuts(self, routes: ListedRoutes) -> MasterLP | None:
        """An LP with the routes that are best after some rounds of cuts, if a better solution may be among them."""
        context, lp, stages = self._context, routes.first_lp(), [labeling_for(self._context.settings)]
        bound, rounds = (
            NodeBound(context.bounds, routes.node, proves=False),
            CutRounds(self._separators, self._rank1_rows),
        )
        for left in reversed(range(_CUT_ROUNDS + 1)):
            if not ColumnGeneration(routes, lp, stages, bound, Efforts(), {}).run() or context.bounds.excludes(
                lp.value
            ):
                return None
            if not left or not (cuts := rounds.find(routes, routes.point(lp), lp.value)):
                break
            add_cuts(routes, lp, cuts)
        ranked = np.argsort(reduced_costs(context.model, routes.listed, lp.rows.prices(lp.duals())), kind="stable")
        lp.keep(lp.basic_columns(), binding_rows(routes, lp))
        lp.add_new(routes.listed.take(ranked[:_SEARCHED_COLUMNS]))
        return lp

    def _branch(self, lp: MasterLP, does: Bools, spare: int, last_effort: float) -> None:
        """Takes the column in most use, and then leaves it out. ``does`` has the tasks of each column."""
        meter, bounds = self._context.meter, self._context.bounds
        for left in reversed(range(spare + 1)):
            is_feasible = meter.total < last_effort and lp.solve()
            meter.effort["heuristics"] += _NODE_EFFORT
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
