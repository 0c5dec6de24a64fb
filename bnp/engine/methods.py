"""The methods of one solve, which outlive each node and learn from it."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from bnp.engine.branching.replay import Replay
from bnp.engine.branching.strong_branching import StrongBranching
from bnp.engine.context import Context
from bnp.engine.pricing.ng_memory import named_relaxation
from bnp.engine.pricing.pricer_stages import Pricers
from bnp.engine.primal.likely_routes import LikelyRoutes
from bnp.engine.primal.list_search import ListSearch
from bnp.engine.primal.primal_heuristics import PrimalHeuristics
from bnp.engine.proof import Proof
from bnp.engine.reduction.elimination import Reduction
from bnp.engine.reduction.enumeration import ListProgram
from bnp.instances import InputError
from bnp.master import BranchingRule, Separator
from bnp.master.branching.flows import Arcs, Mixed, Vehicles
from bnp.master.branching.vehicle_types import KindCounts, Servers
from bnp.pricing.protocol import Pricer
from bnp.pricing.relaxation import Relaxation


@dataclass(frozen=True)
class Plugins:
    """The user's separators and rules come before the formulation's. Our own pricers are given by name."""

    pricers: Sequence[Pricer | str]
    separators: Sequence[Separator]
    branching: Sequence[BranchingRule]
    replay: Replay | None = None


@dataclass(frozen=True)
class Learned:
    """What makes a search that goes on elsewhere as quick as if it had stayed. No bound depends on it.

    Attributes:
        scores: The pseudo-costs.
        effort, heuristics: The work so far, by which the heuristics get their shares and pricing may get harder.
    """

    relaxation: Relaxation
    scores: Mapping[Hashable, list[float]]
    effort: Mapping[str, int]
    heuristics: Mapping[str, int]
    lp_bound: float | None
    root_bound: float | None


class Methods:
    """The pricers, separators, rules and heuristics of one solve.

    Attributes:
        relaxation: What the next node starts with. Any relaxation is valid at any node.
    """

    def __init__(self, context: Context, plugins: Plugins) -> None:
        model, settings = context.model, context.settings
        self.context = context
        if model.master.oracle:
            plugins = _with_oracle(plugins, model.master.oracle)
        self.pricers = Pricers(model, settings, plugins.pricers)
        self.separators = [*plugins.separators, *model.master.separators]
        self.branching = StrongBranching(context, [*plugins.branching, *_rules(context)], plugins.replay)
        self.heuristics = PrimalHeuristics(context, self.pricers.quick_stages)
        self.reduction = Reduction(context, enumerates=self.pricers.is_exact)
        self.list_program, self.proof = ListProgram(context), Proof(context)
        search = ListSearch(context, self.separators, self.pricers.rank1_rows)
        self.likely_routes = LikelyRoutes(context, self.heuristics, search, self.reduction)
        self.relaxation = named_relaxation(context, settings.relaxation)

    def learned(self) -> Learned:
        bounds, effort = self.context.bounds, dict(self.context.meter.effort)
        scores, tally = dict(self.branching.scores), dict(self.heuristics.tally)
        return Learned(self.relaxation, scores, effort, tally, bounds.lp_bound, bounds.root_bound)

    def recall(self, learned: Learned) -> None:
        """Of two records of a branching's gains, the longer one stays."""
        self.relaxation, scores = learned.relaxation, self.branching.scores
        scores.update({key: gains for key, gains in learned.scores.items() if len(gains) > len(scores.get(key, ()))})
        self.context.meter.effort = Counter(learned.effort)
        self.heuristics.tally = Counter(learned.heuristics)
        self.context.bounds.note_root(learned.lp_bound, learned.root_bound)


def _with_oracle(plugins: Plugins, oracle: Pricer) -> Plugins:
    if list(plugins.pricers) != ["labeling"] or plugins.separators or plugins.branching:
        raise InputError("a master whose columns come from an oracle takes no pricer, separator or branching rule")
    return replace(plugins, pricers=[oracle])


def _rules(context: Context) -> list[BranchingRule]:
    model = context.model
    rules = list(model.master.branching)
    if model.master.oracle:
        return [Vehicles()]
    if len(model.kinds) > 1:
        counts, servers = KindCounts(model.master), Servers(model.master)
        if context.settings.strong_branching > 1 and not model.master.restricts:
            return [Mixed([counts, servers, *rules[:1]]), *rules[1:], Arcs()]
        return [counts, servers, *rules, Arcs()]
    # Where cycles keep reduced costs from being negative, a row on one arc could undo that.
    return rules if model.assembles and len(model.cycles) else [*rules, Vehicles(), Arcs()]
