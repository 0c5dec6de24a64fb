"""CARP benchmark files: CARPLIB with Spanish or English keywords, and the plain format of CARPData.jl."""

import re
from itertools import dropwhile
from typing import NamedTuple

from bnp.instances.errors import quoted
from bnp.instances.formats.benchmarks.keywords import Keywords
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.street_options import STREET_OPTIONS, with_vehicles
from bnp.instances.formats.text import Text
from bnp.instances.model.carp import CARP
from bnp.instances.model.limits import check_size

# The number of vehicles is only total demand over capacity, and the total cost is wrong in several published files.
_IGNORED = ("COMENTARIO", "COMMENT", "VEHICULOS", "VEHICLES", "COSTE_TOTAL_REQ", "TOTAL_COST_OF_REQUIRED_EDGES")
_SPANISH = ("NOMBRE", "VERTICES", "ARISTAS_REQ", "ARISTAS_NOREQ", "CAPACIDAD", "DEPOSITO", "TIPO_COSTES_ARISTAS")
_ENGLISH = ("NAME", "VERTICES", "REQUIRED_EDGES", "NON_REQUIRED_EDGES", "CAPACITY", "DEPOT")
_SPANISH_LISTS = ("LISTA_ARISTAS_REQ", "LISTA_ARISTAS_NOREQ")
_ENGLISH_LIST = "NODES_COST_DEMAND"
_SPANISH_ROW = re.compile(r"\(\s*([^\s,]+)[\s,]+([^\s,)]+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.IGNORECASE)


class _Edge(NamedTuple):
    ends: tuple[int, int]
    cost: float
    demand: float
    required: bool


def is_carplib(text: Text) -> bool:
    return text.has_keyword("VERTICES", _ENGLISH_LIST, *_SPANISH_LISTS)


def is_plain_carp(text: Text) -> bool:
    return [line.text.isdigit() for line in _below_title(text)[:2]] == [True, True]


def _below_title(text: Text) -> list[Line]:
    return list(dropwhile(lambda line: line.text[0].isalpha(), text.lines))


def read_carplib(text: Text, options: Options) -> CARP:
    spanish = text.has_keyword("NOMBRE", *_SPANISH[2:], *_SPANISH_LISTS)
    keywords, lists = (_SPANISH, _SPANISH_LISTS) if spanish else (_ENGLISH, (_ENGLISH_LIST,))
    values = {keyword: keyword for keyword in keywords} | dict.fromkeys(_IGNORED, "COMMENT")
    file = Keywords(text, values, {keyword: keyword for keyword in lists})
    name, vertices, required, others, capacity, depot = keywords[:6]
    size, tasks, rest = file.whole(vertices), file.whole(required), file.whole(others)
    check_size(size, "vertices", file[vertices].number)
    check_size(tasks, "required edges", file[required].number)
    check_size(tasks + rest, "edges", file[others].number)
    if spanish:
        edges = _spanish_edges(file, size, tasks, rest)
    else:
        edges = [_plain_edge(row, 1, size) for row in file.rows(_ENGLISH_LIST, tasks + rest)]
        if (found := sum(edge.required for edge in edges)) != tasks:
            raise file[required].error(f"{tasks} required edges are announced, but {found} edges have a demand")
    return _instance(
        file.text(name, text.stem),
        range(1, size + 1),
        edges,
        file[capacity].capacity(file[capacity].text),
        file[depot].index(file[depot].text, "depot", 1, size),
        options,
        text.caveats,
    )


def read_plain_carp(text: Text, options: Options) -> CARP:
    first, second, *rest = _below_title(text)
    size, count = first.whole(first.text, "number of vertices"), second.whole(second.text, "number of edges")
    check_size(size, "vertices", first.number)
    check_size(count, "edges", second.number)
    edges = [_plain_edge(row, 0, size) for row in rest[:count]]
    closing = ("number of vehicles", "capacity", "lower bound", "upper bound")
    for row, what in zip(rest[count:], closing, strict=False):
        row.value(row.text, what)
    if len(rest) != count + len(closing):
        raise text.lines[-1].error(f"the file must end with {count} edges and one line each for {', '.join(closing)}")
    capacity = rest[count + 1]
    return _instance(text.stem, range(size), edges, capacity.capacity(capacity.text), 0, options, ())


def _spanish_edges(file: Keywords, size: int, tasks: int, rest: int) -> list[_Edge]:
    if file.text("TIPO_COSTES_ARISTAS", "EXPLICITOS").upper() != "EXPLICITOS":
        raise file["TIPO_COSTES_ARISTAS"].error("only the cost type EXPLICITOS is supported")
    edges = []
    for section, count, required in zip(_SPANISH_LISTS, (tasks, rest), (True, False), strict=True):
        for row in file.rows(section, count) if count or section in file else []:
            found = _SPANISH_ROW.fullmatch(row.text)
            if not found or (required and not found[4]):
                raise row.error(f"expected '(u, v) coste c{' demanda d' * required}', but found {quoted(row.text)}")
            edge = _edge(row, [found[1], found[2], found[3], found[4] or "0"], 1, size)
            if edge.demand and not required:
                raise row.error("an edge that is not required cannot have a demand")
            edges.append(edge._replace(required=required))
    return edges


def _plain_edge(row: Line, first: int, size: int) -> _Edge:
    return _edge(row, row.fields("from", "to", "cost", "demand"), first, size)


def _edge(row: Line, words: list[str], first: int, size: int) -> _Edge:
    tail, head = (row.index(word, "vertex", first, size) for word in words[:2])
    cost, demand = row.value(words[2], "cost"), row.value(words[3], "demand")
    return _Edge((tail, head), cost, demand, demand > 0)


def _instance(
    name: str, labels: range, edges: list[_Edge], capacity: float, depot: int, options: Options, notes: tuple[str, ...]
) -> CARP:
    options.allow("a CARP file", *STREET_OPTIONS)
    streets = CARP(
        len(labels),
        [edge.ends for edge in edges],
        [edge.cost for edge in edges],
        [edge.demand for edge in edges],
        capacity,
        required=[edge.required for edge in edges],
        name=name,
        labels=labels,
        notes=notes,
    )
    return with_vehicles(streets, options, depot)
