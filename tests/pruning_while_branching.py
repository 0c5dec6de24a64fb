"""Prints SCIP's events in solves where the integer program before a branching finds routes that prune open nodes."""

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr
from random_instances import knotty

import bnp

WORDS = {
    SCIP_EVENTTYPE.BESTSOLFOUND: "solution",
    SCIP_EVENTTYPE.NODEDELETE: "deleted",
    SCIP_EVENTTYPE.NODEBRANCHED: "branched",
    SCIP_EVENTTYPE.LPSOLVED: "lp",
}

# With these, the restricted master finds a better solution late in the tree.
PLAIN = dict.fromkeys(("local_search", "symmetry", "varied_columns", "column_cleanup"), False) | {
    "columns_per_round": 100
}


class Printer(Eventhdlr):
    def eventinit(self):
        for event in WORDS:
            self.model.catchEvent(event, self)

    def eventexec(self, event):
        word = WORDS[event.getType()]
        print("solution_after_children" if word == "solution" and self.model.getNChildren() else word)


def watch(scip):
    scip.includeEventhdlr(Printer(), "printer", "")


if __name__ == "__main__":
    for seed in 9, 10:
        bnp.solve(knotty("cvrp", 22, seed), preset="paper", cuts="none", node_limit=100, on_model=watch, **PLAIN)
