"""Turns what users pass into checked, read-only values."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnp.instances.errors import InputError, quoted
from bnp.instances.limits import MAX_NUMBER, check_size

Floats = NDArray[np.float64]


def numbers(values: ArrayLike, what: str, shape: tuple[int | None, ...], signed: bool = False) -> Floats:
    """A read-only copy that is finite, and not negative unless ``signed``. ``None`` in the shape is any length."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must hold only numbers, in rows of equal length") from None
    if array.shape == (0,) and len(shape) == 2 and shape[1] is not None:
        array = array.reshape(0, shape[1])
    if array.ndim != len(shape) or any(size not in (None, got) for size, got in zip(shape, array.shape, strict=True)):
        raise InputError(f"{what} must have shape {str(shape).replace('None', 'n')}, not {array.shape}")
    valid = (array >= (-MAX_NUMBER if signed else 0)) & (array <= MAX_NUMBER)
    if not valid.all():
        place = np.argwhere(~valid)[0].tolist()
        value = array[tuple(place)]
        rule = "finite" if not np.isfinite(value) else "at most 1e15 in size" if signed or value > 0 else "at least 0"
        raise InputError(f"{what}{place or ''} is {value:g}, but must be {rule}")
    array.flags.writeable = False
    return array


def positive(value: float, what: str) -> float:
    number = float(numbers(value, what, ()))
    if number == 0:
        raise InputError(f"{what} must be positive")
    return number


def node_demands(demand: ArrayLike) -> Floats:
    """The demands of a depot and its customers. They fix the instance's size, so they are checked first."""
    array = numbers(demand, "demand", (None,))
    check_size(len(array) - 1, "customers")
    if len(array) == 0 or array[0] != 0:
        raise InputError("demand must start with the depot's, which is 0")
    return array


def travel_matrix(values: ArrayLike, what: str, size: int) -> Floats:
    """A square matrix. No route uses the diagonal, where files often hold a huge number, so it is set to 0."""
    array = numbers(values, what, (size, size))
    array.flags.writeable = True
    np.fill_diagonal(array, 0)
    array.flags.writeable = False
    return array


def distinct_labels(labels: Iterable[Hashable], size: int) -> tuple[Any, ...]:
    plain = tuple(label.item() if isinstance(label, np.generic) else label for label in labels)
    if len(plain) != size:
        raise InputError(f"{size} labels are needed, not {len(plain)}")
    if len(set(plain)) < size:
        raise InputError(f"the label {quoted(Counter(plain).most_common(1)[0][0])} is used more than once")
    return plain
