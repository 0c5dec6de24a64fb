"""The papers' algorithms as options of ours."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from bnp.pricing import BranchAndCut, Labeling

ROOT = {
    "root_only": True,
    "direction": "bidirectional",
    "buckets": True,
    "simd": True,
    "smoothing": True,
    "varied_columns": True,
}
"""For experiments on root bounds alone, which these speed-ups leave as they are."""

_PLAIN: dict[str, Any] = {"bidirectional": False, "buckets": False, "simd": False, "symmetry": False}


def k_cycle(k: int, path_cuts: int, time_limit: float) -> dict[str, Any]:
    """Irnich and Villeneuve's branch-and-price for the VRPTW, which Irnich's arc elimination builds on."""
    return {
        "preset": "paper",
        "relaxation": f"cycle:{k}" if k > 1 else "none",
        "direction": "forward",
        "completion_bounds": False,
        "cuts": "1-path,2-path" if path_cuts == 2 else "1-path",
        "elimination": "none",
        "heuristics": False,
        "local_search": False,  # or long rounds of labeling would be broken off for it
        "time_limit": time_limit,
    }


def irnich(row: Mapping[str, str], time_limit: float) -> tuple[str, dict[str, Any]]:
    """The name and the options of a row of Irnich's Table 2. His one heuristic prices on five neighbours."""
    k, cuts = int(row["k"]), int(row["path_cuts"])
    heuristic = {f"Labeling.{name}": value for name, value in (_PLAIN | {"nearest": 5}).items()}
    pricing = {"pricer": "bnp.pricing:Labeling,labeling", "heuristic_pricing": False, **heuristic}
    return f"k={k} {cuts}-path", k_cycle(k, cuts, time_limit) | pricing


def irnich_labeling() -> Labeling:
    return Labeling(**_PLAIN)


def k_loop(k: int, time_limit: float) -> dict[str, Any]:
    """Bode and Irnich's branch-and-price for the CARP."""
    return {
        "preset": "paper",
        "relaxation": f"loop:{k}",
        "cuts": "capacity,odd",
        "elimination": "none",
        "heuristics": False,
        "local_search": False,  # or long rounds of labeling would be broken off for it
        "time_limit": time_limit,
    }


def branch_and_cut(time_limit: float, **changes: float) -> dict[str, Any]:
    """The branch-and-cut of Jepsen, Petersen and Spoorendonk in their default setting, with these changes."""
    cuts = asdict(BranchAndCut("paper").settings) | changes
    return {"method": "branch-and-cut", "parameters": {"cuts": cuts}, "time_limit": time_limit}
