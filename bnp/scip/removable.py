"""Lets a column leave SCIP's LP. PySCIPOpt does not wrap the two calls for that, so they go through ctypes."""

import ctypes
from collections.abc import Callable, Iterable
from functools import cache

from pyscipopt import Variable, scip


def make_removable(variables: Iterable[Variable]) -> None:
    """Before they get a coefficient. Where SCIP's library is out of reach they stay in the LP, which is only slower."""
    if (setters := _setters()) is None:
        return
    set_removable, set_initial = setters
    for variable in variables:
        set_removable(variable.ptr(), True)
        set_initial(variable.ptr(), False)


@cache
def _setters() -> tuple[Callable[[int, bool], int], ...] | None:
    """Looked up through PySCIPOpt's own extension, so that they belong to the very SCIP that holds the variables."""
    signature = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_uint)
    try:
        library = ctypes.PyDLL(scip.__file__)
        return tuple(signature((name, library)) for name in ("SCIPvarSetRemovable", "SCIPvarSetInitial"))
    except (OSError, AttributeError):
        return None
