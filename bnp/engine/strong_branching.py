"""Which branching to take: strong branching in phases, guided by pseudo-costs (Pecin et al. 2017)."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from statistics import fmean

from bnp.engine.column_generation import ColumnGeneration
from bnp.engine.context import Context
from bnp.engine.node import Node
from bnp.engine.pricer_stages import Stage, quick_stages
from bnp.engine.workspace import Workspace
from bnp.master import Branching, BranchingRule, Point
from bnp.master.point import WHOLE

_LP_ITERATIONS = 60
_PRICING_ROUNDS = 6
_PRICED_CANDIDATES = 3
_FIRST_IN_FULL = 6  # candidates; later ones get their second child only if the best child so far could save them
_ASKED_PER_TRIED = 4  # candidates from the rule, so that some with good pseudo-costs are among them
_LEAST_GAIN = 1e-3  # of the gap; a child that gains nothing must not hide what its sibling gains


class StrongBranching:
    """
    Attributes:
        scores: The pseudo-costs: what each branching gained when it was tried, by its key.
    """

    def __init__(self, context: Context, rules: Sequence[BranchingRule], stages: Sequence[Stage]) -> None:
        self._context, self._rules, self._stages = context, rules, quick_stages(stages)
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
        parent, best = work.snapshot(), candidates[0]
        if most > 1 and len(candidates) > 1 and all(child.rows for each in candidates for child in each.children):
            with context.meter.timed("branching"):
                best = self._strongest(work, parent, self._shortlist(candidates, most))
        return [parent.child(context.model, child) for child in best.children]

    def _shortlist(self, candidates: list[Branching], most: int) -> list[Branching]:
        """Half by their pseudo-costs, and the rest in the rule's order from those that have none yet."""
        known = [each for each in candidates if each.key in self.scores]
        known.sort(key=lambda each: -fmean(self.scores[each.key]))
        unknown = [each for each in candidates if each.key not in self.scores]
        return [*known[: most // 2], *unknown, *known[most // 2 :]][:most]

    def _strongest(self, origin: Workspace, parent: Node, candidates: list[Branching]) -> Branching:
        context, value = self._context, origin.lp.value
        work = Workspace(context, parent, origin.relaxation)
        if not work.solve_lp():
            return candidates[0]  # a better solution has just ruled out columns that were in use
        room = min(context.bounds.cutoff + context.model.step - value, 1 + abs(value))

        def score(values: Sequence[float]) -> float:
            return math.prod(min(max(each - value, _LEAST_GAIN * room), room) for each in values) ** (1 / len(values))

        scores: list[float] = []
        highest = value
        for each in candidates:
            rivals = sorted(scores)[-_PRICED_CANDIDATES:] if origin.pool is None else sorted(scores)[-1:]
            values = [work.lp.estimate(each.children[0].rows, _LP_ITERATIONS)]
            if len(scores) < _FIRST_IN_FULL or score([values[0], highest]) > rivals[0]:  # or it is out of the race
                values += [work.lp.estimate(child.rows, _LP_ITERATIONS) for child in each.children[1:]]
            highest = max(highest, *values)
            scores.append(score(values))
        context.meter.effort["lp"] += work.lp.effort
        for each, found in zip(candidates, scores, strict=True):
            self.scores[each.key].append(found)
        ranked = [candidates[i] for i in sorted(range(len(scores)), key=lambda i: -scores[i])]
        if origin.pool is not None:
            return ranked[0]
        return max(ranked[:_PRICED_CANDIDATES], key=lambda each: score(self._priced(origin, parent, each)))

    def _priced(self, origin: Workspace, parent: Node, branching: Branching) -> list[float]:
        values = []
        for child in branching.children:
            work = Workspace(self._context, parent.child(self._context.model, child), origin.relaxation)
            feasible = ColumnGeneration(work, self._stages, proves=False).run(_PRICING_ROUNDS)
            values.append(work.lp.value if feasible else math.inf)
        return values
