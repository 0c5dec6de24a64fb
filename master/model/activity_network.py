"""The dense network, whose vertices are the activities."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from bnp.master.model.activities import Activities
from bnp.master.model.assumptions import Assumption
from bnp.master.model.resources.resource import Legs, Resource, Use
from bnp.master.model.routing_model import VehicleType
from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Ints, Ragged


class ActivityNetwork:
    """The routes of one vehicle type. Its depot is the source; the sink comes after the last activity.

    Attributes:
        granted: What holds for these routes.
        resources: As they are after their reductions.
        is_visited: For each activity, whether an arc leads to it.
    """

    def __init__(self, activities: Activities, vehicle: VehicleType, budget: Budget) -> None:
        task, size = activities.task, len(activities.task)
        self.granted = activities.keeps & vehicle.keeps
        self.resources: list[Resource] = []
        # Without a load that binds, one that does not makes every path finite.
        spare = [] if any(load.can_bind for load in vehicle.loads) else vehicle.loads[:1]
        allowed = (task[:, None] != task) & np.isfinite(vehicle.cost)
        for _, stage in groupby([*spare, *vehicle.binding], lambda each: each.stage):
            before = allowed
            for each in stage:
                budget.check()
                reduced, fits = each.reduced(task, before, budget) if each.assumes in self.granted else (each, before)
                self.resources.append(reduced)
                allowed = allowed & fits

        tail, head = np.nonzero(allowed)
        self.is_visited: Bools = allowed.any(axis=0)
        budget.check()
        self._arc = np.full((size, size), -1, dtype=np.int32)
        self._arc[allowed] = np.arange(len(tail))
        legs = Legs(task, tail, head, self.is_visited, Assumption.REVERSIBLE in self.granted)
        uses = _ordered([each.on_legs(legs) for each in self.resources], legs)
        mirror, opposite = None, activities.opposite
        if vehicle.is_symmetric and legs.are_reversible:
            mirror = self._arc[head, tail] if opposite is None else self._arc[opposite[head], opposite[tail]]
        budget.check()
        self.network = Network(
            tail,
            np.where(head == 0, size, head),
            np.column_stack([each.use for each in uses]),
            np.column_stack([each.lower for each in uses]),
            np.column_stack([each.upper for each in uses]),
            source=0,
            sink=size,
            tasks=Ragged.singles(task[head]),
            num_tasks=activities.num_tasks,
            mirror=None if mirror is None or (mirror < 0).any() else mirror,
            longest_duration=uses[0].longest_duration,
        )

    @property
    def tail(self) -> Ints:
        """The activity that each arc leaves."""
        return self.network.tail

    @property
    def head(self) -> Ints:
        """The activity that each arc leads to."""
        return np.where(self.network.head == self.network.sink, 0, self.network.head)

    def path(self, route: Sequence[int]) -> Path | None:
        """The arcs from the depot through the activities and back, if they all exist."""
        arcs = self._arc[[0, *route], [*route, 0]]
        return tuple(arcs.tolist()) if arcs.min() >= 0 else None


def _ordered(uses: Sequence[Use], legs: Legs) -> list[Use]:
    """The tightest first, since the two directions of labeling meet where half of it is used.

    Time comes next, for its windows. It stays ahead of a resource that some legs do not use, and so puts in no order.
    """
    main, *others = sorted(uses, key=lambda each: -each.share)
    clocks, others = [each for each in others if each.is_clock], [each for each in others if not each.is_clock]
    return [main, *clocks, *others] if not clocks or main.use[legs.head != 0].all() else [*clocks, main, *others]
