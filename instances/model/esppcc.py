"""The elementary shortest path problem with a capacity constraint."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from bnp.instances.model.decimals import show
from bnp.instances.model.validation import Floats, node_demands, numbers, positive, travel_matrix


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ESPPCC:
    """Asks for the cheapest tour from the depot, index 0, through at least one customer and within the capacity.

    A tour costs its distances plus the weight, of either sign, of each node on it. The depot's weight counts once.
    """

    distance: Floats
    weight: Floats
    demand: Floats
    capacity: float
    name: str

    def __init__(
        self, distance: ArrayLike, weight: ArrayLike, demand: ArrayLike, capacity: float, name: str = "unnamed"
    ) -> None:
        demands = node_demands(demand)
        vars(self).update(
            distance=travel_matrix(distance, "distance", len(demands)),
            weight=numbers(weight, "weight", demands.shape, signed=True),
            demand=demands,
            capacity=positive(capacity, "capacity"),
            name=str(name),
        )

    @property
    def problem(self) -> Literal["esppcc"]:
        return "esppcc"

    @property
    def num_tasks(self) -> int:
        return len(self.demand) - 1

    def __repr__(self) -> str:
        return f"<ESPPCC {self.name}: {self.num_tasks} customers, capacity {show(self.capacity)}>"
