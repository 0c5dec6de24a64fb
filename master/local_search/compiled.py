"""A routing model in the form that the kernel's search takes."""

import numpy as np

from bnp.instances import Fleet
from bnp.master import _kernel
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.model.units import SharedArrays
from bnp.pricing.ragged import Ints


class CompiledModel:
    """Holds the arrays that ``kernel`` only views. Types with equal matrices share them, which spares the cache."""

    def __init__(self, model: RoutingModel) -> None:
        self._shared, self._tasks, prize = SharedArrays(), model.activities.num_tasks, model.activities.prize
        legs = (
            each.fixed_cost + each.cost.max(where=np.isfinite(each.cost), initial=0) for each in model.vehicle_types
        )
        self._penalty = 1 + 2 * self._tasks * float(max(legs)) + float(prize[np.isfinite(prize)].sum())
        self.kernel = _kernel.Problem(
            self._shared(np.asarray(model.activities.task, dtype=np.int64)),
            self._shared(np.asarray(prize, dtype=np.float64)),
            [self._compiled(each) for each in model.vehicle_types],
            *self._counts(model.fleet),
            self._penalty,
        )

    def _compiled(self, vehicle: VehicleType) -> _kernel.VehicleType:
        is_road = np.isfinite(vehicle.cost)

        def store(values: Ints) -> Ints:
            values = values if values.ndim == 1 or is_road.all() else np.where(is_road, values, 0)
            return self._shared(np.asarray(values, dtype=np.int64))

        cost = self._shared(vehicle.cost if is_road.all() else np.where(is_road, vehicle.cost, self._penalty))
        serves = self._shared(np.full(self._tasks, True if vehicle.serves is None else vehicle.serves, dtype=bool))
        compiled = _kernel.VehicleType(cost, vehicle.fixed_cost, *self._counts(vehicle.fleet), serves)
        for resource in vehicle.resources:
            resource.add_to_search(compiled, store)
        return compiled

    def _counts(self, fleet: Fleet) -> tuple[int, int]:
        return fleet.minimum, self._tasks if fleet.maximum is None else min(fleet.maximum, self._tasks)
