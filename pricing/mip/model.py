"""What all our SCIP models have in common."""

from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model

from bnp.pricing.budget import Budget

_MARGIN, _RELATIVE_MARGIN = 1e-2, 1e-8  # far above the LP's error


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


def objective_limit(cutoff: float) -> float:
    """SCIP seeks solutions strictly below its limit, and one that costs as much as the cutoff must not be lost."""
    return cutoff + _MARGIN + _RELATIVE_MARGIN * abs(cutoff)


def watch_budget(scip: Model, budget: Budget) -> None:
    """Makes SCIP stop at the deadline, and soon after an interrupt."""
    scip.setParam("limits/time", min(max(budget.seconds_left, 0), scip.infinity()))
    scip.includeEventhdlr(_BudgetWatcher(budget), "budget", "ends the search at a limit")


class _BudgetWatcher(Eventhdlr):
    """Polls the budget after each LP and each round of presolving."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.PRESOLVEROUND, self)

    def eventexec(self, event: Any) -> None:
        if self._budget.spent:
            self.model.interruptSolve()
