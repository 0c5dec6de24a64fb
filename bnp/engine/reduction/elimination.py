"""Uses the gap to rule arcs out (Irnich et al. 2010)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import ExactRound
from bnp.engine.node import Domain
from bnp.engine.pricing.ng_memory import named_relaxation
from bnp.engine.pricing.pricer_stages import labeling_for
from bnp.engine.pricing.vehicle_networks import Share, shares
from bnp.pricing.labeling import ArcBounds
from bnp.pricing.network import LARGEST, Network
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Floats, Ints

ShareBounds = Sequence[tuple[Share, ArcBounds | None]]


class Reduction:
    """The labeling that rules routes out, for a whole solve.

    Attributes:
        enumerates: Whether routes may be listed. That keeps one route for each set of tasks, and so assumes that no
            row of the master tells such routes apart.
    """

    def __init__(self, context: Context, enumerates: bool) -> None:
        self._context, settings = context, context.settings
        self.labeling = replace(labeling_for(settings), completion_bounds=False)
        weaker = settings.elimination_relaxation
        self._relaxation = None if weaker is None else named_relaxation(context, weaker)
        master = context.model.master
        self.enumerates = enumerates and settings.enumeration > 0 and not (master.has_side_constraints or master.oracle)

    def floor_and_gap(self, exact: ExactRound) -> tuple[float, float]:
        """A solution costs at least the floor plus any one route's reduced cost. None of interest reaches the gap."""
        model, cutoff = self._context.model, self._context.bounds.cutoff
        floor = exact.bound(model, spare=1)
        return floor, cutoff + model.margin(cutoff) - floor

    def arc_bounds(self, problem: PricingProblem, effort: float) -> ShareBounds:
        settings, found = self._context.settings, []
        method: Literal["walker", "bidirectional"] = "walker" if settings.elimination == "walker" else "bidirectional"
        weaker = replace(problem, relaxation=self._relaxation or problem.relaxation)
        for share in () if settings.elimination == "none" else shares(self._context.model, weaker):
            arcs = self.labeling.arc_bounds(share.problem, method, effort, tight=not settings.tree_elimination)
            self._context.meter.effort["elimination"] += arcs.effort
            found.append((share, arcs))
        return found


def narrowed(context: Context, old: Domain, found: ShareBounds, floor: float) -> Domain | None:
    """Kinds that share their pricing all get the bounds of the cheapest, so that they can go on sharing."""
    context.budget.check()
    model, settings = context.model, context.settings
    complete = [(share, arcs) for share, arcs in found if arcs is not None and not arcs.stop]
    if not complete or settings.elimination == "none":
        return None
    bounds: Floats = np.full(model.network.num_arcs, -np.inf)
    windows = np.tile([0, LARGEST], (len(bounds), 1))
    if old.windows is not None:
        windows[old.arcs] = old.windows
    for share, arcs in complete:
        for kind in share.extra:
            bounds[model.spans[kind]], windows[model.spans[kind]] = arcs.bounds, arcs.windows
    left = bounds[old.arcs] < math.inf
    kept = old.arcs[left]
    narrower = windows[kept] if settings.arc_windows else _by_vertex(model.network, kept, windows[kept])
    return Domain(
        kept, np.maximum(old.bounds[left], floor + bounds[kept]), narrower if settings.shrink_windows else None
    )


def _by_vertex(network: Network, arcs: Ints, windows: Ints) -> Ints:
    """Widens each arc's window to that of all the arcs out of its tail."""
    tails = network.tail[arcs]
    earliest, latest = np.full(network.num_vertices, LARGEST), np.zeros(network.num_vertices, dtype=np.int64)
    np.minimum.at(earliest, tails, windows[:, 0])
    np.maximum.at(latest, tails, windows[:, 1])
    return np.column_stack([earliest[tails], latest[tails]])
