"""Exact arithmetic on the decimal numbers that users wrote, of which floats are only the nearest neighbours."""

from collections.abc import Iterable
from decimal import MAX_PREC, Context, Decimal
from functools import reduce

EXACT = Context(prec=MAX_PREC)


def exact(value: float) -> Decimal:
    """The shortest decimal that gives this float: 0.1 is one tenth."""
    return Decimal(repr(float(value)))


def total(values: Iterable[float]) -> Decimal:
    return reduce(EXACT.add, map(exact, values), Decimal(0))


def is_decimal(value: float) -> bool:
    """Whether the value was written down, rather than computed and cut off like a square root or a third."""
    return value % 1 == 0 or float(f"{value:.13g}") == value


def slack(limit: float) -> float:
    """How far a sum of values that are not decimals may pass its limit."""
    return 1e-7 + 1e-12 * limit


def to_integers(values: Iterable[float]) -> tuple[list[int], int]:
    """The values times the least power of ten that makes them all whole, and that power."""
    decimals = [exact(value).normalize(EXACT) for value in values]
    places = max([0, *(-int(value.as_tuple().exponent) for value in decimals)])
    return [int(value.scaleb(places, EXACT)) for value in decimals], 10**places


def show(value: float | Decimal) -> str:
    """All digits, with no exponent and no trailing zeros."""
    return format((value if isinstance(value, Decimal) else exact(value)).normalize(EXACT), "f")
