"""The plug-in that branches. Solutions are kept outside SCIP, so it accepts none, and SCIP has to ask it."""

from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr

from bnp.scip.frontier import Frontier


class Brancher(Conshdlr):
    def __init__(self, frontier: Frontier) -> None:
        self._frontier = frontier

    def consenfops(self, *arguments: Any) -> dict[str, Any]:
        frontier = self._frontier
        children, frontier.children = frontier.children, []
        for child in children:
            node = self.model.createChild(0, frontier.estimate(child))
            self.model.updateNodeLowerbound(node, frontier.height(child))
            frontier.open[node.getNumber()] = child
        return {"result": SCIP_RESULT.BRANCHED if children else SCIP_RESULT.CUTOFF}

    def consenforelax(self, *arguments: Any) -> dict[str, Any]:
        return self.consenfops()

    def conscheck(self, *arguments: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, *arguments: Any) -> None:
        """No variable of SCIP's takes part."""
