"""The search tree: SCIP selects the node of least bound, and two plug-ins bound it and branch on it."""

import math
from collections.abc import Callable

from pyscipopt import SCIP_PARAMSETTING

from bnp.engine.node import Node
from bnp.engine.run import Run
from bnp.scip.brancher import Brancher
from bnp.scip.frontier import Frontier
from bnp.scip.model import quiet_model
from bnp.scip.relaxator import Relaxator


def search(run: Run, first: list[Node], solve: Callable[[Node], list[Node]]) -> None:
    """Solves the root's children and all of theirs."""
    frontier = Frontier(run, first, solve)
    scip = quiet_model()
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.disablePropagation()
    scip.setParams({"lp/solvefreq": -1, "conflict/enable": False})
    scip.setParams({"nodeselection/bfs/stdpriority": 10**6, "nodeselection/bfs/maxplungedepth": 0})
    scip.setParam("nodeselection/bfs/minplungedepth", 0)
    scip.addVar(ub=math.inf, obj=1)  # with a bounded objective, SCIP would cut off the nodes above that bound
    scip.includeRelax(Relaxator(frontier), "price-and-cut", "column and cut generation", priority=1, freq=1)
    scip.includeConshdlr(Brancher(frontier), "routes", "branching", enfopriority=1, chckpriority=1, needscons=False)
    scip.optimize()
    if frontier.error:
        raise frontier.error
    if frontier.open or frontier.children:
        raise RuntimeError(f"SCIP left the tree unfinished, with status {scip.getStatus()}")
