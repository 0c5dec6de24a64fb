"""Branch-and-cut in SCIP on the aggregated relaxation. For one vehicle it solves the postman problem.

Parity is a row for each vertex, with a whole variable for half its degree. Balance rows come with the relaxation, and
a constraint handler adds the border cuts.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, Variable, quicksum
from scipy.sparse import csr_array

from bnp.master.rows import Row
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.master.streets.borders import Search
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats

_LAST = -2_000_000  # a priority below those of integrality and of the linear rows
_LP_ERROR = 1e-7  # relative; what is taken off a bound of SCIP's that no solution attains
_LEAST_VIOLATION = 1e-3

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


class Listener(Protocol):
    """Costs are in the master's units. Each call may raise, which ends the search."""

    @property
    def cutoff(self) -> float: ...

    def bound(self, value: float) -> None: ...

    def solution(self, values: Floats) -> None:
        """Whole values that break no cut that was found."""

    def goes_on_after(self, effort: int) -> bool: ...


def branch_and_cut(aggregate: Aggregate, cuts: Sequence[Row], listener: Listener, budget: Budget) -> None:
    """Reports bounds as they rise, and each better solution, until it is done or the listener has had enough."""
    model = Model()
    model.hideOutput()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParams(_PARAMETERS)
    variables = _build(model, aggregate, cuts, budget)
    handler = _Borders(aggregate, variables, listener, budget)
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

    def __init__(self, aggregate: Aggregate, variables: list[Variable], listener: Listener, budget: Budget) -> None:
        self._aggregate, self._variables, self._listener, self._budget = aggregate, variables, listener, budget
        self._limit = math.inf
        self._pivots = self._solutions = self._unreported = 0
        self._accepted: set[bytes] = set()
        self._found: list[Row] = []  # while checking a solution, when no row can be added
        self._error: BaseException | None = None

    def limit_objective(self) -> None:
        """Solutions that are of no interest need not be found."""
        aggregate = self._aggregate
        cutoff = (self._listener.cutoff - aggregate.offset) / aggregate.unit
        limit = cutoff + _LP_ERROR * abs(cutoff) + 1e-3
        if limit < self._limit:
            self._limit = limit
            self.model.setObjlimit(limit)

    def finish(self) -> None:
        if self._error is not None:
            raise self._error
        if self.model.getStatus() in ("optimal", "infeasible"):
            best = self._aggregate.cost @ np.rint(self._values(self.model.getBestSol())) if self.model.getNSols() else 0
            is_of_interest = self.model.getNSols() and best < self._limit
            self._listener.bound(self._aggregate.value(float(best)) if is_of_interest else math.inf)
        elif self.model.getStageName() == "SOLVING":
            self._report_bound()
        self._report_solution()
        self._budget.check()

    def conssepalp(self, constraints: Any, nusefulconss: int) -> Answer:
        search = Search.QUICK if self.model.getDepth() else Search.THOROUGH
        return self._guarded(lambda: self._separate(search, SCIP_RESULT.DIDNOTFIND), SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        return self._guarded(lambda: self._separate(Search.UTMOST, SCIP_RESULT.FEASIBLE), SCIP_RESULT.CUTOFF)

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

    def _violated(self, values: Floats, search: Search) -> list[Row]:
        cuts, key = self._aggregate.cuts, (values.round(3) + 0.0).tobytes()
        if key in self._accepted:
            return []
        found, effort = cuts.violated(values, search)
        self._unreported += effort
        rows = [row for row in map(cuts.row, found) if row.violation(values) > _LEAST_VIOLATION]
        if search is Search.UTMOST and not rows:
            self._accepted.add(key)
        return rows

    def _check(self, solution: Any) -> Any:
        rows = self._violated(self._values(solution), Search.UTMOST)
        self._found += rows
        return SCIP_RESULT.INFEASIBLE if rows else SCIP_RESULT.FEASIBLE

    def _separate(self, search: Search, if_none: Any) -> Any:
        model, values = self.model, np.array([variable.getLPSol() for variable in self._variables])
        rows = self._violated(values, search)
        self._report()
        is_infeasible = False
        for row in {row.key: row for row in rows + self._found}.values():
            cut = model.createEmptyRowUnspec("border", lhs=row.lower, rhs=None, local=False, removable=True)
            model.cacheRowExtensions(cut)
            for term, coefficient in zip(row.terms.tolist(), row.coefficients.tolist(), strict=True):
                model.addVarToRow(cut, self._variables[term], coefficient)
            model.flushRowExtensions(cut)
            if row.violation(values) > _LEAST_VIOLATION:
                is_infeasible |= model.addCut(cut, forcecut=True)
                if_none = SCIP_RESULT.SEPARATED
            model.addPoolCut(cut)
            model.releaseRow(cut)
        self._found = []
        return SCIP_RESULT.CUTOFF if is_infeasible else if_none

    def _report(self) -> None:
        model = self.model
        self._report_bound()
        self._report_solution()
        pivots = model.getNLPIterations() + model.getNStrongbranchLPIterations()
        effort = self._unreported + (pivots - self._pivots) * self._aggregate.pivot_effort(model.getNLPRows())
        self._pivots, self._unreported = pivots, 0
        if not self._listener.goes_on_after(effort):
            model.setParam("limits/time", 0)
        self.limit_objective()

    def _report_solution(self) -> None:
        if self.model.getNBestSolsFound() > self._solutions:
            self._solutions = self.model.getNBestSolsFound()
            self._listener.solution(self._values(self.model.getBestSol()))

    def _report_bound(self) -> None:
        bound = min(self.model.getDualbound(), self._limit)
        if not self.model.isInfinity(abs(bound)):
            self._listener.bound(self._aggregate.value(bound - _LP_ERROR * abs(bound)))
