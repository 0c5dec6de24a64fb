"""The heuristic: solutions from the LP's columns.

It rounds the columns in most use to a start for the local search, and dives: it fixes a column, prices the other tasks,
and repeats. SCIP gets each better solution as a sum of columns, and prunes every node whose bound reaches its cost.
"""

from typing import Any

from pyscipopt import SCIP_RESULT, Heur

from bnp.scip.tree import Tree


class RouteHeuristic(Heur):
    """SCIP's heuristic plug-in, called when pricing has ended. It is credited with the solutions of every step."""

    def __init__(self, tree: Tree) -> None:
        self._tree, tree.finder = tree, self

    def heurexec(self, heurtiming: Any, nodeinfeasible: bool) -> dict[str, Any]:
        tree, before = self._tree, self._tree.master.published_cost
        if tree.focus:
            tree.guarded(tree.focus.solve.search, None)
        return {"result": SCIP_RESULT.FOUNDSOL if tree.master.published_cost < before else SCIP_RESULT.DIDNOTFIND}
