"""The master problems as mathematics on arrays: formulations, cuts and branching rules."""

from bnp.master.kinds import Kind, Tour, Variable
from bnp.master.oracle import Column, ColumnProblem
from bnp.master.point import Point
from bnp.master.protocols import Branching, BranchingRule, Child, Formulation, Master, Routing, Separator
from bnp.master.rows import Rank1Cut, Row

__all__ = [
    "Branching",
    "BranchingRule",
    "Child",
    "Column",
    "ColumnProblem",
    "Formulation",
    "Kind",
    "Master",
    "Point",
    "Rank1Cut",
    "Routing",
    "Row",
    "Separator",
    "Tour",
    "Variable",
]
