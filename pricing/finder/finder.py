"""The variants of the shortest-path problem with resource constraints of Petersen (2006), behind one class."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from operator import le

import numpy as np

from bnp.pricing.budget import Budget
from bnp.pricing.compiled import compiled_network
from bnp.pricing.finder.digraph import Digraph
from bnp.pricing.finder.query import NamedExtension, Query
from bnp.pricing.finder.rounds import End, Round, kernel_round, plain_round
from bnp.pricing.labeling import Labeling
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.plain import Resources, model_of
from bnp.pricing.protocol import PricingProblem, Stop
from bnp.pricing.relaxation import Relaxation

Weights = Mapping[Hashable, float | Fraction]


@dataclass(frozen=True)
class FoundPath:
    """A path in the graph's own names. Its cost includes penalties, and its resources are those at its end."""

    cost: float
    resources: Resources
    vertices: list[Hashable]
    arcs: list[Hashable]


@dataclass(frozen=True)
class Found:
    """Feasible paths, cheapest first. They are all that was asked for unless ``stop`` says why the search ended early.

    Attributes:
        labels: The labels kept, over all rounds.
        rounds: The relaxations that were solved: more than one only with ``dssr``.
        compiled: Whether the kernel found the paths, or else the plain labeling.
    """

    paths: list[FoundPath]
    labels: int
    rounds: int
    compiled: bool
    stop: Stop | None

    def to(self, vertex: Hashable) -> list[FoundPath]:
        """The paths that end at the vertex."""
        return [path for path in self.paths if path.vertices[-1] == vertex]


@dataclass(frozen=True)
class PathFinder:
    """Finds paths in a graph. By default a path may repeat vertices and tasks, as far as the resources allow.

    Attributes:
        cycle: Forbids cycles of up to so many tasks. Elementary tasks do not count towards a cycle's length.
        elementary: The tasks that are done at most once, or ``True`` for all.
        dssr: Decremental state-space relaxation: a task is made elementary only once a path repeats it.
        penalties: Pairs of weights by task, each between 0 and 1, and a cost. A path pays the cost times the
            rounded-down sum of the weights of its tasks.
        bidirectional: Whether the kernel searches from both ends. The plain labeling only goes forward.
        compiled: Whether to use the kernel where it applies: to whole resources that never fall, with no ``extend``.
        extend, start: A non-decreasing function from an arc's name, a cost and a tuple of resources to the cost and
            resources at its head, or to ``None``; and the resources at the source. They replace the graph's.
    """

    graph: Digraph
    _: KW_ONLY
    cycle: int = 0
    elementary: bool | Collection[Hashable] = False
    dssr: bool = False
    penalties: Sequence[tuple[Weights, float]] = ()
    bidirectional: bool = True
    compiled: bool = True
    extend: NamedExtension | None = None
    start: Sequence[float] = ()

    def __post_init__(self) -> None:
        if self.cycle < 0:
            raise ValueError("cycle cannot be negative")
        if self.dssr and (not self.elementary or (self.cycle and self.elementary is not True)):
            raise ValueError("dssr needs elementary tasks, and together with cycle, all of them")
        if len(self.start) and self.extend is None:
            raise ValueError("start needs extend; without it, a path starts at the source's lower limits")

    def best(self, source: Hashable, target: Hashable, count: int = 1, budget: Budget | None = None) -> Found:
        """The ``count`` cheapest paths, or all if there are fewer. From a vertex to itself, these are tours.

        Raises:
            ValueError: If a path can go round a cycle for ever that lowers its cost and uses no resource.
        """
        if count < 1:
            raise ValueError("count must be at least 1")
        return self._find(source, self.graph.vertex_number(target), count, budget or Budget())

    def pareto(self, source: Hashable, budget: Budget | None = None) -> Found:
        """To every vertex, one path for each Pareto-optimal vector of cost and resources."""
        return self._find(source, None, None, budget or Budget())

    def _find(self, source: Hashable, target: int | None, count: int | None, budget: Budget) -> Found:
        graph = self.graph
        wanted = set(
            range(len(graph.tasks)) if self.elementary is True else map(graph.task_number, self.elementary or ())
        )
        with_tasks = bool(self.cycle or wanted or self.penalties)
        query = Query(graph, graph.vertex_number(source), target, with_tasks, self.extend, self.start)
        # Without elementarity, nothing would end a cycle that no resource limits.
        endless = wanted if query.network is None else set(compiled_network(query.network).endless)
        enforced = wanted & endless if self.dssr else wanted

        labels = rounds = 0
        while True:
            relaxation = Relaxation(loop=self.cycle + 1, elementary=sorted(enforced))
            solved = self._round(query, relaxation, count, budget, self.compiled and endless <= enforced)
            labels, rounds = labels + solved.labels, rounds + 1
            ends = solved.ends if count else _pareto_ends([end for end in solved.ends if end.path])
            repeats = [wanted & _repeated(query.tasks_of(end.path)) for end in ends]
            if solved.stop or not any(repeats):
                paths = [self._named(query, end) for end, twice in zip(ends, repeats, strict=True) if not twice]
                return Found(paths, labels, rounds, solved.compiled, solved.stop)
            enforced = enforced.union(*repeats)

    def _round(self, query: Query, relaxation: Relaxation, count: int | None, budget: Budget, kernel: bool) -> Round:
        penalties = [Penalty(self._subset(weights), cost) for weights, cost in self.penalties]
        if query.network is None:
            return plain_round(query, replace(query.model, relaxation=relaxation, penalties=penalties), count, budget)
        problem = PricingProblem(query.network, np.array(query.costs), relaxation, penalties, budget=budget)
        if kernel and (solved := kernel_round(query, Labeling(bidirectional=self.bidirectional), problem, count)):
            return solved
        solved = plain_round(query, model_of(problem), count, budget)
        return solved._replace(ends=[end._replace(resources=query.resources_of(end.path)) for end in solved.ends])

    def _subset(self, weights: Weights) -> Subset:
        fractions = [Fraction(weight).limit_denominator(10**6) for weight in weights.values()]
        denominator = math.lcm(*(fraction.denominator for fraction in fractions))
        numerators = tuple(int(fraction * denominator) for fraction in fractions)
        return Subset(tuple(map(self.graph.task_number, weights)), numerators, denominator)

    def _named(self, query: Query, end: End) -> FoundPath:
        graph, arcs = self.graph, query.own_arcs(end.path)
        vertices = [graph.vertices[vertex] for vertex in [query.origin, *graph.head[arcs].tolist()]]
        return FoundPath(end.cost, end.resources, vertices, [graph.arcs[arc] for arc in arcs])


def _repeated(tasks: list[int]) -> set[int]:
    return {task for task, times in Counter(tasks).items() if times > 1}


def _pareto_ends(ends: list[End]) -> list[End]:
    fronts: defaultdict[int, list[End]] = defaultdict(list)
    for end in sorted(ends):
        if not any(all(map(le, other.resources, end.resources)) for other in fronts[end.vertex]):
            fronts[end.vertex].append(end)
    return sorted(end for front in fronts.values() for end in front)
