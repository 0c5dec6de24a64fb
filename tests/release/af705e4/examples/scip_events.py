"""Watches a solve with an ordinary PySCIPOpt event handler, and writes the final master as an LP file."""

from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model

import bnp


class Printer(Eventhdlr):
    """Prints SCIP's two bounds at each better solution and at each node that is done."""

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.NODESOLVED, self)

    def eventexec(self, event: Any) -> None:
        scip = self.model
        what = "new solution" if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND else f"node {scip.getNNodes()} done"
        best = f"{scip.getSolObjVal(scip.getBestSol()):g}" if scip.getNSols() else "none"
        print(f"{what:14} bound {scip.getDualbound():<6g} best {best:6} columns {scip.getNVars()}")


if __name__ == "__main__":
    models: list[Model] = []

    def watch(scip: Model) -> None:
        scip.includeEventhdlr(Printer(), "printer", "prints the bounds")
        models.append(scip)

    result = bnp.solve(bnp.read(bnp.sample("carp")), preset="paper", on_model=watch)
    print(f"{result.status}, cost {result.objective:g}; SCIP says {models[0].getStatus()}")
    models[0].writeProblem("master.lp", trans=True)  # the columns exist only in SCIP's transformed problem
