"""Finds the SCIP plug-ins of a user's that would have to change the search, which only the engine may."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from pyscipopt import Model

# SCIP lists no plug-ins by kind, but makes parameters for each: by their first and last word, the kind.
_KINDS = {
    ("branching", "priority"): "branching rule",
    ("separating", "priority"): "separator",
    ("constraints", "sepafreq"): "constraint handler",
    ("propagating", "priority"): "propagator",
    ("pricers", "priority"): "pricer",
    ("presolving", "priority"): "presolver",
    ("relaxing", "priority"): "relaxator",
}


@contextmanager
def warning_of_idle_plugins(scip: Model) -> Iterator[None]:
    """Warns of each such plug-in that the block includes."""
    known = set(scip.getParams())
    yield
    for group, *name, last in (each.split("/") for each in scip.getParams() if each not in known):
        if kind := _KINDS.get((group, last)):
            advice = "give bnp.solve a separator, a branching rule or a formulation instead"
            message = f"SCIP's {kind} {'/'.join(name)!r} cannot change the solve; {advice}"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
