"""The plain labeling as a pricer."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from operator import add, gt
from typing import ClassVar

from bnp.pricing.compiled import compiled_network
from bnp.pricing.plain.model import Arc, Model, Resources
from bnp.pricing.plain.reach import Reach
from bnp.pricing.plain.search import Search
from bnp.pricing.protocol import Feature, Priced, PricingProblem

_EFFORT_PER_COMPARISON = 10


@dataclass(frozen=True)
class PlainLabeling:
    """Forward labeling in plain Python: exact, slow, and short enough to read.

    As in the kernel, tasks on a cycle that uses next to no resource are elementary in any relaxation.

    Attributes:
        modified_holes: Whether self-hole sets leave out the tasks that their label cannot reach again.
    """

    modified_holes: bool = True
    exact: ClassVar[bool] = True
    supports: ClassVar[Collection[Feature]] = ("penalties", "second_tasks", "duration")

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
    """The problem with its windows and uses as an extension function.

    A longest duration adds two resources: the least duration so far, and the latest departure with a minus sign.
    """
    network, costs = problem.network, problem.costs.tolist()
    heads, uses = network.head.tolist(), network.use.tolist()
    lower, upper = network.lower.tolist(), network.upper.tolist()
    can_start = not any(map(gt, lower[network.source], upper[network.source]))

    longest = network.longest_duration

    def extend(arc: int, cost: float, resources: Resources) -> tuple[float, Resources] | None:
        reached = tuple(map(max, lower[heads[arc]], map(add, resources, uses[arc])))
        if costs[arc] == math.inf or any(map(gt, reached, upper[heads[arc]])):
            return None
        if longest is None:
            return cost + costs[arc], reached
        busy, latest = resources[-2] + uses[arc][0], -resources[-1]
        duration, latest = max(busy, lower[heads[arc]][0] - latest), min(latest, upper[heads[arc]][0] - busy)
        return (cost + costs[arc], (*reached, duration, -latest)) if duration <= longest else None

    has_seconds = len(network.second_tasks.items) > 0
    return Model(
        arcs=list(map(Arc, network.tail.tolist(), heads, network.tasks, network.second_tasks)) if can_start else [],
        source=network.source,
        start=(*lower[network.source], *(() if longest is None else (0, -upper[network.source][0]))),
        extend=extend,
        num_tasks=network.num_tasks,
        relaxation=problem.relaxation if has_seconds else replace(problem.relaxation, second_loop=1),
        penalties=problem.penalties,
        clashes=network.clashes.tolist(),
        needs_task=network.needs_task,
        unreachable=Reach(network).unreachable,
    )
