"""The constraint handler: accepts only routings, and branches on any other solution of the LP.

It never branches on a column, because pricing would only find that route again. A rule names a sum of flows that is
whole in every routing and fractional now: the vehicles, an arc, a junction's degree. One child gets the constraint
"at most the floor", the other "at least the ceiling". Follower and non-follower decisions (Bode and Irnich 2012) change
the child's pricing network instead, and fix the columns that break them to zero. So do the engine's last
resorts, for an LP solution whose flows are all whole.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr

from bnp.master.point import WHOLE
from bnp.scip.tree import Tree


class RoutingHandler(Conshdlr):
    """SCIP's constraint handler for whole routes."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._sent_back_at = -1

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> dict[str, Any]:
        is_routing = self._tree.master.is_publishing or self._tree.unpublished(lambda: self._adopts(solution), False)
        return {"result": SCIP_RESULT.FEASIBLE if is_routing else SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> dict[str, Any]:
        return {"result": self._tree.guarded(lambda: self._enforce(has_lp=True), SCIP_RESULT.INFEASIBLE)}

    def consenfops(self, constraints: Any, nusefulconss: int, *flags: bool) -> dict[str, Any]:
        """SCIP comes here if its LP solver has failed."""
        return {"result": self._tree.guarded(lambda: self._enforce(has_lp=False), SCIP_RESULT.INFEASIBLE)}

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        """Nothing rounds columns, so they need no locks."""

    def _enforce(self, has_lp: bool) -> Any:
        """A routing has been offered as a solution before it comes here, and that has closed the node."""
        tree = self._tree
        tree.enter()
        tree.prepare_root()
        children = tree.first_nodes
        if focus := tree.focus:
            effort = tree.context.meter.total
            if has_lp and not focus.solve.is_done and effort != self._sent_back_at:
                self._sent_back_at = effort
                return SCIP_RESULT.SOLVELP  # there is more to price, though SCIP's LP has not changed
            focus.solve.settle()
            children = focus.solve.branch()
        return SCIP_RESULT.BRANCHED if tree.branch(children) else SCIP_RESULT.CUTOFF

    def _adopts(self, solution: Any) -> bool:
        """Whether another plug-in's solution is a routing. If it is the best so far, it becomes ours too."""
        columns, bounds = self._tree.master.columns, self._tree.context.bounds
        values = np.array([self.model.getSolVal(solution, variable) for variable in columns.variables])
        times = np.rint(values)
        if np.abs(values - times).max(initial=0) > WHOLE or (times < 0).any():
            return False
        if times.sum() > self._tree.context.model.most_routes:  # `trivial` takes each route a million times
            return False
        paths = list(columns.paths.take(np.repeat(np.arange(len(times)), times.astype(np.int64))))
        if is_routing := bounds.is_solution(paths):
            bounds.offer(paths)
        return is_routing
