"""Solves of changed instances, within a share of the time."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bnp.instances import CARP, VRP, check, explain_infeasibility
from bnp.replanning.relaxations import Relaxation
from bnp.replanning.restriction import Restriction
from bnp.replanning.start import OldRoute
from bnp.result import Result


@dataclass(frozen=True)
class Trials:
    """Asks the solver about changed instances. The fixed stops hold in each of them.

    Attributes:
        solve: Takes an instance and settings.
        deadline: By ``time.monotonic``.
    """

    solve: Callable[..., Result]
    fixed: Sequence[OldRoute]
    deadline: float

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def share(self, fraction: float) -> "Trials":
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def run(self, instance: VRP | CARP, **settings: Any) -> Result:
        """If the result has a plan, the checker has accepted it. Ctrl-C in the solve is raised again."""
        restriction = Restriction(instance, self.fixed)
        if restriction.reason or self.seconds_left <= 0:
            return Result(instance.name, instance.problem, "infeasible" if restriction.reason else "time_limit")
        result = restriction.restored(
            self.solve(restriction.instance, time_limit=max(self.seconds_left, 0), **settings)
        )
        if result.status == "interrupted":
            raise KeyboardInterrupt
        if result.objective is not None and not _suits(instance, result):
            raise RuntimeError("the checker rejects a plan of the changed instance")
        return result

    def any_plan(self, instance: VRP | CARP) -> Result:
        """Ends at the first plan, since no cost is negative."""
        return self.run(instance, gap=1.0)

    def least(self, relaxation: Relaxation) -> tuple[int, int] | None:
        """By bisection: the most steps that are proven to be too few, and the fewest for which a plan was found."""

        def loosened(steps: int) -> VRP | CARP:
            return relaxation.loosened(relaxation.amount(steps))

        def needed(plan: Result, too_few: int, enough: int) -> int:
            """A plan seldom uses all the room that it was given, and the checker is much quicker than a solve."""
            return self._bisected(too_few, enough, lambda steps: _suits(loosened(steps), plan))[1]

        plan = self.any_plan(loosened(relaxation.most_steps))
        if plan.objective is None:
            return None
        enough = needed(plan, 0, relaxation.most_steps)
        too_few = failed = self._bisected(0, enough, lambda steps: not explain_infeasibility(loosened(steps)))[0]
        steps = failed + 1  # the plain bound is often the answer
        while failed + 1 < enough and self.seconds_left > 0:
            plan = self.share(1 / 3).any_plan(loosened(steps))
            if plan.objective is not None:
                enough = needed(plan, failed, steps)
            else:
                too_few, failed = steps if plan.status == "infeasible" else too_few, steps
            steps = (failed + enough) // 2
        return too_few, enough

    def _bisected(self, low: int, high: int, holds: Callable[[int], bool]) -> tuple[int, int]:
        """Moves ``low`` only to where the test fails, and ``high`` only to where it holds, while there is time."""
        while low + 1 < high and self.seconds_left > 0:
            middle = (low + high) // 2
            low, high = (low, middle) if holds(middle) else (middle, high)
        return low, high


def _suits(instance: VRP | CARP, plan: Result) -> bool:
    return check(instance, plan.routes, plan.walks or None, plan.route_vehicles if instance.vehicles else None).feasible
