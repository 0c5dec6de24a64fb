"""The pricer: from the LP's duals to new columns.

With the duals y of the rows, an arc's reduced cost is its cost less the sum of y_i a_i over its coefficients a_i, and
a route's is the sum over its arcs, plus what it pays to rank-1 cuts. Labeling finds routes whose reduced cost is
negative. If the least is r and a solution has at most K routes, then none costs less than y b + K r, where b holds
the rows' sides. That is the evidence on which most nodes are closed; ``evidence.py`` has the other kinds.

If the LP is infeasible, y is a Farkas ray and the costs count as zero. A route of negative reduced cost then breaks
the proof of infeasibility, and if there is none the node is infeasible.
"""

import math
from typing import Any

from pyscipopt import SCIP_RESULT, Pricer

from bnp.engine.tolerances import SAME_COST
from bnp.scip.tree import FocusNode, Tree

_SCIP_LP_ERROR = 1e-7  # relative


class RoutePricer(Pricer):
    """SCIP's pricer plug-in, for reduced costs and for Farkas rays."""

    def __init__(self, tree: Tree) -> None:
        self._tree, self._has_priced = tree, False

    def pricerinit(self) -> None:
        self._tree.master.transform()

    def pricerredcost(self) -> dict[str, Any]:
        answer = self._price(is_feasible=True)
        bound = min(self._tree.bound, self.model.getCutoffbound())
        return answer | ({"lowerbound": bound} if bound < self.model.infinity() else {})

    def pricerfarkas(self) -> dict[str, Any]:
        return self._price(is_feasible=False)

    def _price(self, is_feasible: bool) -> dict[str, Any]:
        """``SUCCESS`` with no change to the LP tells SCIP that the LP's value is a bound. So we must have proved it."""
        tree = self._tree
        tree.guarded(lambda: self._step(is_feasible), None)
        if tree.bound == math.inf:
            return {"result": SCIP_RESULT.SUCCESS}
        if tree.error or not tree.focus:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        lp, slack = tree.focus.lp, tree.context.model.tolerance / 2
        goes_on = not lp.is_solved or self._has_priced
        is_proven = lp.value <= tree.bound * tree.master.objective.scale + slack
        return {"result": SCIP_RESULT.SUCCESS if goes_on or is_proven else SCIP_RESULT.DIDNOTRUN}

    def _step(self, is_feasible: bool) -> None:
        tree, before = self._tree, self._tree.master.columns.created
        self._has_priced = False
        tree.enter()
        tree.prepare_root()
        if (focus := tree.focus) is None or focus.solve.bound.closes:
            return
        if focus.on_side:
            self._on_side(focus)
        if not focus.on_side:
            self._on_scips_duals(focus, is_feasible)
        self._has_priced = tree.master.columns.created > before

    def _on_side(self, focus: FocusNode) -> None:
        """The first call runs all rounds and hands SCIP the basis. A later one checks SCIP's value against ours."""
        solve, lp = focus.solve, focus.lp
        if not solve.is_done:
            solve.settle()
            if not solve.bound.closes or (not solve.routes.node.depth and solve.lp.solve()):
                lp.take_basis(solve.routes, solve.lp)
        elif not focus.is_confirmed and (lp.value == math.inf or not lp.lacks_cuts):
            focus.is_confirmed, value = True, solve.lp.value
            agrees = abs(lp.value - value) <= SAME_COST + _SCIP_LP_ERROR * abs(value)
            self._tree.context.meter.counts["confirmed" if agrees else "unconfirmed"] += 1
            if not agrees:
                focus.on_side = False
                solve.price_again()

    def _on_scips_duals(self, focus: FocusNode, is_feasible: bool) -> None:
        """The textbook's loop: one round of labeling for each call."""
        solve, lp, columns = focus.solve, focus.lp, self._tree.master.columns
        while not solve.is_done:
            before = columns.created
            lp.follow(solve.routes, solve.lp, is_pricing=True)
            if solve.point or columns.created > before or not lp.is_solved or (is_feasible and lp.lacks_cuts):
                return  # SCIP has to solve the LP first, or to ask the other plug-ins
            if solve.price(lp, is_feasible):
                if columns.created > before:  # or else cuts were taken back
                    return
            elif is_feasible and not solve.bound.closes and lp.drop_artificial():
                return
            elif is_feasible:
                solve.lp.take(*lp.optimum())
                solve.priced_out()
            elif not solve.bound.closes:  # SCIP's ray is too rough to prove anything
                focus.on_side = focus.is_confirmed = True
                self._on_side(focus)
