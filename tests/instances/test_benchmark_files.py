import csv
from dataclasses import replace

import pytest

from bnp.instances import check, explain_infeasibility, read, read_solution


@pytest.mark.parametrize(
    ("pattern", "problem"),
    [
        ("solomon/*", "vrptw"),
        ("homberger200/*", "vrptw"),
        ("cvrp/*", "cvrp"),
        ("carp/*/*", "carp"),
        ("carp-plain/*", "carp"),
        ("spprclib/*", "esppcc"),
    ],
)
def test_every_file_reads_and_is_not_called_infeasible(data_dir, pattern, problem):
    paths = list(data_dir.glob(pattern))
    assert paths
    for path in paths:
        instance = read(path)
        assert (instance.problem, explain_infeasibility(instance)) == (problem, None), path


def test_required_costs_are_the_published_ones(data_dir):
    with (data_dir / "reference" / "carp.csv").open() as file:
        for row in list(csv.DictReader(file))[::5]:
            instance = read(data_dir / row["file"])
            assert instance.cost[instance.required].sum() == float(row["required_cost"])
            assert explain_infeasibility(replace(instance, fleet=int(row["vehicles"]) - 1))


@pytest.mark.parametrize(
    ("twin", "options", "original", "original_options"),
    [
        ("C101.txt", {}, "solomon/C101.txt", {}),
        ("X-n101-k25.vrp", {}, "cvrp/X-n101-k25.vrp", {}),
        ("RC208.vrp", {"rounding": "trunc1"}, "solomon/RC208.txt", {}),
        ("C101.25.3.vrptw", {}, "solomon/C101.txt", {"customers": 25, "vehicles": ":3"}),
        ("gdb1.dat", {}, "carp/gdb/gdb1.dat", {}),
        ("egl-e1-A.dat", {}, "carp/egl/egl-e1-A.dat", {}),
    ],
)
def test_twins_agree(data_dir, data_of, twin, options, original, original_options):
    assert data_of(read(data_dir / "formats" / twin, **options)) == data_of(
        read(data_dir / original, **original_options)
    )


@pytest.mark.parametrize("original", ["bmcv/C01", "bmcv/E25", "egl/egl-e1-A", "gdb/gdb1", "kshs/kshs1", "val/1A"])
def test_plain_twins_agree_up_to_numbering(data_dir, original):
    def streets(instance):
        at_depot = (instance.edges == instance.depot).any(axis=1)
        return instance.capacity, sorted(zip(instance.cost, instance.demand, at_depot, strict=True))

    instance = read(data_dir / "carp" / f"{original}.dat")
    assert streets(read(data_dir / "carp-plain" / f"{instance.name}.dat")) == streets(instance)


@pytest.mark.parametrize(("name", "tasks", "first"), [("gr-n17-k3", 16, [633, 257]), ("bays-n29-k5", 28, [107, 241])])
def test_explicit_matrices(data_dir, name, tasks, first):
    instance = read(data_dir / "formats" / f"{name}.vrp")
    assert (instance.num_tasks, instance.distance[0, 1:3].tolist()) == (tasks, first)


@pytest.mark.parametrize("file", ["cvrp/A-n32-k5.vrp", "solomon/C101.txt", "formats/E-n13-k4.vrp"])
def test_published_solutions_check(data_dir, file):
    instance = read(data_dir / file)
    solution = read_solution(data_dir / "formats" / f"{instance.name}.sol", instance)
    verdict = check(instance, solution.routes)
    assert (verdict.cost, verdict.violations) == (solution.cost, [])
