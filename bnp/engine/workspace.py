"""A node while it is being solved: its LP, and the routes that may still enter it. Only its own methods change it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnp.engine.colgen.network_pricing import admitted
from bnp.engine.colgen.route_pool import Pool
from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.master_lp import BASIC, MasterLP, Optimum
from bnp.engine.node import Domain, Node
from bnp.engine.tolerances import IN_USE
from bnp.master import Point, Rank1Cut
from bnp.master.rows import Cut
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged
from bnp.pricing.relaxation import Relaxation

_LEAST_COLUMNS = 1_500  # fewer, and a degenerate LP has to find the same routes again in each child
_KEEP_AT_CUTS, _KEEP_IN_NODES = 8, 5  # columns per row
_REMEMBERED_SOLVES = 10
_WORTH_DROPPING = 0.7  # columns are dropped if fewer than this share stay


class Workspace:
    """
    Attributes:
        usable: For each arc, whether a solution of interest may use it.
        pricing_effort: Of the last exact round.
        efforts: Of the last round of each pricer, by its place.
        lp_effort: What the last solves took, on average.
        narrowings: How often routes have been ruled out.
    """

    def __init__(self, context: Context, node: Node, relaxation: Relaxation) -> None:
        self.context, self.node, self.relaxation = context, node, relaxation
        self.pricing_effort = self.narrowings = self.lp_effort = 0
        self.efforts: dict[int, int] = {}
        model = context.model
        self.pool = None if node.pool is None else Pool(node.pool, model.network)
        if self.pool is not None and node.restriction is not None:
            self.pool = self.pool.kept(node.restriction.admits(self.pool.paths.expand(model.network.tasks)))
        self.usable: Bools
        self.windows: Ints | None
        self._expand(node.domain)
        kept, basis = self.admits(node.columns), node.basis
        if basis is not None:  # basic columns stay for now: a row keeps them at zero, and the basis survives
            kept |= basis[0] == BASIC if node.restriction is None else False
            basis = basis[0][kept], basis[1]
        rows, columns = Rows(model, [*model.rows, *node.cuts]), node.columns.take(np.flatnonzero(kept))
        self.lp = MasterLP(rows, columns, context.budget, context.settings.dense_simplex, basis)

    @property
    def cuts(self) -> list[Cut]:
        return self.lp.rows.rows[len(self.context.model.rows) :]

    @property
    def is_closed(self) -> bool:
        return self.context.bounds.excludes(self.node.bound)

    @property
    def may_harden(self) -> bool:
        """Whether pricing is quick enough for more rank-1 cuts and larger memories."""
        return self.pricing_effort < min(self.context.affordable_round, self.node.harden_below)

    def admits(self, paths: Ragged) -> Bools:
        """Whether each column obeys the node's arcs, its decisions and the relaxation."""
        model = self.context.model
        allowed = admitted(model, self.problem(model.costs), paths)
        if self.node.restriction is not None:
            allowed &= self.node.restriction.admits(paths.expand(model.network.tasks))
        return allowed | self._is_cycle(paths)

    def problem(self, arc_costs: Floats) -> PricingProblem:
        """On the master's arcs, all kinds of vehicle together."""
        costs, context = np.where(self.usable, arc_costs, np.inf), self.context
        return PricingProblem(
            context.model.network, costs, self.relaxation, windows=self.windows, budget=context.budget
        )

    def point(self) -> Point:
        values, model, node, budget = self.lp.values(), self.context.model, self.node, self.context.budget
        used = np.flatnonzero(values > IN_USE)
        paths, values = self.lp.paths.take(used), values[used]
        flow = model.terms(paths).T @ values
        return Point(model.network, paths, values, flow, self.usable, node.depth, self.cuts, node.restriction, budget)

    def promising_columns(self, per_row: float) -> Bools:
        """After a feasible solve: the basis, the master's cycles, and the columns of least reduced cost."""
        lp = self.lp
        kept = lp.basic_columns() | self._is_cycle(lp.paths)
        most = max(_LEAST_COLUMNS, int(per_row * len(lp.rows))) if self.context.settings.column_cleanup else len(kept)
        kept[np.argsort(lp.reduced_costs(), kind="stable")[:most]] = True
        return kept

    def binding_rows(self) -> Bools:
        """After a feasible solve: all rows but the slack cuts."""
        lp, decisions = self.lp, set(self.node.decisions)
        kept = ~lp.slack_rows() | (not self.context.settings.cut_cleanup)
        kept[: len(self.context.model.rows)] = True
        kept[[row in decisions for row in lp.rows.rows]] = True
        return kept

    def as_node(self) -> Node:
        """A node that is this one as it stands, at any time."""
        pool = None if self.pool is None else self.pool.paths
        return replace(self.node, columns=self.lp.paths, cuts=self.cuts, basis=self.lp.basis(), pool=pool)

    def snapshot(self) -> Node:
        """After a feasible solve: the same, with only the columns and cuts that are worth keeping."""
        node, columns, rows = self.as_node(), self.promising_columns(_KEEP_IN_NODES), self.binding_rows()
        return replace(
            node,
            columns=node.columns.take(np.flatnonzero(columns)),
            cuts=[node.cuts[i] for i in np.flatnonzero(rows[len(self.context.model.rows) :]).tolist()],
            basis=node.basis and (node.basis[0][columns], node.basis[1][rows]),
        )

    def solve_lp(self) -> bool:
        meter = self.context.meter
        with meter.timed("lp"):
            feasible = self.lp.solve()
        meter.effort["lp"] += self.lp.effort
        self.lp_effort += (self.lp.effort - self.lp_effort) // _REMEMBERED_SOLVES
        self.lp.effort = 0
        return feasible

    def take_optimum(self, paths: Ragged, optimum: Optimum) -> None:
        """Takes the columns and the solution of SCIP's LP, which has the same rows."""
        self.lp = MasterLP(self.lp.rows, paths, self.context.budget, self.context.settings.dense_simplex)
        self.lp.take(optimum)

    def raise_bound(self, bound: float) -> None:
        if bound > self.node.bound:
            self.note(bound=bound)
        self.context.bounds.raise_lower(self.node.bound)

    def note(self, **fields: Any) -> None:
        """Sets fields of the node that its children inherit."""
        self.node = replace(self.node, **fields)

    def note_round(self, stage: int, effort: int, is_exact: bool) -> None:
        self.efforts[stage] = effort
        if is_exact and self.pool is None:
            self.pricing_effort = effort

    def keep_columns(self, columns: Bools) -> None:
        if not columns.all():
            self.lp = self.lp.kept(columns)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        """Slack cuts and dear columns leave. A rank-1 cut with more memory takes the place of the one it extends."""
        keys = {cut.key for cut in cuts if isinstance(cut, Rank1Cut)}
        with self.context.meter.timed("lp"):
            rows = self.binding_rows() & (~self.lp.slack_rows() | [row.key not in keys for row in self.lp.rows.rows])
            columns = self.promising_columns(_KEEP_AT_CUTS)
            if not rows.all() or columns.mean() < _WORTH_DROPPING:
                self.lp = self.lp.kept(columns, rows)
                self.context.meter.counts.update(dropped_columns=int((~columns).sum()), dropped_cuts=int((~rows).sum()))
            self.lp.add_rows(cuts)
        self.context.meter.counts["cuts"] += len(cuts)

    def narrow(self, domain: Domain) -> None:
        self._expand(domain)
        self.keep_columns(self.admits(self.lp.paths))

    def relax_as(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.narrowings += 1
        self.keep_columns(self.admits(self.lp.paths))

    def set_done(self, tasks: Bools) -> None:
        """For a dive: prices only routes without these tasks."""
        self.usable = self.usable & (self.context.model.network.tasks.sums(tasks) == 0)

    def start_pool(self, routes: Ragged, first: Ragged, cuts: Sequence[Cut]) -> None:
        """From now on only these routes are priced, in an LP that starts anew."""
        context, model = self.context, self.context.model
        self.relaxation = replace(self.relaxation, resources=None)
        self.lp = MasterLP(Rows(model, [*model.rows, *cuts]), first, context.budget, context.settings.dense_simplex)
        self.pool, self.windows = Pool(routes, model.network), None
        self.note(domain=replace(self.node.domain, windows=None))
        self.narrowings += 1

    def thin_pool(self, routes: Bools, columns: Bools) -> None:
        """Keeps some of the pool and of the LP's columns, and the arcs that these use."""
        assert self.pool is not None
        self.pool = self.pool.kept(routes)
        self.keep_columns(columns | self._is_cycle(self.lp.paths))
        used = np.zeros(len(self.usable), dtype=bool)
        used[self.pool.paths.items] = used[self.lp.paths.items] = True
        self.note(domain=self.node.domain.kept(used[self.node.domain.arcs]))
        self.usable = self.usable & used
        self.narrowings += 1

    def _expand(self, domain: Domain) -> None:
        model, cutoff = self.context.model, self.context.bounds.cutoff
        left = domain.bounds - model.margin(cutoff) <= cutoff
        self.note(domain=domain)
        self.narrowings += 1
        self.usable = np.zeros(model.network.num_arcs, dtype=bool)
        self.usable[domain.arcs[left]] = True
        if not self.node.depth:
            self.context.meter.counts["arcs_left"] = int(left.sum())
        self.windows = None
        if domain.windows is not None:
            self.windows = np.zeros((model.network.num_arcs, 2), dtype=np.int64)
            self.windows[domain.arcs] = domain.windows
        if self.pool is not None:
            self.pool = self.pool.within(self.usable)

    def _is_cycle(self, paths: Ragged) -> Bools:
        network = self.context.model.network
        cyclic: Bools = network.tail[paths.items[paths.start[:-1]]] != network.source
        return cyclic
