"""Loading the libraries takes ten times as long as solving a small instance. This makes it quicker."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType
from typing import Any

# NumPy loads these on first use. SciPy copies all of NumPy's names, which counts as a use.
_UNUSED_IN_NUMPY = ("char", "ctypeslib", "f2py", "polynomial", "rec", "strings", "testing")
# Of SciPy's graph routines only this one needs its linear algebra, which takes a tenth of a small solve to load.
_UNUSED_IN_SCIPY = ("scipy.sparse.csgraph._laplacian", "laplacian")


@contextmanager
def quick_imports() -> Iterator[None]:
    """For a command's first imports. A program that has loaded NumPy before it runs a command is left as it is."""
    if "numpy" in sys.modules:
        yield
        return
    # The solver has its own threads. Those of the linear algebra library would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules last to the end, so looking for garbage among them is a waste: now, during the search, and at the exit.
    gc.disable()
    try:
        for name in _UNUSED_IN_NUMPY:
            _load_on_first_use("numpy", name)
        _load_on_first_call(*_UNUSED_IN_SCIPY)
        yield
    finally:
        gc.freeze()
        gc.enable()


def _load_on_first_use(package: str, name: str) -> None:
    spec = find_spec(f"{package}.{name}")
    if spec is not None and spec.loader is not None and spec.name not in sys.modules:
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(import_module(package), name, module)


def _load_on_first_call(path: str, function: str) -> None:
    """Stands in for a module of which its package takes one function."""

    def real(name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules.get(path) is stand_in:
            del sys.modules[path]
        return getattr(import_module(path), name)

    stand_in = sys.modules[path] = ModuleType(path)
    vars(stand_in).update({function: lambda *given, **named: real(function)(*given, **named), "__getattr__": real})
