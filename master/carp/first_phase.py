"""What the aggregated relaxation gives before any pricing: a bound, first routes, and cuts with their duals."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from bnp.master.carp.aggregate import Aggregate
from bnp.master.carp.borders import BorderCuts
from bnp.master.carp.circuits import routes_along
from bnp.master.carp.cut_first import CutFirst
from bnp.master.carp.postman import branch_and_cut
from bnp.master.carp.streets import Streets
from bnp.master.protocols import Reporter
from bnp.master.rows import Row

_ALL_FAMILIES = frozenset({"odd", "capacity", "connectivity"})


class FirstPhase:
    """
    Attributes:
        is_direct: Whether ``direct`` is to run. It does not where the choices ask for a weaker or a named relaxation.
    """

    def __init__(self, streets: Streets, borders: BorderCuts, balance: Sequence[Row]) -> None:
        self._streets, self._borders, self._balance = streets, borders, balance
        choices = streets.choices
        self.is_direct = streets.is_postman or ({"odd", "capacity"} <= {*choices.cuts} and not choices.keep_capacity)

    def direct(self, reporter: Reporter) -> None:
        streets, aggregate, lp = self._streets, self._aggregate, self._lp
        reporter.bound(streets.radial_bound())
        for effort in lp.rounds():
            reporter.bound(lp.bound)
            if lp.bound > reporter.cutoff:
                return
            reporter.worked(effort)
        if routes := routes_along(aggregate, lp.values):
            reporter.routes(routes)
        if streets.is_postman and lp.bound <= reporter.cutoff:
            cuts = [aggregate.cuts.row(inside) for inside, _ in lp.binding]
            branch_and_cut(aggregate, cuts, reporter, streets.choices.budget)

    def cut_first(self) -> tuple[float, Mapping[Row | int, float]]:
        """The duals leave no route a negative reduced cost."""
        streets, lp = self._streets, self._lp
        if lp.bound == -math.inf:  # `direct` has not run
            for _ in lp.rounds():
                pass
        duals: dict[Row | int, float] = {}
        if not streets.is_postman:
            duals |= {row: dual for inside, dual in lp.binding if len((row := self._borders.row(inside)).terms)}
        if not (streets.is_symmetric or streets.is_postman):
            potential = lp.duals[: streets.num_vertices]
            duals |= {row: dual for row, dual in zip(self._balance, potential.tolist(), strict=False) if len(row.terms)}
            prices = streets.surcharge(streets.least_rate) - potential[streets.enters] + potential[streets.leaves]
            duals |= dict(enumerate(np.minimum.reduceat(prices, streets.first_stop[:-1]).tolist()))
        return max(lp.bound, streets.radial_bound()), duals

    @cached_property
    def _aggregate(self) -> Aggregate:
        return Aggregate(self._streets, _ALL_FAMILIES if self.is_direct else frozenset(self._streets.choices.cuts))

    @cached_property
    def _lp(self) -> CutFirst:
        return CutFirst(self._aggregate, self._streets.choices.budget)
