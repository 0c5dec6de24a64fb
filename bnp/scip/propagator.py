"""The propagator: arc elimination, and the columns that a node rules out.

Take duals under which no route has a negative reduced cost, with the bound L, and a solution that costs U. No better
solution has a route of reduced cost U - L or more. The cheapest route through an arc is a forward label, the arc and a
backward label, so one labeling in each direction bounds all arcs at once (Irnich et al. 2010). The arcs above the gap
leave the network for the whole subtree, and the columns that use them are fixed to zero.
"""

import math
from typing import Any

from pyscipopt import SCIP_RESULT, Prop

from bnp.scip.tree import Tree


class ArcPropagator(Prop):
    """SCIP's propagator plug-in, called before a node's first LP, and whenever pricing has ended."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def propexec(self, proptiming: Any) -> dict[str, Any]:
        if self.model.inRepropagation() or self.model.inProbing():
            return {"result": SCIP_RESULT.DIDNOTRUN}
        self._tree.guarded(self._propagate, None)
        is_closed = self._tree.error is None and self._tree.bound == math.inf
        return {"result": SCIP_RESULT.CUTOFF if is_closed else SCIP_RESULT.DIDNOTFIND}

    def _propagate(self) -> None:
        self._tree.enter()
        if (focus := self._tree.focus) and not focus.on_side:
            focus.solve.reduce()
            focus.lp.follow(focus.solve.routes, focus.solve.lp, is_pricing=False)
