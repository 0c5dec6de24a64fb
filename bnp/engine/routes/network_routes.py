"""Routes as the paths of each kind's network, which pricers search."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.lp.lp_rows import ExactRound, Prices
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.observers import Round
from bnp.engine.pricing.pricer_stages import Stage, our_stages
from bnp.engine.pricing.vehicle_networks import Share, combined, shares
from bnp.engine.reduction.elimination import Reduction, narrowed
from bnp.engine.reduction.enumeration import enumerate_routes
from bnp.engine.routes.listed_routes import ListedRoutes, listing_of
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.tolerances import NEGLIGIBLE
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Priced, PricingProblem, TreeNode

_SHRUNK = 0.85  # a gap must shrink to this share of itself before elimination or enumeration is tried again
_IN_VAIN, _AFTER_VAIN = 0.95, 0.75  # an attempt that leaves this share of the arcs makes the next wait longer
_ROUNDS_OF_EFFORT = 10  # what an attempt may cost, in exact rounds of pricing


class NetworkRoutes(RouteSpace):
    """The paths on the usable arcs."""

    can_tighten, trial_iterations = True, 400

    def stages(self, stages: Sequence[Stage]) -> Sequence[Stage]:
        return stages

    def price(
        self, stage: Stage, prices: Prices, effort: float, most: int, is_reported: bool
    ) -> tuple[Priced, ExactRound | None]:
        context, model = self.context, self.model
        each = math.ceil(2 * most / (1 + len(model.kinds)))
        problem = self.problem(prices.arcs, prices.cost_weight)
        problem = replace(problem, penalties=prices.penalties, threshold=-NEGLIGIBLE, max_paths=each)
        if context.observers.on_round or not stage.is_built_in:
            pairs = [((pair.one, pair.other), pair.together) for pair in self.node.pairs]
            node = TreeNode(context.meter.counts["nodes"], self.node.depth, pairs)
            problem = replace(problem, duals=prices.for_pricer(model.network.num_tasks), node=node)
        answers: list[tuple[Share, Priced]] = []
        for share in self._shares(problem, prices):
            network = share.problem.network
            if not np.isfinite(share.problem.costs[network.tail == network.source]).any():
                answers.append((share, Priced(bound=-NEGLIGIBLE if stage.exact else None)))
                continue
            if model.kinds[next(iter(share.extra))].is_vehicle:
                priced = self._ask(stage, share.problem, effort, prices.value if is_reported else None)
            else:
                priced = Labeling().price(share.problem, effort)
            answers.append((share, priced if stage.exact else replace(priced, bound=None)))
            if priced.stop:
                break
        priced, least = combined(model, answers, -NEGLIGIBLE)
        return priced, None if least is None or priced.stop else ExactRound(prices, least)

    def reduced(
        self, lp: MasterLP, exact: ExactRound, reduction: Reduction, effort: int
    ) -> tuple[RouteSpace, MasterLP]:
        context, settings, node = self.context, self.settings, self.node
        (floor, gap), in_tree = reduction.floor_and_gap(exact), settings.tree_elimination
        # Without the tree's elimination, bounds are found once, kept, and held against each better solution.
        keeps = not in_tree and settings.elimination != "none" and settings.heuristics
        if (node.depth and not in_tree) or not (keeps or gap < node.eliminated_at * (_SHRUNK if in_tree else 1)):
            return self, lp
        problem = replace(self.problem(exact.prices.arcs), penalties=exact.prices.penalties, threshold=gap)
        most = max(_ROUNDS_OF_EFFORT * effort, settings.pricing_effort) if in_tree else math.inf
        left, routes = self._noting(eliminated_at=gap), None
        with context.meter.timed("elimination"):
            if reduction.enumerates and gap < _SHRUNK * node.enumerated_at:
                routes, bounds = enumerate_routes(context, reduction.labeling, problem, node.decisions, most, effort)
                left = left._noting(enumerated_at=gap) if routes is None else left
            else:
                bounds = reduction.arc_bounds(problem, most)
            if domain := narrowed(context, node.domain.kept(self.usable[node.domain.arcs]), bounds, floor):
                left = NetworkRoutes(context, replace(left.node, domain=domain), self.relaxation)
            if routes is not None:
                listing = listing_of(self.model, left.node, routes, lp.cuts, exact.dual_bound(self.model))
                listed = ListedRoutes(context, listing, replace(self.relaxation, resources=None))
                return listed, MasterLP(context, listing.cuts, listing.columns)
            if domain:
                left.drop_others(lp)
        is_in_vain = in_tree and left.usable.sum() > _IN_VAIN * self.usable.sum()
        return left._noting(eliminated_at=_AFTER_VAIN * gap) if is_in_vain else left, lp

    def _ask(self, stage: Stage, problem: PricingProblem, effort: float, value: float | None) -> Priced:
        """Counts the call, and shows it to the user if the duals' ``value`` is given."""
        model, meter, observers, start = self.model, self.context.meter, self.context.observers, time.perf_counter()
        priced = stage.price(problem, effort)
        meter.add_call(stage.name, len(priced.paths), time.perf_counter() - start)
        if observers.on_round and value is not None and (priced.bound is not None or observers.heuristic_rounds):
            scaled = model.to_user(value) * model.scale
            observers.on_round(Round(problem, priced, scaled, model.scale, meter.counts["nodes"], stage.name))
        return priced

    def _shares(self, problem: PricingProblem, prices: Prices) -> list[Share]:
        return shares(self.model, problem)


class RestrictedRoutes(NetworkRoutes):
    """The same where decisions change the networks. Bounds on the arcs of those say nothing about the master's."""

    def stages(self, stages: Sequence[Stage]) -> Sequence[Stage]:
        if self.takes_any_pricer:
            return stages
        ours = our_stages(self.model, self.settings)
        return ours if stages[-1].exact else ours[:-1] or ours

    def reduced(
        self, lp: MasterLP, exact: ExactRound, reduction: Reduction, effort: int
    ) -> tuple[RouteSpace, MasterLP]:
        return self, lp

    def _shares(self, problem: PricingProblem, prices: Prices) -> list[Share]:
        return self._decisions.shares(problem, prices.prefixes)


class OracleRoutes(NetworkRoutes):
    """The paths that the formulation's oracle knows. It obeys the pairs itself, and labeling can rule nothing out."""

    def reduced(
        self, lp: MasterLP, exact: ExactRound, reduction: Reduction, effort: int
    ) -> tuple[RouteSpace, MasterLP]:
        return self, lp
