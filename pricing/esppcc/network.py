"""An ESPPCC instance as a network."""

import numpy as np

from bnp.instances import ESPPCC, InputError
from bnp.instances.model.decimals import is_decimal, slack, to_integers
from bnp.pricing.budget import Budget
from bnp.pricing.network import LARGEST, Network
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Ints, Ragged


def tour_problem(instance: ESPPCC, budget: Budget) -> PricingProblem:
    """Vertex 0 is the depot, then come the customers, and last the depot again. Customer ``v`` is task ``v - 1``.

    Each demand and weight is split between the arcs into and out of its customer. With symmetric distances a path
    then looks the same from both ends, and labeling searches only one of them.
    """
    demand, capacity = _whole_demands(instance)
    size = len(demand)
    fits = (demand[:, None] + demand <= capacity) & ~np.eye(size, dtype=bool)
    tail, head = np.nonzero(fits)
    arc = np.cumsum(fits).reshape(size, size) - 1
    half = np.minimum(np.append(demand, 0), capacity)
    network = Network(
        tail,
        np.where(head == 0, size, head),
        demand[tail] + demand[head],
        lower=half,
        upper=2 * capacity - half,
        source=0,
        sink=size,
        tasks=Ragged.singles(head - 1),
        num_tasks=size - 1,
        mirror=arc[head, tail],
    )
    costs = instance.distance[tail, head] + (instance.weight[tail] + instance.weight[head]) / 2
    return PricingProblem(network, costs, budget=budget)


def _whole_demands(instance: ESPPCC) -> tuple[Ints, int]:
    too_large = instance.demand > instance.capacity + slack(instance.capacity)
    values = [instance.capacity, *np.where(too_large, 0, instance.demand).tolist()]
    if all(map(is_decimal, values)):
        (capacity, *demand), _ = to_integers(values)
        if 2 * capacity > LARGEST:
            raise InputError("the capacity and the demands span more than 17 digits; round them")
    else:
        # Computed numbers such as thirds: the grid is so fine that all its errors stay within the checker's slack.
        unit = slack(instance.capacity) / (2 * len(values))
        capacity, *demand = (round(value / unit) for value in values)
        capacity += len(values)
    return np.where(too_large, capacity + 1, demand), capacity
