"""The separator: cuts that the LP's solution violates.

A path, capacity or odd cut says that the flow on some arcs is at least a number, so a route's coefficient is how often
it uses these arcs, and the cut's dual only changes arcs' reduced costs. A rank-1 cut rounds down a weighted sum of
covering rows, and its dual becomes a penalty in labeling. Each cut is a modifiable row, so SCIP prices again.
"""

from typing import Any

from pyscipopt import SCIP_RESULT, Sepa

from bnp.scip.tree import Tree


class CutSeparator(Sepa):
    """SCIP's separator plug-in, which adds our cuts as local rows."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def sepaexeclp(self) -> dict[str, Any]:
        return {"result": self._tree.guarded(self._separate, SCIP_RESULT.DIDNOTRUN)}

    def sepaexitsol(self) -> None:
        self._tree.release_cuts()

    def _separate(self) -> Any:
        """After rounds on the side LP, the cuts are known already: those that bind there."""
        if (focus := self._tree.focus) is None:
            return SCIP_RESULT.DIDNOTRUN
        if not focus.on_side:
            focus.solve.separate()
            focus.lp.follow(focus.solve.routes, focus.solve.lp, is_pricing=False)
        if focus.solve.bound.closes:
            return SCIP_RESULT.CUTOFF
        self._tree.keep_cuts(added := focus.lp.add_cuts(self))
        return (
            SCIP_RESULT.SEPARATED if added else SCIP_RESULT.DIDNOTFIND if focus.lp.is_solved else SCIP_RESULT.REDUCEDDOM
        )
