"""The routes that a node has left: the paths of the networks, or a list."""

from bnp.engine.context import Context
from bnp.engine.node import Node
from bnp.engine.routes.listed_routes import ListedRoutes
from bnp.engine.routes.network_routes import NetworkRoutes, OracleRoutes, RestrictedRoutes
from bnp.engine.routes.route_space import RouteSpace
from bnp.pricing.relaxation import Relaxation


def routes_of(context: Context, node: Node, relaxation: Relaxation) -> RouteSpace:
    if context.model.master.oracle:
        return OracleRoutes(context, node, relaxation)
    if node.pool is not None:
        return ListedRoutes(context, node, relaxation)
    return (RestrictedRoutes if node.is_restricted else NetworkRoutes)(context, node, relaxation)
