"""The mixed-fleet format of Golden et al. (1984) and Taillard (1999): the sites, then the kinds of vehicle."""

from bnp.instances.errors import quoted
from bnp.instances.formats.benchmarks.keywords import starts_with_numbers
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.text import Text
from bnp.instances.model.limits import check_size
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP


def is_golden(text: Text) -> bool:
    return starts_with_numbers(text, 1, 4)


def read_golden(text: Text, options: Options) -> VRP:
    options.allow("a Golden file", "customers", "rounding", "vehicles", "capacity")
    head, *rows = text.lines
    customers = head.whole(head.text, "number of customers")
    check_size(customers, "customers", head.number)
    if len(rows) < customers + 2:
        raise rows[-1].error(f"the file ends before its depot, {customers} customers and kinds of vehicle are given")
    sites = [_site(row, number) for number, row in enumerate(rows[: customers + 1])]
    heading, *kinds = rows[customers + 1 :]
    count = heading.whole(heading.text, "number of kinds of vehicle")
    if len(kinds) != count or count == 0:
        raise heading.error(f"{count} kinds of vehicle are announced, and {len(kinds)} follow")
    return Sites(
        text.stem,
        demand=[site[2] for site in sites],
        coordinates=[site[:2] for site in sites],
        kinds=[_kind(row, number) for number, row in enumerate(kinds, 1)],
        notes=text.caveats,
    ).instance(options)


def _site(row: Line, expected: int) -> tuple[float, float, float]:
    number, x, y, demand = row.fields("number", "x", "y", "demand")
    if row.whole(number, "number") != expected:
        raise row.error(f"expected site {expected}, but found {quoted(number)}")
    if expected == 0 and row.value(demand, "demand") != 0:
        raise row.error("the depot, number 0, must have demand 0")
    return row.value(x, "x", signed=True), row.value(y, "y", signed=True), row.value(demand, "demand")


def _kind(row: Line, number: int) -> Vehicle:
    capacity, fixed, unit, least, most = row.fields("capacity", "fixed cost", "cost per distance", "least", "most")
    if row.whole(least, "least number") > 0:
        raise row.error("this states a least number of vehicles of one kind, which bnp does not model")
    return Vehicle(
        f"type {number}",
        count=row.whole(most, "most number"),
        capacity=row.capacity(capacity),
        fixed_cost=row.value(fixed, "fixed cost"),
        distance_cost=row.value(unit, "cost per distance"),
    )
