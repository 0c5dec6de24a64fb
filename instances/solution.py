"""Solution files: the ``.sol`` format of CVRPLIB and PyVRP, our own for the CARP, results as JSON, and plans."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnp.instances.checker.rules import Routes, kinds_of
from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import Line
from bnp.instances.formats.plans.rows import plan_rows
from bnp.instances.formats.plans.table import read_plan
from bnp.instances.formats.sheets.sheet import Sheet, TextSheet
from bnp.instances.formats.sheets.workbook import is_workbook, workbook_sheets
from bnp.instances.formats.text import Text, decoded, read_bytes
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import show
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.solution import Solution
from bnp.instances.model.vrp import VRP
from bnp.instances.output import write_whole

_CARP_FORMAT = "bnp-carp 1"
_JSON_FORMAT = 1
_LIST_LINE = re.compile(r"(route|walk)\s*#?\s*\d*\s*:(.*)", re.IGNORECASE)
_VALUE_LINE = re.compile(r"([a-z]+)[\s:=]+(.*)", re.IGNORECASE)
# A key of several words, as vrplib writes any that it is given: "Route count: 2", "Cost per km: 2", "Route_time: 3".
_OTHER_KEY = re.compile(
    r"(?![\d\s]*[:=]|\[|(route|walk)\W*(nr?o?\W*)?\d+\W*:|(route|walk|cost|format)\W*[:=])[^:=]+[:=].*", re.IGNORECASE
)
# A line near the top with a cell that is a plan's heading. No line of a .sol file or of JSON is like it.
_HEADER = re.compile(
    r'\A(?!\s*\{)(.*\n){0,50}?(.*[,;|\t])? *"?(route|name)"? *([,;|\t]|$)', re.IGNORECASE | re.MULTILINE
)
# A kind with more vehicles gets a line for each task, like one without a count.
_MOST_LINES = 10_000


def read_solution(path: FilePath, instance: VRP | CARP | ESPPCC) -> Solution:
    """Reads a ``.sol`` file, the output of ``--json``, or an exported ``.csv`` or ``.xlsx``, also after editing.

    Whether the solution is feasible is for ``check`` to say. A plan's name that the instance lacks stays in its route.

    With several kinds of vehicle, a ``.sol`` file has a route for each single vehicle, as in PyVRP; it may be empty.
    """
    with in_file(path):
        data = read_bytes(path)
        if is_workbook(data):
            return _read_table(workbook_sheets(data, path), instance)
        text = decoded(data, path)
        if _HEADER.search(text.content):
            return _read_table([TextSheet.of(text, path)], instance)
        streets = isinstance(instance, CARP)
        if text.content.lstrip()[:1] == "{":
            solution = _read_json(text, streets)
        else:
            solution = _with_vehicles(_read_sol(text, streets), instance)
        if not isinstance(instance, CARP):
            return replace(solution, walks=None)
        labels = {_json(label): label for label in instance.labels}

        def vertex(stored: object) -> object:
            return labels.get(_json(stored), _json(stored) if isinstance(stored, list | dict) else stored)

        routes = [[[vertex(tail), vertex(head), edge] for tail, head, edge in route] for route in solution.routes]
        walks = [[vertex(stop) for stop in walk] for walk in solution.walks] if solution.walks else None
        return replace(solution, routes=routes, walks=walks)


def write_solution(
    path: FilePath,
    instance: VRP | CARP | ESPPCC,
    routes: Routes,
    cost: float | None,
    walks: Routes | None = None,
    route_vehicles: Sequence[str | int] | None = None,
) -> None:
    """Writes a ``.sol`` file, whole or not at all. With several kinds of vehicle, route i is that of vehicle i."""
    if not isinstance(instance, ESPPCC) and (lineup := _lineup(instance)):
        names = [kind.name for kind in kinds_of(instance.kinds, routes, route_vehicles)]
        order = _order(lineup, {place: name for place, name in enumerate(names) if len(routes[place])})
        routes = [[] if place is None else routes[place] for place in order]
        walks = [[] if place is None else walks[place] for place in order] if walks else None
    lines = [f"Format: {_CARP_FORMAT}"] if isinstance(instance, CARP) else []
    for kind, lists in (("Route", routes), ("Walk", walks or [])):
        lines += [" ".join([f"{kind} #{number}:", *map(_json, items)]) for number, items in enumerate(lists, 1)]
    if cost is not None:
        lines.append(f"Cost {show(cost)}")
    write_whole(path, "".join(f"{line}\n" for line in lines))


def named_routes(instance: VRP | CARP | ESPPCC, routes: Routes) -> list[list[Any]] | None:
    """The routes in the user's names for customers or streets, if there are any. A nameless street is ``from-to``."""
    if isinstance(instance, VRP) and instance.labels is not None:
        return [[instance.labels[customer] for customer in route] for route in routes]
    if isinstance(instance, CARP) and (instance.edge_names is not None or instance.junction_names is not None):
        return [[_task_name(instance, *service) for service in route] for route in routes]
    return None


