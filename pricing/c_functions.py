"""A resource's functions, both ways: as Python calls them, and as addresses that the kernel calls."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import CFUNCTYPE, c_char, c_double, c_int32, c_int64, c_void_p, cast
from ctypes import _CFuncPtr as CFunction  # type: ignore[attr-defined]
from importlib import import_module
from struct import Struct
from typing import Any, Literal

from bnp.pricing.ragged import Ints

Role = Literal["extend", "dominates", "join"]

# For each role: the type of the result, that of the first argument, and the result that reports a failure.
_SIGNATURES: dict[Role, tuple[Any, Any, float]] = {
    "extend": (c_double, c_int64, math.nan),
    "dominates": (c_int32, c_void_p, -1),
    "join": (c_double, c_void_p, math.nan),
}


class Function:
    """One function of a resource whose states have ``size`` words. It may be in Python, from Numba or from ctypes.

    Attributes:
        errors: What a Python function raised while the kernel was calling it.
    """

    def __init__(self, function: Any, role: Role, size: int, data: Ints, jit: bool) -> None:
        result, first, self._failure = _SIGNATURES[role]
        prototype = CFUNCTYPE(result, first, c_void_p, c_void_p)
        self._extends, self._size, self._data = role == "extend", size, data
        self.errors: list[BaseException] = []
        self._owner = _jitted(function, role) if jit and _address(function) is None else function
        if (address := _address(self._owner)) is None:
            self._numbers = tuple(data.tolist())
            self._owner = prototype(self._callback(function))
        self.address = address or _address(self._owner) or 0
        self._python, self._compiled = None if address else function, prototype(self.address)

    def __call__(self, first: Any, second: list[int]) -> Any:
        """With an arc or a state, and a state, which an extension changes in place."""
        if self._python:
            return self._python(first, second, self._numbers)
        words = c_int64 * self._size
        state = words(*second)
        answer = self._compiled(first if self._extends else words(*first), state, self._data.ctypes.data)
        second[:] = state
        return answer

    def _callback(self, function: Callable[..., Any]) -> Callable[[int, int, int], float]:
        """ctypes would print an exception and go on with a made-up result. So it is kept, and the kernel is stopped."""
        layout, numbers, errors, failure = Struct(f"{self._size}q"), self._numbers, self.errors, self._failure
        memory_at, extends = (c_char * layout.size).from_address, self._extends

        def call(first: int, second: int, _data: int) -> float:
            try:
                memory = memory_at(second)
                if not extends:
                    answer = function(layout.unpack(memory_at(first)), layout.unpack(memory), numbers)
                    return bool(answer) if failure == -1 else float(answer)
                state = list(layout.unpack(memory))
                cost = float(function(first, state, numbers))
                if cost != math.inf:
                    layout.pack_into(memory, 0, *state)
                return cost
            except BaseException as error:
                errors.append(error)
                return failure

        return call


@contextmanager
def raising_own_errors(functions: Sequence[Function]) -> Iterator[None]:
    """Around a call of the kernel: if a Python function has stopped it, raises that function's exception."""
    try:
        yield
    except ValueError:
        errors = [error for function in functions for error in function.errors]
        for function in functions:
            function.errors.clear()
        if errors:
            raise errors[0] from None
        raise


def is_function(value: object) -> bool:
    return callable(value) or _address(value) is not None


def _address(function: Any) -> int | None:
    """Of a compiled function. Numba's have a ``ctypes`` view of themselves."""
    pointer = getattr(function, "ctypes", function)
    return cast(pointer, c_void_p).value if isinstance(pointer, CFunction) else None


def _jitted(function: Callable[..., Any], role: Role) -> Any:
    try:
        numba = import_module("numba")
    except ImportError as error:
        raise ImportError("jit=True needs Numba: install bnp with the extra 'numba'") from error
    words, inner, failure = numba.types.CPointer(numba.int64), numba.njit(function), _SIGNATURES[role][2]

    def guarded(first: Any, second: Any, data: Any) -> Any:
        try:
            return inner(first, second, data)
        except Exception:  # Numba would print it and return 0, which is a valid answer
            return failure

    result = numba.int32 if role == "dominates" else numba.float64
    return numba.cfunc(result(numba.int64 if role == "extend" else words, words, words))(guarded)
