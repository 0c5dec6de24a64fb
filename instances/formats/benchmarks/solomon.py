"""Solomon's VRPTW format: a name, the fleet and its capacity, then one row for each site."""

import re

from bnp.instances.errors import InputError
from bnp.instances.formats.benchmarks.keywords import limit
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.text import Text
from bnp.instances.model.limits import check_size
from bnp.instances.model.vrp import VRP

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_HEADING = re.compile(r"(vehicles?|customers?|eof|end)\W*$|(vehicle\s+)?number\b|cust\W+no", re.IGNORECASE)
_FLEET_HEADING = re.compile(r"(vehicle\s+)?number\s+capacity$", re.IGNORECASE)
_OTHER_COLUMNS = re.compile(r"cust\W+no(?![^x]*x[^y]*y.*demand\W+ready.*due.*serv)", re.IGNORECASE)


def is_solomon(text: Text) -> bool:
    return text.has_keyword("(VEHICLE_)?NUMBER_CAPACITY")


def read_solomon(text: Text, options: Options) -> VRP:
    options.allow("a Solomon file", "customers", "rounding", "vehicles", "capacity")
    first = next((place for place, line in enumerate(text.lines) if _HEADING.match(line.text)), 0)
    name = text.lines[first - 1].text if first else text.stem
    fleet, rows = _split(text.lines[first:])
    vehicles, capacity = fleet.fields("number of vehicles", "capacity")
    check_size(len(rows) - 1, "customers", rows[-1].number)

    sites: dict[int, list[float]] = {}
    for row in rows:
        number, *words = row.fields(*_COLUMNS)
        site = row.index(number, "customer number", 0, len(rows))
        if site in sites:
            raise row.error(f"customer {site} is listed twice")
        values = [
            limit(row, word, what) if what == "due date" else row.value(word, what, what in ("x", "y"))
            for word, what in zip(words, _COLUMNS[1:], strict=True)
        ]
        row.window(values[3], values[4])
        if site == 0 and values[2] != 0:
            raise row.error("the depot, number 0, must have demand 0")
        sites[site] = values
    if text.ends_abruptly:
        _check_last_row(rows)
    table = [sites[site] for site in range(len(rows))]
    return Sites(
        name,
        demand=[values[2] for values in table],
        capacity=fleet.capacity(capacity),
        vehicles=fleet.whole(vehicles, "number of vehicles"),
        coordinates=[values[:2] for values in table],
        rounding="trunc1",
        windows=[values[3:5] for values in table],
        service=[values[5] for values in table],
    ).instance(options)


def _split(lines: list[Line]) -> tuple[Line, list[Line]]:
    """The line of the fleet, and the rows of the sites."""
    headings = [place for place, line in enumerate(lines) if _FLEET_HEADING.match(line.text)]
    if len(headings) != 1:
        raise lines[headings[-1] if headings else 0].error("the heading NUMBER CAPACITY must stand exactly once")
    place = headings[0] + 1
    rows = [line for line in lines[:place] + lines[place + 1 :] if not _HEADING.match(line.text)]
    if not rows or place == len(lines):
        raise InputError("the file ends before its fleet and its depot are given", lines[-1].number)
    for line in lines:
        if _OTHER_COLUMNS.match(line.text):
            raise line.error(f"the columns must be {', '.join(_COLUMNS)}")
    return lines[place], rows


def _check_last_row(rows: list[Line]) -> None:
    """The format has no count and no end mark, but a cut shows where all other service times are equal."""
    last = rows[-1].words[-1]
    others = {row.words[-1] for row in rows[1:-1]}
    if len(rows) > 3 and len(others) == 1 and (usual := others.pop()) != last and usual.startswith(last):
        raise rows[-1].error(f"the file seems cut short in the service time {last}; if it is whole, end the line")
