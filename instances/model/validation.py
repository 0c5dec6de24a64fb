"""Turns what users pass into checked, read-only values."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.decimals import widened
from bnp.instances.model.limits import MAX_NUMBER, check_size

Floats = NDArray[np.float64]


def numbers(values: ArrayLike, what: str, shape: tuple[int | None, ...], signed: bool = False) -> Floats:
    """A read-only copy that is finite, and not negative unless ``signed``. ``None`` in the shape is any length."""
    array = floats(values, what, shape)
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


def endless(values: Any, what: str, shape: tuple[int | None, ...]) -> Floats:
    """Like ``numbers``, but ``None``, ``nan`` and anything above the largest number, as 2**63 - 1, become ``inf``."""
    array = floats(values, what, shape)
    beyond = ~(array <= MAX_NUMBER)
    array = np.where(beyond, np.inf, numbers(np.where(beyond, 0, array), what, shape))
    array.flags.writeable = False
    return array


def travel_matrix(values: ArrayLike, what: str, size: int) -> Floats:
    """A square matrix. No route uses the diagonal, where files often hold a huge number, so it is set to 0."""
    array = floats(values, what, (size, size))
    np.fill_diagonal(array, 0)
    return numbers(array, what, (size, size))


def roads(values: Any, what: str, size: int | None = None) -> Floats:
    """Like ``travel_matrix``, but what is ``endless`` is no road. With one triangle empty, it is symmetric."""
    array = floats(values, what, (size, size))
    if array.shape[0] != array.shape[1]:
        raise InputError(f"{what} must be square, not {array.shape}")
    np.fill_diagonal(array, 0)
    # With two places, a triangle is one cell.
    if len(array) > 2 and has_empty_triangle(empty := np.isnan(array)):
        array = np.where(empty, array.T, array)
    return endless(array, what, (size, size))


def has_empty_triangle(empty: NDArray[np.bool_]) -> bool:
    """Whether the cells on one side of the diagonal are all empty, and those on the other are not."""
    above = ~np.tri(len(empty), dtype=bool)
    return bool(empty.any() and empty[above].all() != empty.T[above].all())


def distinct_labels(labels: Iterable[Hashable], size: int) -> tuple[Any, ...]:
    plain = tuple(label.item() if isinstance(label, np.generic) else label for label in labels)
    if len(plain) != size:
        raise InputError(f"{size} labels are needed, not {len(plain)}")
    if len(set(plain)) < size:
        raise InputError(f"the label {quoted(Counter(plain).most_common(1)[0][0])} is used more than once")
    return plain


def floats(values: Any, what: str, shape: tuple[int | None, ...]) -> Floats:
    """A copy in double precision, with ``nan`` for each kind of empty cell."""
    try:
        array = np.array(_in_double_precision(values), dtype=np.float64)
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(f"{what} must hold only numbers, in rows of equal length") from None
    if array.shape == (0,) and len(shape) == 2 and shape[1] is not None:
        array = array.reshape(0, shape[1])
    if array.ndim != len(shape) or any(size not in (None, got) for size, got in zip(shape, array.shape, strict=True)):
        raise InputError(f"{what} must have shape {str(shape).replace('None', 'n')}, not {array.shape}")
    return array


def _in_double_precision(values: Any) -> Any:
    """Widens each part on its own: NumPy would turn a single-precision 0.1 beside an integer into 0.100000001."""
    if isinstance(values, list | tuple):
        return values if set(map(type, values)) <= {int, float} else list(map(_in_double_precision, values))
    if hasattr(values, "iloc") and values.ndim == 2 and values.size:
        return np.array([_in_double_precision(column) for _, column in values.items()], dtype=np.float64).T
    if np.ma.isMaskedArray(values):
        return np.where(values.mask, np.nan, _in_double_precision(values.data))
    array = np.asarray(values)
    if array.dtype == object and array.ndim:
        return _in_double_precision(array.tolist())
    if array.dtype == object:
        return np.nan if type(values).__name__ == "NAType" else values  # The empty cell of pandas.
    return widened(array) if array.dtype.kind == "f" and array.itemsize < 8 else array
