"""Set partitioning over a given list of routes, as an integer program."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr

from bnp.engine.rows import Rows
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Ragged
from bnp.scip.model import quiet_model


@dataclass(frozen=True)
class Partition:
    """The best choice found below the cutoff, if any, and whether SCIP proved that there is no better one."""

    paths: Ragged | None
    proven: bool
    effort: int


class _Watch(Eventhdlr):
    def __init__(self, budget: Budget) -> None:
        self._budget = budget

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.PRESOLVEROUND, self)

    def eventexec(self, event: Any) -> None:
        if self._budget.spent:
            self.model.interruptSolve()


def best_partition(rows: Rows, paths: Ragged, cutoff: float, nodes: int, budget: Budget) -> Partition:
    budget.check()
    scip = quiet_model()
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setParams({"limits/totalnodes": nodes, "limits/time": max(0, min(budget.seconds_left, 1e9))})
    scip.setParams({"branching/relpscost/maxreliable": 1, "branching/relpscost/initcand": 10, "conflict/enable": False})
    scip.setParam("misc/scaleobj", False)  # it would round the objective limit down
    scip.includeEventhdlr(_Watch(budget), "budget", "ends the search at a limit")
    chosen = [scip.addVar(vtype="B", obj=cost) for cost in paths.sums(rows.model.costs).tolist()]
    for row, coefficients in zip(rows.rows, rows.coefficients(paths).T, strict=True):
        used = np.flatnonzero(coefficients)
        constraint = scip.addCons(chosen[0] <= 1)
        scip.chgCoefLinear(constraint, chosen[0], 0.0)
        scip.chgRhs(constraint, None if math.isinf(row.upper) else row.upper)
        scip.chgLhs(constraint, None if math.isinf(row.lower) else row.lower)
        for column, value in zip(used.tolist(), coefficients[used].tolist(), strict=True):
            scip.addCoefLinear(constraint, chosen[column], value)
    if cutoff < math.inf:
        scip.setObjlimit(cutoff + 0.01 + 1e-8 * abs(cutoff))
    scip.optimize()
    if scip.getStageName() not in ("SOLVING", "SOLVED"):
        return Partition(None, False, 0)
    best = None
    if scip.getNSols():
        solution = scip.getBestSol()
        best = paths.take(np.flatnonzero([scip.getSolVal(solution, variable) > 0.5 for variable in chosen]))
    effort = 500_000 + (1_000 + 2 * len(paths)) * 2 * scip.getNLPIterations()
    return Partition(best, scip.getStatus() in ("optimal", "infeasible"), effort)
