"""Stops, times and amounts as a planner knows them: by name, by the clock, and with their units."""

import re
from decimal import Decimal
from math import inf

from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import show
from bnp.instances.model.vrp import VRP

Amount = float | Decimal

_DIGITS = 7
_ANY_LOAD = re.compile(r"load|demands?|quantity|qty|amount|size|delivery|order|.{0,1}", re.IGNORECASE)


def figure(value: Amount, digits: int = _DIGITS) -> str:
    """A fraction is cut to so many digits, but no whole part is."""
    return show(round(float(value)) if abs(value) >= 10**digits else float(f"{value:.{digits}g}"))


def with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit and text else text


def time_unit(instance: VRP | CARP) -> str | None:
    return instance.time_unit or ("min" if getattr(instance, "clock", None) else None)


def cost_unit(instance: VRP | CARP) -> str | None:
    """A cost is a distance, unless the vehicles or the stops have prices."""
    priced = any(kind.fixed_cost or kind.distance_cost != 1 for kind in instance.kinds)
    has_prizes = isinstance(instance, VRP) and instance.prizes.min() < inf
    return None if priced or has_prizes else instance.distance_unit


def length(instance: VRP | CARP, distance: Amount, digits: int = _DIGITS) -> str:
    return with_unit(figure(distance, digits), instance.distance_unit)


def span(instance: VRP | CARP, duration: Amount, digits: int = _DIGITS) -> str:
    return with_unit(figure(duration, digits), time_unit(instance))


def moment(instance: VRP, time: Amount) -> str:
    return instance.clock.show(float(time)) if instance.clock and time < inf else span(instance, time)


def load_name(instance: VRP | CARP, load: int) -> str:
    """Empty for a single load that has no name of its own."""
    if isinstance(instance, CARP):
        return ""
    name = instance.load_name(load)
    return "" if instance.loads.shape[1] == 1 and _ANY_LOAD.fullmatch(name) else name


def load_unit(instance: VRP | CARP, load: int) -> str:
    """What follows an amount of this load: ``Pallets``, or of ``Weight (kg)`` only ``kg`` if no other load has that."""
    name = load_name(instance, load)
    if isinstance(instance, CARP) or not name:
        return ""
    unit = re.search(r"[(\[]([^()\[\]]+)[)\]]$", name)
    if unit and sum(other.endswith(unit[0]) for other in instance.load_names) == 1:
        return unit[1]
    return name if instance.load_names else f"of {name}"


def stop_name(instance: VRP, index: int) -> str:
    """The user's name for a customer or a depot. A number alone would not read as a name."""
    if index == 0 and instance.num_depots == 1:
        return "the depot"
    name = str(index if instance.labels is None else instance.labels[index])
    role = "depot" if index < instance.num_depots else "customer"
    return name if len(name) > 1 and any(map(str.isalpha, name)) else f"{role} {name}"


def some(names: list[str], most: int = 5) -> str:
    """As in ``A, B and 3 more``."""
    *others, last = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(others)} and {last}" if others else last
