"""Exact arithmetic on the decimal numbers that users wrote, of which floats are only the nearest neighbours."""

from collections.abc import Iterable
from decimal import MAX_PREC, Context, Decimal
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Powers of ten up to this one are exact in double precision.
_MAX_EXACT_POWER = 22

EXACT = Context(prec=MAX_PREC)


def exact(value: float) -> Decimal:
    """The shortest decimal that gives this float: 0.1 is one tenth."""
    return Decimal(str(value) if isinstance(value, np.floating) else repr(float(value)))


def widened(array: NDArray[np.floating[Any]]) -> NDArray[np.float64]:
    """Single or half precision as the shortest decimals that give it: 0.1, not 0.10000000149."""
    narrow = array.ravel()
    wide = narrow.astype(np.float64)
    left = np.flatnonzero(np.isfinite(wide) & (wide != 0))
    precision = np.finfo(array.dtype).precision
    for digits in range(precision, precision + 4):
        places = digits - 1 - np.floor(np.log10(np.abs(wide[left])))
        up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
        rounded = np.rint(wide[left] * up / down) * down / up
        with np.errstate(over="ignore"):
            fits = (rounded.astype(array.dtype) == narrow[left]) & (np.abs(places) <= _MAX_EXACT_POWER)
        wide[left[fits]] = rounded[fits]
        left = left[~fits]
    wide[left] = narrow[left].astype(str)
    return wide.reshape(array.shape)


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
