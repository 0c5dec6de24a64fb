"""Branch-and-cut on a ``Program``. This is the one place where its bounds are read off SCIP."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable, quicksum

from bnp.pricing.budget import Budget
from bnp.pricing.mip.model import objective_limit, quiet_model, watch_budget
from bnp.pricing.mip.objective import Objective
from bnp.pricing.mip.program import Inequality, Program, Values
from bnp.pricing.protocol import Stop
from bnp.pricing.ragged import Ints

_LAST = -2_000_000  # a priority below those of integrality and of the linear rows
_VIOLATED = 1e-6  # the LP's own tolerance
_FINER = 4  # a search is repeated if its solution allows an error that is over so many times smaller

Answer = dict[str, Any]


@dataclass
class Searched:
    """What a search proved, and what it took.

    Attributes:
        bound: No solution of interest costs less; infinite if there is none. It allows for the LP's error. Of a search
            that was cut short, it is the last one from before that.
        best: The cost of the best solution known.
        stop: Why it was cut short; ``effort_limit`` if the program had had enough.
        root_bound: The bound when the search first left the root.
    """

    bound: float = -math.inf
    best: float = math.inf
    stop: Stop | None = None
    root_bound: float | None = None
    nodes: int = 0
    pivots: int = 0


def search(program: Program, budget: Budget, incumbent: float = math.inf) -> Searched:
    """Seeks the cheapest solution of interest, unless it costs no less than the ``incumbent``, which is known."""
    result, error = Searched(best=incumbent), math.inf
    while result.stop is None and result.bound < math.inf:
        objective = Objective(program, min(program.cutoff, result.best))
        if objective.error * _FINER >= error:
            break
        error = objective.error
        _Tree(program, objective, budget, result).run()
        if result.bound > program.cutoff:
            result.bound = math.inf
    return result


class _Tree(Conshdlr):
    """One run of SCIP, and its constraint handler for the lazy rows.

    Once the run is cut short, the callbacks reject all that they are shown. SCIP's status and bounds mean nothing then.
    """

    def __init__(self, program: Program, objective: Objective, budget: Budget, result: Searched) -> None:
        self._program, self._objective, self._budget, self._result = program, objective, budget, result
        self._variables: list[Variable] = []
        self._limit = objective.to_scip(result.best)
        self._pivots = 0
        self._error: BaseException | None = None

    def run(self) -> None:
        scip, result = quiet_model("branch-and-cut"), self._result
        scip.includeConshdlr(
            self, "lazy", "lazy rows", enfopriority=_LAST, chckpriority=_LAST, sepafreq=1, needscons=False
        )
        try:
            self._build()
            if self._goes_on():
                self._configure()
                scip.optimizeNogil()
                self._finish()
                result.nodes += scip.getNTotalNodes()
                result.pivots += scip.getNLPIterations() if scip.getNTotalNodes() else 0
        finally:
            scip.freeProb()

    def conssepalp(self, constraints: Any, nusefulconss: int) -> Answer:
        return self._guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        return self._guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, constraints: Any, nusefulconss: int, *flags: bool) -> Answer:
        return self._guarded(lambda: self._check(None), SCIP_RESULT.CUTOFF)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Answer:
        return self._guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        locks = nlockspos + nlocksneg  # a lazy row may bar either direction
        for variable in self._variables:
            self.model.addVarLocksType(self.model.getTransformedVar(variable), locktype, locks, locks)

    def _build(self) -> None:
        scip, program, objective = self.model, self._program, self._objective
        for cost, lower, upper in np.column_stack([objective.cost, objective.lower, objective.upper]).tolist():
            if not self._goes_on():
                return
            self._variables.append(scip.addVar(vtype="B" if upper == 1 else "I", lb=lower, ub=upper, obj=cost))
        for index, row in enumerate([*program.rows, *program.first_cuts]):
            if not self._goes_on():
                return
            total, is_needed = quicksum(a * variable for variable, a in self._terms(row)), index < len(program.rows)
            sides = max(row.lower, -scip.infinity()) <= (total <= min(row.upper, scip.infinity()))
            scip.addCons(sides, enforce=is_needed, check=is_needed, propagate=is_needed, removable=not is_needed)

    def _configure(self) -> None:
        scip = self.model
        self._program.configure(scip, self._variables)
        # These would reason from the rows that SCIP has, which are not the whole problem.
        scip.setParams({"misc/usesymmetry": 0, "misc/allowstrongdualreds": False, "constraints/lazy/sepafreq": 1})
        scip.setParam("limits/memory", min(self._budget.memory / 2**20, scip.getParam("limits/memory")))
        watch_budget(scip, self._budget)
        if self._objective.is_whole:
            scip.setObjIntegral()
        self._lower_limit()

    def _finish(self) -> None:
        if self._error is not None:
            raise self._error
        result, status = self._result, self.model.getStatus()
        self._report_solution()
        if result.stop is None and status in ("optimal", "infeasible"):
            result.bound = max(result.bound, self._objective.proven(self._limit))
        elif status == "memlimit":
            result.stop = "memory_limit"
        elif self._goes_on():
            result.stop = "time_limit" if status == "timelimit" else "interrupted"

    def _goes_on(self) -> bool:
        if self._result.stop is None and self._budget.spent:
            self._result.stop = "interrupted" if self._budget.interrupted else "time_limit"
        return self._result.stop is None and self._error is None

    def _guarded(self, work: Callable[[], Any], rejection: Any) -> Answer:
        """SCIP would turn an exception into its own "unspecified error"."""
        try:
            if self._goes_on():
                return {"result": work()}
        except BaseException as error:
            self._error = error
        self.model.setParam("limits/time", 0)
        return {"result": rejection}

    def _check(self, solution: Any) -> Any:
        return SCIP_RESULT.FEASIBLE if self._program.is_feasible(self._values(solution)) else SCIP_RESULT.INFEASIBLE

    def _separate(self) -> Any:
        rows = self._program.separate(self._lp_values, self.model.getDepth() == 0)
        self._report_round()
        return self._add(rows) or SCIP_RESULT.DIDNOTFIND

    def _enforce(self) -> Any:
        rows = self._program.enforce(self._lp_values)
        self._report_round()
        return self._add(rows) or self._check(None)

    def _add(self, rows: Sequence[Inequality]) -> Any:
        """The callback's result; ``None`` if no row is violated."""
        scip, is_cut, is_infeasible = self.model, False, False
        for row in rows:
            lower, upper = max(row.lower, -scip.infinity()), min(row.upper, scip.infinity())
            cut = scip.createEmptyRowUnspec("cut", lhs=lower, rhs=upper, local=False, removable=True)
            scip.cacheRowExtensions(cut)
            for variable, coefficient in self._terms(row):
                scip.addVarToRow(cut, variable, coefficient)
            scip.flushRowExtensions(cut)
            if not lower - _VIOLATED <= scip.getRowLPActivity(cut) <= upper + _VIOLATED:
                is_cut = True
                is_infeasible |= scip.addCut(cut, forcecut=True)
            scip.addPoolCut(cut)
            scip.releaseRow(cut)
        return SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED if is_cut else None

    def _report_round(self) -> None:
        scip, result = self.model, self._result
        if not scip.isInfinity(abs(bound := min(scip.getDualbound(), self._limit))):
            result.bound = max(result.bound, self._objective.proven(bound))
        if result.root_bound is None and scip.getDepth() > 0:
            result.root_bound = self._objective.proven(scip.getDualboundRoot())
        self._report_solution()
        before, self._pivots = self._pivots, scip.getNLPIterations() + scip.getNStrongbranchLPIterations()
        if not self._program.on_round(result.bound, self._pivots - before, scip.getNLPRows()):
            result.stop = "effort_limit"
            scip.setParam("limits/time", 0)
        self._lower_limit()

    def _report_solution(self) -> None:
        scip = self.model
        if scip.getNSols() and (cost := scip.getSolObjVal(best := scip.getBestSol())) < self._limit:
            self._limit, self._result.best = cost, self._program.cost_of(self._values(best))
            self._program.on_solution(self._values(best))

    def _lower_limit(self) -> None:
        self._limit = min(self._limit, objective_limit(self._objective.to_scip(self._program.cutoff)))
        if self._limit < self.model.getObjlimit():
            self.model.setObjlimit(self._limit)

    def _terms(self, row: Inequality) -> list[tuple[Variable, float]]:
        return [(self._variables[c], a) for c, a in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True)]

    def _values(self, solution: Any) -> Values:
        return lambda columns: np.array([self.model.getSolVal(solution, self._variables[c]) for c in columns.tolist()])

    def _lp_values(self, columns: Ints) -> Any:
        return np.array([self._variables[column].getLPSol() for column in columns.tolist()])
