"""The last resorts of branching, for a fractional point whose flows are whole. They assume nothing of the network.

Pairs of tasks settle which tasks share a route, and thresholds which pieces of routes fit together. Both only forbid
routes. The number of routes with a given beginning settles all the rest: where each is whole, so is every column.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import floor

import numpy as np

from bnp.engine.node import Node
from bnp.engine.path_decisions import PrefixRow, TaskPair, Threshold
from bnp.engine.scaled_master import ScaledMaster
from bnp.master import Child, Point
from bnp.master.point import WHOLE
from bnp.pricing.protocol import Path

Columns = list[tuple[Path, float]]


def last_resort(model: ScaledMaster, parent: Node, point: Point) -> tuple[str, list[tuple[str, Node]]]:
    """The name of the rule that applies, and each child with its decision in words; none if all columns are whole."""
    routes = np.flatnonzero(~model.is_cycle(point.paths))
    columns = list(zip(point.paths.take(routes), point.values[routes].tolist(), strict=True))
    child = parent.child(model, Child())
    if pairs := _pairs(model, columns):
        return "pair", [(str(pair), replace(child, pairs=(*parent.pairs, pair))) for pair in pairs]
    if parent.restriction is not None or model.master.oracle:  # neither prices on the master's own arcs
        return "", []
    if thresholds := _thresholds(model, parent, columns):
        return "threshold", [(str(each), replace(child, thresholds=(*parent.thresholds, each))) for each in thresholds]
    return "prefix", [(str(row), parent.child(model, Child([row]))) for row in _prefixes(columns)]


def _pairs(model: ScaledMaster, columns: Columns) -> list[TaskPair]:
    """The pair that is most nearly together. That child comes first, as it leads to a solution."""
    together: defaultdict[tuple[int, int], float] = defaultdict(float)
    for path, value in columns:
        for pair in combinations(sorted(model.network.tasks_of(path)), 2):
            if pair[0] == pair[1]:
                return [TaskPair(*pair, together=False)]
            together[pair] += value
    fractional = [pair for pair, value in together.items() if WHOLE < value < 1 - WHOLE]
    best = max(fractional, key=lambda pair: round(together[pair], 6), default=None)
    return [TaskPair(*best, together=side) for side in (True, False)] if best else []


def _thresholds(model: ScaledMaster, node: Node, columns: Columns) -> list[Threshold]:
    """An arc of one route at most, which one column reaches later than another must (Gélinas et al. 1995)."""
    is_single = model.network.tasks.lengths > 0
    for row in [*model.master.rows, *node.decisions]:
        if (row.coefficients >= 0).all():
            is_single[row.terms[(row.terms < len(is_single)) & (2 * row.coefficients > row.upper + WHOLE)]] = True
    spans: dict[tuple[int, int], tuple[int, int, int]] = {}
    for path, _ in columns:
        for arc, resource, earliest, latest, most in _schedule(model, node, path):
            if is_single[arc] and path.count(arc) == 1:
                early, late, _ = spans.get((arc, resource), (0, most, most))
                spans[arc, resource] = max(early, earliest), min(late, latest), most
    clashes = {key: (early - late) / most for key, (early, late, most) in spans.items() if early > late}
    if not clashes:
        return []
    early, late, most = spans[key := max(clashes, key=clashes.__getitem__)]
    middle = (late + early - 1) // 2
    return [Threshold(*key, 0, middle), Threshold(*key, middle + 1, most)]


def _schedule(model: ScaledMaster, node: Node, path: Path) -> Iterator[tuple[int, int, int, int, int]]:
    """For each arc and resource, the least and the most with which the path can take it, and the vertex's limit."""
    kind = model.master.tour(path).kind
    network, arcs = model.kinds[kind].network, np.array(path) - model.spans[kind].start
    vertices = np.append(network.tail[arcs], network.sink)
    for resource in range(network.longest_duration is not None, network.num_resources):  # waiting would take time
        earliest, latest = (side[vertices, resource].tolist() for side in (network.lower, network.upper))
        limits, use = list(latest), network.use[arcs, resource].tolist()
        for each in node.thresholds:
            for step in np.flatnonzero(np.equal(path, each.arc) & (each.resource == resource)).tolist():
                earliest[step], latest[step] = max(earliest[step], each.lower), min(latest[step], each.upper)
        for step, back in enumerate(reversed(range(len(path)))):
            earliest[step + 1] = max(earliest[step + 1], earliest[step] + use[step])
            latest[back] = min(latest[back], latest[back + 1] - use[back])
        yield from ((arc, resource, earliest[i], latest[i], limits[i]) for i, arc in enumerate(path))


def _prefixes(columns: Columns) -> list[PrefixRow]:
    """The shortest beginning that a fractional number of routes have."""
    for length in range(1, 1 + max((len(path) for path, _ in columns), default=0)):
        counts: defaultdict[Path, float] = defaultdict(float)
        for path, value in columns:
            counts[path[:length]] += value
        prefix, count = max(counts.items(), key=lambda each: abs(each[1] - round(each[1])))
        if abs(count - round(count)) > WHOLE:
            return [PrefixRow(prefix, lower=floor(count) + 1), PrefixRow(prefix, upper=floor(count))]
    return []
