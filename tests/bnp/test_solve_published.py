"""LP bounds from an independent naive pricer, and published optima. These need the benchmark files."""

import csv

import pytest

import bnp

PLAIN_LP = {"root_only": True, "cuts": "none", "heuristics": False, "elimination": "none"}


def load(data_dir, name):
    if name.startswith(("gdb", "kshs")):
        return bnp.read(data_dir / "carp" / name.rstrip("0123456789") / f"{name}.dat")
    if name.startswith("val"):
        return bnp.read(data_dir / "carp" / "val" / f"{name[3:]}.dat")
    if "-k" in name:
        return bnp.read(data_dir / "cvrp" / f"{name}.vrp", vehicles=int(name.partition("-k")[2]))
    stem, customers = name.split(".")
    return bnp.read(data_dir / "solomon" / f"{stem}.txt", customers=int(customers), vehicles=":")


def assert_root_bounds(data_dir, wanted, **options):
    with (data_dir / "reference" / "root_bounds.csv").open() as file:
        known = {(row["instance"], row["relaxation"]): float(row["lp_bound"]) for row in csv.DictReader(file)}
    known = {case: bound for case, bound in known.items() if wanted(*case)}
    found = {
        (name, relaxation): bnp.solve(load(data_dir, name), relaxation=relaxation, **PLAIN_LP, **options).lp_bound
        for name, relaxation in known
    }
    assert known and found == pytest.approx(known, abs=0.01)


@pytest.mark.parametrize("kind", ["none", "cycle", "loop", "elementary"])
def test_every_root_bound(data_dir, kind):
    assert_root_bounds(data_dir, lambda name, relaxation: relaxation.startswith(kind))


@pytest.mark.parametrize("instance", ["R110.25", "RC201.25", "gdb1", "kshs2"])
def test_root_bounds_under_the_paper_preset(data_dir, instance):
    assert_root_bounds(data_dir, lambda name, relaxation: name == instance, preset="paper")


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("R110.25", 444.1),
        ("RC101.25", 461.1),
        ("R201.25", 463.3),
        ("C101.100", 827.3),
        ("gdb1", 316),
        ("gdb19", 55),
        ("kshs1", 14661),
        ("P-n16-k8", 450),
        ("E-n22-k4", 375),
    ],
)
def test_published_optima(data_dir, name, cost, preset):
    result = bnp.solve(load(data_dir, name), preset=preset)
    assert (result.status, result.objective) == ("optimal", pytest.approx(cost))
