"""A few neighbouring routes of a solution, as a problem of their own (Taillard and Voss's POPMUSIC, 2002).

A search of the whole must win in all places at once before its result counts. A district's gain counts alone, and its
matrices fit the cache.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.instances import Fleet
from bnp.master.kinds import Tour
from bnp.master.local_search.problem import StopKind, Stops
from bnp.pricing.ragged import Ints, Ragged

_BLUR = 0.5  # routes are near or far by up to this share more, so that districts vary


class District:
    """About ``size`` tasks, in the routes that come nearest to those of a random one.

    Attributes:
        stops, tours: The problem, and the routes that it has now. Its tasks have numbers of their own.
    """

    def __init__(self, whole: Stops, tours: Sequence[Tour], size: int, random: np.random.Generator) -> None:
        order = _nearest_first(whole, tours, random)
        taken = 1 + int(np.searchsorted(np.cumsum([len(tours[route]) for route in order]), size))
        inside, self._outside = [tours[route] for route in order[:taken]], [tours[route] for route in order[taken:]]
        self._tasks = tasks = np.sort(np.concatenate(inside))
        self.tours = [Tour(np.searchsorted(tasks, tour).tolist(), tour.kind) for tour in inside]
        stops = np.flatnonzero(np.isin(whole.task, [-1, *tasks]))
        busy = np.bincount([tour.kind for tour in self._outside], minlength=len(whole.kinds)).tolist()
        self.stops = Stops(
            np.append(-1, np.searchsorted(tasks, whole.task[stops[1:]])),
            whole.demand[tasks],
            [_within(kind, stops, tasks, routes) for kind, routes in zip(whole.kinds, busy, strict=True)],
            _less(whole.fleet, len(self._outside)),
            None if whole.prize is None else whole.prize[tasks],
        )

    def merged(self, tours: Sequence[Tour]) -> list[Tour]:
        """The whole solution, with these routes in the district."""
        return [*self._outside, *(Tour(self._tasks[tour].tolist(), tour.kind) for tour in tours)]


def _nearest_first(whole: Stops, tours: Sequence[Tour], random: np.random.Generator) -> list[int]:
    """By how far a route's tasks are, on average, from the nearest task of a random route."""
    tasks = Ragged.of(tours)
    stops = np.searchsorted(whole.task, tasks.items)
    seed = tasks.owners[random.integers(len(stops))]
    distance, own = whole.kinds[tours[seed].kind].distance, stops[tasks.owners == seed]
    nearest = np.minimum(distance[np.ix_(own, stops)].min(axis=0), distance[np.ix_(stops, own)].min(axis=1))
    apart = np.bincount(tasks.owners, nearest) / tasks.lengths * (1 + _BLUR * random.random(len(tours)))
    apart[seed] = -np.inf
    order: list[int] = np.argsort(apart, kind="stable").tolist()
    return order


def _within(kind: StopKind, stops: Ints, tasks: Ints, busy: int) -> StopKind:
    pairs = np.ix_(stops, stops)
    if times := kind.times:
        ready, due, service = times.ready[stops], times.due[stops], times.service[stops]
        times = replace(times, trip=times.trip[pairs], ready=ready, due=due, service=service)
    return replace(
        kind,
        distance=kind.distance[pairs],
        fleet=_less(kind.fleet, busy),
        serves=None if kind.serves is None else kind.serves[tasks],
        times=times,
        length=None if kind.length is None else kind.length[pairs],
    )


def _less(fleet: Fleet, busy: int) -> Fleet:
    return Fleet(max(0, fleet.minimum - busy), None if fleet.maximum is None else fleet.maximum - busy)
