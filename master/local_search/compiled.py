"""A problem in the form that the kernel's search takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnp.master import _kernel
from bnp.master.local_search.problem import StopKind, Stops
from bnp.pricing.compiled import NOTHING

_NO_LIMIT = 2**63 - 1
_LARGEST_TOTAL = 62  # bits of a sum of loads


class CompiledStops:
    """Holds the arrays that ``kernel`` only views. Kinds with equal matrices share them, which spares the cache."""

    def __init__(self, stops: Stops) -> None:
        self._arrays: list[NDArray[Any]] = []
        self._tasks = tasks = len(stops.demand)
        prize = np.full(tasks, np.inf) if stops.prize is None else stops.prize
        self._dear = 1 + 2 * tasks * max(map(_dearest_leg, stops.kinds)) + float(prize[np.isfinite(prize)].sum())
        self._shifts = np.array(
            [max(0, sum(load).bit_length() - _LARGEST_TOTAL) for load in stops.demand.T.tolist()], dtype=np.int64
        )
        self.kernel = _kernel.Stops(
            self._kept(stops.task, np.int64),
            self._kept(-(-stops.demand >> self._shifts), np.int64),
            self._kept(prize, np.float64),
            [self._kind(kind) for kind in stops.kinds],
            stops.fleet.minimum,
            self._most(stops.fleet.maximum),
            self._dear,
        )

    def _kind(self, kind: StopKind) -> _kernel.StopKind:
        is_road, times = np.isfinite(kind.distance), kind.times
        no_road = self._dear / (kind.distance_cost or 1)
        capacity = np.array([min(each, _NO_LIMIT) for each in kind.capacity], dtype=np.int64)
        length = None if kind.longest_length is None else kind.length

        def on_roads(matrix: NDArray[Any], missing: float) -> NDArray[Any]:
            return matrix if is_road.all() else np.where(is_road, matrix, missing)

        return _kernel.StopKind(
            self._kept(on_roads(kind.distance, no_road), np.float64),
            no_road,
            kind.fixed_cost,
            kind.distance_cost,
            self._kept(capacity >> self._shifts, np.int64),
            kind.fleet.minimum,
            self._most(kind.fleet.maximum),
            self._kept(np.ones(self._tasks) if kind.serves is None else kind.serves, np.bool_),
            self._kept(on_roads(times.trip, 0), np.int64) if times else NOTHING,
            NOTHING if length is None else self._kept(on_roads(length, 0), np.int64),
            self._kept(times.ready, np.int64) if times else NOTHING,
            self._kept(times.due, np.int64) if times else NOTHING,
            times.last_start if times else 0,
            times.first_end if times else 0,
            _NO_LIMIT if kind.longest_duration is None or not times else kind.longest_duration,
            _NO_LIMIT if kind.longest_length is None else kind.longest_length,
        )

    def _most(self, routes: int | None) -> int:
        return self._tasks if routes is None else min(routes, self._tasks)

    def _kept(self, values: NDArray[Any], dtype: type) -> NDArray[Any]:
        array: NDArray[Any] = np.ascontiguousarray(values, dtype=dtype)
        for other in self._arrays:
            if other is array or (other.dtype == array.dtype and np.array_equal(other, array)):
                return other
        self._arrays.append(array)
        return array


def _dearest_leg(kind: StopKind) -> float:
    longest = float(kind.distance.max(where=np.isfinite(kind.distance), initial=0))
    return kind.fixed_cost + (kind.distance_cost or 1) * longest
