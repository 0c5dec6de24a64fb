"""What routes pay to rank-1 cuts, worked out by the kernel."""

from collections.abc import Sequence

from bnp.master import _kernel
from bnp.pricing.compiled import arrays, compiled_subset
from bnp.pricing.network import Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.ragged import Floats, Ragged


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
