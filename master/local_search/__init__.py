"""The local searches of the built-in problems, which work on the routing model."""

from bnp.master.choices import Choices
from bnp.master.local_search.annealing import Annealing
from bnp.master.local_search.stops import StopKind, Stops
from bnp.master.model.routing_model import RoutingModel
from bnp.master.protocols import LocalSearch

__all__ = ["StopKind", "Stops", "local_search"]


def local_search(stops: RoutingModel | Stops, choices: Choices) -> LocalSearch:
    model = stops.model() if isinstance(stops, Stops) else stops
    if choices.local_search == "pyvrp":
        from bnp.master.local_search.pyvrp_search import PyVrpSearch  # PyVRP takes a while to load

        return PyVrpSearch(model)
    return Annealing(model)
