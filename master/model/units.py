"""From the user's numbers to integers, in arrays that are kept only once."""

import math
import zlib
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnp.pricing.ragged import Floats, Ints

_FINEST = 2.0**52
_BLOCK = 2**14  # numbers that are tested at once: a wrong scale fails early, and no large copy is made


def decimal_scale(*arrays: Floats) -> float | None:
    """The least power of ten that makes all finite numbers whole, if they have at most 13 digits then or are whole."""
    blocks = [flat[at : at + _BLOCK] for flat in map(np.ravel, arrays) for at in range(0, len(flat), _BLOCK)]
    largest = max((block.max(where=np.isfinite(block), initial=0) for block in blocks), default=0)
    for digits in range(20):
        scale = 10.0**digits
        if largest * scale > (1e13 if digits else _FINEST):
            break
        if all(_is_whole(block[np.isfinite(block)] * scale) for block in blocks):
            return scale
    return None


def make_whole(*costs: Floats) -> float:
    """Multiplies the arrays in place by one scale that makes their finite numbers whole, if any does. Returns it."""
    scale = decimal_scale(*costs)
    for array in costs if scale else ():
        np.rint(np.multiply(array, scale or 1.0, out=array), out=array)
    return scale or 1.0


@dataclass(frozen=True)
class Grid:
    """Turns one resource into integers: exactly if the data are decimals, else so finely that no route is lost."""

    scale: float
    exact: bool

    @staticmethod
    def fitting(*arrays: Floats) -> "Grid":
        if scale := decimal_scale(*arrays):
            return Grid(scale, True)
        return Grid(2.0 ** math.floor(math.log2(_FINEST / max(array.max(initial=0) for array in arrays))), False)

    def down(self, values: Floats) -> Ints:
        return np.asarray((np.rint if self.exact else np.floor)(values * self.scale), dtype=np.int64)

    def limit(self, values: Floats) -> Ints:
        """A sum of computed numbers may miss its limit by their rounding errors, so that gets a little room."""
        return self.down(values if self.exact else values * (1 + 1e-14))

    def notes(self, what: str) -> tuple[str, ...]:
        return () if self.exact else (f"{what} are computed to 15 digits",)


class SharedArrays:
    """Gives one and the same object for equal arrays, and keeps it alive."""

    def __init__(self) -> None:
        self._by_checksum: defaultdict[int, list[NDArray[Any]]] = defaultdict(list)

    def __call__(self, values: NDArray[Any]) -> NDArray[Any]:
        array = np.ascontiguousarray(values)
        similar = self._by_checksum[zlib.crc32(array.data)]
        for other in similar:
            if other.dtype == array.dtype and np.array_equal(other, array):
                return other
        similar.append(array)
        return array


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-15 * values).all())
