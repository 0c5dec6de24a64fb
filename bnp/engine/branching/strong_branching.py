"""Which branching to take: strong branching, guided by pseudo-costs (Pecin et al. 2017).

The search is as thorough as the tree below the node is likely to be deep.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest
from statistics import fmean

from bnp.engine.branching.branching_trials import BranchingTrials
from bnp.engine.branching.complete import last_resort
from bnp.engine.branching.replay import Replay, in_words
from bnp.engine.context import Context
from bnp.engine.node import Node
from bnp.engine.routes.route_space import RouteSpace
from bnp.master import Branching, BranchingRule, Point
from bnp.master.point import WHOLE

_ASKED_PER_TRIED = 4  # candidates from the rule, so that some with good pseudo-costs are among them
_TRIED_PER_LEVEL = 6  # candidates for each level that the best gain so far leaves below the node
_RIVAL = 0.5  # of the best gain: a candidate that promises less is not tried
_REMEMBERED = 3  # gains of a candidate


class StrongBranching:
    """Asks the rules in turn, and chooses among the candidates of the first that has any.

    Attributes:
        scores: The pseudo-costs: by its key, what each branching gained per unit of distance when it was tried.
    """

    def __init__(self, context: Context, rules: Sequence[BranchingRule], replay: Replay | None) -> None:
        self._context, self._rules, self._replay = context, rules, replay
        self.scores: defaultdict[Hashable, list[float]] = defaultdict(list)

    def children(self, routes: RouteSpace, parent: Node, point: Point, value: float) -> list[Node]:
        """For a node whose LP has this solution and value. There are none if nothing can cut the point off."""
        model, counts, chosen = self._context.model, self._context.meter.counts, None
        if self._replay and self._replay.branches(parent):
            chosen = self._replay.branching(parent, point, self._rules)
            counts["replayed" if chosen else "not_replayed"] += 1
        if chosen := chosen or self._chosen(routes, parent, point, value):
            named = list(zip(in_words(chosen), (parent.child(model, child) for child in chosen.children), strict=True))
        else:
            rule, named = last_resort(model, parent, point)
            counts.update({f"{rule}_branchings": 1} if named else {})
        return [replace(child, parent=counts["nodes"], history=(*parent.history, words)) for words, child in named]

    def _chosen(self, routes: RouteSpace, parent: Node, point: Point, value: float) -> Branching | None:
        context = self._context
        most = max(1, context.settings.strong_branching)
        for rule in self._rules:
            if candidates := list(rule.candidates(point, _ASKED_PER_TRIED * most if most > 1 else 1)):
                break
        else:
            return None
        for candidate in candidates:
            if any(
                c.restriction is None and all(r.violation(point.flow) < WHOLE / 2 for r in c.rows)
                for c in candidate.children
            ):
                raise ValueError(f"the branching rule {type(rule).__name__} has a child that keeps the LP's solution")
        if most > 1 and len(candidates) > 1 and all(child.rows for each in candidates for child in each.children):
            with context.meter.timed("branching"):
                return self._strongest(BranchingTrials(routes, parent, point, value), candidates, most)
        return candidates[0]

    def _strongest(self, trials: BranchingTrials, candidates: list[Branching], most: int) -> Branching:
        """Tries in turn the known candidates by their pseudo-costs, and the others in the rule's order."""
        promise = {
            each.key: fmean(self.scores[each.key][-_REMEMBERED:]) * trials.distance(each)
            for each in candidates
            if each.key in self.scores
        }
        known = sorted((each for each in candidates if each.key in promise), key=lambda each: -promise[each.key])
        unknown = [each for each in candidates if each.key not in promise]
        strongest, best, tried = candidates[0], 0.0, 0
        for each in (each for turn in zip_longest(known, unknown) for each in turn if each):
            if promise.get(each.key, best) < _RIVAL * best:
                continue
            gain, tried = trials.gain(each), tried + 1
            self.scores[each.key].append(gain / trials.distance(each))
            if gain > best:
                strongest, best = each, gain
            if tried >= min(most, _TRIED_PER_LEVEL * (trials.room / best - 0.5)):
                break
        return strongest
