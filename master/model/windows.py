"""Time windows: their integer form, and their tightening (Desrochers, Desrosiers and Solomon 1992)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bnp.master.model.units import Grid, Length
from bnp.pricing.ragged import Bools, Floats, Ints

_MOST_PASSES = 20


@dataclass(frozen=True, eq=False)
class Times:
    """The clock of one kind of vehicle. Index 0 is its depot, whose window runs from the first start to the last end.

    Attributes:
        trip: From the start of one service to the arrival at the next stop.
        service: The part of each row of ``trip`` that is spent at the stop.
        last_start, first_end: Where a route starts no later, or ends no earlier, than the window of index 0 says. Only
            its duration can feel that.
        longest: The longest duration, from a start that may be late to the end; ``None`` for any.
    """

    trip: Ints
    ready: Ints
    due: Ints
    notes: list[str]
    service: Ints
    last_start: int
    first_end: int
    longest: int | None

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
            grid.notes("times"),
            grid.down(service),
            int(grid.limit(ends)[0]),
            int(grid.down(ends)[1]),
            int(grid.limit(ends)[2]) if is_limited else None,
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

    def _as_length(self, longest: int) -> Length:
        """Doubled, with each service split between the trips to and from it, to look the same from both ends."""
        return Length(2 * self.trip - self.service[:, None] + self.service, 2 * longest, self.notes)

    def tightened(self, allowed: Bools) -> tuple["Times", Bools]:
        """Narrower windows, and the trips that are left. Every feasible walk stays so, whatever the trips' times."""
        ready, due, trip = self.ready.copy(), self.due.copy(), self.trip
        never = np.iinfo(np.int64).max // 2
        for _ in range(_MOST_PASSES if len(ready) < 1000 else 2):
            before = ready.copy(), due.copy()
            is_open = ready <= due
            allowed = allowed & (ready[:, None] + trip <= due) & is_open & is_open[:, None]
            first_arrival = (ready[:, None] + trip).min(axis=0, where=allowed, initial=never)
            last_arrival = (due[:, None] + trip).max(axis=0, where=allowed, initial=0)
            first_useful = (ready - trip).min(axis=1, where=allowed, initial=never)
            last_useful = (due - trip).max(axis=1, where=allowed, initial=0)
            ready[1:] = np.minimum(np.maximum(ready, first_arrival), due + 1)[1:]
            due[1:] = np.minimum(due, last_useful)[1:]
            ready[1:] = np.maximum(ready, np.minimum(due, first_useful))[1:]
            due[1:] = np.minimum(due, np.maximum(ready, last_arrival))[1:]
            if np.array_equal(ready, before[0]) and np.array_equal(due, before[1]):
                break
        allowed = allowed & (ready[:, None] + trip <= due)
        if self.longest is not None:
            with_waiting = np.maximum(trip, ready - due[:, None])
            allowed = Length(with_waiting, self.longest, []).reach(allowed)[2]
        return replace(self, ready=ready, due=due), allowed
