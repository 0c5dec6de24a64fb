"""What to try when a solve ends without a plan. Each piece of advice is an entry of ``Result.advice``."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from bnp.instances import CARP, VRP
from bnp.instances.wording import figure, some, with_unit
from bnp.replanning.leaving_out import fewest_customers, fewest_streets
from bnp.replanning.relaxations import Relaxation, relaxations
from bnp.replanning.start import OldRoute, task_name
from bnp.replanning.trials import Trials
from bnp.result import Result
from bnp.settings import Settings

Advice = dict[str, Any]

_LEAST_SECONDS, _SHARE_OF_THE_SOLVE = 10.0, 0.1
_SHARE_OF_WHAT_IS_LEFT = 0.8  # of the user's time limit: a solve takes a moment to stop
_SHARE_FOR_LEAVING_OUT = 0.4
_MOST_NAMES = 20

_LOOSER = "the rules may allow no plan at all: try more vehicles, wider windows, or a prize for stops that may wait"
_AT_A_LIMIT = {
    "time_limit": "allow more time with --time-limit, or start from an earlier plan with --initial",
    "node_limit": "let the search go on, without --root-only or with a higher --node-limit",
    "memory_limit": "allow more memory with --memory-limit, or start from an earlier plan with --initial",
    "interrupted": "let the search run longer, or start from an earlier plan with --initial",
}


def advised(
    result: Result,
    instance: Any,
    fixed: Sequence[OldRoute],
    settings: Settings,
    solve: Callable[..., Result],
    spent: float,
) -> Result:
    """The result with its advice. Ctrl-C keeps what has been found so far.

    Args:
        spent: The seconds that count towards the time limit so far.
    """
    if result.status == "cutoff":
        return replace(result, advice=[_hint("raise --upper-bound, or leave it out")])
    if result.status != "infeasible":
        return replace(result, advice=[_hint(_AT_A_LIMIT[result.status]), _hint(_LOOSER)])
    if settings.formulation:
        return result
    left = inf if settings.time_limit is None else _SHARE_OF_WHAT_IS_LEFT * (settings.time_limit - spent)
    deadline = time.monotonic() + min(left, max(_LEAST_SECONDS, _SHARE_OF_THE_SOLVE * spent))
    limits = {name: getattr(settings, name) for name in ("memory_limit", "node_limit", "threads", "seed")}
    advice: list[Advice] = []
    with suppress(KeyboardInterrupt):
        advice.extend(_changes(instance, Trials(partial(solve, **limits), fixed, deadline)))
    unknown = "no single change was found to be enough; try fewer stops together with more vehicles or more time"
    return replace(result, advice=advice or [_hint(unknown)])


def _hint(text: str) -> Advice:
    return {"change": None, "text": text}


def _changes(instance: VRP | CARP, trials: Trials) -> Iterator[Advice]:
    if trials.fixed and replace(trials, fixed=()).share(0.2).any_plan(instance).objective is not None:
        yield {"change": "unfix", "text": "free the fixed stops: without them there is a plan"}
    yield from _leaving_out(instance, trials.share(_SHARE_FOR_LEAVING_OUT))
    waiting = list(relaxations(instance))
    while waiting:
        relaxation, *waiting = waiting
        if found := trials.share(1 / (len(waiting) + 1)).least(relaxation):
            yield _loosening(relaxation, *found)
            if not relaxation.about:  # if the fleet has enough vehicles, none has to be added to it
                waiting = [other for other in waiting if other.change != relaxation.change]


def _leaving_out(instance: VRP | CARP, trials: Trials) -> Iterator[Advice]:
    found = fewest_customers(instance, trials) if isinstance(instance, VRP) else fewest_streets(instance, trials)
    if found is None:
        return
    tasks, at_least = found
    count, names = len(tasks), [task_name(instance, task) for task in tasks]
    noun = ("stop" if isinstance(instance, VRP) else "street") + "s" * (count > 1)
    proof = "fewer would not do" if at_least == count else f"the fewest that would do are at least {at_least}"
    yield {
        "change": "leave_out",
        "amount": count,
        "at_least": at_least,
        "unserved": tasks if isinstance(instance, VRP) else [task + 1 for task in tasks],
        "text": f"leave out {count} {noun}, such as {some(names, _MOST_NAMES)}" + (f"; {proof}" if count > 1 else ""),
    }


def _loosening(relaxation: Relaxation, too_few: int, enough: int) -> Advice:
    def shown(steps: int) -> str:
        return with_unit(figure(relaxation.amount(steps)), relaxation.unit)

    text = relaxation.action.replace("{amount}", shown(enough), 1)
    if too_few + 1 < enough:
        text += f"; the least that would do is at most that, and more than {shown(too_few)}"
    elif too_few:
        text += f"; {shown(too_few)} would not do"
    figures = {"amount": relaxation.amount(enough), "at_least": relaxation.amount(too_few + 1)}
    return {"change": relaxation.change, **relaxation.about, **figures, "unit": relaxation.unit, "text": text}
