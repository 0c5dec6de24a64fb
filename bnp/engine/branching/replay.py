"""Branching decisions in words, and branching as the node log of an earlier solve says.

The log is never trusted. A logged decision is taken only if a rule offers it now, or if it splits the flow on an arc or
the number of vehicles, which are whole in any solution. So a wrong log costs time, and no solution.
"""

import math
import re
from collections.abc import Iterable, Sequence

from bnp.engine.node import Node
from bnp.master import Branching, BranchingRule, Child, Point, Row
from bnp.master.branching.flows import Arcs, vehicle_count

_ALL = 10**6  # candidates


def in_words(branching: Branching) -> list[str]:
    """For each child, as in ``pair 3 7 >= 1``. One that is not a single row is named by its number."""
    name = " ".join(map(str, branching.key)) if isinstance(branching.key, tuple) else str(branching.key)
    return [f"{name} {_side(child) or f'child {number}'}" for number, child in enumerate(branching.children, 1)]


class Replay:
    """The decisions of a logged tree.

    Args:
        nodes: The number, the parent's number and the decision of each node, parents first. The root's parent is 0.
    """

    def __init__(self, nodes: Iterable[tuple[int, int, str]]) -> None:
        histories: dict[int, tuple[str, ...]] = {}
        self._below: dict[tuple[str, ...], str] = {}
        for number, parent, decision in nodes:
            histories[number] = (*histories[parent], decision) if parent in histories else ()
            if parent in histories:
                self._below[histories[parent]] = decision

    def branches(self, node: Node) -> bool:
        """Whether the log has this node, with a child."""
        return node.history in self._below

    def branching(self, node: Node, point: Point, rules: Sequence[BranchingRule]) -> Branching | None:
        """``None`` if the logged one cannot be made here."""
        decision = self._below[node.history]
        offered = (each for rule in rules for each in rule.candidates(point, _ALL))
        found = next((each for each in offered if decision in in_words(each)), None)
        return found or (_rebuilt(decision, point) if any(isinstance(rule, Arcs) for rule in rules) else None)


def _rebuilt(decision: str, point: Point) -> Branching | None:
    """Even where the flow is whole now, as it may be in another optimal solution of the LP."""
    match = re.fullmatch(r"(vehicles|arc (\d{1,12})) ([<>])= (\d{1,9})", decision)
    if match and int(match[2] or 0) < point.network.num_arcs:
        key, total = (
            (("arc", int(match[2])), Row([int(match[2])])) if match[2] else ("vehicles", vehicle_count(point.network))
        )
        return Branching.at(key, total, int(match[4]) - (match[3] == ">"))
    return None


def _side(child: Child) -> str | None:
    if len(child.rows) != 1 or child.restriction is not None:
        return None
    lower, upper = child.rows[0].lower, child.rows[0].upper
    return f"<= {upper:.15g}" if lower == -math.inf else f">= {lower:.15g}" if upper == math.inf else None
