"""The relaxation that pricing uses, and its tightening where the LP's solution shows that it is too weak."""

from dataclasses import replace

import numpy as np

from bnp.engine.context import Context
from bnp.engine.pricing.vehicle_networks import admitted
from bnp.engine.scaled_master import ScaledMaster
from bnp.master import Point
from bnp.pricing.protocol import Path, PricingProblem
from bnp.pricing.ragged import Bools, Ragged
from bnp.pricing.relaxation import Relaxation

_FIRST_NEIGHBOURS, _MOST_NEIGHBOURS = 8, 24
_FIRST_FEW, _MOST_FEW = 4, 12  # where branching is the cheaper way to a bound
_SLACK_USE = 0.8
_SHORT_CYCLE = 5  # tasks; of a column's longer cycles only one is forbidden at a time


def named_relaxation(context: Context, name: str | None) -> Relaxation:
    """``None`` is the ng-relaxation with which a run starts if it may tighten it."""
    model, first = context.model, _FIRST_FEW if context.branches_early else _FIRST_NEIGHBOURS
    if name == "paper":
        name = "cycle:3" if model.tasks_at_vertices else "loop:2"
    kind, _, size = (name or f"ng:{first}").partition(":")
    if kind == "ng":
        return Relaxation(neighbours=_nearest(model, int(size)))
    if kind in ("cycle", "loop"):
        return Relaxation(loop=int(size) + (kind == "cycle"))
    return Relaxation(elementary=kind == "elementary")


def without_slack_resources(model: ScaledMaster, relaxation: Relaxation, solution: list[Path]) -> Relaxation:
    """Ignores all resources but the main one if a good solution is far from using them up."""
    if all(kind.network.num_resources == 1 for kind in model.kinds) or not solution:
        return relaxation
    paths = Ragged.of(solution)
    kinds = model.kinds_of(paths)
    for kind in np.unique(kinds).tolist():
        network, own = model.kinds[kind].network, paths.take(np.flatnonzero(kinds == kind))
        used = network.use[own.items - model.spans[kind].start, 1:].sum(axis=0, dtype=np.float64) / len(own)
        waits = network.lower[:, 1:].max(axis=0) > network.use[:, 1:].max(axis=0)  # then the sum of uses says little
        if waits.any() or not (used < _SLACK_USE * network.upper[network.sink, 1:]).all():
            return relaxation
    return replace(relaxation, resources=1)


def with_broken_resources(model: ScaledMaster, relaxation: Relaxation, point: Point) -> Relaxation:
    """Heeds all resources again once a column in use exceeds one."""
    if relaxation.resources is None or admitted(model, PricingProblem(model.network, model.costs), point.paths).all():
        return relaxation
    return replace(relaxation, resources=None)


def with_cycles_forbidden(context: Context, relaxation: Relaxation, point: Point) -> Relaxation:
    """Grows the ng-memories to forbid cycles of the columns in use, short ones first (Roberti and Mingozzi 2014)."""
    assert relaxation.neighbours is not None
    cycles = []
    for column, (tasks, value) in enumerate(zip(point.tasks, point.values.tolist(), strict=True)):
        last: dict[int, int] = {}
        for index, task in enumerate(tasks if len(set(tasks)) < len(tasks) else ()):
            if task in last:
                cycles.append((index - last[task], -value, column, task, list(tasks[last[task] + 1 : index])))
            last[task] = index
    neighbours, broken = relaxation.neighbours.copy(), set()
    sizes, most = neighbours.sum(axis=1), _MOST_FEW if context.branches_early else _MOST_NEIGHBOURS
    for length, _, column, task, between in sorted(cycles):
        lacking = [other for other in between if not neighbours[other, task]]
        if (column not in broken or length <= _SHORT_CYCLE) and (sizes[lacking] < most).all():
            neighbours[lacking, task] = True
            sizes[lacking] += 1
            broken.add(column)
    return (
        relaxation if np.array_equal(neighbours, relaxation.neighbours) else replace(relaxation, neighbours=neighbours)
    )


def _nearest(model: ScaledMaster, size: int) -> Bools:
    network, closeness = model.network, model.master.aids.closeness
    if closeness is None:
        closeness = np.full((network.num_tasks,) * 2, np.inf)
        task_at = np.full(network.num_vertices, -1)
        task_at[network.head[network.tasks.owners]] = network.tasks.items
        arcs = np.flatnonzero((task_at[network.tail] >= 0) & (task_at[network.head] >= 0))
        np.minimum.at(closeness, (task_at[network.tail[arcs]], task_at[network.head[arcs]]), model.costs[arcs])
    ranked = np.minimum(closeness, closeness.T)
    np.fill_diagonal(ranked, -np.inf)
    neighbours = np.zeros(ranked.shape, dtype=bool)
    np.put_along_axis(neighbours, np.argsort(ranked, axis=1, kind="stable")[:, :size], True, axis=1)
    return neighbours
