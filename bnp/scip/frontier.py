"""What the tree's plug-ins share: our data for SCIP's open nodes."""

import math
from collections.abc import Callable

from bnp.engine.node import Node
from bnp.engine.run import Run


class Frontier:
    """
    Attributes:
        open: By SCIP's number. The global bound is read from these, never from SCIP.
        children: Of the node just solved, until SCIP has nodes for them.
        error: SCIP turns any exception in a callback into a bare error, so it waits here to be raised again.
    """

    def __init__(self, run: Run, children: list[Node], solve: Callable[[Node], list[Node]]) -> None:
        self._run, self._solve = run, solve
        self._origin = max(run.model.round_up(min(child.bound for child in children)), -1e15)
        self.open: dict[int, Node] = {}
        self.children = children
        self.error: BaseException | None = None

    def solve(self, number: int) -> None:
        if (node := self.open.pop(number, None)) is not None:
            if self.children:
                raise RuntimeError("SCIP dropped a node that still had children")
            self._run.elsewhere = min((other.bound for other in self.open.values()), default=math.inf)
            self.children = self._solve(node)

    def height(self, node: Node) -> float:
        """The node's bound as SCIP gets it, whose own objective is zero."""
        return min(max(self._run.model.round_up(node.bound) - self._origin, 0.0), 1e15)

    def estimate(self, node: Node) -> float:
        """Breaks ties between equal bounds: the deeper node first, as it is nearer to a solution."""
        return self.height(node) + 1 / (1 + node.depth)
