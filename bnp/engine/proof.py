"""The one door through which a node leaves the search without children, and the bound of the node being solved."""

import re
from collections.abc import Iterable

from bnp.engine.bounds import Bounds
from bnp.engine.context import Context
from bnp.engine.evidence import Evidence
from bnp.engine.node import Node


class Proof:
    """A search is complete when each node has been split into children, or has passed ``close``."""

    def __init__(self, context: Context) -> None:
        self._bounds, self._counts = context.bounds, context.meter.counts

    def close(self, node: Node, evidence: Evidence) -> bool:
        """Whether the evidence, or the node's own, rules out every solution of interest. If not, it stays open."""
        evidence = max(evidence, node.evidence, key=lambda each: each.bound)
        if not self._bounds.excludes(evidence.bound):
            return False
        self._counts["closed_by" + re.sub("(?=[A-Z])", "_", type(evidence).__name__).lower()] += 1
        return True

    def still_open(self, nodes: Iterable[Node]) -> list[Node]:
        return [node for node in nodes if not self.close(node, node.evidence)]


class NodeBound:
    """The best evidence so far for the node being solved.

    Args:
        proves: If not, as in a dive, the routes are only some of the node's, and the solve learns no bound from it.
    """

    def __init__(self, bounds: Bounds, node: Node, *, proves: bool) -> None:
        self._bounds, self.evidence, self.proves = bounds, node.evidence, proves

    @property
    def value(self) -> float:
        return self.evidence.bound

    @property
    def closes(self) -> bool:
        """Whether ``Proof.close`` would take it."""
        return self._bounds.excludes(self.value)

    def raise_by(self, evidence: Evidence) -> None:
        if evidence.bound >= self.value:
            self.evidence = evidence
        if self.proves:
            self._bounds.raise_lower(self.value)
