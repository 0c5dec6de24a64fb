"""The local searches of the built-in problems, and the description of a problem that they share."""

from bnp.master.choices import Choices
from bnp.master.local_search.annealing import Annealing
from bnp.master.local_search.problem import StopKind, Stops
from bnp.master.protocols import LocalSearch

__all__ = ["StopKind", "Stops", "local_search"]


def local_search(stops: Stops, choices: Choices) -> LocalSearch:
    if choices.local_search == "pyvrp":
        from bnp.master.local_search.pyvrp_search import PyVrpSearch  # PyVRP takes a while to load

        return PyVrpSearch(stops)
    return Annealing(stops)
