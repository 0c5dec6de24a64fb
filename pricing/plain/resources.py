"""The resources of a network, as the kernel has them in ``kernel/resources/``.

The plain labeling only goes forward, so none needs a join.
"""

import math
from abc import ABC, abstractmethod
from operator import add, gt, le

from bnp.pricing.network import Network
from bnp.pricing.plain.model import Resources
from bnp.pricing.resource import Resource


class Part(ABC):
    """A rule with some amounts of its own in each label."""

    start: Resources

    @abstractmethod
    def extend(self, arc: int, state: Resources) -> tuple[float, Resources]:
        """What it charges for the arc, which is infinite if that breaks the rule, and the amounts at the arc's head."""

    def dominates(self, state: Resources, other: Resources) -> bool:
        return all(map(le, state, other))


class Additive(Part):
    """The network's own resources: each arc adds its use, within each vertex's window."""

    def __init__(self, network: Network) -> None:
        self.start: Resources = tuple(network.lower[network.source].tolist())
        self._uses = network.use.tolist()
        self._lower, self._upper = network.lower[network.head].tolist(), network.upper[network.head].tolist()

    def extend(self, arc: int, state: Resources) -> tuple[float, Resources]:
        reached = tuple(map(max, self._lower[arc], map(add, state, self._uses[arc])))
        return math.inf if any(map(gt, reached, self._upper[arc])) else 0, reached


class Duration(Part):
    """A longest duration: the least duration so far, and the latest departure with a minus sign."""

    def __init__(self, network: Network, longest: int) -> None:
        self.start: Resources = 0, -int(network.upper[network.source, 0])
        self._longest, self._uses = longest, network.use[:, 0].tolist()
        self._opens, self._closes = network.lower[network.head, 0].tolist(), network.upper[network.head, 0].tolist()

    def extend(self, arc: int, state: Resources) -> tuple[float, Resources]:
        busy, latest = state[0] + self._uses[arc], -state[1]
        duration, latest = max(busy, self._opens[arc] - latest), min(latest, self._closes[arc] - busy)
        return 0 if duration <= self._longest else math.inf, (duration, -latest)


class Supplied(Part):
    """A user's resource."""

    def __init__(self, resource: Resource) -> None:
        self.start, self._resource = tuple(resource.start.tolist()), resource

    def extend(self, arc: int, state: Resources) -> tuple[float, Resources]:
        return self._resource.follow(arc, map(int, state))

    def dominates(self, state: Resources, other: Resources) -> bool:
        return self._resource.dominates(state, other)


def resources_of(network: Network) -> list[Part]:
    duration = [] if network.longest_duration is None else [Duration(network, network.longest_duration)]
    return [Additive(network), *duration, *map(Supplied, network.resources)]
