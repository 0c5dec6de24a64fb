"""The tasks that a path can no longer reach (Feillet et al. 2004)."""

import numpy as np

from bnp.pricing.network import LARGEST, Network
from bnp.pricing.plain.model import Resources
from bnp.pricing.ragged import Ints


class Reach:
    """Judges by the least use of each resource over whole paths, so it needs no triangle inequality."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._latest: dict[int, Ints] = {}

    def unreachable(self, vertex: int, resources: Resources) -> frozenset[int]:
        if vertex not in self._latest:
            columns = [self._latest_start(vertex, resource) for resource in range(self._network.num_resources)]
            self._latest[vertex] = np.column_stack(columns)
        return frozenset(np.nonzero(self._latest[vertex] < resources[: self._network.num_resources])[0].tolist())

    def _latest_start(self, vertex: int, resource: int) -> Ints:
        """For each task, the most that a path may have used at the vertex if it is still to do the task."""
        network = self._network
        use, upper = network.use[:, resource], network.upper[:, resource]
        least = np.full(network.num_vertices, LARGEST + 1)
        least[vertex] = 0
        while ((through := least[network.tail] + use) < least[network.head]).any():
            np.minimum.at(least, network.head, through)
        latest = np.full(network.num_tasks, -1)
        np.maximum.at(latest, network.tasks.items, (upper[network.head] - through)[network.tasks.owners])
        return latest
