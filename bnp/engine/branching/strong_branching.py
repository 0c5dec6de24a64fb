"""Which branching to take: strong branching, guided by pseudo-costs (Pecin et al. 2017).

The search is as thorough as the tree below the node is likely to be deep.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import zip_longest
from statistics import fmean

from bnp.engine.branching.branching_trials import BranchingTrials
from bnp.engine.context import Context
from bnp.engine.node import Node
from bnp.engine.workspace import Workspace
from bnp.master import Branching, BranchingRule, Point
from bnp.master.point import WHOLE

_ASKED_PER_TRIED = 4  # candidates from the rule, so that some with good pseudo-costs are among them
_TRIED_PER_LEVEL = 6  # candidates for each level that the best gain so far leaves below the node
_RIVAL = 0.5  # of the best gain: a candidate that promises less is not tried
_REMEMBERED = 3  # gains of a candidate


class StrongBranching:
    """
    Attributes:
        scores: The pseudo-costs: by its key, what each branching gained per unit of distance when it was tried.
    """

    def __init__(self, context: Context, rules: Sequence[BranchingRule]) -> None:
        self._context, self._rules = context, rules
        self.scores: defaultdict[Hashable, list[float]] = defaultdict(list)

    def children(self, work: Workspace, point: Point) -> list[Node] | None:
        """``None`` if no rule can cut the point off."""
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
        trials = BranchingTrials(work, point)
        if most == 1 or len(candidates) == 1 or not all(child.rows for each in candidates for child in each.children):
            return trials.children(candidates[0])
        with context.meter.timed("branching"):
            return trials.children(self._strongest(trials, candidates, most))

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
