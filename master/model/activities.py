"""What routes are made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnp.master.model.assumptions import Assumption
from bnp.pricing.ragged import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Activities:
    """The things that a vehicle can do: serve a customer, or a street in one direction. A route is a sequence of them.

    Activity 0 is the vehicle's own depot. Those of each task follow in turn, and last any that do no task. A task is
    done by any one of its activities.

    Attributes:
        task: Of each activity, or -1.
        prize: What it costs to leave each task out; infinite if it must be done.
        opposite: The activity that takes the place of each when a route is driven backwards; by default itself.
    """

    task: Ints
    prize: Floats
    opposite: Ints | None = None

    @property
    def num_tasks(self) -> int:
        return len(self.prize)

    @property
    def is_required(self) -> Bools:
        return np.isinf(self.prize)

    @cached_property
    def first(self) -> list[int]:
        """The first activity of each task, and at the end the one after the last task's."""
        return [1, *(1 + np.bincount(self.task + 1)[1:].cumsum()).tolist()]

    @property
    def all_do_tasks(self) -> bool:
        return self.first[-1] == len(self.task)

    @property
    def keeps(self) -> Assumption:
        if not self.all_do_tasks:
            return Assumption(0)
        return ~Assumption(0) if self.is_required.all() else ~Assumption.EVERY_TASK_DONE

    def of(self, task: int) -> range:
        return range(self.first[task], self.first[task + 1])

    def route(self, tasks: Sequence[int], leg: Callable[[int, int], float]) -> list[int]:
        """The activities that do the tasks, in this order, with the least sum of legs."""
        if self.first[-1] == self.num_tasks + 1:
            return [task + 1 for task in tasks]
        best = [{0: (0.0, 0)}]  # for each activity of each step: the least sum up to it, and the activity before
        for ways in [*map(self.of, tasks), range(1)]:
            before = best[-1].items()
            best.append({to: min((so_far + leg(at, to), at) for at, (so_far, _) in before) for to in ways})
        route = [0]
        for step in best[:1:-1]:
            route.append(step[route[-1]][1])
        return route[:0:-1]
