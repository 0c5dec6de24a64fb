"""One run of SCIP on a formulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyscipopt import SCIP_PARAMSETTING, Model, Variable, quicksum

from bnp.pricing.branch_and_cut.formulation import Formulation
from bnp.pricing.branch_and_cut.handler import TourHandler
from bnp.pricing.branch_and_cut.separation import DEPOT
from bnp.pricing.branch_and_cut.separator import Cut, Separator
from bnp.pricing.branch_and_cut.settings import CutSettings
from bnp.pricing.budget import Budget
from bnp.pricing.protocol import Path, Stop

_LAST = -2_000_000
"""A priority below those of integrality and of the linear rows."""

_PAPER = {
    "presolving/maxrestarts": 0,
    "separating/aggregation/freq": -1,
    "separating/gomory/freq": -1,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
}
"""One tree, in which separation goes on while a cut is violated. These two separators would take most of the time."""

_LEAN: dict[str, bool | int | str] = {
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 8,
    "branching/relpscost/inititer": 30,
    "conflict/enable": False,
    "lp/presolving": False,
    "lp/pricing": "d",
    "lp/rowagelimit": 2,
    "presolving/maxrestarts": -1,
}
"""The time goes into LPs with many columns and dense cuts, so long strong branching and idle rows do not pay."""


@dataclass(frozen=True)
class Tree:
    """Feasible tours, and a bound on those of the formulation. It is infinite if no better one is left to find."""

    tours: list[Path]
    bound: float
    stop: Stop | None
    root_bound: float | None = None
    nodes: int = 0
    lp_iterations: int = 0


def search_tree(
    formulation: Formulation,
    cuts: Sequence[Cut],
    limit: float,
    separator: Separator,
    settings: CutSettings,
    budget: Budget,
) -> Tree:
    """Seeks the cheapest tour that costs less than the limit, starting with the given cuts."""
    model = Model()
    _configure(model, settings)
    columns = _build(model, formulation, cuts, budget)
    if columns is None:
        return Tree([], -math.inf, _reason(budget, "timelimit"))
    handler = TourHandler(formulation, columns, separator, budget)
    model.includeConshdlr(
        handler, "tour", "one feasible tour", enfopriority=_LAST, chckpriority=_LAST, sepafreq=1, needscons=False
    )
    if limit < math.inf:
        model.setObjlimit(limit)
    model.setParam("limits/time", min(max(budget.seconds_left, 0), model.infinity()))
    model.setParam("limits/memory", min(budget.memory / 2**20, model.getParam("limits/memory")))
    try:
        model.optimize()
        if handler.error is not None:
            raise handler.error
        return _read(model, formulation, handler, budget)
    finally:
        model.freeProb()


def _read(model: Model, formulation: Formulation, handler: TourHandler, budget: Budget) -> Tree:
    solutions = [formulation.tour(handler.values(solution)) for solution in model.getSols()]
    tours = [feasible for tour in solutions if tour and (feasible := formulation.tours.oriented(tour))]
    if model.getStatus() in ("optimal", "infeasible"):
        bound, stop = math.inf, None
    else:
        bound, stop = model.getDualbound(), _reason(budget, model.getStatus())
        bound = -math.inf if model.isInfinity(abs(bound)) else bound
    root_bound = math.inf if handler.root_bound is None and stop is None else handler.root_bound
    return Tree(tours, bound, stop, root_bound, model.getNTotalNodes(), model.getNLPIterations())


def _configure(model: Model, settings: CutSettings) -> None:
    model.hideOutput()
    if settings.scip_defaults:
        model.setParams(_PAPER)
    else:
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_LEAN)
    # The first two would reason from the rows alone, which are not the whole problem.
    model.setParams({"misc/usesymmetry": 0, "misc/allowstrongdualreds": False, "misc/catchctrlc": False})


def _build(model: Model, formulation: Formulation, cuts: Sequence[Cut], budget: Budget) -> list[Variable] | None:
    """Adds the columns and the first rows; ``None`` if the budget ends meanwhile."""
    columns = []
    for cost, upper in zip(formulation.cost.tolist(), formulation.upper.tolist(), strict=True):
        if budget.spent:
            return None
        columns.append(model.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost))
    model.chgVarLb(columns[DEPOT], 1)
    for visit in columns[: formulation.tours.size]:
        model.chgVarBranchPriority(visit, 1)

    equations = formulation.degree_rows()
    for index, row in enumerate([*equations, formulation.knapsack_row(), *map(formulation.cut_row, cuts)]):
        if budget.spent:
            return None
        side = quicksum(a * columns[c] for c, a in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True))
        if index <= len(equations):
            model.addCons(side == row.limit if index < len(equations) else side <= row.limit)
        else:
            model.addCons(side <= row.limit, enforce=False, check=False, propagate=False, removable=True)
    return columns


def _reason(budget: Budget, status: str) -> Stop:
    if status not in ("timelimit", "memlimit"):
        raise RuntimeError(f"SCIP ended with the status {status}")
    return "interrupted" if budget.interrupted else "memory_limit" if status == "memlimit" else "time_limit"
