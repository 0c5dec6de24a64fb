"""What the aggregated relaxation gives before any pricing: a bound, first routes, and cuts with their duals."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from bnp.master.model.assumptions import Assumption, assumes
from bnp.master.protocols import Reporter
from bnp.master.rows import Row
from bnp.master.streets.aggregate.branch_and_cut import DeadheadProgram, Progress
from bnp.master.streets.aggregate.cut_first import CutFirst
from bnp.master.streets.aggregate.relaxation import Aggregate
from bnp.master.streets.borders import ALL_FAMILIES, BorderCuts
from bnp.master.streets.streets import WALKS, Streets
from bnp.pricing.mip.search import search


class FirstPhase:
    """The aggregate's LP, and if ``is_direct`` its branch-and-cut with all families of cuts."""

    def __init__(self, streets: Streets, borders: BorderCuts, balance: Sequence[Row]) -> None:
        self._streets, self._borders, self._balance = streets, borders, balance
        choices = streets.choices
        self.is_direct = streets.is_postman or (choices.compact_models and {"odd", "capacity"} <= {*choices.cuts})

    def direct(self, reporter: Reporter) -> None:
        aggregate, lp, budget = self._aggregate, self._lp, self._streets.choices.budget
        progress = Progress(aggregate, reporter)
        progress.bound(self._streets.radial_bound())
        for effort in lp.rounds():
            progress.bound(lp.bound)
            if lp.bound > reporter.cutoff or not progress.goes_on_after(effort):
                return
        cuts = [aggregate.cuts.row(border) for border, _ in lp.binding]
        progress.bound(search(DeadheadProgram(aggregate, cuts, progress), budget).bound)
        budget.check()

    def cut_first(self) -> tuple[float, Mapping[Row | int, float]]:
        """The duals leave no route a negative reduced cost."""
        streets, lp = self._streets, self._lp
        if lp.bound == -math.inf:  # `direct` has not run
            for _ in lp.rounds():
                pass
        duals: dict[Row | int, float] = {}
        if not streets.is_postman:
            duals |= {row: dual for border, dual in lp.binding if len((row := self._borders.row(border)).terms)}
        if not (streets.is_symmetric or streets.is_postman):
            potential = lp.duals[: streets.num_vertices]
            duals |= {row: dual for row, dual in zip(self._balance, potential.tolist(), strict=False) if len(row.terms)}
            prices = streets.surcharge(streets.least_rate) - potential[streets.enters] + potential[streets.leaves]
            duals |= dict(enumerate(np.minimum.reduceat(prices, streets.first_stop[:-1]).tolist()))
        return max(lp.bound, streets.radial_bound()), duals

    @cached_property
    def _aggregate(self) -> Aggregate:
        return Aggregate(self._streets, ALL_FAMILIES if self.is_direct else self._streets.choices.cuts)

    @cached_property
    def _lp(self) -> CutFirst:
        return CutFirst(self._aggregate, self._streets.choices.budget)


@assumes(WALKS | Assumption.COSTS_ON_LEGS, otherwise=None)
def first_phase(streets: Streets, borders: BorderCuts, balance: Sequence[Row]) -> FirstPhase | None:
    return FirstPhase(streets, borders, balance)
