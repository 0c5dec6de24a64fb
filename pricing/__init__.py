"""Shortest paths with resource constraints: a library of its own, and the pricers of the solver.

Importing it loads only NumPy and the kernel.
"""

from bnp.pricing.branch_and_cut import BranchAndCut, CutSettings
from bnp.pricing.brute_force import all_paths, path_cost, violation
from bnp.pricing.budget import Budget
from bnp.pricing.esppcc import PathResult, solve_path
from bnp.pricing.finder import Digraph, Found, FoundPath, PathFinder
from bnp.pricing.labeling import Labeling
from bnp.pricing.network import BLANK, Network
from bnp.pricing.penalty import Penalty, Subset
from bnp.pricing.plain import PlainLabeling
from bnp.pricing.protocol import Feature, Path, Priced, Pricer, PricingProblem, Stop
from bnp.pricing.ragged import Ragged
from bnp.pricing.relaxation import Relaxation

__all__ = [
    "BLANK",
    "BranchAndCut",
    "Budget",
    "CutSettings",
    "Digraph",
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
    "Stop",
    "Subset",
    "all_paths",
    "path_cost",
    "solve_path",
    "violation",
]
