"""Pricing over several kinds of vehicle: one problem on the master's arcs becomes one on each kind's network."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.tolerances import DUAL_NOISE, RELATIVE
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Path, Priced, PricingProblem
from bnp.pricing.ragged import Bools, Floats, Ragged


@dataclass(frozen=True)
class Share:
    """One run of a pricer, and the kinds that it serves.

    Attributes:
        extra: For each of these kinds, what a path costs beyond its cost in ``problem``; the least is 0.
        parts: Where decisions changed the network: the kind's arcs in each arc.
    """

    problem: PricingProblem
    extra: dict[int, float]
    parts: Ragged | None = None


def by_kind(model: ScaledMaster, problem: PricingProblem) -> list[PricingProblem]:
    return [
        replace(
            problem,
            network=kind.network,
            costs=problem.costs[span],
            windows=None if problem.windows is None else problem.windows[span],
        )
        for kind, span in zip(model.kinds, model.spans, strict=True)
    ]


def admitted(model: ScaledMaster, problem: PricingProblem, paths: Ragged) -> Bools:
    """Whether the usable arcs, the windows and the relaxation allow each path."""
    allowed, kinds = np.zeros(len(paths), dtype=bool), model.kinds_of(paths)
    for kind, own in enumerate(by_kind(model, problem)):
        if len(chosen := np.flatnonzero(kinds == kind)):
            part = paths if len(chosen) == len(paths) else paths.take(chosen)
            allowed[chosen] = Labeling().admits(own, Ragged(part.start, part.items - model.spans[kind].start))
    return allowed


def shares(model: ScaledMaster, problem: PricingProblem) -> list[Share]:
    """Kinds with one network whose reduced costs differ by a constant for each route are priced together."""
    problems = {kind: own for kind, own in enumerate(by_kind(model, problem)) if model.most_of_kind[kind]}
    found, marks = [], np.zeros(len(model.kinds))
    marks[list(problems)] = [_mark(own) if len(problems) > 1 else 0 for own in problems.values()]
    while problems:
        kind, first = next(iter(problems.items()))
        alike = [
            each for each in np.flatnonzero(np.isclose(marks, marks[kind], atol=1e-3)).tolist() if each in problems
        ]
        extra = {each: more for each in alike if (more := _constant_between(first, problems[each])) is not None}
        cheapest = min(extra, key=extra.__getitem__)
        found.append(Share(problems[cheapest], {kind: more - extra[cheapest] for kind, more in extra.items()}))
        for each in extra:
            del problems[each]
    return found


def combined(
    model: ScaledMaster, answers: Sequence[tuple[Share, Priced]], threshold: float
) -> tuple[Priced, list[float] | None]:
    """The paths of all kinds on the master's arcs, and the least reduced cost of each kind if all are known."""
    paths: list[Path] = []
    costs: list[float] = []
    least = [threshold] * len(model.kinds)
    for share, priced in answers:
        own = priced.paths if share.parts is None else list(Ragged.of(priced.paths).expand(share.parts))
        for kind, extra in share.extra.items():
            first = model.spans[kind].start
            useful = [index for index, cost in enumerate(priced.costs) if not extra or cost + extra < threshold]
            paths += [tuple(first + arc for arc in own[index]) if first else own[index] for index in useful]
            costs += [priced.costs[index] + extra for index in useful]
            least[kind] = -math.inf if priced.bound is None else min(threshold, priced.bound + extra)
    known = all(priced.bound is not None for _, priced in answers)
    labels, effort = sum(each.labels for _, each in answers), sum(each.effort for _, each in answers)
    stop = next((priced.stop for _, priced in reversed(answers) if priced.stop), None)
    return Priced(paths, costs, min(least) if known else None, labels, effort, stop), least if known else None


def _mark(problem: PricingProblem) -> float:
    """Equal for problems that differ by a constant. It spares a thousand depots the comparison of each with each."""
    first = problem.costs[(problem.network.tail == problem.network.source) & np.isfinite(problem.costs)]
    return float((first - first[:1]) @ np.arange(len(first)))


def _constant_between(one: PricingProblem, other: PricingProblem) -> float | None:
    """What every path costs more in the other problem, if the two differ in nothing else."""
    if one is other:
        return 0.0
    network, usable = one.network, np.isfinite(one.costs)
    if other.network is not network or not np.array_equal(usable, np.isfinite(other.costs)):
        return None
    if one.windows is not None and other.windows is not None and (one.windows != other.windows)[usable].any():
        return None
    more: Floats = other.costs[usable] - one.costs[usable]
    noise = DUAL_NOISE + RELATIVE * float(np.abs(one.costs[usable]).max(initial=0)) / network.num_vertices
    constant = 0.0
    for end in (network.tail == network.source)[usable], (network.head == network.sink)[usable]:
        if end.any():
            part = float(more[end][0])
            more[end] -= part
            constant += part
    return constant if np.abs(more).max(initial=0) <= noise else None