def _read_table(sheets: Sequence[Sheet], instance: VRP | CARP | ESPPCC) -> Solution:
    if isinstance(instance, ESPPCC):
        raise InputError("a path problem has no plan; give a .sol file or the output of --json")
    if (rows := plan_rows(sheets, instance.columns)) is None:
        raise InputError("a plan needs the columns 'route' and 'name', as --export writes them")
    return read_plan(rows, instance)


def _task_name(instance: CARP, tail: object, head: object, task: int) -> str:
    return instance.task_name(task - 1) or (f"{tail}-{head}" if instance.task_edges[task - 1] >= 0 else str(tail))


def _lineup(instance: VRP | CARP) -> list[str]:
    """The kind of each single vehicle, or nothing if there is only one kind."""
    kinds = instance.kinds
    if len(kinds) <= 1:
        return []
    listed = instance.lineup if isinstance(instance, VRP) else ()
    if Counter(listed) == Counter({place: kind.count or 0 for place, kind in enumerate(kinds)}) and listed:
        return [kinds[place].name for place in listed]
    counts = [instance.num_tasks if kind.count is None or kind.count > _MOST_LINES else kind.count for kind in kinds]
    return [kind.name for kind, count in zip(kinds, counts, strict=True) for _ in range(count)]


def _order(lineup: list[str], route_kinds: dict[int, str]) -> list[int | None]:
    """For each single vehicle, the index of its route."""
    waiting: dict[str, list[int]] = {}
    for route, name in reversed(route_kinds.items()):
        waiting.setdefault(name, []).append(route)
    order = [waiting[name].pop() if waiting.get(name) else None for name in lineup]
    for name, routes in waiting.items():
        if routes:
            raise InputError(f"a .sol file has one route for each vehicle, and there are too few of {quoted(name)}")
    return order


def _with_vehicles(solution: Solution, instance: VRP | CARP | ESPPCC) -> Solution:
    """Gives each route of a ``.sol`` file the vehicle at its place."""
    optional = isinstance(instance, VRP) and np.isfinite(instance.prizes).any()
    if not solution.routes and (solution.cost is None or (solution.cost != 0 and not optional)):
        raise InputError("the file holds no line such as 'Route #1: ...'")
    if isinstance(instance, ESPPCC) or not (lineup := _lineup(instance)):
        return solution
    if any(solution.routes[len(lineup) :]):
        raise InputError(f"route i belongs to vehicle i, but there are more routes than the {len(lineup)} vehicles")
    routes, walks = solution.routes[: len(lineup)], solution.walks and solution.walks[: len(lineup)]
    return Solution(routes, walks, solution.cost, lineup[: len(routes)])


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
        elif _OTHER_KEY.fullmatch(line.text):
            continue
        elif (found := _VALUE_LINE.fullmatch(line.text)) and found[1].lower() not in ("route", "walk"):
            if found[1].lower() == "cost":
                if cost is not None:
                    raise line.error("a second cost is given; a file holds one solution")
                cost = line.value(found[2], "cost", signed=True)
            elif found[1].lower() == "format" and found[2].lower().split() != _CARP_FORMAT.split():
                raise line.error(f"the format {quoted(found[2])} is not '{_CARP_FORMAT}'; it may need a newer bnp")
        elif re.match(r"route|walk|[\d\[]", line.text, re.IGNORECASE):
            raise line.error(f"expected 'Route #1: ...' or 'Cost ...', but found {quoted(line.text)}")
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
    vehicles = stored.get("route_vehicles") or None
    if vehicles is not None and not (isinstance(vehicles, list) and len(vehicles) == len(routes)):
        raise InputError("'route_vehicles' must list a kind of vehicle for each route")
    return Solution([_route(route, streets) for route in routes], walks, cost, vehicles)
