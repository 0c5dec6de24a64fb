"""What cuts, bounds and reductions take for granted, and the switch that turns them off where it does not hold.

Activities and resources say what they *keep* true. A model grants what all of its parts keep, so a part that says
nothing turns off everything that it could make wrong.
"""

from collections.abc import Callable
from enum import Flag, auto
from functools import wraps
from typing import Any, TypeVar, cast

_Technique = TypeVar("_Technique", bound=Callable[..., Any])


class Assumption(Flag):
    """A fact about all routes of a model."""

    EVERY_TASK_DONE = auto()  # none may be left out
    ONE_TRIP = auto()  # between its two ends, a route only does tasks
    ADDITIVE_LOAD = auto()  # it must have room for the sum of its tasks' demands
    FIXED_LEGS = auto()  # a leg's time and length depend on its two activities alone, and waiting is free
    COSTS_ON_LEGS = auto()  # it costs its fixed cost and the sum of its legs
    CLOSED_WALKS = auto()  # on streets, it may be any walk, and the return to its depot closes it
    REVERSIBLE = auto()  # no resource needs it to be read from its start
    NO_LIMIT_BUT_DISTANCE = auto()  # nothing else can rule it out
    NO_LIMIT = auto()  # nothing can

    # What a resource keeps if it does no more than forbid some routes.
    ONLY_FORBIDS = EVERY_TASK_DONE | ONE_TRIP | ADDITIVE_LOAD | FIXED_LEGS | COSTS_ON_LEGS | CLOSED_WALKS


def assumes(needed: Assumption, otherwise: object) -> Callable[[_Technique], _Technique]:
    """Makes a function return ``otherwise`` unless the ``granted`` of its first argument has all that is needed."""

    def guard(technique: _Technique) -> _Technique:
        @wraps(technique)
        def guarded(subject: Any, *arguments: Any) -> Any:
            return technique(subject, *arguments) if needed in subject.granted else otherwise

        return cast(_Technique, guarded)

    return guard
