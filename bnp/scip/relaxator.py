"""The plug-in that bounds a node, by column and cut generation."""

from typing import Any

from pyscipopt import SCIP_RESULT
from pyscipopt.scip import Relax

from bnp.scip.frontier import Frontier


class Relaxator(Relax):
    def __init__(self, frontier: Frontier) -> None:
        self._frontier = frontier

    def relaxexec(self) -> dict[str, Any]:
        frontier = self._frontier
        try:
            if not frontier.error:
                frontier.solve(self.model.getCurrentNode().getNumber())
        except BaseException as error:
            frontier.error, frontier.children = error, []
            self.model.interruptSolve()
        if not frontier.children:
            return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": min(map(frontier.height, frontier.children))}
