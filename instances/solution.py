"""Solution files: the ``.sol`` format of CVRPLIB and PyVRP, our own for the CARP, and results as JSON."""

import json
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnp.instances.carp import CARP
from bnp.instances.checker import Routes
from bnp.instances.decimals import show
from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.esppcc import ESPPCC
from bnp.instances.formats.line import Line
from bnp.instances.formats.text import Text, read_text
from bnp.instances.output import write_whole
from bnp.instances.vrp import VRP

_CARP_FORMAT = "bnp-carp 1"
_JSON_FORMAT = 1
_LIST_LINE = re.compile(r"(route|walk)\s*#?\s*\d*\s*:(.*)", re.IGNORECASE)
_VALUE_LINE = re.compile(r"([a-z]+)[\s:=]+(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Solution:
    """Routes and walks as ``check`` takes them, and the cost that the file claims for them."""

    routes: list[list[Any]]
    walks: list[list[Any]] | None = None
    cost: float | None = None


def read_solution(path: FilePath, instance: VRP | CARP | ESPPCC) -> Solution:
    """Reads a ``.sol`` file or the output of ``--json``. Whether the solution is feasible is for ``check`` to say."""
    with in_file(path):
        text = read_text(path)
        streets = isinstance(instance, CARP)
        solution = _read_json(text, streets) if text.content.lstrip()[:1] == "{" else _read_sol(text, streets)
        if not isinstance(instance, CARP):
            return Solution(solution.routes, None, solution.cost)
        labels = {_json(label): label for label in instance.labels}

        def vertex(stored: object) -> object:
            return labels.get(_json(stored), _json(stored) if isinstance(stored, list | dict) else stored)

        routes = [[[vertex(tail), vertex(head), edge] for tail, head, edge in route] for route in solution.routes]
        walks = [[vertex(stop) for stop in walk] for walk in solution.walks] if solution.walks else None
        return Solution(routes, walks, solution.cost)


def write_solution(
    path: FilePath, instance: VRP | CARP | ESPPCC, routes: Routes, cost: float | None, walks: Routes | None = None
) -> None:
    """Writes a ``.sol`` file, whole or not at all."""
    lines = [f"Format: {_CARP_FORMAT}"] if isinstance(instance, CARP) else []
    for kind, lists in (("Route", routes), ("Walk", walks or [])):
        lines += [f"{kind} #{number}: {' '.join(map(_json, items))}" for number, items in enumerate(lists, 1)]
    if cost is not None:
        lines.append(f"Cost {show(cost)}")
    write_whole(path, "".join(f"{line}\n" for line in lines))


def named_routes(instance: VRP | CARP | ESPPCC, routes: Routes) -> list[list[Any]] | None:
    """The routes in the user's names for customers or streets, if there are any. A nameless street is ``from-to``."""
    if isinstance(instance, VRP) and instance.labels is not None:
        return [[instance.labels[customer] for customer in route] for route in routes]
    if isinstance(instance, CARP) and instance.edge_names is not None:
        names = [instance.edge_names[edge] for edge in np.flatnonzero(instance.required)]
        return [[names[edge - 1] or f"{tail}-{head}" for tail, head, edge in route] for route in routes]
    return None


def _json(value: object) -> str:
    def plain(other: object) -> object:
        return other.tolist() if isinstance(other, np.generic | np.ndarray) else str(other)

    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=plain)


def _read_sol(text: Text, streets: bool) -> Solution:
    routes: list[list[Any]] = []
    walks: list[list[Any]] = []
    cost = None
    # Not `text.lines`: a semicolon may be part of a vertex's name.
    for number, row in enumerate(text.content.split("\n"), 1):
        line = Line(number, row.strip())
        if found := _LIST_LINE.fullmatch(line.text):
            if found[1].lower() == "walk":
                walks.append(_items(line, found[2]))
            else:
                routes.append(_route(_items(line, found[2]), streets, number))
        elif (found := _VALUE_LINE.fullmatch(line.text)) and found[1].lower() not in ("route", "walk"):
            if found[1].lower() == "cost":
                if cost is not None:
                    raise line.error("a second cost is given; a file holds one solution")
                cost = line.value(found[2], "cost", signed=True)
            elif found[1].lower() == "format" and found[2].lower().split() != _CARP_FORMAT.split():
                raise line.error(f"the format {quoted(found[2])} is not '{_CARP_FORMAT}'; it may need a newer bnp")
        elif re.match(r"route|walk|[\d\[]", line.text, re.IGNORECASE):
            raise line.error(f"expected 'Route #1: ...' or 'Cost ...', but found {quoted(line.text)}")
    if not routes and cost != 0:
        raise InputError("the file holds no line such as 'Route #1: ...'")
    return Solution(routes, walks, cost)


def _items(line: Line, rest: str) -> list[Any]:
    """The JSON values of a line, between blanks, commas or semicolons."""
    items = []
    decoder = json.JSONDecoder()
    while rest := re.sub(r"^[\s,;]*(0+(?=\d))?", "", rest):
        try:
            item, end = decoder.raw_decode(rest)
        except (ValueError, RecursionError):
            raise line.error(f"cannot read {quoted(rest)}") from None
        if rest[end : end + 1].strip(" \t,;") not in ("", "["):
            raise line.error(f"cannot read {quoted(rest)}")
        items.append(item)
        rest = rest[end:]
    return items


def _route(items: list[Any], streets: bool, line: int | None = None) -> list[Any]:
    for item in items:
        if streets and not (isinstance(item, list) and len(item) == 3 and type(item[2]) is int):
            raise InputError(f"a CARP route lists [from, to, edge], not {quoted(item)}", line)
        if not streets and type(item) is not int:
            raise InputError(f"a route lists the numbers of its customers, not {quoted(item)}", line)
    return items


def _read_json(text: Text, streets: bool) -> Solution:
    try:
        stored = json.loads(text.content)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is malformed or cut short: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None
    if stored.get("format", _JSON_FORMAT) != _JSON_FORMAT:
        raise InputError(f"the result has format {quoted(stored['format'])}, which needs a newer bnp")
    routes, walks, cost = stored.get("routes"), stored.get("walks") or [], stored.get("objective")
    for name, lists in (("routes", routes), ("walks", walks)):
        if not isinstance(lists, list) or not all(isinstance(items, list) for items in lists):
            raise InputError(f"'{name}' must be a list of lists")
    if cost is not None and not (type(cost) in (int, float) and abs(cost) < 1e300):
        raise InputError(f"the objective {quoted(cost)} is not a finite number")
    return Solution([_route(route, streets) for route in routes], walks, cost)
