"""The kernel's help with cuts: searches for violated ones, and the coefficients of rank-1 cuts."""

from collections.abc import Iterator, Sequence

import numpy as np

from bnp.master import _kernel
from bnp.pricing.compiled import arrays, compiled_subset
from bnp.pricing.network import Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged


def payments(tasks: int, routes: Ragged, subsets: Sequence[Subset]) -> Ragged:
    """For each sequence of tasks, the indices of the subsets, each as often as its coefficient says."""
    return Ragged(*_kernel.coefficients(tasks, arrays(routes), [compiled_subset(subset) for subset in subsets]))


def path_costs(
    network: Network, paths: Ragged, arc_costs: Floats, penalties: Sequence[Penalty], enough: float
) -> Floats:
    """What each path of arcs costs with its penalties. A cost of ``enough`` or more may lack some of them."""
    subsets, costs = [compiled_subset(each.subset) for each in penalties], [each.cost for each in penalties]
    return _kernel.path_costs(
        network.num_tasks, arrays(network.tasks), arrays(paths), arc_costs, subsets, costs, enough
    )


def violated_subsets(
    tasks: int, routes: Ragged, values: Floats, rows: int, least_violation: float, most: int
) -> Iterator[Subset]:
    """Rank-1 cuts on up to ``rows`` tasks that the routes, taken ``values`` times, violate; the worst first."""
    found = _kernel.separate_rank1(tasks, arrays(routes), values, rows, least_violation, most)
    return (Subset(tuple(members), tuple(numerators), denominator) for members, numerators, denominator, _ in found)


def least_memory(tasks: int, routes: Ragged, subset: Subset) -> Ints:
    """The subset's memory, if limited, and the pairs that must join it for each route to get its full coefficient."""
    return _kernel.least_memory(tasks, arrays(routes), compiled_subset(subset))


def short_borders(
    vertices: int, ends: Ints, flow: Floats, demand: Ints, capacity: int, least_violation: float, most: int
) -> list[Bools]:
    """Vertex sets without vertex 0 whose border has less flow than twice the vehicles that they need; the worst first.

    A set needs vehicles for the demand of all the edges that touch it. A loop gives a vertex a demand of its own.
    """
    one, other = (np.ascontiguousarray(column) for column in ends.T)
    sets = Ragged(*_kernel.separate_capacity(vertices, one, other, flow, demand, capacity, least_violation, most))
    inside = np.zeros((len(sets), vertices), dtype=bool)
    inside[sets.owners, sets.items] = True
    return list(inside)
