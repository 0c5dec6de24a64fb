"""What the children of a branching would gain: estimates, which are never bounds."""

from functools import cached_property
from statistics import geometric_mean

from bnp.engine.node import Node
from bnp.engine.tolerances import SAME_VALUE
from bnp.engine.workspace import Workspace
from bnp.master import Branching, Point
from bnp.master.point import WHOLE

_LP_ITERATIONS, _POOL_ITERATIONS = 400, 60
_LEAST_GAIN = 1e-3  # of the room; a child that gains nothing must not hide what its sibling gains


class BranchingTrials:
    """A *gain* is the geometric mean of what the children add to the value of their parent's LP.

    Attributes:
        room: The gain that closes a node.
    """

    def __init__(self, origin: Workspace, point: Point) -> None:
        self._context, self._relaxation, self._point = origin.context, origin.relaxation, point
        self._parent, self._value = origin.snapshot(), origin.lp.value
        room = origin.context.bounds.cutoff + origin.context.model.step - self._value
        self.room = min(max(room, SAME_VALUE), 1 + abs(self._value))

    def children(self, branching: Branching) -> list[Node]:
        return [self._parent.child(self._context.model, child) for child in branching.children]

    def distance(self, branching: Branching) -> float:
        """How far the children are from the point. Gains grow about in proportion."""
        flow = self._point.flow
        return geometric_mean(max(WHOLE, *(row.violation(flow) for row in child.rows)) for child in branching.children)

    def gain(self, branching: Branching) -> float:
        """With the parent's columns alone. Pricing in the children costs more time than its better choices save."""
        if (work := self._solved) is None:
            return self.room
        iterations = _LP_ITERATIONS if work.pool is None else _POOL_ITERATIONS
        values = [work.lp.estimate(child.rows, iterations) for child in branching.children]
        self._context.meter.effort["lp"] += work.lp.effort
        work.lp.effort = 0
        return geometric_mean(min(max(each - self._value, _LEAST_GAIN * self.room), self.room) for each in values)

    @cached_property
    def _solved(self) -> Workspace | None:
        """``None`` if a better solution has just ruled out columns that the LP needs."""
        work = Workspace(self._context, self._parent, self._relaxation)
        return work if work.solve_lp() else None
