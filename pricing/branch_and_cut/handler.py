"""The SCIP constraint handler that makes a solution one feasible tour, and separates the cuts."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable

from bnp.pricing.branch_and_cut.formulation import Formulation, Row, Values
from bnp.pricing.branch_and_cut.separator import Separator, subtour_cuts
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Floats, Ints

Answer = dict[str, Any]


class TourHandler(Conshdlr):
    """Every callback polls the budget. An exception in one stops SCIP and is kept in ``error``.

    Attributes:
        root_bound: The bound when the search first left the root, before any restart could improve it.
    """

    def __init__(self, formulation: Formulation, columns: list[Variable], separator: Separator, budget: Budget) -> None:
        self.root_bound: float | None = None
        self.error: BaseException | None = None
        self._formulation, self._separator, self._budget = formulation, separator, budget
        self._columns = columns

    def values(self, solution: Any) -> Values:
        return lambda columns: np.array([self.model.getSolVal(solution, self._columns[c]) for c in columns.tolist()])

    def conssepalp(self, constraints: Any, nusefulconss: int) -> Answer:
        return self._guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        return self._guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, constraints: Any, nusefulconss: int, solinfeasible: bool, objinfeasible: bool) -> Answer:
        return self._guarded(lambda: self._check(None), SCIP_RESULT.CUTOFF)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Answer:
        return self._guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        self._guarded(lambda: self._lock(locktype, nlockspos + nlocksneg), SCIP_RESULT.DIDNOTRUN)

    def _guarded(self, work: Callable[[], Any], on_error: Any) -> Answer:
        try:
            if self._budget.interrupted:
                self.model.setParam("limits/time", 0)
            return {"result": work()}
        except BaseException as error:
            self.error = self.error or error
            self.model.setParam("limits/time", 0)
            return {"result": on_error}

    def _lock(self, locktype: int, count: int) -> None:
        for column in self._columns:
            self.model.addVarLocksType(self.model.getTransformedVar(column), locktype, count, count)

    def _check(self, solution: Any) -> Any:
        tour = self._formulation.tour(self.values(solution))
        return SCIP_RESULT.FEASIBLE if tour and self._formulation.tours.oriented(tour) else SCIP_RESULT.INFEASIBLE

    def _enforce(self) -> Any:
        """Called for whole-numbered LP solutions only."""
        formulation = self._formulation
        tour = formulation.tour(self._lp_values)
        if tour is None:
            cuts = subtour_cuts(formulation.point(self._lp_values), 0.5)
            self._separator.counts["subtour"] += len(cuts)
            return self._add(map(formulation.cut_row, cuts)) if cuts else SCIP_RESULT.INFEASIBLE
        if formulation.tours.oriented(tour) is None:
            self._separator.counts["infeasible"] += 1
            return self._add([formulation.infeasible_row(tour)])
        return SCIP_RESULT.FEASIBLE

    def _separate(self) -> Any:
        point = self._formulation.point(self._lp_values)
        if self.root_bound is None and self.model.getDepth() > 0:
            self.root_bound = self.model.getDualboundRoot()
        cuts = self._separator.cuts(point)
        return self._add(map(self._formulation.cut_row, cuts)) if cuts else SCIP_RESULT.DIDNOTFIND

    def _lp_values(self, columns: Ints) -> Floats:
        return np.array([self._columns[column].getLPSol() for column in columns.tolist()])

    def _add(self, rows: Iterable[Row]) -> Any:
        model, infeasible = self.model, False
        for columns, coefficients, limit in rows:
            row = model.createEmptyRowUnspec("cut", lhs=None, rhs=limit, local=False, removable=True)
            model.cacheRowExtensions(row)
            for column, coefficient in zip(columns.tolist(), coefficients.tolist(), strict=True):
                model.addVarToRow(row, self._columns[column], coefficient)
            model.flushRowExtensions(row)
            infeasible |= model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
        return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED
