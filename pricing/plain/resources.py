"""The resources of a network, as the kernel has them in ``kernel/resources/``.

The plain labeling only goes forward, so none needs a join; and less of every amount is better, which is its dominance.
"""

from operator import add, gt
from typing import Protocol

from bnp.pricing.network import Network
from bnp.pricing.plain.model import Resources


class Resource(Protocol):
    """A rule with some amounts of its own in each label."""

    start: Resources

    def extend(self, arc: int, state: Resources) -> Resources | None:
        """The amounts at the arc's head, or ``None`` if that breaks the rule."""


class Additive:
    """The network's own resources: each arc adds its use, within each vertex's window."""

    def __init__(self, network: Network) -> None:
        self.start: Resources = tuple(network.lower[network.source].tolist())
        self._uses = network.use.tolist()
        self._lower, self._upper = network.lower[network.head].tolist(), network.upper[network.head].tolist()

    def extend(self, arc: int, state: Resources) -> Resources | None:
        reached = tuple(map(max, self._lower[arc], map(add, state, self._uses[arc])))
        return None if any(map(gt, reached, self._upper[arc])) else reached


class Duration:
    """A longest duration: the least duration so far, and the latest departure with a minus sign."""

    def __init__(self, network: Network, longest: int) -> None:
        self.start: Resources = 0, -int(network.upper[network.source, 0])
        self._longest, self._uses = longest, network.use[:, 0].tolist()
        self._opens, self._closes = network.lower[network.head, 0].tolist(), network.upper[network.head, 0].tolist()

    def extend(self, arc: int, state: Resources) -> Resources | None:
        busy, latest = state[0] + self._uses[arc], -state[1]
        duration, latest = max(busy, self._opens[arc] - latest), min(latest, self._closes[arc] - busy)
        return (duration, -latest) if duration <= self._longest else None


def resources_of(network: Network) -> list[Resource]:
    longest = network.longest_duration
    return [Additive(network)] if longest is None else [Additive(network), Duration(network, longest)]
