"""Splits the root by the number of routes of each vehicle type, before any pricing.

With fixed costs, the root's LP buys fractions of vehicles. Its duals then share the fixed costs among the tasks, every
arc has a negative reduced cost, and labeling has to find the fullest routes there are. Once the counts are fixed, their
rows' duals hold the fixed costs, and the tasks' duals only the driving.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from bnp.engine.colgen.stabilization.smoothing import shared_costs
from bnp.engine.evidence import Compact
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.master import Child
from bnp.master.protocols import Mix, Mixes
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ragged

_MOST_MIXES = 40  # with more, the fixed costs are too small a part of the cost to lead the duals astray
_MOST_BEFORE_SEARCH, _MOST_SEARCHED = 120, 12


def split_by_fleet(methods: Methods, root: Node) -> list[Node] | None:
    """Children that hold every solution of interest, or ``None`` if the root is to be solved as it is."""
    context, settings = methods.context, methods.context.settings
    mixes, is_wanted = context.model.master.aids.mixes, settings.fleet_branching and not settings.root_only
    if not (mixes and is_wanted and methods.pricers.is_exact) or context.bounds.excludes(root.bound):
        return None
    return _FleetSplit(methods, mixes).children(root)


class _FleetSplit:
    """Lists the mixes that can beat the best solution, and gives the cheapest a local search of their own."""

    def __init__(self, methods: Methods, mixes: Mixes) -> None:
        self._methods, self._mixes, self._context, self._model = methods, mixes, methods.context, methods.context.model
        self._found: dict[tuple[int, ...], list[Path]] = {}

    def children(self, root: Node) -> list[Node] | None:
        if (listed := self._listed(_MOST_BEFORE_SEARCH)) is None:
            return None
        self._search(listed[:_MOST_SEARCHED])
        listed = [mix for mix in listed if mix.bound <= self._cutoff]
        if len(listed) > _MOST_MIXES:
            return None
        self._context.meter.counts["fleet_mixes"] += len(listed)
        found = [self._context.bounds.best_paths, *self._found.values()]
        columns = Ragged.of(dict.fromkeys([*root.columns, *(path for paths in found for path in paths)]))
        return [self._child(replace(root, columns=columns), mix) for mix in listed]

    @property
    def _cutoff(self) -> float:
        model, cutoff = self._model, self._context.bounds.cutoff
        return model.to_user(cutoff + 2 * model.margin(cutoff)) * model.master.scale

    def _listed(self, most: int) -> list[Mix] | None:
        listed = list(islice(self._mixes.by_fixed_cost(self._cutoff), most + 1))
        return None if len(listed) > most or None in listed else list(filter(None, listed))

    def _search(self, mixes: Sequence[Mix]) -> None:
        """A search that is free to choose its vehicles seldom finds a mix that is only just large enough."""
        heuristics = self._methods.heuristics
        for mix in mixes if heuristics.can_search else ():
            if mix.bound <= self._cutoff:
                self._found[mix.counts] = heuristics.search_with(self._mixes.search(mix.counts))

    def _child(self, root: Node, mix: Mix) -> Node:
        model = self._model
        rows = [model.count_row(kind, count) for kind, count in enumerate(mix.counts)]
        bound = Compact(model.from_user(mix.bound / model.master.scale))
        fixed = [cost * model.scale / model.master.scale for cost in self._mixes.fixed_costs]
        duals = shared_costs(model, self._found.get(mix.counts) or self._context.bounds.best_paths, fixed)
        return replace(
            root.child(model, Child(rows)),
            evidence=max(root.evidence, bound, key=lambda each: each.bound),
            duals=duals and duals | {row.key: cost for row, cost in zip(rows, fixed, strict=True)},
            parent=self._context.meter.counts["nodes"],
            history=("fleet " + " ".join(map(str, mix.counts)),),
        )
