"""The kernel's copies of networks and subsets, made once and kept for as long as the originals live."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from bnp.pricing import _kernel
from bnp.pricing.c_functions import raising_own_errors
from bnp.pricing.network import Network
from bnp.pricing.penalty import Subset
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged
from bnp.pricing.resource import Resource

NOTHING = np.zeros(0, dtype=np.int64)

# A cycle that a path could repeat more often than this before a resource runs out counts as free.
_MOST_REPEATS = 2000


@dataclass(frozen=True)
class CompiledNetwork:
    """The kernel's copy of a network, and what is known of its cycles.

    Attributes:
        endless: The tasks on free cycles. They are kept elementary, or labeling might never end.
        idle_arcs: The arcs on free cycles without any task. No cycle of them may have a negative cost.
        tasks_at_vertices: Whether each vertex but the source and the sink stands for one task, as in node routing.
    """

    graph: _kernel.Graph
    endless: list[int]
    idle_arcs: Ints
    tasks_at_vertices: bool


_networks: WeakKeyDictionary[Network, dict[int, CompiledNetwork]] = WeakKeyDictionary()
_subsets: WeakKeyDictionary[Subset, _kernel.Subset] = WeakKeyDictionary()


def arrays(ragged: Ragged) -> tuple[Ints, Ints]:
    return ragged.start, ragged.items


def compiled_subset(subset: Subset) -> _kernel.Subset:
    if (known := _subsets.get(subset)) is None:
        memory = NOTHING if subset.memory is None else np.asarray(subset.memory, dtype=np.int64)
        weights = list(subset.tasks), list(subset.numerators), subset.denominator
        known = _subsets[subset] = _kernel.Subset(*weights, subset.memory is not None, memory)
    return known


def compiled_network(network: Network, resources: int | None = None) -> CompiledNetwork:
    """The network for searches that heed its first ``resources`` resources, by default all."""
    resources = resources or network.num_resources
    known = _networks.setdefault(network, {})
    if resources not in known:
        graph = next(iter(known.values())).graph if known else _graph(network)
        use = (network.use * (network.use >= 0).all(axis=0))[:, :resources]  # what can fall again ends no cycle
        free = (use <= network.upper.max(axis=0)[:resources] // (_MOST_REPEATS + network.num_tasks)).all(axis=1)
        cyclic = _on_cycles(network, free)
        idle = _on_cycles(network, cyclic & (network.tasks.lengths == 0) & ~use.any(axis=1))
        endless = np.unique(network.tasks.items[cyclic[network.tasks.owners]]).tolist()
        known[resources] = CompiledNetwork(graph, endless, np.flatnonzero(idle), tasks_at_vertices(network))
    return known[resources]


def calling_resources(network: Network) -> AbstractContextManager[None]:
    """Goes around each call of the kernel that may call the network's ``resources``, so that their exceptions pass."""
    return raising_own_errors([function for each in network.resources for function in each.functions.values()])


def resource_costs(network: Network, paths: Ragged) -> Floats:
    """What the network's ``resources`` add to the cost of each path; infinite where one refuses it."""
    if paths.items.min(initial=0) < 0 or paths.items.max(initial=-1) >= network.num_arcs:
        raise ValueError("a path has an arc that its network lacks")
    with calling_resources(network):
        return compiled_network(network).graph.resource_costs(arrays(paths))


def has_negative_cycle(network: Network, arcs: Ints, costs: Floats) -> bool:
    """Bellman and Ford's test on the given arcs."""
    distance = np.zeros(network.num_vertices)
    for _ in range(network.num_vertices + 1):
        before = distance.copy()
        np.minimum.at(distance, network.head[arcs], before[network.tail[arcs]] + costs[arcs])
        if (distance >= before - 1e-10).all():
            return False
    return True


def _graph(network: Network) -> _kernel.Graph:
    return _kernel.Graph(
        network.tail,
        network.head,
        network.use,
        network.lower,
        network.upper,
        network.source,
        network.sink,
        network.num_tasks,
        arrays(network.tasks),
        arrays(network.second_tasks),
        network.clashes,
        network.needs_task,
        NOTHING if network.mirror is None else network.mirror,
        network.longest_duration,
        # Those with limits come first, where the vector filter sees them.
        [_resource(each, network.num_arcs) for each in sorted(network.resources, key=lambda each: each.limits is None)],
    )


def _resource(resource: Resource, num_arcs: int) -> _kernel.Resource:
    address = {name: function.address for name, function in resource.functions.items()}
    arcs = np.arange(num_arcs) if resource.arcs is None else resource.arcs
    limits = NOTHING if resource.limits is None else resource.limits
    if resource.least_use is None:
        least_use = np.tile(-limits, (num_arcs, 1))
    else:
        least_use = np.vstack([resource.least_use.reshape(-1, len(limits)), 0 * limits])[arcs]
    extend, extend_back, dominates, join = (
        address.get(name, 0) for name in ("extend", "extend_back", "dominates", "join")
    )
    starts, by_place = (resource.start, resource.start_back), np.ascontiguousarray(least_use.T)
    return _kernel.Resource(extend, extend_back, dominates, join, *starts, resource.data, arcs, limits, by_place)


def _on_cycles(network: Network, chosen: Bools) -> Bools:
    """The chosen arcs that lie on a cycle of chosen arcs."""
    if not chosen.any():
        return chosen
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    ends = network.tail[chosen], network.head[chosen]
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(network.num_vertices,) * 2)
    component = connected_components(graph, connection="strong")[1]
    on_cycle: Bools = chosen & (component[network.tail] == component[network.head])
    return on_cycle


def tasks_at_vertices(network: Network) -> bool:
    """Whether all arcs into an inner vertex have one task, the same, and no other arc has any."""
    inner = network.head != network.sink
    if not np.array_equal(network.tasks.lengths, inner):
        return False
    task = np.zeros(network.num_vertices, dtype=np.int64)
    task[network.head[inner]] = network.tasks.items
    return np.array_equal(task[network.head[inner]], network.tasks.items)
