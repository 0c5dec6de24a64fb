"""Branch-and-cut on SCIP for the elementary shortest path with a capacity (Jepsen, Petersen and Spoorendonk 2008)."""

from bnp.pricing.branch_and_cut.outcome import Outcome
from bnp.pricing.branch_and_cut.pricer import BranchAndCut
from bnp.pricing.branch_and_cut.settings import SETTINGS, CutSettings

__all__ = ["SETTINGS", "BranchAndCut", "CutSettings", "Outcome"]
