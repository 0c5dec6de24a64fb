"""Branch-and-cut in SCIP on the aggregated relaxation. For one vehicle it solves the postman problem.

Parity is a row for each vertex, with a whole variable for half its degree. Balance rows come with the relaxation, and
a constraint handler adds the odd, connectivity and capacity cuts.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, Variable, quicksum
from scipy.sparse import csr_array

from bnp.master.carp.aggregate import Aggregate
from bnp.master.carp.circuits import routes_along
from bnp.master.protocols import Reporter
from bnp.master.rows import Row
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats

_LAST = -2_000_000  # a priority below those of integrality and of the linear rows
_LP_ERROR = 1e-7  # relative; what an unfinished search takes off SCIP's bound

_PARAMETERS: dict[str, bool | int | float] = {
    # These would reason from the rows alone, which are not the whole problem.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/scaleobj": False,  # it would round the objective limit down
    "misc/catchctrlc": False,
    "conflict/enable": False,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 20,
    "branching/relpscost/inititer": 50,
}

Answer = dict[str, Any]


def branch_and_cut(
    aggregate: Aggregate, cuts: Sequence[Row], reporter: Reporter, budget: Budget, effort: float = math.inf
) -> None:
    """Reports bounds as they rise, and routes from each whole solution, until it is done or the effort is spent."""
    model = Model()
    model.hideOutput()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParams(_PARAMETERS)
    variables = _build(model, aggregate, cuts, budget)
    handler = _Borders(aggregate, variables, reporter, budget, effort)
    model.includeConshdlr(
        handler, "borders", "border cuts", enfopriority=_LAST, chckpriority=_LAST, sepafreq=1, needscons=False
    )
    model.setParam("limits/time", min(max(budget.seconds_left, 0), model.infinity()))
    model.setParam("limits/memory", min(budget.memory / 2**20, model.getParam("limits/memory")))
    try:
        handler.limit_objective()
        model.optimizeNogil()
        handler.finish()
    finally:
        model.freeProb()


def _build(model: Model, aggregate: Aggregate, cuts: Sequence[Row], budget: Budget) -> list[Variable]:
    variables = []
    for cost, upper in zip(aggregate.cost.tolist(), aggregate.upper.tolist(), strict=True):
        budget.check()
        variables.append(model.addVar(vtype="I", ub=upper, obj=cost))
    if aggregate.is_whole:
        model.setObjIntegral()

    def total(row: Row) -> Any:
        budget.check()
        return quicksum(a * variables[i] for i, a in zip(row.terms.tolist(), row.coefficients.tolist(), strict=True))

    for row in aggregate.rows:
        if len(row.terms):
            model.addCons(max(row.lower, -model.infinity()) <= (total(row) <= row.upper))
    for row in cuts:
        model.addCons(total(row) >= row.lower, enforce=False, check=False, propagate=False, removable=True)
    for row, parity in _degrees(aggregate):
        half = model.addVar(vtype="I", ub=aggregate.upper[row.terms] @ row.coefficients)
        model.chgVarBranchPriority(half, 1)
        model.addCons(total(row) - 2 * half == parity)
    return variables


def _degrees(aggregate: Aggregate) -> Iterable[tuple[Row, int]]:
    """For each vertex, the deadheading at it, and whether that must be odd."""
    streets, links = aggregate.streets, aggregate.links
    where = links.ravel(), np.arange(len(links)).repeat(2)
    touches = csr_array((np.ones(links.size), where), shape=(streets.num_vertices, len(links)))
    for vertex in np.unique(links).tolist():
        part = slice(*touches.indptr[vertex : vertex + 2])
        yield Row(touches.indices[part], touches.data[part]), int(streets.parity[vertex])


class _Borders(Conshdlr):
    """Every callback polls the budget. An exception in one stops SCIP, and ``finish`` raises it again."""

    def __init__(
        self, aggregate: Aggregate, variables: list[Variable], reporter: Reporter, budget: Budget, effort: float
    ) -> None:
        self._aggregate, self._variables, self._reporter, self._budget = aggregate, variables, reporter, budget
        self._effort_left, self._limit = effort, math.inf
        self._pivots = self._solutions = 0
        self._error: BaseException | None = None

    def limit_objective(self) -> None:
        """Solutions that are of no interest need not be found."""
        aggregate = self._aggregate
        cutoff = (self._reporter.cutoff - aggregate.offset) / aggregate.unit
        limit = cutoff + _LP_ERROR * abs(cutoff) + 1e-3
        if limit < self._limit:
            self._limit = limit
            self.model.setObjlimit(limit)

    def finish(self) -> None:
        if self._error is not None:
            raise self._error
        self._report_routes()
        if self.model.getStatus() in ("optimal", "infeasible"):
            best = self._aggregate.cost @ np.rint(self._values(self.model.getBestSol())) if self.model.getNSols() else 0
            is_of_interest = self.model.getNSols() and best < self._limit
            self._reporter.bound(self._aggregate.value(float(best)) if is_of_interest else math.inf)
        elif self.model.getStageName() == "SOLVING":
            self._report_bound()
        self._budget.check()

    def conssepalp(self, constraints: Any, nusefulconss: int) -> Answer:
        return self._guarded(lambda: self._separate(SCIP_RESULT.DIDNOTFIND), SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        return self._guarded(lambda: self._separate(SCIP_RESULT.FEASIBLE), SCIP_RESULT.CUTOFF)

    def consenfops(self, constraints: Any, nusefulconss: int, solinfeasible: bool, objinfeasible: bool) -> Answer:
        return self._guarded(lambda: self._check(None), SCIP_RESULT.CUTOFF)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Answer:
        return self._guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        for variable in self._variables:  # less deadheading can break a cut, and more cannot
            self.model.addVarLocksType(self.model.getTransformedVar(variable), locktype, nlockspos, nlocksneg)

    def _guarded(self, work: Callable[[], Any], on_error: Any) -> Answer:
        try:
            if self._error is None:
                self._budget.check()
                return {"result": work()}
        except BaseException as error:
            self._error = error
            self.model.setParam("limits/time", 0)
        return {"result": on_error}

    def _values(self, solution: Any) -> Floats:
        return np.array([self.model.getSolVal(solution, variable) for variable in self._variables])

    def _violated(self, values: Floats) -> list[Row]:
        cuts = self._aggregate.cuts
        rows = [cuts.row(inside) for inside in cuts.violated(values, self._budget)]
        self._budget.check()  # a search that was cut short proves nothing
        return list({row.key: row for row in rows if row.violation(values) > 1e-3}.values())

    def _check(self, solution: Any) -> Any:
        return SCIP_RESULT.INFEASIBLE if self._violated(self._values(solution)) else SCIP_RESULT.FEASIBLE

    def _separate(self, if_none: Any) -> Any:
        model = self.model
        rows = self._violated(np.array([variable.getLPSol() for variable in self._variables]))
        self._report()
        is_infeasible = False
        for row in rows:
            cut = model.createEmptyRowUnspec("border", lhs=row.lower, rhs=None, local=False, removable=True)
            model.cacheRowExtensions(cut)
            for term in row.terms.tolist():
                model.addVarToRow(cut, self._variables[term], 1.0)
            model.flushRowExtensions(cut)
            is_infeasible |= model.addCut(cut, forcecut=True)
            model.addPoolCut(cut)
            model.releaseRow(cut)
        return SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED if rows else if_none

    def _report(self) -> None:
        model, aggregate = self.model, self._aggregate
        self._report_routes()
        self._report_bound()
        pivots = model.getNLPIterations() + model.getNStrongbranchLPIterations()
        effort = aggregate.cuts.effort + (pivots - self._pivots) * aggregate.pivot_effort(model.getNLPRows())
        self._pivots, self._effort_left = pivots, self._effort_left - effort
        self._reporter.worked(effort)
        self.limit_objective()
        if self._effort_left < 0:
            model.setParam("limits/time", 0)

    def _report_routes(self) -> None:
        if self.model.getNBestSolsFound() > self._solutions:
            self._solutions = self.model.getNBestSolsFound()
            if routes := routes_along(self._aggregate, self._values(self.model.getBestSol())):
                self._reporter.routes(routes)

    def _report_bound(self) -> None:
        bound = min(self.model.getDualbound(), self._limit)
        if not self.model.isInfinity(abs(bound)):
            self._reporter.bound(self._aggregate.value(bound - _LP_ERROR * abs(bound)))
