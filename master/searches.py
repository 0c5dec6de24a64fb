"""The local searches of the built-in problems, by name."""

from bnp.master.annealing import Annealing
from bnp.master.choices import Choices
from bnp.master.protocols import LocalSearch
from bnp.master.stops import Stops


def local_search(stops: Stops, choices: Choices) -> LocalSearch:
    if choices.local_search == "pyvrp":
        from bnp.master.pyvrp_search import PyVrpSearch  # PyVRP takes a while to load

        return PyVrpSearch(stops)
    return Annealing(stops)
