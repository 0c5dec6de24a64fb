"""Set partitioning over a given list of routes, as an integer program."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model

from bnp.engine.lp.lp_rows import Rows
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Ragged

_START_EFFORT, _ITERATION_EFFORT, _EFFORT_PER_COLUMN = 500_000, 2_000, 4  # the last in each iteration
_LIMIT_MARGIN, _RELATIVE_MARGIN = 0.01, 1e-8  # SCIP wants solutions strictly below its objective limit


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


def quiet_model(name: str) -> Model:
    """It prints nothing, leaves Ctrl-C to Python, and neither presolves nor cuts nor guesses."""
    scip = Model(name)
    scip.hideOutput()
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setParams({"misc/catchctrlc": False, "conflict/enable": False})
    scip.setParam("misc/scaleobj", False)  # it would round the objective limit down
    return scip


def best_partition(rows: Rows, paths: Ragged, cutoff: float, nodes: int, budget: Budget) -> Partition:
    budget.check()
    scip = quiet_model("partition")
    scip.setParams({"limits/totalnodes": nodes, "limits/time": max(0, min(budget.seconds_left, 1e9))})
    scip.setParams({"branching/relpscost/maxreliable": 1, "branching/relpscost/initcand": 10})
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
        scip.setObjlimit(cutoff + _LIMIT_MARGIN + _RELATIVE_MARGIN * abs(cutoff))
    scip.optimize()
    if scip.getStageName() not in ("SOLVING", "SOLVED"):
        return Partition(None, False, 0)
    best = None
    if scip.getNSols():
        solution = scip.getBestSol()
        best = paths.take(np.flatnonzero([scip.getSolVal(solution, variable) > 0.5 for variable in chosen]))
    effort = _START_EFFORT + (_ITERATION_EFFORT + _EFFORT_PER_COLUMN * len(paths)) * scip.getNLPIterations()
    return Partition(best, scip.getStatus() in ("optimal", "infeasible"), effort)
