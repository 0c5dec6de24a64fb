"""Time windows: their integer form, and their tightening (Desrochers, Desrosiers and Solomon 1992)."""

from dataclasses import dataclass

import numpy as np

from bnp.master.units import Grid
from bnp.pricing.ragged import Bools, Floats, Ints

_MOST_PASSES = 20


@dataclass(frozen=True)
class Times:
    """Index 0 is the depot, whose window bounds both departure and return.

    Attributes:
        trip: From the start of one service to the arrival at the next stop.
    """

    trip: Ints
    ready: Ints
    due: Ints
    notes: list[str]

    @staticmethod
    def of(duration: Floats, service: Floats, windows: Floats) -> "Times":
        ready, due = windows.T
        due = np.minimum(due, np.ceil(ready.max() + 2 * (duration.max(axis=1) + service).sum()) + 1)
        duration, service = (np.minimum(times, np.ceil(due.max()) + 1) for times in (duration, service))
        grid = Grid.fitting(duration, service, ready, due)
        trip = grid.down(duration) + grid.down(service)[:, None]
        return Times(trip, grid.down(ready), grid.limit(due), grid.notes("times"))

    @property
    def can_bind(self) -> bool:
        """Whether any route could be late."""
        return int(self.ready.max()) + sum(self.trip.max(axis=1).tolist()) > int(self.due.min())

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
        return Times(trip, ready, due, self.notes), allowed & (ready[:, None] + trip <= due)
