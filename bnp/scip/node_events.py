"""The event handler: a node's data dies with the node, and a search can stop at any moment.

SCIP frees a node's constraints when it deletes the node. A handle that outlived them would point at other rows.
"""

from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, Eventhdlr

from bnp.scip.tree import Tree

_EVENTS = SCIP_EVENTTYPE.NODEDELETE | SCIP_EVENTTYPE.LPSOLVED


class NodeEvents(Eventhdlr):
    """Listens for deleted nodes and infeasible LPs."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def eventinitsol(self) -> None:
        self.model.catchEvent(_EVENTS, self)

    def eventexitsol(self) -> None:
        self.model.dropEvent(_EVENTS, self)

    def eventexec(self, event: Any) -> None:
        if event.getType() == SCIP_EVENTTYPE.NODEDELETE:
            self._tree.forget(event.getNode().getNumber())
        elif self.model.getLPSolstat() == SCIP_LPSOLSTAT.INFEASIBLE:
            self._keep_node_open()

    def _keep_node_open(self) -> None:
        """If pricing stops while the LP is infeasible, SCIP gives up with an error, unless it has an integer variable
        that is not fixed. Then it sets the LP aside and keeps the node's bound. So it gets one, which is in no row."""
        scip = self.model
        if scip.getCurrentNode().getLowerbound() < scip.getCutoffbound() and not scip.getNBinVars():
            scip.addVar("pricing_stopped", vtype="B")
