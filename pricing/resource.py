"""A resource that a user supplies as functions."""

import copy
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import index, le
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnp.pricing.c_functions import Function, Role, is_function
from bnp.pricing.ragged import Ints, whole_numbers

State = tuple[int, ...]

_LARGEST_LIMIT = 2**60


class Resource:
    """A rule or a cost that is no sum over arcs. Each label holds a state of it, which is a few whole numbers.

    Each function is plain Python, a Numba ``cfunc`` or a ctypes function, and depends on its arguments alone::

        double  extend(int64_t arc, int64_t* state, const int64_t* data);
        int32_t dominates(const int64_t* state, const int64_t* other, const int64_t* data);
        double  join(const int64_t* forward, const int64_t* backward, const int64_t* data);

    A cost is a whole number that is not negative, in the units of the arcs' costs. Infinity refuses the path.

    Args:
        extend: Moves the state along an arc, in place, and returns what that costs beyond the arc's own cost.
        start: The state at the source.
        data: Whole numbers for the functions to read. They get a table row after row.
        dominates: Whether all that can follow ``other`` can follow ``state``, at no more cost. By default, whether
            ``state`` is no larger in any place.
        extend_back, start_back: The same as ``extend`` and ``start``, from the sink against the arcs. The states have
            the same size, dominance and limits. By default they start as zeros.
        join: What a path costs beyond its two halves, given their states at the vertex where they meet. Without it and
            ``extend_back``, labeling runs forward only.
        limits: For speed, with the default dominance: each place of a state stays between 0 and its limit.
        least_use: For more speed, with limits: arcs by places, what an extension adds at least in either direction.
        jit: Whether Numba compiles the functions that are plain Python.

    Attributes:
        arcs: On a network that is made from another, the number that the functions know each arc by, or -1.
    """

    def __init__(
        self,
        extend: Any,
        start: Sequence[int],
        data: ArrayLike = (),
        *,
        dominates: Any = None,
        extend_back: Any = None,
        start_back: Sequence[int] | None = None,
        join: Any = None,
        limits: Sequence[int] | None = None,
        least_use: ArrayLike | None = None,
        jit: bool = False,
    ) -> None:
        self._given = {"extend": extend, "extend_back": extend_back, "dominates": dominates, "join": join}
        self.start, self.data, self._jit = whole_numbers(start, "start"), whole_numbers(data, "data").ravel(), jit
        self.start_back = whole_numbers(0 * self.start if start_back is None else start_back, "start_back")
        self.limits = None if limits is None else whole_numbers(limits, "limits")
        self.least_use = None if least_use is None else whole_numbers(least_use, "least_use")
        self.arcs: Ints | None = None
        self._validate()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "functions"}  # addresses do not travel

    @cached_property
    def functions(self) -> dict[str, Function]:
        """Those that were given, by their arguments' names."""
        roles: dict[str, Role] = {"extend": "extend", "extend_back": "extend", "dominates": "dominates", "join": "join"}
        return {
            name: Function(function, roles[name], len(self.start), self.data, self._jit)
            for name, function in self._given.items()
            if function is not None
        }

    @property
    def can_join(self) -> bool:
        return self._given["join"] is not None

    def on_arcs(self, origin: Ints) -> "Resource":
        """The same on a network whose arcs are copies of these. One whose origin is -1 leaves the state alone."""
        other = copy.copy(self)
        other.functions = self.functions
        other.arcs = origin if self.arcs is None else np.append(self.arcs, -1)[origin]
        return other

    def follow(self, arc: int, state: Iterable[int], *, backward: bool = False) -> tuple[float, State]:
        """The cost of one extension, and the state after it."""
        arc, after = int(arc if self.arcs is None else self.arcs[arc]), list(state)
        cost = 0.0 if arc < 0 else _cost(self.functions["extend_back" if backward else "extend"](arc, after))
        return cost, () if cost == math.inf else tuple(map(index, after))

    def dominates(self, state: Sequence[Any], other: Sequence[Any]) -> bool:
        if (function := self.functions.get("dominates")) is None or state == other:
            return all(map(le, state, other))
        if (answer := function(state, list(other)) or 0) < 0:
            raise ValueError("a resource's dominates has failed")
        return bool(answer)

    def join(self, forward: State, backward: State) -> float:
        return _cost(self.functions["join"](forward, list(backward)))

    def _validate(self) -> None:
        given, start, limits = self._given, self.start, self.limits
        for name, function in given.items():
            if not (is_function(function) or (function is None and name != "extend")):
                raise ValueError(f"a resource's {name} must be a function, not {function!r}")
        if start.ndim != 1 or not len(start) or self.start_back.shape != start.shape:
            raise ValueError("a resource's start is a list of at least one number, and start_back is as long")
        if (given["join"] is None) != (given["extend_back"] is None):
            raise ValueError("a resource needs both extend_back and join, or neither")
        if limits is None:
            if self.least_use is not None:
                raise ValueError("a resource's least_use needs limits")
            return
        if given["dominates"] is not None:
            raise ValueError("a resource's limits need the default dominance, in which less is better")
        starts = np.array([start, self.start_back])
        if limits.shape != start.shape or starts.min() < 0 or (starts > limits).any() or limits.max() > _LARGEST_LIMIT:
            raise ValueError("a resource needs a limit for each place of its state, from its start up to 2**60")


def _cost(answer: Any) -> float:
    cost = float(answer)
    if cost != math.inf and not (cost >= 0 and cost.is_integer()):
        raise ValueError(f"a resource has failed, or gives a cost that is negative or no whole number: {cost}")
    return cost
