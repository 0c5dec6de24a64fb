"""The labeling algorithm: the template of Irnich and Villeneuve (2006), with dominance by groups of labels.

Labels are taken in lexicographic order of resources and cost. Where every arc uses some of the first resource, this
is label setting; along arcs that use none, it is Dijkstra's algorithm; where a resource or the cost can fall, it is
label correcting. Every label that is kept is also extended, so the result is right in any order.
"""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from bnp.pricing.budget import Budget
from bnp.pricing.plain.holes import without
from bnp.pricing.plain.label import Label
from bnp.pricing.plain.memory import Memory, TaskRules
from bnp.pricing.plain.model import Model
from bnp.pricing.plain.penalties import PenaltyRules
from bnp.pricing.protocol import Stop

_BYTES_PER_LABEL = 600
_ROUNDING = 1e-9


class Search:
    """One run of the labeling.

    Args:
        best: How many paths must survive: a label is dropped only if this many disjoint groups dominate it.
        modified_holes: Whether self-hole sets leave out the tasks that their label cannot reach again.

    Attributes:
        useful: For each vertex, the labels that were kept.
        comparisons: The pairs of labels that dominance looked at.
    """

    def __init__(self, model: Model, *, best: int = 1, modified_holes: bool = True) -> None:
        self.useful: defaultdict[int, list[Label]] = defaultdict(list)
        self.comparisons = 0
        self._model, self._best, self._modified_holes = model, best, modified_holes
        self._tasks = TaskRules(model.relaxation, model.num_tasks, model.clashes)
        self._penalties = PenaltyRules(model.penalties, model.num_tasks)
        self._leaving = defaultdict(list)
        for index, (tail, head, tasks, second_tasks) in enumerate(model.arcs):
            self._leaving[tail].append((index, head, (*tasks, *model.vertex_tasks.get(head, ())), second_tasks))

    @property
    def num_labels(self) -> int:
        return sum(map(len, self.useful.values()))

    def run(self, budget: Budget | None = None) -> Stop | None:
        """Fills ``useful``, and returns why it had to stop early, if it did.

        Raises:
            ValueError: If a path can go round a cycle for ever that lowers its cost and changes no resource.
        """
        budget, ids, kept = budget or Budget(), count(), 0
        queue = [(label.resources, label.cost, next(ids), label) for label in self._first_labels()]
        while queue:
            if budget.spent:
                return "interrupted" if budget.interrupted else "time_limit"
            if (len(queue) + kept) * _BYTES_PER_LABEL > budget.memory:
                return "memory_limit"
            label = heappop(queue)[-1]
            unreachable = self._model.unreachable(label.vertex, label.resources)
            if self._is_dominated(label, unreachable):
                continue
            ignored = unreachable if self._modified_holes else ()
            label.holes = self._tasks.loops.self_holes(label.memory.recent, label.memory.recent_seconds, ignored)
            self.useful[label.vertex].append(label)
            kept += 1
            for child in self._extensions(label):
                heappush(queue, (child.resources, child.cost, next(ids), child))
        return None

    def _first_labels(self) -> Iterator[Label]:
        model = self._model
        tasks = model.vertex_tasks.get(model.source, ())
        if memory := self._tasks.after(Memory(lacks_task=model.needs_task), tasks, ()):
            paid, remainders = self._penalties.after(self._penalties.start, tasks)
            yield Label(model.source, paid, model.start, memory, remainders)

    def _extensions(self, label: Label) -> Iterator[Label]:
        for arc, head, tasks, second_tasks in self._leaving[label.vertex]:
            reached = self._model.extend(arc, label.cost, label.resources)
            if reached and (memory := self._tasks.after(label.memory, tasks, second_tasks)):
                paid, remainders = self._penalties.after(label.remainders, tasks)
                child = Label(head, reached[0] + paid, reached[1], memory, remainders, label, arc)
                _close_cycle(child)
                yield child

    def _is_dominated(self, label: Label, unreachable: frozenset[int]) -> bool:
        """Whether each continuation that is open to the label is open to a better one.

        The running-hole set holds the continuations that are open to the label, but to none of the better ones so far.
        """
        loops, memory = self._tasks.loops, label.memory
        own_holes = loops.self_holes(memory.recent, memory.recent_seconds)
        running, groups = loops.everything, 0
        self.comparisons += len(self.useful[label.vertex])
        for other in reversed(self.useful[label.vertex]):
            if (
                other.cost <= label.cost
                and self._model.dominates(other.resources, label.resources)
                and other.memory.lacks_task <= memory.lacks_task
                and other.memory.barred - memory.barred <= unreachable
                and other.cost + self._penalties.handicap(other.remainders, label.remainders) <= label.cost
            ):
                running = without(loops.intersect(running, other.holes), own_holes)
                if not running:
                    running, groups = loops.everything, groups + 1
                    if groups == self._best:
                        return True
        return False


def _close_cycle(label: Label) -> None:
    """If the label is back in the very state of an ancestor, it must not have gained, not even by rounding."""
    earlier, state = label.parent, (label.vertex, label.memory, label.remainders)
    while earlier is not None and earlier.resources == label.resources:
        if (earlier.vertex, earlier.memory, earlier.remainders) == state:
            if label.cost < earlier.cost - _ROUNDING * (1 + abs(earlier.cost)):
                raise ValueError("no path is shortest: a cycle lowers the cost and uses no resource")
            label.cost = max(label.cost, earlier.cost)
        earlier = earlier.parent
