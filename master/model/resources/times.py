"""Time: the windows, the working hours and the longest duration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.master import _kernel
from bnp.master.model.assumptions import Assumption
from bnp.master.model.resources.length import Length
from bnp.master.model.resources.resource import Legs, Resource, Store, Use
from bnp.master.model.units import Grid
from bnp.pricing.budget import Budget
from bnp.pricing.ragged import Bools, Floats, Ints

_MOST_PASSES = 20
_NO_LIMIT = 2**63 - 1  # as the kernel has it
_MOST_STATES = 5_000  # of one test for a single pass, after which it says that one may do


@dataclass(frozen=True, eq=False)
class Times(Resource):
    """The clock of one vehicle type. Index 0 is its depot, whose window runs from the first start to the last end.

    Attributes:
        trip: From the start of one service to the arrival at the next activity.
        service: The part of each row of ``trip`` that is spent at the activity.
        last_start, first_end: Where a route starts no later, or ends no earlier, than the window of index 0 says. Only
            its duration can feel that.
        longest: The longest duration, from a start that may be late to the end; ``None`` for any.
        leads: Whether labeling is ordered by time even where another resource is tighter, as it is with ``longest``.
    """

    trip: Ints
    ready: Ints
    due: Ints
    service: Ints
    last_start: int
    first_end: int
    longest: int | None
    leads: bool = True

    keeps = Assumption.ONLY_FORBIDS
    assumes = Assumption.FIXED_LEGS
    stage = 2

    @staticmethod
    def of(
        duration: Floats,
        service: Floats,
        windows: Floats,
        *,
        last_start: float = math.inf,
        first_end: float = 0,
        longest: float = math.inf,
    ) -> "Times":
        """A window may never close. An infinite duration is no road; the network has to leave those trips out."""
        ready, due = windows.T
        duration = np.where(np.isfinite(duration), duration, 0)
        horizon = np.ceil(max(ready.max(), first_end) + 2 * (duration.max(axis=1) + service).sum()) + 1
        due = np.minimum(due, horizon)
        duration, service = (np.minimum(times, np.ceil(due.max()) + 1) for times in (duration, service))
        is_limited = longest < due[0] - ready[0]
        ends = np.array(
            [min(last_start, due[0]), max(first_end, ready[0]), longest] if is_limited else [due[0], ready[0], 0]
        )
        grid = Grid.fitting(duration, service, ready, due, ends)
        return Times(
            grid.down(duration) + grid.down(service)[:, None],
            grid.down(ready),
            grid.limit(due),
            grid.down(service),
            int(grid.limit(ends)[0]),
            int(grid.down(ends)[1]),
            int(grid.limit(ends)[2]) if is_limited else None,
            notes=grid.notes("times"),
        )

    @property
    def can_bind(self) -> bool:
        """Whether any route could be late."""
        return self._all_open + sum(self.trip.max(axis=1).tolist()) > int(self.due.min())

    @property
    def _all_open(self) -> int:
        return max(int(self.ready.max()), self.first_end)

    def simplest(self) -> "Times | Length | None":
        """The same rules in the form that labeling is fastest with: a plain sum where no route needs to wait."""
        if not self.can_bind and self._all_open <= self.last_start:
            return None if self.longest is None else self._as_length(self.longest)
        start, due = int(self.ready[0]), self.due.copy()
        if self._all_open > start:
            return self
        if self.longest is not None:  # nothing is gained by a late start
            due[0] = min(due[0], start + self.longest)
        if due.min() == due[0] >= start:
            return self._as_length(int(due[0]) - start)
        return replace(self, due=due, last_start=int(due[0]), longest=None)

    def _as_length(self, longest: int) -> Length | None:
        """Doubled, with each service split between the trips to and from it, to look the same from both ends."""
        return Length(2 * self.trip - self.service[:, None] + self.service, 2 * longest, notes=self.notes).simplest()

    def reduced(self, task: Ints, allowed: Bools, budget: Budget) -> tuple["Times", Bools]:
        """Narrower windows (Desrochers, Desrosiers and Solomon 1992). It needs no triangle inequality."""
        ready, due, trip = self.ready.copy(), self.due.copy(), self.trip
        never = np.iinfo(np.int64).max // 2  # as the time of a missing leg, it loses every comparison
        for _ in range(_MOST_PASSES if len(ready) < 1000 else 2):
            budget.check()
            before = ready.copy(), due.copy()
            is_open = ready <= due
            allowed = allowed & (ready[:, None] + trip <= due) & is_open & is_open[:, None]
            too_long, too_short = np.where(allowed, trip, never), np.where(allowed, trip, -never)
            first_arrival = (ready[:, None] + too_long).min(axis=0)
            last_arrival = (due[:, None] + too_short).max(axis=0, initial=0)
            first_useful, last_useful = (ready - too_short).min(axis=1), (due - too_long).max(axis=1, initial=0)
            ready[1:] = np.minimum(np.maximum(ready, first_arrival), due + 1)[1:]
            due[1:] = np.minimum(due, last_useful)[1:]
            ready[1:] = np.maximum(ready, np.minimum(due, first_useful))[1:]
            due[1:] = np.minimum(due, np.maximum(ready, last_arrival))[1:]
            if np.array_equal(ready, before[0]) and np.array_equal(due, before[1]):
                break
        allowed = allowed & (ready[:, None] + trip <= due)
        if self.longest is not None:
            with_waiting = np.maximum(trip, ready - due[:, None])
            allowed = Length(with_waiting, self.longest).reduced(task, allowed, budget)[1]
        return replace(self, ready=ready, due=due), allowed

    def on_legs(self, legs: Legs) -> Use:
        upper = np.concatenate([[self.last_start], self.due[1:], self.due[:1]])
        use, share = self.trip[legs.tail, legs.head], math.inf
        if not self.leads and self.longest is None and len(use):
            is_stop = legs.is_visited & (legs.task >= 0)
            span = self.due[is_stop].max(initial=0) - self.ready[is_stop].min(initial=_NO_LIMIT)
            share = float(use.mean()) / max(1, int(span))
        return Use(use, np.append(self.ready, self.first_end), upper, share, self.longest, is_clock=True)

    def may_serve(self, activities: Sequence[int], tasks: Ints) -> bool:
        """The TSPTW test: false only if no order of the activities, with no other in between, meets their windows.

        The pass may start when its first window opens and end anywhere, so the triangle inequality is not assumed.
        Tightened windows already allow for the quickest ways from and to the depot.
        """
        order = sorted(activities, key=lambda activity: int(self.due[activity]))
        ready, due = self.ready[order].tolist(), self.due[order].tolist()
        trip = self.trip[np.ix_(order, order)].tolist()
        everyone = range(len(order))
        shortest = [min((trip[i][j] for i in everyone if i != j), default=0) for j in everyone]
        earliest: dict[tuple[int, int], int] = {}
        stack = [(1 << first, first, ready[first]) for first in reversed(everyone)]
        while stack and len(earliest) < _MOST_STATES:
            served, last, time = stack.pop()
            if earliest.get((served, last), time + 1) <= time:
                continue
            earliest[served, last] = time
            left = [j for j in everyone if not served >> j & 1]
            if not left:
                return True
            clock = time
            if all((clock := clock + shortest[j]) <= due[j] for j in left):  # by due date, as in Jackson's rule
                starts = ((j, max(ready[j], time + trip[last][j])) for j in reversed(left))
                stack += [(served | 1 << j, j, start) for j, start in starts if start <= due[j]]
        return bool(stack)

    def for_search(self, reduced: Sequence[Resource]) -> "Times | None":
        """Narrower windows would hide the waiting that a longest duration counts."""
        narrowed = (each for each in reduced if isinstance(each, Times) and self.longest is None)
        return next(narrowed, self) if self.simplest() else None

    def add_to_search(self, vehicle: _kernel.VehicleType, store: Store) -> None:
        arrays = store(self.trip), store(self.ready), store(self.due)
        vehicle.set_times(*arrays, self.last_start, self.first_end, _NO_LIMIT if self.longest is None else self.longest)

    def within(self, activities: Ints, tasks: Ints) -> "Times":
        ready, due, service = self.ready[activities], self.due[activities], self.service[activities]
        return replace(self, trip=self.trip[np.ix_(activities, activities)], ready=ready, due=due, service=service)
