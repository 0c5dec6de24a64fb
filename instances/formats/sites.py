"""What all node-routing formats have in common: columns of data per site, and the options that apply to them."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances.distances import GREAT_CIRCLE, euclidean, great_circle
from bnp.instances.errors import InputError, quoted
from bnp.instances.fleet import Fleet
from bnp.instances.formats.options import Options
from bnp.instances.validation import Floats, positive
from bnp.instances.vrp import VRP


@dataclass(frozen=True)
class Sites:
    """A depot and its customers in the file's order, with the file's own capacity, vehicles and rounding."""

    name: str
    demand: list[float]
    depot: int = 0
    capacity: float | None = None
    vehicles: int | None = None
    coordinates: ArrayLike | None = None
    rounding: str = "none"
    matrix: Floats | None = None
    windows: ArrayLike | None = None
    service: ArrayLike | None = None
    labels: list[Any] | None = None
    notes: tuple[str, ...] = ()

    def instance(self, options: Options) -> VRP:
        """Moves the depot to the front and applies the options."""
        order = [self.depot, *self._customers(options.customers)]

        def chosen(column: ArrayLike | None) -> Floats | None:
            return None if column is None else np.asarray(column, dtype=np.float64)[order]

        points = chosen(self.coordinates)
        distance, rounding = self._distances(points, order, options.rounding)
        if options.speed is not None and self.windows is None:
            raise InputError("the option 'speed' does not apply to a file without time windows")
        return VRP(
            distance,
            [self.demand[site] for site in order],
            options.capacity_or(self.capacity),
            windows=chosen(self.windows),
            service=chosen(self.service),
            duration=None if options.speed is None else distance * 60 / positive(options.speed, "speed"),
            fleet=Fleet(0, self.vehicles) if options.vehicles is None else options.vehicles,
            name=self.name if options.customers is None else f"{self.name}.{options.customers}",
            coordinates=points,
            labels=None if self.labels is None else [self.labels[site] for site in order],
            rounding=rounding,
            notes=self.notes,
        )

    def _customers(self, count: int | None) -> list[int]:
        customers = [site for site in range(len(self.demand)) if site != self.depot]
        if count is not None and not (isinstance(count, Integral) and 0 <= count <= len(customers)):
            raise InputError(f"{quoted(count)} customers were asked for, but the file has {len(customers)}")
        return customers[:count]

    def _distances(self, points: Floats | None, order: list[int], rounding: str | None) -> tuple[Floats, str | None]:
        if rounding is not None and (self.matrix is not None or self.rounding == GREAT_CIRCLE):
            raise InputError("the option 'rounding' applies only to Euclidean distances, which this file does not use")
        if self.matrix is not None:
            return self.matrix[np.ix_(order, order)], None
        assert points is not None
        rounding = self.rounding if rounding is None else rounding
        return great_circle(points) if rounding == GREAT_CIRCLE else euclidean(points, rounding), rounding
