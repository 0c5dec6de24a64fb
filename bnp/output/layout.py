"""Places on the plane for instances that have only distances."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from bnp.instances import CARP
from bnp.instances.model.street_map import StreetMap
from bnp.instances.model.validation import Floats

_PIVOTS = 50
_MAX_REFINED = 500
_ROUNDS = 200


def matrix_layout(distance: Floats) -> Floats:
    if np.isfinite(distance).all():
        return _layout(len(distance), lambda point: (distance[point] + distance[:, point]) / 2)
    # Where there is no road, the way round stands in for it.
    return _graph_layout(csgraph_from_dense(distance, null_value=np.inf))


def street_layout(instance: CARP) -> Floats:
    graph = StreetMap(instance).graph
    # Costs need not be lengths, and may be 0. Evening them out keeps every street visible.
    graph.data = np.sqrt(graph.data) + (np.sqrt(graph.data).sum() / max(graph.nnz, 1) / 2 or 1)
    return _graph_layout(graph)


def _graph_layout(graph: Any) -> Floats:
    def distances(vertex: int) -> Floats:
        row: Floats = dijkstra(graph, directed=False, indices=[vertex])[0]
        return np.where(np.isfinite(row), row, row[np.isfinite(row)].max() or 1)

    return _layout(graph.shape[0], distances)


def _layout(size: int, distances: Callable[[int], Floats]) -> Floats:
    """Classical scaling from a few far-apart pivots, which any size can afford; small layouts are then refined."""
    if size < 3:
        return np.column_stack([np.arange(size), np.zeros(size)])
    rows = [distances(0)]
    while len(rows) < min(size, _PIVOTS):
        rows.append(distances(int(np.min(rows, axis=0).argmax())))
    squares = np.square(rows).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = vectors[:, :2] * np.sqrt(values[:2])
    return points if size > _MAX_REFINED else _refine(points, np.array([distances(point) for point in range(size)]))


def _refine(points: Floats, distance: Floats) -> Floats:
    """Stress majorization, with weights that favour getting short distances right."""
    target = np.maximum((distance + distance.T) / (2 * distance.max() or 1), 0.01)
    weight = target**-2.0
    np.fill_diagonal(weight, 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    # The noise parts points that the pivots could not tell apart.
    points = points / (np.ptp(points) or 1) + np.random.default_rng(0).normal(0, 0.002, points.shape)
    for _ in range(_ROUNDS):
        x, y = points.T
        pull = weight * target / np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-18)
        points = inverse @ (pull.sum(axis=1, keepdims=True) * points - pull @ points)
    return points
