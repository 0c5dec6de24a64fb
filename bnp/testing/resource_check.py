"""Tries the resources of a network against enumeration, on small seeded parts of it."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator

from bnp.pricing import Labeling, Network, Path, PricingProblem, Relaxation, Resource, all_paths, path_cost
from bnp.pricing.ragged import Bools, Ints
from bnp.pricing.resource import State
from bnp.testing.pricer_check import wrong_answer

_MOST_SEEDS = 5  # vertices, around which a part is made
_MOST_PATHS = 400  # in a part
_KEPT = 0.85  # of the arcs, in a part with too many paths
_TRIALS = 12  # at each vertex: so many states, each against so many others


class ResourceFailure(AssertionError):
    """A resource breaks its contract. The message has the paths that show it."""


def check_resource(network: Network, cases: int = 20, seed: int = 0) -> int:
    """Lists all paths in small parts of the network, the smallest first, and returns how many paths it tried.

    For each of ``network.resources``: a state that dominates another must do as well on that one's completions; the two
    halves of a path and their join must cost what the whole does, wherever it is cut; ``limits`` and ``least_use`` must
    hold. Then labeling, with random duals, must find the cheapest path. It is a sample, and no proof.

    Raises:
        ResourceFailure: On the first fault. An exception in a resource passes as it is.
    """
    if not network.resources:
        raise ValueError("the network has no resources= to check")
    (bare := copy.copy(network)).resources = ()
    tried, rules = 0, Relaxation(elementary=True)
    for case in range(cases):
        rng = np.random.default_rng([seed, case])
        costs = np.where(_part(rng, network, 1 + case * _MOST_SEEDS // cases), 0, math.inf)
        while len(paths := list(islice(all_paths(PricingProblem(bare, costs, rules)), _MOST_PATHS))) == _MOST_PATHS:
            costs[rng.random(len(costs)) > _KEPT] = math.inf
        for resource in network.resources:
            _Trial(network, resource).run(rng, paths)
        charges = [cost for path in paths if (cost := path_cost(PricingProblem(network, costs), path)) < math.inf]
        duals = rng.random(network.num_tasks) * (1 + np.mean(charges or [0]))
        problem = PricingProblem(network, costs - network.tasks.sums(duals.round()), rules, max_paths=5)
        if cause := wrong_answer(problem, Labeling().price(problem), exact=True):
            raise ResourceFailure(f"labeling with these resources is wrong: {cause}")
        tried += len(paths)
    if not tried:
        raise ValueError(f"none of the {cases} parts of the network has a path, so nothing was checked")
    return tried


class _Trial:
    """The checks of one resource. Arcs are in the order in which a direction takes them."""

    def __init__(self, network: Network, resource: Resource) -> None:
        self._network, self._resource = network, resource
        self._start = {False: tuple(resource.start.tolist()), True: tuple(resource.start_back.tolist())}
        # By direction and vertex, each state that was met, with the arcs before and after it.
        self._met: defaultdict[tuple[bool, int], list[tuple[State, Path, Path]]] = defaultdict(list)

    def run(self, rng: Generator, paths: list[Path]) -> None:
        for path in paths:
            forward = self._record(path, backward=False)
            if self._resource.can_join:
                self._check_joins(path, forward, self._record(path[::-1], backward=True))
        for (backward, _), met in self._met.items():
            sample = [met[index] for index in rng.permutation(len(met))[:_TRIALS]]
            for other, before, rest in sample:
                cost = self._completion(other, rest, backward)
                for state, own, _ in sample:
                    if (
                        self._resource.dominates(state, other)
                        and (more := self._completion(state, rest, backward)) > cost
                    ):
                        raise ResourceFailure(
                            f"the {'backward ' * backward}state {state} after the arcs {own} dominates {other} after "
                            f"{before}, but the arcs {rest} then cost it {more}, and the other {cost}"
                        )

    def _record(self, arcs: Path, backward: bool) -> list[tuple[float, State]]:
        steps = [(0.0, self._start[backward]), *self._follow(self._start[backward], arcs, backward)]
        ends = self._network.tail if backward else self._network.head
        for done, (cost, state) in enumerate(steps[1:-1], 1):
            if cost < math.inf:
                self._met[backward, int(ends[arcs[done - 1]])].append((state, arcs[:done], arcs[done:]))
        return steps

    def _check_joins(self, path: Path, forward: list[tuple[float, State]], back: list[tuple[float, State]]) -> None:
        for split in range(len(path)):
            (first, state), (second, other) = forward[split], back[len(path) - split]
            total = first + second + (0 if first + second == math.inf else self._resource.join(state, other))
            if total != forward[-1][0]:
                raise ResourceFailure(
                    f"extend gives the path {path} the cost {forward[-1][0]}, but its first {split} arcs, "
                    f"extend_back on the others and the join of {state} and {other} give {total}"
                )

    def _completion(self, state: State, arcs: Path, backward: bool) -> float:
        *_, (cost, last) = self._follow(state, arcs, backward)
        return cost + self._resource.join(self._start[False], last) if backward and cost < math.inf else cost

    def _follow(self, state: State, arcs: Path, backward: bool) -> Iterator[tuple[float, State]]:
        """The cost so far and the state, after each arc."""
        resource, total = self._resource, 0.0
        for arc in arcs:
            if total < math.inf:
                before, (cost, state) = state, resource.follow(arc, state, backward=backward)
                if (total := total + cost) < math.inf and (fault := self._broken_hint(arc, before, state)):
                    raise ResourceFailure(f"arc {arc} turns the state {before} into {state}, which {fault}")
            yield total, state

    def _broken_hint(self, arc: int, before: State, state: State) -> str | None:
        limits, least_use = self._resource.limits, self._resource.least_use
        if limits is not None and (min(state) < 0 or (state > limits).any()):
            return f"is not between 0 and the limits {limits.tolist()}"
        if least_use is not None and (np.subtract(state, before) < least_use[arc]).any():
            return f"adds less than its least_use, {least_use[arc].tolist()}"
        return None


def _part(rng: Generator, network: Network, seeds: int) -> Bools:
    """The arcs among so many random vertices, and those on a short way from the source and to the sink."""
    order = rng.permutation(network.num_arcs)
    tail, head = network.tail[order], network.head[order]
    chosen = {network.source, network.sink, *(first := rng.permutation(network.num_vertices)[:seeds].tolist())}
    for parent in _tree(network, network.source, tail, head), _tree(network, network.sink, head, tail):
        for vertex in first:
            while (vertex := int(parent[vertex])) >= 0:
                chosen.add(vertex)
    among: Bools = np.isin(network.tail, list(chosen)) & np.isin(network.head, list(chosen))
    return among


def _tree(network: Network, root: int, tail: Ints, head: Ints) -> Ints:
    """Each vertex's parent in a breadth-first search, or -1."""
    parent, reached = np.full(network.num_vertices, -1), np.arange(network.num_vertices) == root
    while (leaving := reached[tail] & ~reached[head]).any():
        parent[head[leaving]], reached[head[leaving]] = tail[leaving], True
    return parent
