"""Exact arc and vehicle routing by branch-price-and-cut.

Each name loads on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bnp.engine.observers import NodeRecord, Round
    from bnp.engine.pricing.pricer_stages import PricerError
    from bnp.instances import CARP, VRP, Fleet, InputError, Vehicle, check, from_pyvrp, read, read_solution, sample
    from bnp.output.exports import export
    from bnp.output.plots import plot
    from bnp.result import Progress, Result
    from bnp.run.checkpoint.file import checkpoint_progress
    from bnp.settings import Settings
    from bnp.shortest_path import solve_path
    from bnp.solve_routes import solve

__all__ = [
    "CARP",
    "VRP",
    "Fleet",
    "InputError",
    "NodeRecord",
    "PricerError",
    "Progress",
    "Result",
    "Round",
    "Settings",
    "Vehicle",
    "check",
    "checkpoint_progress",
    "export",
    "from_pyvrp",
    "plot",
    "read",
    "read_solution",
    "sample",
    "solve",
    "solve_path",
]

_HOMES = {
    "PricerError": "engine.pricing.pricer_stages",
    "Progress": "result",
    "Result": "result",
    "NodeRecord": "engine.observers",
    "Round": "engine.observers",
    "Settings": "settings",
    "checkpoint_progress": "run.checkpoint.file",
    "export": "output.exports",
    "plot": "output.plots",
    "solve": "solve_routes",
    "solve_path": "shortest_path",
}


def __getattr__(name: str) -> Any:
    if name in ("instances", "master", "pricing", "testing"):
        return import_module(f"bnp.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'bnp' has no attribute {name!r}")
    return getattr(import_module(f"bnp.{_HOMES.get(name, 'instances')}"), name)


def __dir__() -> list[str]:
    return __all__
