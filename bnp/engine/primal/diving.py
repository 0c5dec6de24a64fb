"""Diving: fixes the columns in most use, prices the other tasks with heuristics, and repeats."""

from collections.abc import Callable, Sequence

import numpy as np

from bnp.engine.colgen.column_generation import ColumnGeneration
from bnp.engine.colgen.pricer_choice import Efforts
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.proof import NodeBound
from bnp.engine.routes.route_space import RouteSpace
from bnp.master import Point
from bnp.master.point import WHOLE
from bnp.pricing.ragged import Bools, Floats

_ROUNDS = 12  # of pricing, after each step


def dive(routes: RouteSpace, stages: Sequence[Stage], read_off: Callable[[Point], object]) -> None:
    """From the columns of the routes' node. ``read_off`` sees each LP solution on the way."""
    model, bounds, lp, duals = routes.model, routes.context.bounds, routes.first_lp(), routes.node.duals
    bound, efforts = NodeBound(bounds, routes.node, proves=False), Efforts()
    fixed, taken = np.zeros(model.network.num_tasks, dtype=bool), np.zeros(0)
    while (generation := ColumnGeneration(routes, lp, stages, bound, efforts, duals)).run(_ROUNDS):
        if bounds.excludes(lp.value):
            return
        read_off(routes.point(lp))
        values, tasks = lp.values(), lp.paths.expand(model.network.tasks)
        taken = np.append(taken, np.zeros(len(values) - len(taken)))
        values = np.where(model.is_elementary(lp.paths) & (tasks.sums(fixed) == 0), values - taken, 0)
        whole = np.floor(values + WHOLE).clip(0)
        parts = np.where(_fit(lp, taken + whole, values - whole > WHOLE), values - whole, 0)
        if parts.any():
            whole[parts.argmax()] += 1
        elif not whole.any():
            return
        taken += whole
        for column in np.flatnonzero(whole).tolist():
            lp.fix(column, taken[column])
            fixed[list(tasks[column])] = True
        routes, duals = routes.without(fixed), generation.duals


def _fit(lp: MasterLP, taken: Floats, asked: Bools) -> Bools:
    """Of the asked columns, those that the master's own rows on counts have room for once more."""
    model, fits = lp.rows.model, asked.copy()
    if counts := [row for row in model.master.rows if (row.coefficients >= 0).all()]:
        rows, used, columns = Rows(model, counts), np.flatnonzero(taken), np.flatnonzero(asked)
        room = rows.upper - taken[used] @ rows.coefficients(lp.paths.take(used))
        fits[columns] = (rows.coefficients(lp.paths.take(columns)) <= room + WHOLE).all(axis=1)
    return fits
