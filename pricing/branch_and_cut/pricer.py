"""Branch-and-cut as a pricer."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from bnp.pricing.branch_and_cut.outcome import Outcome
from bnp.pricing.branch_and_cut.settings import SETTINGS, CutSettings
from bnp.pricing.branch_and_cut.tours import Tours, misfit
from bnp.pricing.brute_force import violation
from bnp.pricing.network import Network
from bnp.pricing.protocol import Feature, Priced, PricingProblem

_EFFORT_PER_LP_ITERATION = 20_000  # in the units of labeling


class BranchAndCut:
    """An exact pricer for node routing with one resource. Its paths are elementary, whatever the relaxation.

    Args:
        settings: The cuts to separate, or a name in ``SETTINGS``.
    """

    exact = True
    supports: Collection[Feature] = ()

    def __init__(self, settings: CutSettings | str = "fast") -> None:
        if isinstance(settings, str) and settings not in SETTINGS:
            raise ValueError(f"there is no branch-and-cut setting {settings!r}; choose from {', '.join(SETTINGS)}")
        self.settings = SETTINGS[settings] if isinstance(settings, str) else settings

    def refuses(self, network: Network) -> str | None:
        """Why it cannot price the network, or ``None`` if it can."""
        return misfit(network)

    def price(self, problem: PricingProblem) -> Priced:
        outcome = self.search(problem)
        return Priced(
            paths=outcome.paths[: problem.max_paths],
            costs=outcome.costs[: problem.max_paths],
            bound=None if outcome.stop else outcome.bound,
            effort=outcome.lp_iterations * _EFFORT_PER_LP_ITERATION,
            stop=outcome.stop,
        )

    def search(self, problem: PricingProblem) -> Outcome:
        """Like ``price``, with the statistics of the tree and a bound even if the budget ends."""
        from bnp.pricing.branch_and_cut.solver import solve  # loads SCIP, which takes a while

        network, costs = problem.network, problem.costs
        if reason := self.refuses(network) or ("it handles no penalties" if problem.penalties else None):
            raise ValueError(f"branch-and-cut cannot price this problem: {reason}")
        if network.lower[network.source, 0] > network.upper[network.source, 0]:
            return Outcome([], [], problem.threshold)

        direct = np.flatnonzero((network.tail == network.source) & (network.head == network.sink)).tolist()
        empty = sorted((float(costs[arc]), arc) for arc in direct if not violation(problem, [arc]))
        empty = [(cost, arc) for cost, arc in empty if cost < problem.threshold]
        threshold = empty[0][0] if empty else problem.threshold
        outcome = solve(Tours.of(network, costs), threshold, self.settings, problem.budget)
        paths = [*outcome.paths, *((arc,) for _, arc in empty)]
        return replace(outcome, paths=paths, costs=[*outcome.costs, *(cost for cost, _ in empty)])
