"""The routes that may still enter a node's LP, and how they are searched."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from bnp.engine.context import Context
from bnp.engine.evidence import DualBound, DualRay, Evidence
from bnp.engine.lp.lp_rows import ExactRound, Prices
from bnp.engine.lp.lp_solvers import BASIC
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.node import Node
from bnp.engine.pricing.decision_networks import DecisionNetworks
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.pricing.vehicle_networks import admitted
from bnp.engine.reduction.elimination import Reduction
from bnp.engine.tolerances import IN_USE
from bnp.master import Point
from bnp.pricing.protocol import Priced, PricingProblem
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged
from bnp.pricing.relaxation import Relaxation


class RouteSpace(ABC):
    """A node's routes under a relaxation. It never changes: a step that rules routes out gives a new one.

    Attributes:
        can_tighten: Whether rank-1 cuts and larger memories make its pricing harder.
        trial_iterations: Of the simplex, for one trial of strong branching.
        settings: The solve's, without the techniques that are of no use here.
        usable, windows: For each arc, whether a solution of interest may use it, and when.
        takes_any_pricer: Whether a user's pricer can search it.
        listed: All its routes, if they are listed.
    """

    can_tighten: ClassVar[bool]
    trial_iterations: ClassVar[int]

    def __init__(self, context: Context, node: Node, relaxation: Relaxation) -> None:
        self.context, self.node, self.relaxation = context, node, relaxation
        self.model, self.settings, domain, cutoff = context.model, context.settings, node.domain, context.bounds.cutoff
        left = domain.bounds - self.model.margin(cutoff) <= cutoff
        self.usable = np.zeros(self.model.network.num_arcs, dtype=bool)
        self.usable[domain.arcs[left]] = True
        if not node.depth:
            context.meter.counts["arcs_left"] = int(left.sum())
        self.windows: Ints | None = None
        if domain.windows is not None:
            self.windows = np.zeros((len(self.usable), 2), dtype=np.int64)
            self.windows[domain.arcs] = domain.windows
        self.listed = Ragged.of([])
        self.takes_any_pricer = not node.pairs  # these may rely on resources that never fall
        self._decisions = DecisionNetworks(self.model, node)

    @abstractmethod
    def stages(self, stages: Sequence[Stage]) -> Sequence[Stage]:
        """The pricers to ask here, in place of those of the solve."""

    @abstractmethod
    def price(
        self, stage: Stage, prices: Prices, effort: float, most: int, is_reported: bool
    ) -> tuple[Priced, ExactRound | None]:
        """One round. It is exact only if the search covered everything, in every network."""

    @abstractmethod
    def reduced(
        self, lp: MasterLP, exact: ExactRound, reduction: Reduction, effort: int
    ) -> tuple["RouteSpace", MasterLP]:
        """Without the routes that the gap rules out, given the effort of an exact round. A new LP is still unsolved."""

    def evidence(self, priced: DualBound | DualRay) -> Evidence:
        """What an exact round here proves about the node."""
        return priced

    def includes(self, paths: Ragged, lp: MasterLP) -> Bools:
        """Whether columns that were made elsewhere in the tree may be used beside those of this LP."""
        return self.admits(paths)

    def admits(self, paths: Ragged) -> Bools:
        """Whether each column obeys the node's arcs, its decisions and the relaxation."""
        allowed = admitted(self.model, self.problem(self.model.costs), paths) & self._decisions.admit(paths)
        return allowed | self.model.is_cycle(paths)

    def first_lp(self) -> MasterLP:
        """With the node's columns, cuts and basis."""
        node, kept, basis = self.node, self.admits(self.node.columns), self.node.basis
        if basis is not None:  # basic columns stay for now: a row keeps them at zero, and the basis survives
            kept |= (basis[0] == BASIC) & (not node.is_restricted)
            basis = basis[0][kept], basis[1]
        return MasterLP(self.context, node.cuts, node.columns.take(np.flatnonzero(kept)), basis)

    def problem(self, arc_costs: Floats, cost_weight: float = 1.0) -> PricingProblem:
        """On the master's arcs, all kinds of vehicle together."""
        costs, budget = np.where(self.usable, arc_costs, np.inf), self.context.budget
        network, weight = self.model.network, cost_weight * self.model.resource_weight
        return PricingProblem(
            network, costs, self.relaxation, windows=self.windows, budget=budget, resource_weight=weight
        )

    def point(self, lp: MasterLP) -> Point:
        values, model, node, budget = lp.values(), self.model, self.node, self.context.budget
        used = np.flatnonzero(values > IN_USE)
        paths, values = lp.paths.take(used), values[used]
        flow = model.terms(paths).T @ values
        return Point(model.network, paths, values, flow, self.usable, node.depth, lp.cuts, node.restriction, budget)

    def relaxed_as(self, relaxation: Relaxation) -> Self:
        (other := copy.copy(self)).relaxation = relaxation
        return other

    def without(self, tasks: Bools) -> Self:
        """For a dive: only the routes that have none of these tasks."""
        (other := copy.copy(self)).usable = self.usable & (self.model.network.tasks.sums(tasks) == 0)
        return other

    def drop_others(self, lp: MasterLP) -> None:
        """Takes the columns that it does not admit out of the LP."""
        if not (kept := self.admits(lp.paths)).all():
            lp.keep(kept)

    def _noting(self, **fields: Any) -> Self:
        (other := copy.copy(self)).node = replace(self.node, **fields)
        return other
