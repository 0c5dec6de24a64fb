"""Labeling in the compiled kernel."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal
from weakref import WeakKeyDictionary

import numpy as np

from bnp.pricing import _kernel
from bnp.pricing.compiled import (
    NOTHING,
    arrays,
    calling_resources,
    compiled_network,
    compiled_subset,
    has_negative_cycle,
)
from bnp.pricing.network import Network
from bnp.pricing.protocol import Feature, Priced, PricingProblem, Stop
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged

_STOPS: tuple[Stop | None, ...] = (None, "time_limit", "memory_limit", "interrupted", "effort_limit")
_BYTES_PER_ARC = 110  # of a round's sorted arcs, at least


@dataclass(frozen=True)
class Listing:
    """Paths with their costs. They are all that were asked for unless ``stop`` says why not."""

    paths: Ragged
    costs: Floats
    stop: Stop | None
    labels: int
    effort: int


@dataclass(frozen=True)
class Labels(Listing):
    """Paths from the source, with the vertex at which each ends and its resources there."""

    vertices: Ints
    resources: Ints


@dataclass(frozen=True)
class ArcBounds:
    """What arc elimination found. It is void if ``stop`` is set.

    Attributes:
        bounds: No path through the arc costs less; infinite if none is below the threshold.
        windows: Arcs by two: the paths below the threshold hold the main resource in this range at the arc's tail.
    """

    bounds: Floats
    windows: Ints
    stop: Stop | None
    labels: int
    effort: int


@dataclass(frozen=True, kw_only=True)
class Labeling:
    """The built-in pricer. Tasks on a cycle that uses next to no resource are elementary in any relaxation.

    Attributes:
        bidirectional: Search from both ends, and join in the middle. It needs a join of each of ``network.resources``.
        threads: With two or more, the directions run side by side from the second call on a network.
        buckets: Handle a vertex's labels of similar resource together, not each on its own.
        simd: Use the widest vector instructions of this processor.
        symmetry: Search one direction only where the other is its mirror image.
        strong_dominance: Let a label off the tasks that the label it is compared with cannot reach.
        completion_bounds: Prune by a first pass that only forbids the shortest loops. It needs a finite threshold.
        varied: Pass over paths with nearly the tasks of a cheaper one.
        nearest: A heuristic: use only so many cheapest arcs into and out of each vertex that stands for a task.
        bucket_size: A heuristic: keep only so many labels per bucket.
        chain_bounds: Prune by dynamic programming on the main resource, in a chain such as a knapsack's: all arcs lead
            to higher vertices, and some use nothing.
    """

    bidirectional: bool = True
    threads: int = 1
    buckets: bool = True
    simd: bool = True
    symmetry: bool = True
    strong_dominance: bool = True
    completion_bounds: bool = False
    varied: bool = False
    nearest: int = 0
    bucket_size: int = 0
    chain_bounds: bool = True

    supports: ClassVar[frozenset[Feature]] = frozenset({"penalties", "second_tasks", "duration", "resources"})
    _midpoints: WeakKeyDictionary[Network, _kernel.Midpoint] = field(
        default_factory=WeakKeyDictionary, init=False, repr=False, compare=False
    )

    @property
    def exact(self) -> bool:
        return not (self.nearest or self.bucket_size)

    def price(self, problem: PricingProblem, effort: float = math.inf) -> Priced:
        """The cheapest path first, then other cheap ones, though not always the next cheapest."""
        most = min(max(1, problem.max_paths), 10**7)
        with self._round(problem, effort) as round_:
            found = _listing(round_.price(problem.threshold, most, self.varied, self._midpoint(problem)))
        costs = found.costs.tolist()
        bound = min(costs, default=problem.threshold) if self.exact and not found.stop else None
        return Priced(list(found.paths), costs, bound, found.labels, found.effort, found.stop)

    def labels(self, problem: PricingProblem, effort: float = math.inf) -> Labels:
        """All forward labels. They include a path for each Pareto-optimal cost and resources at each vertex."""
        with self._round(problem, effort) as round_:
            paths, vertices, resources = round_.labels()
        table = resources.reshape(len(vertices), -1) if len(vertices) else resources
        return Labels(**vars(_listing(paths)), vertices=vertices, resources=table)

    def within(self, problem: PricingProblem, most: int = 10**7, effort: float = math.inf) -> Listing:
        """Every path below the threshold, in no order; it gives up at ``most`` paths, or halves of paths."""
        with self._round(problem, effort) as round_:
            return _listing(round_.enumerate(problem.threshold, most, np.zeros(0), NOTHING, self._midpoint(problem))[0])

    def arc_bounds(
        self,
        problem: PricingProblem,
        method: Literal["walker", "bidirectional"] = "bidirectional",
        effort: float = math.inf,
        *,
        tight: bool = True,
    ) -> ArcBounds:
        """What the paths through each arc cost at least (Irnich et al. 2010). Walker's method shrinks no window.

        Without ``tight``, the bidirectional method is quicker, and tells only which bounds are infinite.
        """
        with self._round(problem, effort) as round_:
            return _arc_bounds(round_.arc_bounds(problem.threshold, method == "walker", tight, self._midpoint(problem)))

    def cheapest_routes(
        self, problem: PricingProblem, costs: Floats, signatures: Ints, most: int, effort: float = math.inf
    ) -> tuple[Listing, ArcBounds | None]:
        """The elementary paths below the threshold, less those that a path with the same tasks beats in ``costs``.

        What ``network.resources`` charge counts too, at the problem's weight. Of equally cheap ones, one is kept for
        each sum of ``signatures``. It gives up at ``most`` paths or halves of paths, or when trials at lower thresholds
        foretell more. The arc bounds are not tight; they may be there even if the listing is cut short.
        """
        with self._round(problem, effort) as round_:
            paths, bounds = round_.enumerate(problem.threshold, most, costs, signatures, self._midpoint(problem))
        return _listing(paths), _arc_bounds(bounds) if len(bounds[1]) else None

    def admits(self, problem: PricingProblem, paths: Ragged) -> Bools:
        """Whether the usable arcs, the windows and the relaxation allow each of these connected paths."""
        costs = np.full(len(problem.costs), np.inf)  # a round sorts all usable arcs, which may be millions
        costs[paths.items] = np.asarray(problem.costs)[paths.items]
        with Labeling(symmetry=False)._round(replace(problem, costs=costs), math.inf) as round_:
            return round_.admits(arrays(paths)).astype(bool)

    def _midpoint(self, problem: PricingProblem) -> _kernel.Midpoint:
        return self._midpoints.setdefault(problem.network, _kernel.Midpoint())

    @contextmanager
    def _round(self, problem: PricingProblem, effort: float) -> Iterator[_kernel.Round]:
        network, relaxation, budget = problem.network, problem.relaxation, problem.budget
        resources = min(relaxation.resources or network.num_resources, network.num_resources)
        compiled = compiled_network(network, resources)
        costs = np.ascontiguousarray(problem.costs, dtype=np.float64)
        windows = NOTHING if problem.windows is None else np.ascontiguousarray(problem.windows, dtype=np.int64)
        neighbours = np.ascontiguousarray(() if relaxation.neighbours is None else relaxation.neighbours, dtype=bool)
        if costs.shape != (network.num_arcs,) or not costs.min(initial=0) > -math.inf:
            raise ValueError("costs need one number per arc, none of them NaN or minus infinity")
        if windows.size not in (0, 2 * network.num_arcs) or neighbours.size not in (0, network.num_tasks**2):
            raise ValueError("windows must be arcs by two, and neighbours tasks by tasks")
        if not 0 <= problem.resource_weight < math.inf:
            raise ValueError("resource_weight must be finite, and not negative")
        if not compiled.tasks_at_vertices and any(p.subset.memory is not None for p in problem.penalties):
            raise ValueError("a limited memory needs a network whose vertices stand for tasks")
        if (costs[compiled.idle_arcs] < 0).any() and has_negative_cycle(network, compiled.idle_arcs, costs):
            raise ValueError("a cycle without tasks uses no resource and has a negative cost: no path is cheapest")
        if not self.nearest:
            budget.reserve(_BYTES_PER_ARC * int(np.count_nonzero(costs < math.inf)))
        elementary = relaxation.elementary_tasks(network.num_tasks)
        switches = self.bidirectional, self.buckets, self.simd, self.symmetry, self.strong_dominance
        round_ = _kernel.Round(
            compiled.graph,
            costs,
            windows,
            _kernel.Relaxation(
                relaxation.loop, relaxation.second_loop, elementary, neighbours, resources, problem.resource_weight
            ),
            compiled.endless,
            [compiled_subset(penalty.subset) for penalty in problem.penalties],
            [penalty.cost for penalty in problem.penalties],
            _kernel.Options(
                *switches, self.completion_bounds, self.chain_bounds, self.threads, self.nearest, self.bucket_size
            ),
            _kernel.Limits(budget.seconds_left, budget.memory, effort, budget.flag),
        )
        with calling_resources(network):
            yield round_


def _listing(found: tuple[tuple[int, int, int], tuple[Ints, Ints], Floats]) -> Listing:
    (stop, labels, effort), paths, costs = found
    return Listing(Ragged(*paths), costs, _STOPS[stop], labels, effort)


def _arc_bounds(found: tuple[tuple[int, int, int], Floats, Ints]) -> ArcBounds:
    (stop, labels, effort), bounds, windows = found
    return ArcBounds(bounds, windows.reshape(-1, 2), _STOPS[stop], labels, effort)
