"""Costs, feasibility and enumeration of paths, straight from the definitions. It shares no code with any pricer."""

import math
from collections.abc import Iterator, Sequence

from bnp.pricing.network import BLANK, Network
from bnp.pricing.penalty import Subset
from bnp.pricing.protocol import Path, PricingProblem
from bnp.pricing.resource import State

_State = tuple[int, list[int]]
"""A vertex, and the resources with which a path reaches it, as far as the relaxation heeds them."""


def path_cost(problem: PricingProblem, path: Sequence[int]) -> float:
    """The cost of a path's arcs, plus what the network's ``resources`` charge, plus its penalties."""
    cost = float(problem.costs[list(path)].sum())
    if problem.network.resources:
        charged = resource_cost(problem.network, path)
        cost += charged if charged == math.inf else problem.resource_weight * charged
    if problem.penalties:
        tasks = problem.network.tasks_of(path)
        done = set(tasks)
        for penalty in problem.penalties:
            if not done.isdisjoint(penalty.subset.tasks):
                cost += penalty.cost * coefficient(penalty.subset, tasks, problem.network.num_tasks)
    return cost


def resource_cost(network: Network, path: Sequence[int]) -> float:
    """What the network's ``resources`` add to the cost of arcs from the source on; infinite if one refuses them."""
    total, states = 0.0, _first_states(network)
    for arc in path if states else ():
        cost, states = _next_states(network, arc, states)
        if (total := total + cost) == math.inf:
            break
    return total


def coefficient(subset: Subset, tasks: Sequence[int], num_tasks: int) -> int:
    """How many whole visits a sequence of tasks pays to the subset."""
    weight = dict(zip(subset.tasks, subset.numerators, strict=True))
    whole = remainder = 0
    for position, task in enumerate(tasks):
        if remainder and subset.memory is not None and tasks[position - 1] * num_tasks + task not in subset.memory:
            remainder = 0
        visits, remainder = divmod(remainder + weight.get(task, 0), subset.denominator)
        whole += visits
    return whole


def violation(problem: PricingProblem, path: Sequence[int], *, relaxation: bool = True) -> str | None:
    """Why the arcs are not a feasible path from the source to the sink, or ``None`` if they are one.

    Resources that the problem's relaxation ignores are not checked.

    Args:
        relaxation: Whether repetitions that the problem's relaxation forbids, in either task set, count too.
    """
    network = problem.network
    vertex, resources = _start(problem)
    if excess := _excess(network, vertex, resources):
        return excess
    for arc in path:
        if not 0 <= arc < network.num_arcs:
            return f"there is no arc {arc}"
        if network.tail[arc] != vertex:
            return f"arc {arc} starts at vertex {network.tail[arc]}, but the path is at vertex {vertex}"
        if problem.costs[arc] == math.inf:
            return f"arc {arc} may not be used"
        vertex, resources = _follow(network, arc, resources)
        if excess := _excess(network, vertex, resources):
            return excess
    if vertex != network.sink:
        return f"the path ends at vertex {vertex}, not at the sink"
    if _lasts_too_long(network, path):
        return f"the path lasts {duration(network, path)}, where the limit is {network.longest_duration}"
    if resource_cost(network, path) == math.inf:
        return "one of the network's resources refuses it"
    if network.needs_task and not network.tasks_of(path):
        return "the path has no task"
    if not relaxation:
        return None
    seconds = [task for arc in path for task in network.second_tasks[arc]]
    return _repetition(problem, network.tasks_of(path), seconds)


def duration(network: Network, path: Sequence[int]) -> int:
    """The least time from departure to arrival, in resource 0, of a path that keeps to its windows."""
    departure = int(network.upper[network.head[path[-1]], 0])  # leaving as late as possible never takes longer
    for arc in reversed(path):
        departure = min(int(network.upper[network.tail[arc], 0]), departure - int(network.use[arc, 0]))
    time = [departure]
    for arc in path:
        _, time = _follow(network, arc, time)
    return time[0] - departure


def _lasts_too_long(network: Network, path: Sequence[int]) -> bool:
    return network.longest_duration is not None and duration(network, path) > network.longest_duration


