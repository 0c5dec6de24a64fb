"""Shortest paths with resource constraints: a library of its own, and the pricers of the solver.

Importing it loads only NumPy and the kernel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bnp.pricing.budget import Budget
from bnp.pricing.labeling import Labeling
from bnp.pricing.network import BLANK, Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.protocol import Duals, Feature, Path, Priced, Pricer, PricingProblem, Stop, TreeNode
from bnp.pricing.ragged import Ragged
from bnp.pricing.relaxation import Relaxation
from bnp.pricing.resource import Resource

if TYPE_CHECKING:
    from bnp.pricing.branch_and_cut import BranchAndCut, CutSettings
    from bnp.pricing.brute_force import all_paths, path_cost, violation
    from bnp.pricing.esppcc.solver import PathResult, solve_path
    from bnp.pricing.finder import Digraph, Found, FoundPath, PathFinder
    from bnp.pricing.plain import PlainLabeling

__all__ = [
    "BLANK",
    "BranchAndCut",
    "Budget",
    "CutSettings",
    "Digraph",
    "Duals",
    "Feature",
    "Found",
    "FoundPath",
    "Labeling",
    "Network",
    "Path",
    "PathFinder",
    "PathResult",
    "Penalty",
    "PlainLabeling",
    "Priced",
    "Pricer",
    "PricingProblem",
    "Ragged",
    "Relaxation",
    "Resource",
    "Stop",
    "Subset",
    "TreeNode",
    "all_paths",
    "path_cost",
    "solve_path",
    "violation",
]

# What a solve does not need loads on first use.
_LATE = {
    "branch_and_cut": ("BranchAndCut", "CutSettings"),
    "brute_force": ("all_paths", "path_cost", "violation"),
    "esppcc.solver": ("PathResult", "solve_path"),
    "finder": ("Digraph", "Found", "FoundPath", "PathFinder"),
    "plain": ("PlainLabeling",),
}


def __getattr__(name: str) -> Any:
    for home, names in _LATE.items():
        if name == home or name in names:
            module = import_module(f"{__name__}.{home}")
            return module if name == home else getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
