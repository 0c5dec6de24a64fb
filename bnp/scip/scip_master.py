"""The master problem in SCIP.

    minimise    sum_r cost_r x_r
    subject to  sum_r times_tr x_r = 1           for each task t
                least <= sum_r x_r <= most       for the fleet, and for each kind of vehicle with a count
                x_r >= 0                         for each route r

It starts with no variable: the pricer brings the routes.
"""

import math
from collections import Counter

from pyscipopt import Heur, Model

from bnp.engine.bounds import Bounds
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.tuning import Tuning
from bnp.pricing.ragged import Ragged
from bnp.scip.artificial import Artificial
from bnp.scip.columns import Columns
from bnp.scip.held_rows import HeldRow, fill
from bnp.scip.objective import Objective


class ScipMaster:
    """The master's rows, columns and incumbent in one SCIP model.

    Attributes:
        constraints: One for each of the model's rows.
        is_publishing: Whether SCIP is being handed the best solution, which is checked already.
    """

    def __init__(self, scip: Model, model: ScaledMaster, bounds: Bounds, settings: Tuning) -> None:
        self.scip, self.model, self._bounds = scip, model, bounds
        self.objective = objective = Objective.of(model)
        self.columns = Columns(scip, model, objective.scale, is_pool=settings.column_cleanup and not settings.side_lp)
        self.artificial = Artificial(scip)
        self.is_publishing = False
        self._rows = Rows(model, model.rows)
        self.published_cost = math.inf
        tasks = model.network.num_tasks
        names = [*(f"task_{task + 1}" for task in range(tasks)), "fleet"]
        names += [f"side_{index + 1}" for index in range(len(model.rows) - len(names))]
        self.constraints = [HeldRow.constraint(scip, row, name) for row, name in zip(model.rows, names, strict=True)]
        scip.addObjoffset(objective.offset)
        if bounds.best is None and (limit := bounds.cutoff + (model.step or model.tolerance)) < scip.infinity():
            scip.setObjlimit(limit / objective.scale + objective.offset)

    def transform(self) -> None:
        """SCIP solves a copy of the problem, and new columns belong in that."""
        for row in self.constraints:
            row.handle = self.scip.getTransformedCons(row.handle)

    def publish(self, finder: Heur | None) -> None:
        """Makes our best solution SCIP's, so that SCIP prunes with it."""
        if self._bounds.best_cost == self.published_cost:
            return
        self.published_cost, times = self._bounds.best_cost, Counter(self._bounds.best_paths)
        variables = self.columns.provide(Ragged.of(times), is_priced=False)
        fill(self._rows, self.constraints, self.columns)
        solution = self.scip.createSol(finder)
        for variable, value in zip(variables, times.values(), strict=True):
            self.scip.setSolVal(solution, variable, value)
        self.is_publishing = True
        try:
            self.scip.trySol(solution, printreason=False)
        finally:
            self.is_publishing = False

    def keep_best_routes(self) -> None:
        """For whoever reads the final master: opens the best solution's columns, which nodes may have closed."""
        self.columns.provide(Ragged.of(self._bounds.best_paths), is_priced=False)
        fill(self._rows, self.constraints, self.columns)
