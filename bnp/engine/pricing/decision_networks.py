"""The networks that are priced where a node's decisions are more than rows on arcs.

A formulation's restriction brings a network of its own. On top of that, a pair of tasks adds resources, a threshold
puts a vertex with a narrower window before its arc, and prefixes become a tree of arcs that grows out of the source.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnp.engine.node import Node
from bnp.engine.path_decisions import TaskPair, Threshold
from bnp.engine.pricing.vehicle_networks import Share, by_kind
from bnp.engine.scaled_master import ScaledMaster
from bnp.instances import InputError
from bnp.pricing.labeling import Labeling
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path, PricingProblem
from bnp.pricing.ragged import Bools, Ints, Ragged


class DecisionNetworks:
    """Builds them for one node, each only once."""

    def __init__(self, model: ScaledMaster, node: Node) -> None:
        self._model, self._restriction, self._pairs = model, node.restriction, node.pairs
        self._thresholds = node.thresholds
        self._built: dict[tuple[Network, int, tuple[Path, ...]], tuple[Network, Ints, Ints]] = {}

    def admit(self, paths: Ragged) -> Bools:
        """Whether each route obeys the decisions that are no rows."""
        model, allowed = self._model, np.ones(len(paths), dtype=bool)
        if self._restriction is not None:
            allowed &= self._restriction.admits(paths.expand(model.network.tasks))
        kinds = model.kinds_of(paths) if self._pairs or self._thresholds else np.zeros(0, dtype=np.int64)
        for kind in np.unique(kinds).tolist():
            network, origin, _ = self._network(model.kinds[kind].network, kind, ())
            arcs = np.arange(model.kinds[kind].network.num_arcs)
            gates = dict(zip(network.head[len(arcs) :].tolist(), range(len(arcs), len(origin)), strict=True))
            gate = np.array([gates.get(tail, -1) for tail in network.tail[arcs].tolist()])
            steps = Ragged.sized(1 + (gate >= 0), (both := np.column_stack([gate, arcs]))[both >= 0])
            own = paths.take(chosen := np.flatnonzero(kinds == kind))
            lifted = Ragged(own.start, own.items - model.spans[kind].start).expand(steps)
            allowed[chosen] &= Labeling().admits(PricingProblem(network, np.zeros(network.num_arcs)), lifted)
        return allowed

    def shares(self, problem: PricingProblem, prefixes: Sequence[tuple[Path, float]]) -> list[Share]:
        """One for each kind. ``prefixes`` has what a path gains by each."""
        problems = enumerate(by_kind(self._model, replace(problem, windows=None)))
        return [self._share(own, kind, prefixes) for kind, own in problems if self._model.most_of_kind[kind]]

    def _share(self, problem: PricingProblem, kind: int, prefixes: Sequence[tuple[Path, float]]) -> Share:
        model, span, network, costs = self._model, self._model.spans[kind], problem.network, problem.costs
        parts = Ragged.singles(np.arange(network.num_arcs))
        if self._restriction is not None and model.kinds[kind].is_vehicle:
            if network.resources:
                raise InputError("a branching rule's restriction cannot be priced on a network with resources=")
            named = {"kind": kind} if len(model.kinds) > 1 else {}
            network, costs, parts = self._restriction.pricing_network(costs, **named)
        elif self._restriction is not None:
            costs = np.where(self._restriction.admits(network.tasks), costs, np.inf)
        if self._pairs or self._thresholds or prefixes:
            own = [(prefix, gain) for prefix, gain in prefixes if span.start <= prefix[0] < span.stop]
            network, origin, last_arcs = self._network(network, kind, tuple(prefix for prefix, _ in own))
            costs, parts = np.append(costs, 0.0)[origin], (parts + Ragged.of([()])).take(origin % (len(parts) + 1))
            np.subtract.at(costs, last_arcs, [gain for _, gain in own])
            problem = replace(problem, relaxation=replace(problem.relaxation, resources=None))
        return Share(replace(problem, network=network, costs=costs), {kind: 0.0}, parts)

    def _network(self, base: Network, kind: int, prefixes: tuple[Path, ...]) -> tuple[Network, Ints, Ints]:
        """The network, the arc of ``base`` that each of its arcs stands for or -1, and the last arc of each prefix."""
        if (base, kind, prefixes) not in self._built:
            span, builder = self._model.spans[kind], _Builder(base)
            last_arcs = [builder.unroll([arc - span.start for arc in prefix]) for prefix in prefixes]
            for threshold in self._thresholds:
                if span.start <= threshold.arc < span.stop:
                    builder.add_gate(replace(threshold, arc=threshold.arc - span.start))
            built = builder.network(self._pairs), np.array(builder.origin), np.array(last_arcs, dtype=np.int64)
            self._built[base, kind, prefixes] = built
        return self._built[base, kind, prefixes]


class _Builder:
    """A network that grows by copies of its arcs and vertices. Each path of the old one is one path of the new."""

    def __init__(self, base: Network) -> None:
        self._base, self.origin = base, list(range(base.num_arcs))
        self._tail, self._head = base.tail.tolist(), base.head.tolist()
        self._lower, self._upper = base.lower.tolist(), base.upper.tolist()
        self._gates: dict[int, int] = {}

    def unroll(self, prefix: Sequence[int]) -> int:
        """Gives the prefix arcs that no other beginning shares, and returns the last."""
        base, vertex = self._base, self._base.source
        for arc in prefix:
            copy = next(i for i, own in enumerate(self.origin) if own == arc and self._tail[i] == vertex)
            if (vertex := self._head[copy]) < base.num_vertices and vertex != base.sink:
                onward = np.flatnonzero(base.tail == vertex).tolist()
                self._head[copy] = vertex = self._copy_vertex(vertex)
                for each in onward:
                    self._add_arc(vertex, int(base.head[each]), each)
        return copy

    def add_gate(self, threshold: Threshold) -> None:
        for copy in [index for index, arc in enumerate(self.origin) if arc == threshold.arc]:
            if copy not in self._gates:
                self._gates[copy] = gate = self._copy_vertex(self._tail[copy])
                self._add_arc(self._tail[copy], gate, -1)
                self._tail[copy] = gate
            lower, upper, resource = self._lower[self._gates[copy]], self._upper[self._gates[copy]], threshold.resource
            lower[resource], upper[resource] = (
                max(lower[resource], threshold.lower),
                min(upper[resource], threshold.upper),
            )

    def network(self, pairs: Sequence[TaskPair]) -> Network:
        """Two tasks that are apart share a resource of 1. Two that are together each give what the other takes."""
        base, origin, nothing = self._base, np.array(self.origin) % (self._base.num_arcs + 1), Ragged.of([()])
        tasks, seconds = (base.tasks + nothing).take(origin), (base.second_tasks + nothing).take(origin)
        use: list[Any] = [np.vstack([base.use, 0 * base.lower[:1]])[origin]]
        lower, upper, vertices = [np.array(self._lower)], [np.array(self._upper)], np.arange(len(self._lower))
        for pair in pairs:
            one, other = (tasks.sums(np.arange(base.num_tasks) == task) for task in (pair.one, pair.other))
            for amounts in (one - other, other - one) if pair.together else (one + other * (pair.one != pair.other),):
                use.append(amounts)
                lower.append(pair.together & (vertices == base.source))
                upper.append(1 + (pair.together & (vertices != base.sink)))
        return Network(
            self._tail,
            self._head,
            np.column_stack(use),
            np.column_stack(lower),
            np.column_stack(upper),
            base.source,
            base.sink,
            tasks,
            second_tasks=seconds,
            clashes=base.clashes,
            num_tasks=base.num_tasks,
            needs_task=base.needs_task,
            longest_duration=base.longest_duration,
            resources=[each.on_arcs(np.array(self.origin)) for each in base.resources],
        )

    def _copy_vertex(self, vertex: int) -> int:
        self._lower.append(list(self._lower[vertex]))
        self._upper.append(list(self._upper[vertex]))
        return len(self._lower) - 1

    def _add_arc(self, tail: int, head: int, origin: int) -> None:
        self._tail.append(tail)
        self._head.append(head)
        self.origin.append(origin)
