"""Which columns and cuts are worth keeping in an LP that has just been solved, and is feasible."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.node import Node
from bnp.engine.routes.route_space import RouteSpace
from bnp.master import Rank1Cut
from bnp.master.rows import Cut
from bnp.pricing.ragged import Bools

_LEAST_COLUMNS = 1_500  # fewer, and a degenerate LP has to find the same routes again in each child
_KEEP_AT_CUTS, _KEEP_IN_NODES, _CLEAN_AT, _CLEAN_TO = 8, 5, 10, 5  # columns per row
_NEVER_CLEANED = 2_000  # columns
_WORTH_DROPPING = 0.7  # columns are dropped if fewer than this share stay


def clean_up(routes: RouteSpace, lp: MasterLP) -> None:
    """Between rounds of pricing, once the LP has grown large."""
    most = _NEVER_CLEANED + _CLEAN_AT * len(lp.rows) + len(routes.model.cycles)
    if routes.settings.column_cleanup and len(lp.paths) > most:
        routes.context.meter.counts["cleanups"] += 1
        lp.keep(_promising_columns(routes, lp, _CLEAN_TO))
        lp.solve()


def add_cuts(routes: RouteSpace, lp: MasterLP, cuts: Sequence[Cut]) -> None:
    """Slack cuts and costly columns leave. A rank-1 cut with more memory replaces the one that it extends."""
    keys, meter = {cut.key for cut in cuts if isinstance(cut, Rank1Cut)}, routes.context.meter
    with meter.timed("lp"):
        rows = binding_rows(routes, lp) & (~lp.slack_rows() | [row.key not in keys for row in lp.rows.rows])
        columns = _promising_columns(routes, lp, _KEEP_AT_CUTS)
        if not rows.all() or columns.mean() < _WORTH_DROPPING:
            meter.counts.update(dropped_columns=int((~columns).sum()), dropped_cuts=int((~rows).sum()))
            lp.keep(columns, rows)
        lp.add_rows(cuts)
    meter.counts["cuts"] += len(cuts)


def trimmed(node: Node, routes: RouteSpace, lp: MasterLP) -> Node:
    """The node, which has this LP's columns and cuts, with only those that are worth keeping."""
    columns, rows = _promising_columns(routes, lp, _KEEP_IN_NODES), binding_rows(routes, lp)
    return replace(
        node,
        columns=node.columns.take(np.flatnonzero(columns)),
        cuts=[node.cuts[i] for i in np.flatnonzero(rows[len(routes.model.rows) :]).tolist()],
        basis=node.basis and (node.basis[0][columns], node.basis[1][rows]),
    )


def binding_rows(routes: RouteSpace, lp: MasterLP) -> Bools:
    """All rows but the slack cuts."""
    kept, decisions = ~lp.slack_rows() | (not routes.settings.cut_cleanup), set(routes.node.decisions)
    kept[: len(routes.model.rows)] = True
    kept[[row in decisions for row in lp.rows.rows]] = True
    return kept


def _promising_columns(routes: RouteSpace, lp: MasterLP, per_row: float) -> Bools:
    """The basis, the master's cycles, and the columns of least reduced cost."""
    kept = lp.basic_columns() | routes.model.is_cycle(lp.paths)
    most = max(_LEAST_COLUMNS, int(per_row * len(lp.rows))) if routes.settings.column_cleanup else len(kept)
    kept[np.argsort(lp.reduced_costs(), kind="stable")[:most]] = True
    return kept