def _repetition(problem: PricingProblem, tasks: Sequence[int], seconds: Sequence[int]) -> str | None:
    network, rules = problem.network, problem.relaxation
    if len(set(tasks)) < len(tasks):
        elementary = set(rules.elementary_tasks(network.num_tasks))
        last_position: dict[int, int] = {}
        for position, task in enumerate(tasks):
            if task in last_position:
                between = tasks[last_position[task] + 1 : position]
                if task in elementary:
                    return f"task {task} is elementary, but is done twice"
                if sum(other not in elementary for other in between) < rules.loop - 1:
                    return f"task {task} comes twice among {rules.loop} consecutive tasks"
                if rules.neighbours is not None and all(rules.neighbours[other, task] for other in between):
                    return f"task {task} comes again while it is kept in mind"
            last_position[task] = position
    if seconds:
        clashes = network.clashes.tolist()
        for position, task in enumerate(seconds):
            for other in seconds[position + 1 : position + rules.second_loop]:
                if task != BLANK and (task == other or [task, other] in clashes or [other, task] in clashes):
                    return f"second tasks {task} and {other} clash among {rules.second_loop} consecutive ones"
    return None


def all_paths(problem: PricingProblem) -> Iterator[Path]:
    """Every feasible path that the relaxation allows, whatever it costs. Only for small networks.

    Paths with an idle cycle, which has no task and changes no resource, are left out.

    Raises:
        ValueError: If a path can go round a cycle for ever that has tasks or a negative cost.
    """
    network = problem.network
    leaving: list[list[int]] = [[] for _ in range(network.num_vertices)]
    for arc in range(network.num_arcs):
        if problem.costs[arc] < math.inf:
            leaving[network.tail[arc]].append(arc)

    tasks, seconds = list(network.tasks), list(network.second_tasks)

    def repeats(path: Path) -> bool:
        return bool(_repetition(problem, [t for a in path for t in tasks[a]], [t for a in path for t in seconds[a]]))

    def ends_idle(path: Path, states: list[tuple[_State, list[State]]]) -> bool:
        often = max(problem.relaxation.loop, problem.relaxation.second_loop)
        for cycle in (path[position:] for position in reversed(range(len(path))) if states[position] == states[-1]):
            if not any(tasks[arc] or seconds[arc] for arc in cycle) and problem.costs[list(cycle)].sum() >= 0:
                return True
            if not repeats(path + cycle * often):
                raise ValueError(f"a path can go round the arcs {cycle} for ever")
        return False

    stack: list[tuple[Path, list[tuple[_State, list[State]]]]] = [((), [(_start(problem), _first_states(network))])]
    while stack:
        path, states = stack.pop()
        (vertex, resources), own = states[-1]
        if _excess(network, vertex, resources) or repeats(path) or ends_idle(path, states):
            continue
        is_idle = network.needs_task and not any(tasks[arc] for arc in path)
        if vertex == network.sink and not is_idle and not _lasts_too_long(network, path):
            yield path
        for arc in reversed(leaving[vertex]):
            cost, reached = _next_states(network, arc, own)
            if cost < math.inf:
                stack.append(((*path, arc), [*states, (_follow(network, arc, resources), reached)]))


def _first_states(network: Network) -> list[State]:
    return [tuple(each.start.tolist()) for each in network.resources]


def _next_states(network: Network, arc: int, states: list[State]) -> tuple[float, list[State]]:
    steps = [each.follow(arc, state) for each, state in zip(network.resources, states, strict=True)]
    return sum(cost for cost, _ in steps), [state for _, state in steps]


def _start(problem: PricingProblem) -> _State:
    network = problem.network
    return network.source, network.lower[network.source, : problem.relaxation.resources].tolist()


def _follow(network: Network, arc: int, resources: list[int]) -> _State:
    head = int(network.head[arc])
    columns = zip(resources, network.use[arc].tolist(), network.lower[head].tolist(), strict=False)
    return head, [max(lower, value + use) for value, use, lower in columns]


def _excess(network: Network, vertex: int, resources: list[int]) -> str | None:
    for resource, (value, upper) in enumerate(zip(resources, network.upper[vertex].tolist(), strict=False)):
        if value > upper:
            return f"resource {resource} reaches {value} at vertex {vertex}, where its limit is {upper}"
    return None
