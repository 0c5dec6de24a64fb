"""A few neighbouring routes of a solution, as a problem of their own (Taillard and Voss's POPMUSIC, 2002).

A search of the whole must win everywhere at once before its result counts. A district's gain counts alone, and its
matrices fit the cache.
"""

from collections.abc import Sequence

import numpy as np

from bnp.master.kinds import Tour
from bnp.master.model.routing_model import RoutingModel
from bnp.pricing.ragged import Ragged

_BLUR = 0.5  # routes are near or far by up to this share more, so that districts vary


class District:
    """About ``size`` tasks, in the routes that come nearest to those of a random one.

    Attributes:
        model, tours: The problem, and the routes that it has now. Its tasks have numbers of their own.
    """

    def __init__(self, whole: RoutingModel, tours: Sequence[Tour], size: int, random: np.random.Generator) -> None:
        order = _nearest_first(whole, tours, random)
        taken = 1 + int(np.searchsorted(np.cumsum([len(tours[route]) for route in order]), size))
        inside, self._outside = [tours[route] for route in order[:taken]], [tours[route] for route in order[taken:]]
        self._tasks = tasks = np.sort(np.concatenate(inside))
        self.tours = [Tour(np.searchsorted(tasks, tour).tolist(), tour.kind) for tour in inside]
        busy = np.bincount([tour.kind for tour in self._outside], minlength=len(whole.vehicle_types)).tolist()
        self.model = whole.within(tasks, busy)

    def merged(self, tours: Sequence[Tour]) -> list[Tour]:
        """The whole solution, with these routes in the district."""
        return [*self._outside, *(Tour(self._tasks[tour].tolist(), tour.kind) for tour in tours)]


def _nearest_first(whole: RoutingModel, tours: Sequence[Tour], random: np.random.Generator) -> list[int]:
    """By how far a route's tasks are, on average, from the nearest task of a random route."""
    tasks = Ragged.of(tours)
    stops = np.take(whole.activities.first, tasks.items)
    seed = tasks.owners[random.integers(len(stops))]
    distance, own = whole.vehicle_types[tours[seed].kind].cost, stops[tasks.owners == seed]
    nearest = np.minimum(distance[np.ix_(own, stops)].min(axis=0), distance[np.ix_(stops, own)].min(axis=1))
    apart = np.bincount(tasks.owners, nearest) / tasks.lengths * (1 + _BLUR * random.random(len(tours)))
    apart[seed] = -np.inf
    order: list[int] = np.argsort(apart, kind="stable").tolist()
    return order
