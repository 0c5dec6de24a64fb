"""What comes before the first round of pricing: first routes, the formulation's own bounds, and its first cuts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.colgen.stabilization.smoothing import shared_costs
from bnp.engine.evidence import Compact
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.pricing.ng_memory import without_slack_resources
from bnp.engine.pricing.vehicle_networks import admitted
from bnp.master import Row
from bnp.pricing.protocol import Path, PricingProblem
from bnp.pricing.ragged import Ragged


class RootStart:
    """Takes what the formulation reports, as its ``Reporter``.

    Attributes:
        node: The blank root, with the best bound so far.
    """

    def __init__(self, methods: Methods, blank: Node, meanwhile: Callable[[], None]) -> None:
        self._methods, self._meanwhile, self.node = methods, meanwhile, blank
        self._context, self._model = methods.context, methods.context.model
        self._paths: list[Path] = list(self._context.bounds.best_paths)

    @property
    def cutoff(self) -> float:
        return self._model.to_user(self._context.bounds.cutoff) * self._model.master.scale

    def bound(self, value: float) -> None:
        if self._methods.pricers.is_exact:
            if (bound := self._model.from_user(value / self._model.master.scale)) > self.node.bound:
                self.node = replace(self.node, evidence=Compact(bound))
            self._context.bounds.raise_lower(self.node.bound)

    def routes(self, tours: Sequence[Sequence[int]]) -> None:
        self._paths += self._methods.heuristics.offer_tours(tours)

    def search_from(self, tours: Sequence[Sequence[int]]) -> None:
        self._paths += self._methods.heuristics.start(tours)

    def worked(self, effort: int) -> None:
        self._context.meter.effort["direct"] += effort
        self._methods.heuristics.keep_searching()
        self._meanwhile()

    def prepared(self) -> Node:
        methods, model, aids, settings = self._methods, self._model, self._model.master.aids, self._context.settings
        self.bound(aids.bound)
        if aids.start is not None and settings.heuristics:
            self._paths += methods.heuristics.offer_routes(aids.start)
        found = methods.heuristics.start()
        if aids.direct and self._is_worth_bounding():
            self._context.meter.counts["compact_models"] += 1
            with self._context.meter.timed("direct"):
                aids.direct(self)
        guesses: Mapping[Row | int, float] = {}
        if aids.cut_first and self._is_worth_bounding():
            with self._context.meter.timed("separation"):
                better, guesses = aids.cut_first()
            self.bound(better)
        solution = self._context.bounds.best_paths or found
        if settings.lazy_resources and settings.relaxation is None:
            methods.relaxation = without_slack_resources(model, methods.relaxation, solution)
        first = Ragged.of(dict.fromkeys([*self._paths, *found, *solution, *aids.columns]))
        first = first.take(np.flatnonzero(admitted(model, PricingProblem(model.network, model.costs), first)))
        duals = {
            (row if isinstance(row, Row) else model.rows[row]).key: dual * model.scale / model.master.scale
            for row, dual in guesses.items()
        }
        return replace(
            self.node,
            columns=model.cycles + first,
            cuts=[row for row in guesses if isinstance(row, Row)],
            duals=duals or shared_costs(model, found or solution),
            is_blank=False,
        )

    def _is_worth_bounding(self) -> bool:
        return self._methods.pricers.is_exact and not self._context.bounds.excludes(self.node.bound)
