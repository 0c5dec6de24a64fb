"""What is measured on records."""

import math
import statistics
from collections.abc import Iterable
from typing import Any, NamedTuple

from bnp.experiments.runner.audit import is_solved
from bnp.experiments.runner.job import Record


def charged_seconds(record: Record) -> float:
    """A run without a proof counts as its time limit, so that a crash is never fast."""
    stopped_as_asked = record["status"] in ("node_limit", "gap_limit") and not record["contradictions"]
    return float(record["seconds"] if is_solved(record) or stopped_as_asked else record["definition"]["time_limit"])


def gap_percent(record: Record) -> float | None:
    """Between the run's own two bounds."""
    if is_solved(record):
        return 0.0
    upper, lower = record["objective"], record["lower_bound"]
    if upper is None or lower is None:
        return None
    return 0.0 if lower >= upper else float(100 * (upper - lower) / max(abs(upper), abs(lower)))


def below_known_percent(record: Record, bound: str) -> float | None:
    """How far one of the run's bounds lies below the best known solution."""
    upper, lower = record["known"]["upper"], record.get(bound)
    return None if not upper or lower is None else float(100 * (upper - lower) / abs(upper))


def statistic(record: Record, name: str) -> Any:
    """``None`` where the run ended before it had one."""
    return record.get("stats", {}).get(name)


def pricing_seconds(record: Record) -> float | None:
    phases = statistic(record, "seconds")
    return float(phases.get("pricing", 0)) if isinstance(phases, dict) else None


def mean(values: Iterable[float | None]) -> float | None:
    """Of the values that exist."""
    present = [value for value in values if value is not None]
    return statistics.fmean(present) if present else None


def shifted_geometric_mean(values: Iterable[float | None], shift: float = 1.0) -> float | None:
    logarithm = mean(math.log(value + shift) for value in values if value is not None)
    return None if logarithm is None else math.exp(logarithm) - shift


class Fit(NamedTuple):
    """A regression line, and the share of the variance that it explains (R²)."""

    slope: float
    intercept: float
    explained: float


def fit(points: Iterable[tuple[float | None, float | None]]) -> Fit | None:
    """Through the points that exist, if there are three and both coordinates vary."""
    present = [(x, y) for x, y in points if x is not None and y is not None]
    xs, ys = [x for x, _ in present], [y for _, y in present]
    if len(present) < 3 or len(set(xs)) < 2 or len(set(ys)) < 2:
        return None
    return Fit(*statistics.linear_regression(xs, ys), statistics.correlation(xs, ys) ** 2)


def ratio(value: float | None, other: float | None) -> float | None:
    return value / other if value is not None and other else None
