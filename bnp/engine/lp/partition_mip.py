"""Set partitioning over a given list of routes, as an integer program."""

import math
from dataclasses import dataclass

import numpy as np

from bnp.engine.lp.lp_rows import Rows
from bnp.pricing.budget import Budget
from bnp.pricing.mip.model import objective_limit, quiet_model, watch_budget
from bnp.pricing.ragged import Ragged

_START_EFFORT, _ITERATION_EFFORT, _EFFORT_PER_COLUMN = 500_000, 2_000, 4  # the last in each iteration


@dataclass(frozen=True)
class Partition:
    """The best choice found below the cutoff, if any, and whether SCIP proved that there is no better one."""

    paths: Ragged | None
    proven: bool
    effort: int


def best_partition(rows: Rows, paths: Ragged, cutoff: float, nodes: int, budget: Budget) -> Partition:
    budget.check()
    scip = quiet_model("partition")
    scip.setParam("limits/totalnodes", nodes)
    scip.setParams({"branching/relpscost/maxreliable": 1, "branching/relpscost/initcand": 10})
    watch_budget(scip, budget)
    chosen = [scip.addVar(vtype="B", obj=cost) for cost in rows.model.costs_of(paths).tolist()]
    for row, coefficients in zip(rows.rows, rows.coefficients(paths).T, strict=True):
        used = np.flatnonzero(coefficients)
        constraint = scip.addCons(chosen[0] <= 1)
        scip.chgCoefLinear(constraint, chosen[0], 0.0)
        scip.chgRhs(constraint, None if math.isinf(row.upper) else row.upper)
        scip.chgLhs(constraint, None if math.isinf(row.lower) else row.lower)
        for column, value in zip(used.tolist(), coefficients[used].tolist(), strict=True):
            scip.addCoefLinear(constraint, chosen[column], value)
    if cutoff < math.inf:
        scip.setObjlimit(objective_limit(cutoff))
    scip.optimize()
    if scip.getStageName() not in ("SOLVING", "SOLVED"):
        return Partition(None, False, 0)
    best = None
    if scip.getNSols():
        solution = scip.getBestSol()
        best = paths.take(np.flatnonzero([scip.getSolVal(solution, variable) > 0.5 for variable in chosen]))
    effort = _START_EFFORT + (_ITERATION_EFFORT + _EFFORT_PER_COLUMN * len(paths)) * scip.getNLPIterations()
    return Partition(best, scip.getStatus() in ("optimal", "infeasible"), effort)
