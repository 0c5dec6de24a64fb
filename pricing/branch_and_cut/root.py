"""The root relaxation by column generation on the links, and the bound that it gives for each of them.

An LP with all links and hundreds of dense cuts is slow, and few links matter. This one starts with the cheapest.
"""

import math
from dataclasses import dataclass

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.pricing.branch_and_cut.formulation import Formulation
from bnp.pricing.branch_and_cut.separation import DEPOT
from bnp.pricing.branch_and_cut.separator import Cut, Separator
from bnp.pricing.budget import Budget
from bnp.pricing.mip.objective import dual_bound
from bnp.pricing.mip.program import Inequality
from bnp.pricing.ragged import Bools, Floats, Ints

_NEAREST = 4  # links at each customer to start with
_VIOLATION = 0.03  # weaker cuts than in the tree pay here, as the bound eliminates links
_ROUNDS_PER_PRICING = 10  # pricing looks at all links, and takes as long as so many rounds of cuts
_ROUNDS_PER_CUSTOMER = 5  # ends a loop that tails off
_SLACK = 0.1  # a cut with more leaves the LP
_TOLERANCE = 1e-6  # of the LP's reduced costs


@dataclass(frozen=True)
class Root:
    """The root's result: no tour costs less than ``bound``, nor one through a link less than its ``link_bounds``."""

    bound: float
    link_bounds: Floats
    visits: Floats
    binding_cuts: list[Cut]
    lp_iterations: int

    @classmethod
    def unsolved(cls, formulation: Formulation) -> "Root":
        return cls(-math.inf, np.full(len(formulation.links), -math.inf), np.zeros(formulation.tours.size), [], 0)


def solve_root(formulation: Formulation, separator: Separator, budget: Budget) -> Root:
    """Any duals give valid bounds, so the result holds wherever the loop ends: at a limit, or with a failed LP."""
    lp = _SparseLP(formulation)
    cuts: list[Cut] = []
    for round_ in range(_ROUNDS_PER_CUSTOMER * formulation.tours.size):
        if budget.spent or not lp.solve(budget):
            break
        violated = separator.cuts(formulation.point(lp.values), _VIOLATION, all_families=True)
        if round_ % _ROUNDS_PER_PRICING == 0 or not violated:
            if not lp.price() and not violated:
                break
            cuts = [cut for cut, kept in zip(cuts, lp.drop_slack_cuts(), strict=True) if kept]
        cuts += violated
        for cut in violated:
            lp.add_row(formulation.cut_row(cut))

    bound, reduced = lp.lagrangian()
    rise = np.maximum(reduced, 0)
    rise[DEPOT] = 0
    link_bounds = bound + rise[formulation.tours.size :] + rise[formulation.tail] + rise[formulation.head]
    binding = [cut for cut, dual in zip(cuts, lp.duals[len(lp.duals) - len(cuts) :], strict=True) if dual]
    return Root(bound, link_bounds, lp.values(np.arange(formulation.tours.size)), binding, lp.iterations)


class _SparseLP:
    """Holds each row in full, and hands the LP solver only its active columns."""

    def __init__(self, formulation: Formulation) -> None:
        self.duals, self.iterations = np.zeros(0), 0
        self._formulation, self._lp = formulation, LP()
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._rows: list[Inequality] = []
        self._position = np.full(len(formulation.cost), -1)
        self._primal = np.zeros(len(formulation.cost))
        self._activate(self._first_columns())
        for row in formulation.degree_rows():
            self.add_row(row)
        self._equations = len(self._rows)
        self.add_row(formulation.knapsack_row())

    def add_row(self, row: Inequality) -> None:
        positions = self._position[row.columns]
        entries = list(zip(positions[positions >= 0].tolist(), row.coefficients[positions >= 0].tolist(), strict=True))
        self._lp.addRow(entries, max(row.lower, -self._lp.infinity()), row.upper)
        self._rows.append(row)
        self.duals = np.append(self.duals, 0.0)

    def solve(self, budget: Budget) -> bool:
        self._lp.setRealParam(SCIP_LPPARAM.LPTILIM, min(max(budget.seconds_left, 1e-3), 1e20))
        self._lp.solve()
        self.iterations += self._lp.getNIterations()
        if not self._lp.isOptimal():
            return False
        self._primal, self.duals = np.array([*self._lp.getPrimal(), 0.0])[self._position], np.array(self._lp.getDual())
        np.minimum(self.duals[self._equations :], 0, out=self.duals[self._equations :])
        return True

    def values(self, columns: Ints) -> Floats:
        return self._primal[columns]

    def price(self) -> bool:
        """Activates the columns of most negative reduced cost, and says whether there were any."""
        reduced = self.lagrangian()[1]
        entering = np.flatnonzero((reduced < -_TOLERANCE) & (self._position < 0))
        if len(entering):
            self._activate(entering[np.argsort(reduced[entering])[: self._formulation.tours.size]])
        return len(entering) > 0

    def drop_slack_cuts(self) -> Bools:
        """Returns which of the cuts stay."""
        kept = np.array([self.values(row.columns) @ row.coefficients > row.upper - _SLACK for row in self._rows])
        kept[: self._equations + 1] = True
        for index in np.flatnonzero(~kept)[::-1].tolist():
            self._lp.delRows(index, index)
            del self._rows[index]
        self.duals = self.duals[kept]
        return kept[self._equations + 1 :]

    def lagrangian(self) -> tuple[float, Floats]:
        """The bound that the latest duals prove over all columns, and the reduced costs."""
        formulation = self._formulation
        return dual_bound(formulation.cost, formulation.lower, formulation.upper, self._rows, self.duals)

    def _first_columns(self) -> Ints:
        """Every y, all links at the depot, and at each customer those with the least cost beyond their ends' means."""
        formulation, size = self._formulation, self._formulation.tours.size
        tail, head, cost = formulation.tail, formulation.head, formulation.cost[size:]
        ends = np.concatenate([tail, head])
        mean = np.bincount(ends, np.tile(cost, 2), size) / np.maximum(np.bincount(ends, minlength=size), 1)
        order = np.lexsort((np.tile(cost - mean[tail] - mean[head], 2), ends))
        rank = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
        links = order[(rank < _NEAREST) | (ends[order] == DEPOT)] % max(len(tail), 1)
        return np.concatenate([np.arange(size), size + np.unique(links)])

    def _activate(self, columns: Ints) -> None:
        formulation = self._formulation
        entries: list[list[tuple[int, float]]] = [[] for _ in columns]
        for index, row in enumerate(self._rows):
            spots = np.searchsorted(row.columns[:-1], columns)
            for new in np.flatnonzero(row.columns[spots] == columns).tolist() if len(row.columns) else []:
                entries[new].append((index, row.coefficients[spots[new]]))
        self._position[columns] = self._lp.ncols() + np.arange(len(columns))
        data = formulation.cost, formulation.lower, formulation.upper
        self._lp.addCols(entries, *(each[columns].tolist() for each in data))
