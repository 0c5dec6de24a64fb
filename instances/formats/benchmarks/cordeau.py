"""The multi-depot format of Cordeau, Gendreau and Laporte (1997): each depot's vehicles, the customers, the depots."""

from math import inf
from typing import NamedTuple

from bnp.instances.errors import quoted
from bnp.instances.formats.benchmarks.keywords import limit, starts_with_numbers
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.text import Text
from bnp.instances.model.limits import check_size
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP

# The first number of a file is its type.
_DEPOTS, _DEPOTS_AND_WINDOWS = 2, 6
_OTHER_TYPES = {0: "one depot", 1: "periodic visits", 3: "site dependence"}
_OTHER_TYPES |= {number + 4: f"{problem} and windows" for number, problem in _OTHER_TYPES.items()}


class _Site(NamedTuple):
    x: float
    y: float
    service: float
    demand: float
    window: tuple[float, float]
    patterns: frozenset[str]
    """The visit patterns that the row lists. With several depots, each stands for one of them."""


def is_cordeau(text: Text) -> bool:
    return starts_with_numbers(text, 4, 2)


def read_cordeau(text: Text, options: Options) -> VRP:
    options.allow("a Cordeau file", "customers", "rounding", "vehicles", "capacity")
    head, *rows = text.lines
    names = ("type", "number of vehicles", "number of customers", "number of depots")
    kind, count, customers, depots = (head.whole(word, what) for word, what in zip(head.words, names, strict=True))
    if kind not in (_DEPOTS, _DEPOTS_AND_WINDOWS):
        problem = f", {_OTHER_TYPES[kind]}," if kind in _OTHER_TYPES else ""
        raise head.error(f"Cordeau's type {kind}{problem} is not supported, only 2 and 6, with several depots")
    check_size(customers, "customers", head.number)
    check_size(depots, "depots", head.number)
    if len(rows) != customers + 2 * depots or depots == 0:
        raise rows[-1].error(
            f"{customers} customers and {depots} depots need {customers + 2 * depots} rows, not {len(rows)}"
        )
    timed = kind == _DEPOTS_AND_WINDOWS
    sites = [_site(row, number, timed) for number, row in enumerate(rows[depots:], 1)]
    notes = text.caveats if timed else text.notes
    for row, site in zip(rows[depots:], sites[:customers], strict=False):
        if site.patterns != sites[0].patterns:
            raise row.error("these visit patterns allow only some depots; state that with a fleet table, or in VRPLIB")
    if customers and len(sites[0].patterns) not in (0, depots):
        notes += ("the visit patterns, the same for all customers, were not read: every depot may serve them",)
    limits = [_limits(row) for row in rows[:depots]]
    shared = len({capacity for _, capacity in limits}) == 1
    return Sites(
        text.stem,
        demand=[site.demand for site in sites],
        depot=range(customers, customers + depots),
        capacity=limits[0][1] if shared else None,
        coordinates=[(site.x, site.y) for site in sites],
        windows=[site.window for site in sites] if timed else None,
        service=[site.service for site in sites],
        labels=list(range(1, len(sites) + 1)),
        kinds=[
            Vehicle(f"depot {site + 1}", count=count, capacity=None if shared else room, depot=site, max_duration=time)
            for site, (time, room) in enumerate(limits, customers)
        ],
        notes=notes,
    ).instance(options)


def _limits(row: Line) -> tuple[float, float]:
    """A longest duration of 0 is no limit."""
    duration, capacity = row.fields("longest duration", "capacity")
    return limit(row, duration, "longest duration") or inf, row.capacity(capacity)


def _site(row: Line, expected: int, timed: bool) -> _Site:
    """Between the demand and the window stand the number of visits, the number of patterns and the patterns."""
    words = row.words[:-2] if timed else row.words
    if len(words) < 5:
        row.fields("number", "x", "y", "service time", "demand", *(("ready", "due") if timed else ()))
    number, x, y, service, demand, *visits = words
    if row.whole(number, "number") != expected:
        raise row.error(f"expected site {expected}, but found {quoted(number)}")
    if visits and row.whole(visits[0], "number of visits") > 1:
        raise row.error("this states several visits to one customer, which bnp does not model")
    patterns = row.whole(visits[1], "number of patterns") if len(visits) > 1 else None
    if patterns is not None and len(visits) != 2 + patterns:
        more = " and a window" if timed else ""
        raise row.error(f"the row announces {patterns} visit patterns{more}, but has {len(row.words)} values in all")
    return _Site(
        row.value(x, "x", signed=True),
        row.value(y, "y", signed=True),
        row.value(service, "service time"),
        row.value(demand, "demand"),
        row.window(row.value(row.words[-2], "ready"), limit(row, row.words[-1], "due")) if timed else (0, inf),
        frozenset(visits[2:]),
    )
