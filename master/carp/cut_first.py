"""Cut first (Bode and Irnich 2012): the small LP in the deadheading alone, solved by cutting planes."""

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bnp.master.carp.borders import BorderCuts
from bnp.master.rows import Row
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools

_ROUNDS_BY_VERTICES = 8_000
_STALLED_ROUNDS = 12
_MOST_ROWS = 4_000


def cut_first(borders: BorderCuts, budget: Budget) -> tuple[float, dict[Row, float]]:
    """A lower bound on a solution's cost, and the cuts that give it, as rows of the master with their duals."""
    streets = borders.streets
    cuts = BorderCuts(streets, streets.ends, 0, borders.families)
    unit = float(streets.cost.max(initial=0)) / 1000 or 1.0
    lp = LP()
    lp.addCols([[] for _ in streets.cost], (streets.cost / unit).tolist())
    sets: list[Bools] = []
    rounds = max(5, min(100, _ROUNDS_BY_VERTICES // streets.num_vertices))
    flow, bounds, binding = np.zeros(len(streets.cost)), [0.0], []
    while len(bounds) <= rounds and len(sets) < _MOST_ROWS and (found := cuts.violated(flow, budget)):
        rows = [cuts.row(inside) for inside in found]
        if budget.spent or not all(len(row.terms) for row in rows):
            break
        sets += found
        lp.addRows([[(edge, 1.0) for edge in row.terms.tolist()] for row in rows], [row.lower for row in rows])
        lp.setRealParam(SCIP_LPPARAM.LPTILIM, max(0.01, min(1.0, budget.seconds_left)))
        value = lp.solve()
        if not lp.isOptimal():
            break
        flow = np.array(lp.getPrimal())
        binding = [(inside, dual * unit) for inside, dual in zip(sets, lp.getDual(), strict=True) if dual > 1e-9]
        bounds.append(value * unit * (1 - 1e-7))
        if len(bounds) > _STALLED_ROUNDS and bounds[-1] <= bounds[-1 - _STALLED_ROUNDS] * 1.0001:
            break
    bound = max(streets.service_cost + bounds[-1], streets.radial_bound())
    return bound, {borders.row(inside): dual for inside, dual in binding}
