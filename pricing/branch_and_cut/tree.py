"""A formulation as a program for branch-and-cut: a solution must be one feasible tour."""

from collections.abc import Sequence

from pyscipopt import SCIP_PARAMSETTING, Model, Variable

from bnp.pricing.branch_and_cut.formulation import Formulation
from bnp.pricing.branch_and_cut.separator import Cut, Separator, subtour_cuts
from bnp.pricing.mip.program import Inequality, Program, Values
from bnp.pricing.protocol import Path

_PAPER = {
    "conflict/enable": True,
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
    "lp/presolving": False,
    "lp/pricing": "d",
    "lp/rowagelimit": 2,
    "presolving/maxrestarts": -1,
}
"""The time goes into LPs with many columns and dense cuts, so long strong branching and idle rows do not pay."""


class TourProgram(Program):
    """Seeks the cheapest tour up to a threshold, starting with the given cuts.

    Attributes:
        tours: The feasible tours that were found.
    """

    def __init__(self, formulation: Formulation, cuts: Sequence[Cut], threshold: float, separator: Separator) -> None:
        rows = [*formulation.degree_rows(), formulation.knapsack_row()]
        first_cuts = list(map(formulation.cut_row, cuts))
        super().__init__(formulation.cost, formulation.lower, formulation.upper, rows, first_cuts)
        self.tours: list[Path] = []
        self._formulation, self._threshold, self._separator = formulation, threshold, separator

    @property
    def cutoff(self) -> float:
        return self._threshold

    def configure(self, scip: Model, variables: Sequence[Variable]) -> None:
        if self._separator.settings.scip_defaults:
            for turn_on in (scip.setPresolve, scip.setSeparating, scip.setHeuristics):
                turn_on(SCIP_PARAMSETTING.DEFAULT)
            scip.setParams(_PAPER)
        else:
            scip.setPresolve(SCIP_PARAMSETTING.FAST)
            scip.setParams(_LEAN)
        for visit in variables[: self._formulation.tours.size]:
            scip.chgVarBranchPriority(visit, 1)

    def separate(self, values: Values, is_root: bool) -> list[Inequality]:
        return list(map(self._formulation.cut_row, self._separator.cuts(self._formulation.point(values))))

    def enforce(self, values: Values) -> list[Inequality]:
        formulation = self._formulation
        tour = formulation.tour(values)
        if tour is None:
            cuts = subtour_cuts(formulation.point(values), 0.5)
            self._separator.counts["subtour"] += len(cuts)
            return list(map(formulation.cut_row, cuts))
        if formulation.tours.oriented(tour) is None:
            self._separator.counts["infeasible"] += 1
            return [formulation.infeasible_row(tour)]
        return []

    def is_feasible(self, values: Values) -> bool:
        return self._feasible_tour(values) is not None

    def on_solution(self, values: Values) -> None:
        if tour := self._feasible_tour(values):
            self.tours.append(tour)

    def _feasible_tour(self, values: Values) -> Path | None:
        tour = self._formulation.tour(values)
        return self._formulation.tours.oriented(tour) if tour else None
