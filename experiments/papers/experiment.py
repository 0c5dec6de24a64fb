"""What the script of one table or figure provides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from bnp.experiments.reports.document import Report
from bnp.experiments.runner.job import Record

Trial = tuple[str, str, dict[str, Any]]
"""A benchmark instance, the name of a configuration, and that configuration's options."""

Results = dict[str, dict[str, Record]]
"""Records by instance, then by configuration. Every instance has all of its trials."""


@dataclass(frozen=True)
class Experiment:
    """One table or figure.

    Attributes:
        subset: What ``quick`` runs.
        trials: Given ``quick``, what is to be run.
    """

    name: str
    title: str
    subset: str
    trials: Callable[[bool], Iterable[Trial]]
    present: Callable[[Results], Report]


def number(text: str) -> float | None:
    """A cell of a published table."""
    return float(text) if text else None
