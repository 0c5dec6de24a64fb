"""Makes the record of each node that is begun."""

import time

from bnp.engine.context import Context
from bnp.engine.node import Node
from bnp.engine.observers import NodeRecord


class NodeWatch:
    """Counts the nodes, one at a time, and tells the user of each as it ends."""

    def __init__(self, context: Context) -> None:
        self._context, self._counts = context, context.meter.counts
        self._begun: tuple[Node, int, int, float] | None = None

    def begin(self, node: Node) -> None:
        self._counts["nodes"] += 1
        self._begun = node, self._counts["rounds"], self._counts["columns"], time.perf_counter()

    def end(self, bound: float) -> None:
        """Does nothing if the node has ended already. Its bound holds only for the solutions of interest."""
        begun, self._begun, on_node = self._begun, None, self._context.observers.on_node
        if begun and on_node:
            (node, rounds, columns, start), model, bounds = begun, self._context.model, self._context.bounds
            bound = min(model.round_up(bound), bounds.best_cost if bounds.best else bounds.cutoff)
            work = self._counts["rounds"] - rounds, self._counts["columns"] - columns, time.perf_counter() - start
            decision = node.history[-1] if node.history else ""
            on_node(NodeRecord(self._counts["nodes"], node.parent, node.depth, model.to_user(bound), decision, *work))
