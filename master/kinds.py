"""Kinds of vehicle. Each is a network of its own, priced on its own, over the same tasks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from bnp.instances import Fleet, InputError
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats, Ragged

_MOST_UNITS = 100_000  # each unit of a variable is one path of a solution


@dataclass(frozen=True)
class Variable:
    """A whole number beside the paths, from ``lower`` to ``upper``, with a cost for each unit."""

    cost: float
    upper: int = 1
    lower: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.lower <= self.upper <= _MOST_UNITS or self.lower % 1 or self.upper % 1:
            raise InputError(f"a variable needs whole bounds with 0 <= lower <= upper <= {_MOST_UNITS:,}")


@dataclass(frozen=True, eq=False)
class Kind:
    """The routes that one kind of vehicle can drive, and what they cost.

    Kinds that are given the same ``Network`` object share a round of pricing for as long as their reduced costs differ
    by a constant for each route, such as a fixed cost.

    Attributes:
        costs: Of each arc. A fixed cost goes on the arcs out of the source, or half of it at either end.
        fleet: How many routes of this kind.
        assemble: The cheapest path of this network with the given tasks in the given order, or ``None``.
        is_vehicle: If not, its paths do not count in the master's fleet, as with ``left_out`` and ``variables``.
    """

    network: Network
    costs: Floats
    fleet: Fleet = field(default_factory=Fleet)
    assemble: Callable[[Sequence[int]], Path | None] | None = None
    is_vehicle: bool = True

    @staticmethod
    def left_out(prizes: Floats) -> "Kind":
        """Leaving tasks undone, as a kind: each task with a finite prize has a path of its own, which costs the prize.

        For the ``i``-th such task, arc ``i`` leads from the source to vertex ``i + 1``; the arcs to the sink follow.
        """
        tasks = np.flatnonzero(np.isfinite(prizes))
        size, places = len(tasks), {task: place for place, task in enumerate(tasks.tolist())}
        stops = np.arange(1, size + 1)
        network = Network(
            tail=np.append(np.zeros(size), stops),
            head=np.append(stops, np.full(size, size + 1)),
            use=np.ones(2 * size),
            lower=np.zeros(size + 2),
            upper=np.full(size + 2, 2),
            source=0,
            sink=size + 1,
            tasks=Ragged.singles(np.append(tasks, np.full(size, -1))),
            num_tasks=len(prizes),
        )

        def assemble(done: Sequence[int]) -> Path | None:
            return (places[done[0]], size + places[done[0]]) if len(done) == 1 and done[0] in places else None

        return Kind(network, np.append(prizes[tasks], np.zeros(size)), assemble=assemble, is_vehicle=False)

    @staticmethod
    def variables(variables: Sequence[Variable], num_tasks: int) -> list["Kind"]:
        """Each as a kind with one arc, whose paths are its units."""
        network = Network([0], [1], [1], [0, 0], [1, 1], source=0, sink=1, num_tasks=num_tasks)
        return [
            Kind(network, np.array([float(each.cost)]), Fleet(int(each.lower), int(each.upper)), is_vehicle=False)
            for each in variables
        ]


class Tour(list[int]):
    """The tasks of one route in order, with the place of its kind among the master's. A plain list is of kind 0."""

    def __init__(self, tasks: Iterable[int] = (), kind: int = 0) -> None:
        super().__init__(tasks)
        self.kind = kind


def kind_of(tasks: Sequence[int]) -> int:
    return tasks.kind if isinstance(tasks, Tour) else 0


def side_by_side(networks: Sequence[Network]) -> Network:
    """The arcs of all networks, in order, between one source and one sink. It names arcs, and is never priced."""
    if len(networks) == 1:
        return networks[0]
    if len({network.num_tasks for network in networks}) != 1:
        raise InputError("the networks of all kinds of vehicle need the same num_tasks")
    source, sink, size = 0, 1, 2
    tails, heads = [], []
    for network in networks:
        vertex = size + np.arange(network.num_vertices)
        vertex[[network.source, network.sink]] = source, sink
        tails.append(vertex[network.tail])
        heads.append(vertex[network.head])
        size += network.num_vertices
    tail, nothing = np.concatenate(tails), np.zeros(size)
    lengths = np.concatenate([network.tasks.lengths for network in networks])
    return Network(
        tail,
        np.concatenate(heads),
        np.zeros(len(tail), dtype=np.int8),
        nothing,
        nothing,
        source,
        sink,
        Ragged.sized(lengths, np.concatenate([network.tasks.items for network in networks])),
        num_tasks=networks[0].num_tasks,
    )
