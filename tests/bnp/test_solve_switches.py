"""Each switch and each choice is seen to act, and then leaves the optimum as it is."""

from dataclasses import fields

import pytest
from listed_routes import listed_optimum
from midsize import midsize
from proofs import assert_valid

import bnp

UNAIDED = {"local_search": False, "diving": False}
MANY_COLUMNS = UNAIDED | {"heuristic_pricing": False, "columns_per_round": 5_000, "varied_columns": False}
SHALLOW = UNAIDED | {"pricing_effort": 1, "cuts": "capacity"}

# For each switch: a family, the settings under which it gets its turn, and the counts that only its technique raises.
# Without such a count, the work done must differ. Runs repeat exactly, so only the switch can be the cause.
CASES = {
    "column_cleanup": ("cvrp", MANY_COLUMNS, ["cleanups", "dropped_columns"]),
    "cut_cleanup": ("cvrp", {}, ["dropped_cuts"]),
    "early_bounds": ("cvrp", {}, ["early_bounds"]),
    "side_lp": ("cvrp", {"cuts": "none"}, ["confirmed"]),
    "heuristics": ("cvrp", {}, ["local_searches", "dives"]),
    "local_search": ("cvrp", {}, ["local_searches"]),
    "diving": ("cvrp", {"local_search": False}, ["dives"]),
    "restricted_mip": ("cvrp", UNAIDED, ["restricted_mips"]),
    "heuristic_pricing": ("cvrp", {}, []),
    "strong_dominance": ("vrptw", {}, []),
    "completion_bounds": ("streets", UNAIDED | {"relaxation": "loop:3", "heuristic_pricing": False}, []),
    "buckets": ("vrptw", UNAIDED, []),
    "symmetry": ("streets", UNAIDED, []),
    "lazy_resources": ("roomy", {}, []),
    "smoothing": ("cvrp", UNAIDED | {"dual_box": False}, ["smoothed_rounds"]),
    "dual_box": ("cvrp", {}, ["dual_boxes"]),
    "compact_models": ("streets", {}, ["compact_models"]),
    "varied_columns": ("cvrp", UNAIDED, []),
    "limited_memory": ("cvrp", {}, []),
    "tree_cuts": ("cvrp", SHALLOW, []),
    "early_branching": ("streets", UNAIDED, []),
    "shrink_windows": ("vrptw", {}, []),
    "arc_windows": ("vrptw", {}, []),
    "tree_elimination": ("cvrp", {"cuts": "none"}, []),
}
# These change no count here. See test_lp_fallback.py, test_solve_large.py and test_solve_techniques.py.
ELSEWHERE = {"proximal_start", "early_stops", "dense_simplex", "simd", "root_only"}
ELSEWHERE |= {"fleet_branching", "tightest_first"}  # test_solve_days.py

ALL_CUTS = "1-path,2-path,capacity,odd,rank-1"
# For each choice: the values, a family, and settings under which each value must lead to other work.
CHOICES = [
    ("relaxation", ["none", "cycle:2", "cycle:3", "ng:2", "elementary"], "cvrp", {}),
    ("relaxation", ["loop:2", "loop:4"], "streets", UNAIDED),
    ("direction", ["forward"], "cvrp", {}),
    ("searcher", ["pyvrp"], "cvrp", {}),
    ("carp_network", ["sparse"], "streets", UNAIDED),
    ("carp_network", ["dense"], "streets", UNAIDED | {"carp_network": "sparse"}),
    ("cuts", ["2-path", "capacity", "subset-row", "rank-1", ALL_CUTS], "vrptw", {"cuts": "none"}),
    ("cuts", ["1-path"], "cvrp", {"cuts": "none", "relaxation": "none"}),
    ("cuts", ["odd"], "streets", UNAIDED | {"cuts": "none"}),
    ("elimination", ["none", "walker"], "cvrp", {}),
    ("elimination_relaxation", ["none", "cycle:2"], "vrptw", {"cuts": "none"}),
    ("enumeration", [300, 10_000], "cvrp", {}),
    ("mip_routes", [0], "cvrp", {"enumeration": 10_000}),
    ("strong_branching", [0, 4], "cvrp", {"cuts": "none"}),
    ("columns_per_round", [1], "cvrp", {}),
    ("pricing_effort", [1], "cvrp", UNAIDED),
    ("local_search_tasks", [1_000], "cvrp", {}),
]


def instances(family):
    if family == "roomy":
        return (bnp.instances.random_vrptw(15, seed, capacity=1_000, width=30) for seed in range(8))
    return (midsize(family, seed) for seed in (1, 2, 3, 4, 5, 6, 9, 0))


def proof(instance, **options):
    """Without enumeration, which would end these before most techniques have their turn."""
    result, best = bnp.solve(instance, node_limit=400, **{"enumeration": 0} | options), listed_optimum(instance)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", pytest.approx(best))
    if best is not None:
        assert_valid(instance, result, best)
    return result


def work(result):
    return result.nodes, *(result.stats[count] for count in ("rounds", "labels", "columns", "cuts"))


def test_every_switch_has_a_case():
    assert {item.name for item in fields(bnp.Settings) if isinstance(item.default, bool)} == CASES.keys() | ELSEWHERE


def test_runs_repeat_exactly():
    first, second = (proof(midsize("vrptw", 2), **UNAIDED) for _ in range(2))
    assert work(first) == work(second)


@pytest.mark.parametrize("switch", CASES)
def test_it_acts_and_leaves_the_optimum(switch):
    family, options, counts = CASES[switch]
    unseen = set(counts)
    for instance in instances(family):
        on, off = (proof(instance, **options, **{switch: value}) for value in (True, False))
        assert not any(off.stats.get(count) for count in counts)
        unseen -= {count for count in counts if on.stats.get(count)}
        if not unseen and work(on) != work(off):
            return
    pytest.fail(f"{switch} never acted" + (f": no {sorted(unseen)}" if unseen else ""))


@pytest.mark.parametrize(("name", "values", "family", "options"), CHOICES, ids=[choice[0] for choice in CHOICES])
def test_a_choice_acts_and_leaves_the_optimum(name, values, family, options):
    for instance in instances(family):
        usual = work(proof(instance, **options))
        values = [value for value in values if work(proof(instance, **options | {name: value})) == usual]
        if not values:
            return
    pytest.fail(f"{name} never acted with {values}")


def test_naming_a_relaxation_leaves_the_compact_models_on_unless_its_bound_is_asked_for():
    salesman = bnp.VRP(bnp.instances.random_cvrp(14, seed=1).distance, fleet=1)
    named, root = (bnp.solve(salesman, relaxation="ng:4", root_only=only) for only in (False, True))
    assert (named.status, named.stats["closed_by_compact"], named.stats["rounds"]) == ("optimal", 1, 0)
    assert "compact_models" not in root.stats and root.lp_bound <= named.objective
