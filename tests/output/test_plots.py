import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from plans import block, deliveries

from bnp.instances import CARP, VRP, InputError, check, random_carp, random_esppcc, random_vrptw, read, sample
from bnp.output.layout import matrix_layout, street_layout
from bnp.output.plots import plot
from bnp.result import Result
from bnp.summary import summary_html


def greedy_result(instance: VRP | CARP) -> Result:
    routes = _street_routes(instance) if isinstance(instance, CARP) else _customer_routes(instance)
    cost = check(instance, routes).cost
    history = [[0.1, 0.0, None], [0.4, 0.8 * cost, 1.1 * cost], [0.9, 0.93 * cost, cost]]
    return Result(
        instance.name,
        instance.problem,
        "time_limit",
        cost,
        0.95 * cost,
        0.05,
        routes=routes,
        seconds=2,
        history=history,
    )


def _customer_routes(instance: VRP) -> list[list[Any]]:
    routes: list[list[int]] = [[]]
    left = set(range(1, instance.num_tasks + 1))
    while left:
        here = routes[-1][-1] if routes[-1] else 0
        for customer in sorted(left, key=lambda customer: instance.distance[here, customer]):
            violations = check(instance, [[*routes[-1], customer]]).violations
            if not any(violation.startswith("route") for violation in violations):
                routes[-1].append(customer)
                left.remove(customer)
                break
        else:
            routes.append([])
    return routes


def _street_routes(instance: CARP) -> list[list[Any]]:
    routes: list[list[Any]] = []
    load = np.inf
    for number, edge in enumerate(np.flatnonzero(instance.required), 1):
        if load + instance.demand[edge] > instance.capacity:
            routes.append([])
            load = 0
        routes[-1].append([*(instance.labels[end] for end in instance.edges[edge]), number])
        load += instance.demand[edge]
    return routes


@pytest.mark.parametrize(("suffix", "signature"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_each_format_is_written(tmp_path, suffix, signature):
    instance = random_vrptw(4)
    plot(instance, greedy_result(instance), tmp_path / f"routes.{suffix}", "routes")
    assert [file.read_bytes()[: len(signature)] for file in tmp_path.iterdir()] == [signature]
    assert "matplotlib.pyplot" not in sys.modules or not sys.modules["matplotlib.pyplot"].get_fignums()


@pytest.mark.parametrize(("name", "panels"), [("customers", 3), ("cvrp", 2), ("streets", 2), ("carp", 2)])
def test_the_overview_has_the_panels_that_apply(name, panels):
    instance = read(sample(name), capacity=40)
    assert len(plot(instance, greedy_result(instance)).axes) == panels


@pytest.mark.parametrize("walks", [None, [[0, 1, 2, 2, 1, 0]]])
def test_service_and_deadheading_are_told_apart(walks):
    instance = CARP(3, [(0, 1), (1, 2), (2, 2)], [1, 1, 1], [0, 1, 1], 5)
    result = Result("line", "carp", "optimal", 5, routes=[[[1, 2, 1], [2, 2, 2]]], walks=walks)
    (axes,) = plot(instance, result).axes
    _, service, deadheading = (lines for lines in axes.collections if isinstance(lines, LineCollection))
    assert (len(service.get_segments()), service.get_linestyle()[0][1]) == (2, None)
    assert len(deadheading.get_segments()) == 3 and deadheading.get_linestyle()[0][1]


def test_the_schedule_waits_for_a_window():
    instance = VRP(np.full((3, 3), 5), [0, 1, 1], 9, windows=[(0, 99), (20, 30), (0, 50)], service=[1, 2, 3])
    (axes,) = plot(instance, Result("two", "vrptw", "optimal", routes=[[1, 2]]), kind="schedule").axes
    assert axes.lines[0].get_xdata().tolist() == [20, 22, 27, 30]


@pytest.mark.parametrize(
    "instance",
    [
        VRP([[0]], [0], 1, windows=[(0, 1)]),
        VRP(np.zeros((4, 4)), [0, 2, 2, 2], 1, labels=["$", "$\\x$", "b", "c"], name="$\\x$"),
        CARP(1, [], [], [], 1),
        CARP(5, [(0, 1), (2, 3)], [0, 0], [0, 1], 1),
        random_esppcc(4),
    ],
    ids=["no customers", "one spot and dollar signs", "no streets", "disconnected", "path problem"],
)
def test_a_result_without_routes_is_drawn(instance):
    figure = plot(instance, Result(instance.name, instance.problem, "infeasible"))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_matrix_of_plane_distances_gets_its_shape_back():
    distance = random_vrptw(12, rounding="none").distance
    points = matrix_layout(distance)
    drawn = np.linalg.norm(points[:, None] - points, axis=2)
    assert drawn / drawn.max() == pytest.approx(distance / distance.max(), abs=0.01)


@pytest.mark.parametrize("vertices", [36, 900])
def test_streets_are_laid_out_short(vertices):
    instance = random_carp(vertices, 5, edges=int(1.6 * vertices))
    points = street_layout(instance)
    lengths = np.linalg.norm(points[instance.edges[:, 0]] - points[instance.edges[:, 1]], axis=1)
    assert 0 < np.median(lengths) < 1.5 * np.ptp(points) / np.sqrt(vertices)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"path": "a.jpg"}, "must end in"), ({"kind": "pie"}, "kind of plot"), ({"kind": "schedule"}, "time windows")],
)
def test_bad_requests_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        plot(random_carp(4, 2), Result("town", "carp", "optimal"), **options)


def test_the_notebook_summary_escapes_names():
    result = Result("<b>", "cvrp", "optimal", 12.5, routes=[[1]], named_routes=[["<script>"]], notes=["a & b"])
    html = summary_html(result)
    assert "&lt;b&gt;: optimal, cost 12.5, 1 route<" in html and "&lt;script&gt;" in html and "a &amp; b" in html
    assert "70 more routes" in summary_html(replace(result, named_routes=None, routes=[[1]] * 100))


def test_a_fleet_is_drawn_with_its_kinds_depots_and_who_is_left_out():
    (axes,) = plot(*deliveries(), kind="routes").axes
    keys = [text.get_text() for text in axes.get_legend().get_texts()]
    assert keys == ["left out", "depot", "Route 1 (van)", "Route 2 (bike)"]
    assert [len(line.get_xdata()) for line in axes.lines if line.get_label() in ("left out", "depot")] == [1, 2]


def test_a_map_is_drawn_with_its_directions_dropped_streets_and_credit():
    (axes,) = plot(*block(), kind="streets").axes
    assert {"dropped", "one-way", "required junction"} <= {text.get_text() for text in axes.get_legend().get_texts()}
    assert "© OpenStreetMap contributors" in [text.get_text() for text in axes.texts]
