"""Penalties on weighted subsets (Petersen 2006), paid as a path goes along."""

from collections.abc import Sequence
from typing import NamedTuple

from bnp.pricing.penalty import Penalty


class Remainders(NamedTuple):
    """For each penalty, the weight gathered since it was last paid; and the task done last."""

    weights: tuple[int, ...]
    last_task: int | None = None


class PenaltyRules:
    """Charges the penalties, and says how much worse off one label can be than another."""

    def __init__(self, penalties: Sequence[Penalty], num_tasks: int) -> None:
        subsets = [penalty.subset for penalty in penalties]
        self._penalties, self._num_tasks = penalties, num_tasks
        self._numerators = [dict(zip(subset.tasks, subset.numerators, strict=True)) for subset in subsets]
        self._memories = [None if subset.memory is None else set(subset.memory.tolist()) for subset in subsets]
        self.start = Remainders((0,) * len(penalties))

    def after(self, remainders: Remainders, tasks: Sequence[int]) -> tuple[float, Remainders]:
        """What doing the tasks costs, and the remainders afterwards."""
        if not self._penalties:
            return 0.0, remainders
        paid, weights, last = 0.0, list(remainders.weights), remainders.last_task
        for task in tasks:
            for index, (penalty, memory) in enumerate(zip(self._penalties, self._memories, strict=True)):
                if memory is not None and last is not None and last * self._num_tasks + task not in memory:
                    weights[index] = 0
                total = weights[index] + self._numerators[index].get(task, 0)
                visits, weights[index] = divmod(total, penalty.subset.denominator)
                paid += visits * penalty.cost
            last = task
        return paid, Remainders(tuple(weights), last)

    def handicap(self, ours: Remainders, theirs: Remainders) -> float:
        """The most that a label with our remainders pays beyond one with theirs, on any common continuation.

        With a further weight w, the two pay floor(ours + w) and floor(theirs + w) times. Both remainders lie in
        [0, 1), so we pay at most once more, and only if ours is the larger. The handicap is therefore *added* to the
        cost of the dominating label, as in Petersen's Proposition 10. The minus in his Proposition 11 is right only
        if it stands before the cut's dual, which is not positive, in place of the penalty.
        """
        # After different tasks, a limited memory may forget their remainder and keep ours.
        forgetful = ours.last_task != theirs.last_task
        columns = zip(self._penalties, ours.weights, theirs.weights, strict=True)
        return sum(
            penalty.cost
            for penalty, our_weight, their_weight in columns
            if our_weight > (0 if forgetful and penalty.subset.memory is not None else their_weight)
        )
