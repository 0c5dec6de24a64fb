"""Benchmark files with required junctions, two-way and one-way streets: mggdb, mgval, CBMix, BHW and DI-NEARP."""

import re
from dataclasses import replace
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import STREET_OPTIONS, with_vehicles
from bnp.instances.formats.text import Text
from bnp.instances.model.carp import CARP
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.limits import check_size

_COUNTS = ("#Nodes", "#Edges", "#Arcs", "#Required N", "#Required E", "#Required A")
_KEYWORDS = {key.lower(): key for key in ("Name", "Optimal value", "#Vehicles", "Capacity", "Depot Node", *_COUNTS)}
_KEYWORD = re.compile(r"(#?\s*[a-z][a-z\s]*?)\s*:\s*(.*)", re.IGNORECASE)
_HEADING = re.compile(r"(ReN|ReE|ReA|EDGE|ARC)\b\.?(\s|$)", re.IGNORECASE)
# A row's id says what it is: a required node, edge or arc, or an edge or arc that is not required.
_ROW = re.compile(r"(N|E|A|NrE|NrA)(\d+)(\s|$)", re.IGNORECASE)
_NO_LIMIT = "-1"


class _Street(NamedTuple):
    name: str
    ends: list[int]
    cost: float
    demand: float
    required: bool
    oneway: bool


def is_mixed(text: Text) -> bool:
    return re.search(r"^[ \t]*#\s*required\s+[nea]\s*:", text.content, re.IGNORECASE | re.MULTILINE) is not None


def read_mixed(text: Text, options: Options) -> CARP:
    """Every traversal costs ``T. COST``, and ``S. COST`` is not counted. ``#Vehicles`` is an upper limit."""
    options.allow("a file of mixed streets", *STREET_OPTIONS)
    header, rows = _split(text)
    size, edges, arcs, nodes, required_edges, required_arcs = (
        header[key].whole(header[key].text, key) for key in _COUNTS
    )
    check_size(size, "vertices", header["#Nodes"].number)
    for kind, key, count in (
        ("n", "#Required N", nodes),
        ("e", "#Required E", required_edges),
        ("a", "#Required A", required_arcs),
        ("nre", "#Edges", edges - required_edges),
        ("nra", "#Arcs", arcs - required_arcs),
    ):
        if len(rows[kind]) != count:
            announced = int(header[key].text)
            raise header[key].error(f"{key} is {announced}, but the file lists {announced - count + len(rows[kind])}")
    streets = [_street(row, kind, size) for kind in ("e", "nre", "a", "nra") for row in rows[kind]]
    junctions = [_junction(row, size) for row in rows["n"]]
    depot, capacity, vehicles = header["Depot Node"], header["Capacity"], header["#Vehicles"]
    limit = None if vehicles.text == _NO_LIMIT else vehicles.whole(vehicles.text, "number of vehicles")
    instance = CARP(
        size,
        [street.ends for street in streets],
        [street.cost for street in streets],
        [street.demand for street in streets],
        capacity.capacity(capacity.text),
        required=[street.required for street in streets],
        fleet=Fleet(0, limit),
        name=header["Name"].text or text.stem,
        labels=range(1, size + 1),
        edge_names=[street.name for street in streets],
        notes=text.caveats,
        oneway=[street.oneway and not options.two_way for street in streets],
        junctions=[vertex for vertex, _ in junctions],
        junction_demand=[demand for _, demand in junctions],
        junction_names=[row.words[0] for row in rows["n"]],
    )
    return with_vehicles(instance, options, depot.index(depot.text, "depot", 1, size))


def _split(text: Text) -> tuple[dict[str, Line], dict[str, list[Line]]]:
    """The header's lines by keyword, each with its value as its text, and the rows by the letters of their ids."""
    header: dict[str, Line] = {}
    rows: dict[str, list[Line]] = {kind: [] for kind in ("n", "e", "a", "nre", "nra")}
    in_header = True
    # Not `text.lines`, which takes a line that starts with # for a comment.
    for number, content in enumerate(text.content.split("\n"), 1):
        line = Line(number, content.replace(";", " ").strip())
        if found := _ROW.match(line.text):
            rows[found[1].lower()].append(line)
        elif _HEADING.match(line.text):
            in_header = False
        elif found := _KEYWORD.fullmatch(line.text):
            key = _KEYWORDS.get(" ".join(found[1].lower().split()).replace("# ", "#"))
            if key in header:
                raise line.error(f"{key} was already given in line {header[key].number}")
            if key:
                header[key] = replace(line, text=found[2])
            elif in_header and header:
                raise line.error(f"the keyword {quoted(found[1])} is unknown or not supported")
        # Any other line is a remark, as many files end in. The counts show whether it was meant as a row.
    for key in ("Name", "Optimal value"):
        header.setdefault(key, Line(1, ""))
    for key in _KEYWORDS.values():
        if key not in header:
            raise InputError(f"the header has no line '{key}:'")
    return header, rows


def _street(row: Line, kind: str, size: int) -> _Street:
    required = not kind.startswith("nr")
    name, tail, head, cost, *service = row.fields("id", "from", "to", "cost", *("demand", "service cost") * required)
    demand = _demand(row, *service) if required else 0
    ends = [row.index(end, "vertex", 1, size) for end in (tail, head)]
    return _Street(name, ends, row.value(cost, "cost"), demand, required, kind.endswith("a"))


def _junction(row: Line, size: int) -> tuple[int, float]:
    name, *service = row.fields("id", "demand", "service cost")
    return row.index(name[1:], "vertex", 1, size), _demand(row, *service)


def _demand(row: Line, demand: str, service_cost: str) -> float:
    row.value(service_cost, "service cost")
    return row.value(demand, "demand")
