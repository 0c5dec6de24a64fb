"""The benchmark sets, their instances and the values published for them. README.md credits the sources."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import inf
from pathlib import Path
from types import MappingProxyType
from typing import Any, Literal


@dataclass(frozen=True)
class BenchmarkSet:
    """A set of instances, with the conventions under which its values were published.

    Attributes:
        customers: Only so many of each file's customers.
        fleet: ``exact`` demands each instance's own number of routes; ``file`` allows at most the file's number.
        tolerance: How far a published value may be from the true one: one unit of its last digit, where distances
            are not rounded.
    """

    name: str
    problem: str
    authors: str
    customers: int | None = None
    rounding: str | None = None
    fleet: Literal["exact", "file", "free"] = "free"
    tolerance: float = 0.0


@dataclass(frozen=True)
class Entry:
    """One instance of a set.

    Attributes:
        file: Its place in the data folder.
        lower, upper: The best published bounds; they are equal where an optimum is claimed. Where we have none,
            ``lower`` is ``None`` and ``upper`` is ``inf``.
        vehicles: CVRP: the routes of the best known solution. CARP: the number in the file.
        source: Where the bounds were found.
        rounding: The one that the bounds need, if the file states another.
    """

    name: str
    set: BenchmarkSet
    file: str
    url: str
    sha256: str
    lower: float | None
    upper: float
    vehicles: int | None
    source: str
    note: str
    rounding: str | None = None


def _rows(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _benchmark_set(row: dict[str, Any]) -> BenchmarkSet:
    customers = int(row["customers"]) if row["customers"] else None
    conventions = customers, row["rounding"] or None, row["fleet"], float(row["tolerance"])
    return BenchmarkSet(row["name"], row["problem"], row["authors"], *conventions)


SETS: Mapping[str, BenchmarkSet] = MappingProxyType({row["name"]: _benchmark_set(row) for row in _rows("sets.csv")})


def entries(set_name: str | None = None) -> list[Entry]:
    """The instances of one set, or of all."""
    return [entry for entry in _entries() if set_name in (None, entry.set.name)]


def paper_table(name: str) -> list[dict[str, str]]:
    """The rows of a published table in ``papers/``, as text; an empty cell is a time-out."""
    return _rows(f"papers/{name}.csv")


@cache
def _entries() -> tuple[Entry, ...]:
    files = {row["file"]: row for row in _rows("files.csv")}
    return tuple(
        Entry(
            name=row["instance"],
            set=SETS[row["set"]],
            file=row["file"],
            url=files[row["file"]]["url"],
            sha256=files[row["file"]]["sha256"],
            lower=float(row["lower"]) if row["lower"] else None,
            upper=float(row["upper"] or inf),
            vehicles=int(row["vehicles"]) if row["vehicles"] else None,
            source=row["source"],
            note=row["note"],
            rounding=row["rounding"] or None,
        )
        for row in _rows("bounds.csv")
    )
