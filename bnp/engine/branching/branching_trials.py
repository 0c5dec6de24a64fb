"""What the children of a branching would gain: estimates, which are never bounds."""

from functools import cached_property
from statistics import geometric_mean

from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.node import Node
from bnp.engine.routes import routes_of
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.tolerances import SAME_VALUE
from bnp.master import Branching, Point
from bnp.master.point import WHOLE

_LEAST_GAIN = 1e-3  # of the room; a child that gains nothing must not hide what its sibling gains


class BranchingTrials:
    """A *gain* is the geometric mean of what the children add to the value of their parent's LP.

    Attributes:
        room: The gain that closes a node.
    """

    def __init__(self, routes: RouteSpace, parent: Node, point: Point, value: float) -> None:
        self._routes, self._parent, self._point, self._value = routes, parent, point, value
        room = routes.context.bounds.cutoff + routes.model.step - value
        self.room = min(max(room, SAME_VALUE), 1 + abs(value))

    def distance(self, branching: Branching) -> float:
        """How far the children are from the point. Gains grow about in proportion."""
        flow = self._point.flow
        return geometric_mean(max(WHOLE, *(row.violation(flow) for row in child.rows)) for child in branching.children)

    def gain(self, branching: Branching) -> float:
        """With the parent's columns alone. Pricing in the children costs more time than its better choices save."""
        if (lp := self._solved) is None:
            return self.room
        values = [lp.estimate(child.rows, self._routes.trial_iterations) for child in branching.children]
        return geometric_mean(min(max(each - self._value, _LEAST_GAIN * self.room), self.room) for each in values)

    @cached_property
    def _solved(self) -> MasterLP | None:
        """``None`` if a better solution has just ruled out columns that the LP needs."""
        lp = routes_of(self._routes.context, self._parent, self._routes.relaxation).first_lp()
        return lp if lp.solve() else None
