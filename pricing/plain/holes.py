"""Set forms and hole sets: the continuations that a path's latest tasks forbid.

After Irnich and Villeneuve (2006), on two task sets as in Bode and Irnich (2014). A set form is a pattern for the
next ``loop - 1`` tasks, followed by the next ``second_loop - 1`` second tasks; ``None`` matches any task.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from bnp.pricing.network import BLANK

SetForm = tuple[int | None, ...]
HoleSet = frozenset[SetForm]
"""A union of set forms."""


def is_inside(form: SetForm, other: SetForm) -> bool:
    """Whether every continuation that matches ``form`` matches ``other``."""
    return all(theirs is None or theirs == ours for ours, theirs in zip(form, other, strict=True))


def without(holes: HoleSet, others: HoleSet) -> HoleSet:
    """The set forms of ``holes`` that lie inside none of ``others``."""
    return frozenset(form for form in holes if not any(is_inside(form, other) for other in others))


class LoopRule:
    """Any ``loop`` consecutive tasks differ, and no two of ``second_loop`` consecutive second tasks clash."""

    def __init__(self, loop: int, second_loop: int = 1, clashes: Iterable[Sequence[int]] = ()) -> None:
        self.length, self.second_length = loop - 1, second_loop - 1
        self._anything: SetForm = (None,) * (self.length + self.second_length)
        self.everything: HoleSet = frozenset([self._anything])
        self._rivals: dict[int, set[int]] = {BLANK: set()}
        for one, other in clashes:
            self._rivals.setdefault(one, {one}).add(other)
            self._rivals.setdefault(other, {other}).add(one)

    def rivals(self, second_task: int) -> Collection[int]:
        """The second tasks that count as a repetition of this one."""
        return self._rivals.get(second_task, (second_task,))

    def self_holes(self, tasks: Sequence[int], seconds: Sequence[int] = (), ignored: Collection[int] = ()) -> HoleSet:
        """The self-hole set of a path that ends in these tasks and second tasks.

        Leaving out the ``ignored`` tasks, which the path cannot reach again, gives the modified self-hole set.
        """
        entries = [
            (position, task)
            for age, task in enumerate(reversed(tasks))
            if task not in ignored
            for position in range(self.length - age)
        ]
        entries += [
            (self.length + position, rival)
            for age, task in enumerate(reversed(seconds))
            for rival in self.rivals(task)
            for position in range(self.second_length - age)
        ]
        return frozenset(
            (*self._anything[:position], task, *self._anything[position + 1 :]) for position, task in entries
        )

    def intersect(self, holes: HoleSet, others: HoleSet) -> HoleSet:
        """The continuations that lie in both hole sets, with no set form inside another."""
        holes_left, others_left = without(holes, others), without(others, holes)
        forms = {*(holes - holes_left), *(others - others_left)}
        forms.update(both for form in holes_left for other in others_left if (both := self.meet(form, other)))
        return frozenset(form for form in forms if not any(form != other and is_inside(form, other) for other in forms))

    def meet(self, form: SetForm, other: SetForm) -> SetForm | None:
        """The intersection of two set forms; ``None`` if they contradict each other or together hold a loop."""
        pairs = list(zip(form, other, strict=True))
        if any(ours != theirs and ours is not None and theirs is not None for ours, theirs in pairs):
            return None
        both = tuple(theirs if ours is None else ours for ours, theirs in pairs)
        tasks = [task for task in both[: self.length] if task is not None]
        seconds = [task for task in both[self.length :] if task is not None]
        if len(set(tasks)) < len(tasks) or any(one in self.rivals(two) for one, two in combinations(seconds, 2)):
            return None
        return both
