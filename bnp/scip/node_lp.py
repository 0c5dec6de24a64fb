"""SCIP's LP at the current node, kept in step with the node's routes and its side LP."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, Sepa, Variable

from bnp.engine.colgen.cleanup import binding_rows
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.master_lp import MasterLP, Optimum, path_keys
from bnp.engine.routes.route_space import RouteSpace
from bnp.master.rows import Cut
from bnp.pricing.ragged import Bools, Floats, Ragged
from bnp.scip import parameters
from bnp.scip.held_rows import HeldRow, enter, fill, note_filled
from bnp.scip.scip_master import ScipMaster

_WANTED_PER_ROW = 4  # columns of least reduced cost, which a node's children start with
_FULL_POOL, _KEPT_OF_POOL = 7_000, 5_000  # a larger one saves rounds of labeling, but every round looks at all of it
_RETURNING_AT_ONCE = 100  # SCIP takes a column out only once at a node, so only the best should come back


class NodeLP:
    """SCIP's LP as one that column generation can run on. Values and duals are in the engine's units.

    Attributes:
        held: The cuts and decisions in SCIP's LP, whether the side LP still has them or not.
        slacks: SCIP cannot take a row out of a subtree. A cut that the side LP has dropped gets a slack variable
            that costs nothing, which is closed again in other nodes.
    """

    def __init__(self, master: ScipMaster, held: Mapping[Cut, HeldRow]) -> None:
        self._master, self._scip, self._columns = master, master.scip, master.columns
        self.held = dict(held)
        self.slacks: list[Variable] = []
        self._relaxed: list[Cut] | None = []
        self._rows = Rows(master.model, master.model.rows)
        self._active: list[HeldRow | None] = list(master.constraints)
        self._decisions: Sequence[Cut] = ()
        self._followed: tuple[RouteSpace, float] | None = None

    @property
    def is_solved(self) -> bool:
        """False after a change, until SCIP has solved it again."""
        return self._scip.getLPSolstat() in (SCIP_LPSOLSTAT.OPTIMAL, SCIP_LPSOLSTAT.INFEASIBLE)

    @property
    def lacks_cuts(self) -> bool:
        return None in self._active

    @property
    def value(self) -> float:
        is_optimal = self._scip.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL
        return float(self._scip.getLPObjVal()) * self._master.objective.scale if is_optimal else math.inf

    def values(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self._columns.variables])

    def duals(self) -> Floats:
        return self._rows.signed(self._multipliers(is_farkas=False) * self._master.objective.scale)

    def ray(self) -> Floats:
        return self._rows.scaled_ray(self._multipliers(is_farkas=True))

    def is_new(self, paths: Ragged) -> Bools:
        return self._columns.is_new(paths)

    def add_columns(self, paths: Ragged, coefficients: Floats) -> None:
        if self._columns.is_pool:
            self._prepare_pool()
        enter(self._active, self._columns.add(paths, is_priced=True), coefficients)
        note_filled(self._active, self._columns)

    def optimum(self) -> tuple[Optimum, Ragged]:
        """The solution, and the open columns; of a pool, only the promising ones."""
        indices = self._columns.open_indices()
        reduced = np.array([self._scip.getVarRedcost(variable) for variable in self._columns.at(indices)])
        values = np.array([variable.getLPSol() for variable in self._columns.at(indices)])
        if self._columns.is_pool:
            kept = (values > 0) | self._master.model.is_cycle(self._columns.paths)[indices]
            kept[np.argsort(reduced, kind="stable")[: _WANTED_PER_ROW * len(self._rows)]] = True
            indices, reduced, values = indices[kept], reduced[kept], values[kept]
            self._columns.note_wanted(indices)
        optimum = Optimum(self.value, values, reduced * self._master.objective.scale, self.duals())
        return optimum, self._columns.paths.take(indices)

    def follow(self, routes: RouteSpace, lp: MasterLP, is_pricing: bool) -> None:
        """For pricing on this LP: closes the columns that the node rules out, and adds those that it starts with."""
        best = self._master.published_cost  # a better solution brings columns that the node may rule out
        if self._followed is None and self._columns.is_pool:
            self._begin_node(routes)
        if self._followed != (routes, best):
            self._followed = routes, best
            self._columns.close(~routes.includes(self._columns.paths, lp))
            self._columns.provide(lp.paths.take(np.flatnonzero(routes.admits(lp.paths))), is_pricing)
        self._follow_rows(lp.rows)

    def drop_artificial(self) -> bool:
        """When pricing has ended: whether the LP has to be solved again, since its solution was not made of routes."""
        if is_in_use := self._master.artificial.is_in_use:
            self._master.artificial.close()
            parameters.admit(self._scip)
        return is_in_use

    def await_basis(self) -> None:
        """Makes the LP feasible until ``take_basis``, by one variable that meets every row. It gives no bound.

        Faced with an infeasible LP, SCIP would bring back every retired column before it asks the pricer.
        """
        master = self._master
        parameters.admit(self._scip, 1)
        self.slacks.append(artificial := self._scip.addVar(f"artificial_{self._scip.getNVars() + 1}", pricedVar=True))
        self._relaxed = None
        for row, held in [*zip(master.model.rows, master.constraints, strict=True), *self.held.items()]:
            if side := min(max(0.0, row.lower), row.upper):
                held.add_coefficient(held.handle, artificial, side)

    def take_basis(self, routes: RouteSpace, lp: MasterLP) -> None:
        """After the rounds on the side LP: its basic columns, and its rows that bind. Only the pricer may call it."""
        basis = lp.paths.take(np.flatnonzero(lp.basic_columns()))
        parameters.admit(self._scip)
        wanted = set(path_keys(basis))
        self._columns.close(np.array([key not in wanted for key in path_keys(self._columns.paths)], dtype=bool))
        self._columns.provide(basis, is_priced=True)
        self._followed = None
        self._follow_rows(Rows(lp.rows.model, [lp.rows.rows[i] for i in np.flatnonzero(binding_rows(routes, lp))]))

    def add_cuts(self, separator: Sepa) -> list[HeldRow]:
        """Hands SCIP the cuts that its LP lacks."""
        lacking = [cut for cut, held in zip(self._rows.rows, self._active, strict=True) if held is None]
        first = self._scip.getNCutsApplied() + 1
        added = [HeldRow.cut(self._scip, cut, f"cut_{first + index}", separator) for index, cut in enumerate(lacking)]
        self.held.update(zip(lacking, added, strict=True))
        self._activate(self._rows)
        for row in added:
            self._scip.addCut(row.handle, forcecut=True)
        return added

    def close_slacks(self) -> None:
        for variable in self.slacks:
            self._scip.chgVarUbGlobal(variable, 0.0)
        self.slacks = []

    def _begin_node(self, routes: RouteSpace) -> None:
        self._decisions = routes.node.decisions
        parameters.admit(self._scip, _RETURNING_AT_ONCE)
        if len(self._columns.variables) > _FULL_POOL:
            routes.context.meter.counts["cleanups"] += 1
            self._columns.shrink(_KEPT_OF_POOL)

    def _prepare_pool(self) -> None:
        """Before the pricer adds columns."""
        master, value = self._master, self.value
        for row in filter(None, self._active):
            row.stop_sorting()
        if not master.artificial.exists and value < math.inf:
            master.artificial.create((abs(value) + float(np.abs(master.model.costs).max())) / master.objective.scale)
            self._activate(self._rows)

    def _follow_rows(self, rows: Rows) -> None:
        self._activate(rows)
        kept = set(rows.rows)
        if (dropped := [cut for cut in self.held if cut not in kept]) != self._relaxed:
            self.close_slacks()
            self._relaxed = dropped
            self._relax(dropped)

    def _activate(self, rows: Rows) -> None:
        constraints = self._master.constraints
        self._rows, self._active = rows, [*constraints, *map(self.held.get, rows.rows[len(constraints) :])]
        fill(rows, self._active, self._columns)
        self._master.artificial.fill(zip(rows.rows, self._active, strict=True), self._decisions)

    def _relax(self, cuts: list[Cut]) -> None:
        """One variable serves all cuts with one side. A cut with two sides needs a pair of its own."""
        is_ranged = [math.isfinite(cut.lower) and math.isfinite(cut.upper) for cut in cuts]
        plain = [
            (cut, 1.0 if math.isinf(cut.upper) else -1.0) for cut, two in zip(cuts, is_ranged, strict=True) if not two
        ]
        pairs = [[(cut, sign)] for cut, two in zip(cuts, is_ranged, strict=True) if two for sign in (1.0, -1.0)]
        for entries in filter(None, [plain, *pairs]):
            self.slacks.append(slack := self._scip.addVar(f"slack_{self._scip.getNVars() + 1}"))
            for cut, sign in entries:
                self.held[cut].add_coefficient(self.held[cut].handle, slack, sign)

    def _multipliers(self, is_farkas: bool) -> Floats:
        return np.array([0.0 if row is None else row.dual(is_farkas) for row in self._active])
