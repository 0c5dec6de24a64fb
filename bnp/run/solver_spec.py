"""All that it takes to build a solver for an instance. A worker gets a copy, and builds the same one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bnp import plugins
from bnp.engine.branching.replay import Replay
from bnp.engine.context import Context
from bnp.engine.methods import Methods, Plugins
from bnp.engine.observers import Observers
from bnp.master import Formulation, Routing
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.pricing.budget import Budget
from bnp.settings import Settings


@dataclass(frozen=True)
class SolverSpec:
    """The instance, the settings and the plug-ins, which are as the user gave them: names, classes or objects."""

    instance: Any
    settings: Settings
    pricer: Sequence[Any]
    separators: Sequence[Any]
    branching: Sequence[Any]
    formulation: Sequence[Any]

    def plugins(self, replay: Replay | None = None) -> Plugins:
        return Plugins(
            [
                each if each in plugins.OUR_LABELING else plugins.load("pricers", each)
                for each in self.pricer or ["labeling"]
            ],
            [plugins.load("separators", each) for each in self.separators],
            [plugins.load("branching", each) for each in self.branching],
            replay,
        )

    def methods(
        self,
        loaded: Plugins,
        budget: Budget,
        start: float,
        observers: Observers | None = None,
        ceiling: float = math.inf,
        on_first_routes: Callable[[Sequence[Sequence[int]], Routing], None] | None = None,
    ) -> Methods:
        formulation = self._formulate(budget, on_first_routes)
        budget.check()
        return Methods(Context.of(formulation, self.settings, budget, start, observers, ceiling), loaded)

    def _formulate(
        self, budget: Budget, on_first_routes: Callable[[Sequence[Sequence[int]], Routing], None] | None
    ) -> Formulation:
        settings = self.settings
        if self.formulation:
            formulation: Formulation = plugins.load("formulations", self.formulation[0], self.instance)
            return formulation
        choices = Choices(
            cuts=settings.cuts,
            carp_network="sparse" if settings.relaxation in ("none", "loop:1") else settings.carp_network,
            mixed_branching=settings.strong_branching > 1,
            keep_capacity=settings.relaxation is not None,
            # The root under a named relaxation is asked for to see that relaxation's bound.
            compact_models=settings.compact_models and not (settings.root_only and settings.relaxation),
            # Another's pricer may take resource 0 for the time.
            tightest_first=settings.tightest_first and all(each in plugins.OUR_LABELING for each in self.pricer),
            local_search=settings.searcher,
            on_first_routes=on_first_routes if settings.heuristics and settings.local_search else None,
            budget=budget,
        )
        return formulate(self.instance, choices)
