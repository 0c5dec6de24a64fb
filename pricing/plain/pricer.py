"""The plain labeling as a pricer."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import ClassVar

from bnp.pricing.compiled import compiled_network
from bnp.pricing.plain.model import Arc, Model, Resources
from bnp.pricing.plain.reach import Reach
from bnp.pricing.plain.resources import resources_of
from bnp.pricing.plain.search import Search
from bnp.pricing.protocol import Feature, Priced, PricingProblem

_EFFORT_PER_COMPARISON = 10  # in the kernel's units


@dataclass(frozen=True)
class PlainLabeling:
    """Forward labeling in plain Python: exact, slow, and short enough to read.

    As in the kernel, tasks on a cycle that uses next to no resource are elementary in any relaxation.

    Attributes:
        modified_holes: Whether self-hole sets leave out the tasks that their label cannot reach again.
    """

    modified_holes: bool = True
    exact: ClassVar[bool] = True
    supports: ClassVar[Collection[Feature]] = ("penalties", "second_tasks", "duration", "resources")

    def price(self, problem: PricingProblem) -> Priced:
        network, relaxation = problem.network, problem.relaxation
        elementary = relaxation.elementary_tasks(network.num_tasks) + compiled_network(network).endless
        model = model_of(replace(problem, relaxation=replace(relaxation, elementary=elementary)))
        search = Search(model, modified_holes=self.modified_holes)
        stop = search.run(problem.budget)
        ends = [label for label in search.useful[network.sink] if not label.memory.lacks_task]
        best = sorted((label for label in ends if label.cost < problem.threshold), key=lambda label: label.cost)
        return Priced(
            paths=[label.path for label in best[: problem.max_paths]],
            costs=[label.cost for label in best[: problem.max_paths]],
            bound=None if stop else best[0].cost if best else problem.threshold,
            labels=search.num_labels,
            effort=search.comparisons * _EFFORT_PER_COMPARISON,
            stop=stop,
        )


def model_of(problem: PricingProblem) -> Model:
    """The problem with its resources as one extension function. The network's own come first."""
    network, costs, parts = problem.network, problem.costs.tolist(), resources_of(problem.network)
    can_start = (network.lower[network.source] <= network.upper[network.source]).all()
    ends_of_parts = accumulate((len(part.start) for part in parts), initial=0)
    spans = [(part, slice(*ends)) for part, ends in zip(parts, pairwise(ends_of_parts), strict=True)]

    def extend(arc: int, cost: float, resources: Resources) -> tuple[float, Resources] | None:
        reached: Resources = ()
        for part, span in spans:
            charged, own = part.extend(arc, resources[span])
            if charged == math.inf:
                return None
            cost, reached = cost + problem.resource_weight * charged, reached + own
        return (cost + costs[arc], reached) if costs[arc] < math.inf else None

    def dominates(own: Resources, other: Resources) -> bool:
        return all(part.dominates(own[span], other[span]) for part, span in spans)

    ends = network.tail.tolist(), network.head.tolist()
    has_seconds = len(network.second_tasks.items) > 0
    model = Model(
        arcs=list(map(Arc, *ends, network.tasks, network.second_tasks)) if can_start else [],
        source=network.source,
        start=tuple(amount for part in parts for amount in part.start),
        extend=extend,
        num_tasks=network.num_tasks,
        relaxation=problem.relaxation if has_seconds else replace(problem.relaxation, second_loop=1),
        penalties=problem.penalties,
        clashes=network.clashes.tolist(),
        needs_task=network.needs_task,
        unreachable=Reach(network).unreachable,
    )
    return replace(model, dominates=dominates) if network.resources else model
