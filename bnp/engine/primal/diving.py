"""Diving: fixes the columns in most use, prices the other tasks with heuristics, and repeats."""

from collections.abc import Callable, Sequence

import numpy as np

from bnp.engine.colgen.column_generation import ColumnGeneration
from bnp.engine.colgen.pricer_choice import Efforts
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.proof import NodeBound
from bnp.engine.routes.route_space import RouteSpace
from bnp.master import Point
from bnp.master.point import WHOLE

_ROUNDS = 12  # of pricing, after each step


def dive(routes: RouteSpace, stages: Sequence[Stage], read_off: Callable[[Point], object]) -> None:
    """From the columns of the routes' node. ``read_off`` sees each LP solution on the way."""
    model, bounds, lp, duals = routes.model, routes.context.bounds, routes.first_lp(), routes.node.duals
    bound, efforts = NodeBound(bounds, routes.node, proves=False), Efforts()
    fixed = np.zeros(model.network.num_tasks, dtype=bool)
    while (generation := ColumnGeneration(routes, lp, stages, bound, efforts, duals)).run(_ROUNDS):
        if bounds.excludes(lp.value):
            return
        read_off(routes.point(lp))
        values, tasks = lp.values(), lp.paths.expand(model.network.tasks)
        values[~model.is_elementary(lp.paths) | (tasks.lengths == 0) | (tasks.sums(fixed) > 0)] = 0
        if values.max(initial=0) <= WHOLE:
            return
        whole = np.flatnonzero(values > 1 - WHOLE).tolist()
        values[whole] = 0
        for column in [*whole, *([int(values.argmax())] if values.max() > WHOLE else [])]:
            lp.fix(column)
            fixed[list(tasks[column])] = True
        routes, duals = routes.without(fixed), generation.duals
