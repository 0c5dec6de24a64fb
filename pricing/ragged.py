"""Many integer sequences in two flat arrays."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Ragged:
    """Sequence ``i`` is ``items[start[i]:start[i + 1]]``."""

    start: Ints
    items: Ints

    @staticmethod
    def of(sequences: "Ragged | Iterable[Sequence[int] | Ints]") -> "Ragged":
        """Packs the sequences; a ``Ragged`` is returned as it is."""
        if isinstance(sequences, Ragged):
            return sequences
        parts = list(sequences)
        items = np.array([item for part in parts for item in part], dtype=np.int64)
        return Ragged.sized(np.array([len(part) for part in parts], dtype=np.int64), items)

    @staticmethod
    def sized(lengths: Ints, items: Ints) -> "Ragged":
        """Cuts the items into sequences of the given lengths."""
        start = np.zeros(len(lengths) + 1, dtype=np.int64)
        np.cumsum(lengths, out=start[1:])
        return Ragged(start, np.ascontiguousarray(items, dtype=np.int64))

    @staticmethod
    def singles(items: Ints) -> "Ragged":
        """One sequence per item: the item alone, or nothing where it is negative."""
        return Ragged.sized((items >= 0).astype(np.int64), items[items >= 0])

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, index: int) -> tuple[int, ...]:
        return tuple(self.items[self.start[index] : self.start[index + 1]].tolist())

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        items = self.items.tolist()
        return (tuple(items[begin:end]) for begin, end in pairwise(self.start.tolist()))

    def __add__(self, other: "Ragged") -> "Ragged":
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        return Ragged(start, np.concatenate([self.items, other.items]))

    @property
    def lengths(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    @property
    def owners(self) -> Ints:
        """For each item, the sequence that it belongs to."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def take(self, indices: Ints) -> "Ragged":
        """The sequences at the given positions, in that order."""
        begin = self.start[indices]
        lengths = self.start[indices + 1] - begin
        shift = np.repeat(begin - (np.cumsum(lengths) - lengths), lengths)
        return Ragged.sized(lengths, self.items[np.arange(len(shift)) + shift])

    def expand(self, parts: "Ragged") -> "Ragged":
        """Replaces each item ``i`` by the sequence ``parts[i]``: from paths of arcs to paths of tasks, say."""
        pieces = parts.take(self.items)
        return Ragged(pieces.start[self.start], pieces.items)

    def sums(self, values: Floats | Ints | Bools) -> Floats:
        """For each sequence, the sum of ``values`` at its items."""
        totals = np.zeros(len(self))
        filled = self.lengths > 0
        totals[filled] = np.add.reduceat(values[self.items], self.start[:-1][filled], dtype=np.float64)
        return totals


def whole_numbers(values: ArrayLike, name: str) -> Ints:
    """A copy that cannot be changed. ``name`` is for the error."""
    given = np.asarray(values)
    if given.dtype.kind not in "iub" and not (np.isfinite(given).all() and (given == np.rint(given)).all()):
        raise ValueError(f"{name} must hold whole numbers")
    array = np.array(given, dtype=np.int64, order="C")
    array.flags.writeable = False
    return array
