"""TSPLIB and VRPLIB files for the CVRP and the VRPTW, and SPPRCLIB's files in the same style."""

import numpy as np

from bnp.instances.errors import quoted
from bnp.instances.esppcc import ESPPCC
from bnp.instances.formats.keywords import Keywords
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.text import Text
from bnp.instances.limits import check_size
from bnp.instances.validation import Floats
from bnp.instances.vrp import VRP

_VALUES = {
    name: name
    for name in (
        *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE"),
        *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    )
} | {"BEST_KNOWN": "COMMENT", "OPTIMAL_VALUE": "COMMENT"}
_SECTIONS = {
    f"{name}_SECTION": f"{name}_SECTION"
    for name in (
        *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "NODE_WEIGHT"),
        *("DEMAND", "TIME_WINDOW", "SERVICE_TIME", "DEPOT"),
    )
}
_TYPES = ("CVRP", "ACVRP", "VRP", "CVRPTW", "VRPTW", "SPPCC")

# By EDGE_WEIGHT_TYPE and SCALE.
_ROUNDINGS = {
    ("EUC_2D", 1): "nint",
    ("FLOOR_2D", 1): "floor",
    ("FLOOR_2D", 10): "trunc1",
    ("CEIL_2D", 1): "ceil",
    ("EXACT_2D", 1): "none",
}

# Which triangle is listed row by row, and its offset from the diagonal. Columns list the other triangle's rows.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


def is_tsplib(text: Text) -> bool:
    return text.has_keyword("DIMENSION", *_SECTIONS)


def read_tsplib(text: Text, options: Options) -> VRP | ESPPCC:
    file = Keywords(text, _VALUES, _SECTIONS)
    kind = file.text("TYPE", "SPPCC" if "NODE_WEIGHT_SECTION" in file else "CVRP").upper()
    if kind not in _TYPES:
        raise file["TYPE"].error(f"the TYPE {quoted(kind)} is not supported, only {', '.join(_TYPES)}")
    size = file.whole("DIMENSION")
    check_size(size - 1, "customers", file["DIMENSION"].number)
    if size == 0:
        raise file["DIMENSION"].error("DIMENSION counts the depot, so it is at least 1")
    instance = _path_problem(file, size, text.stem, options) if kind == "SPPCC" else _vrp(file, size, text, options)
    if kind.endswith("TW"):
        file.rows("TIME_WINDOW_SECTION")
    if text.ends_abruptly and file.ends_in_a_row and text.lines[-1].words[-1] != "-1":
        raise text.lines[-1].error("the file seems cut short; if it is whole, end it with a line EOF")
    return instance


def _vrp(file: Keywords, size: int, text: Text, options: Options) -> VRP:
    options.allow("a TSPLIB file", "customers", "rounding", "vehicles", "capacity")
    _refuse(file, "a vehicle routing file", "NODE_WEIGHT_SECTION")
    explicit = file.text("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in file else "").upper() == "EXPLICIT"
    if explicit:
        _refuse(file, "a file with a matrix", "SCALE")
        drawing = next((name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in file), None)
    else:
        _refuse(file, "a file whose EDGE_WEIGHT_TYPE is not EXPLICIT", "EDGE_WEIGHT_SECTION")
        drawing = "NODE_COORD_SECTION"
    depot = _depot(file, size)
    return Sites(
        file.text("NAME", text.stem),
        matrix=_matrix(file, size) if explicit else None,
        rounding="none" if explicit else _rounding(file),
        coordinates=_per_node(file, drawing, size, "x", "y") if drawing else None,
        demand=_demands(file, size, depot),
        depot=depot,
        capacity=_capacity(file, options),
        vehicles=file.whole("VEHICLES") if "VEHICLES" in file else None,
        windows=_windows(file, size) if "TIME_WINDOW_SECTION" in file else None,
        service=_service(file, size, depot),
        labels=list(range(1, size + 1)) if depot else None,
    ).instance(options)


def _path_problem(file: Keywords, size: int, name: str, options: Options) -> ESPPCC:
    options.allow("a shortest-path file", "capacity")
    _refuse(file, "a shortest-path file", "TIME_WINDOW_SECTION", "VEHICLES", "SCALE")
    if _depot(file, size) != 0:
        raise file["DEPOT_SECTION"].error("the depot of a shortest-path file must be node 1")
    distance = _matrix(file, size)
    weight = _stream(file, "NODE_WEIGHT_SECTION", size, "node weight", signed=True)
    return ESPPCC(distance, weight, _demands(file, size, 0), _capacity(file, options), name)


def _refuse(file: Keywords, kind: str, *names: str) -> None:
    for name in names:
        if name in file:
            raise file[name].error(f"{name} has no meaning in {kind}")


def _capacity(file: Keywords, options: Options) -> float:
    return file["CAPACITY"].capacity(file["CAPACITY"].text) if options.capacity is None else options.capacity


def _rounding(file: Keywords) -> str:
    line = file["EDGE_WEIGHT_TYPE"]
    scale = file.whole("SCALE") if "SCALE" in file else 1
    if (line.text.upper(), scale) not in _ROUNDINGS:
        scaled = f" with SCALE {scale}" if scale != 1 else ""
        raise line.error(f"EDGE_WEIGHT_TYPE {quoted(line.text)}{scaled} is not supported; use EUC_2D or EXPLICIT")
    return _ROUNDINGS[line.text.upper(), scale]


def _depot(file: Keywords, size: int) -> int:
    if "DEPOT_SECTION" not in file:
        return 0
    depots = [(row, word) for row in file.rows("DEPOT_SECTION") for word in row.words if word != "-1"]
    if len(depots) != 1:
        raise file["DEPOT_SECTION"].error(f"DEPOT_SECTION must name one depot, not {len(depots)}")
    row, word = depots[0]
    return row.index(word, "depot", 1, size)


def _node_rows(file: Keywords, section: str, size: int, *columns: str) -> list[tuple[Line, list[float]]]:
    """Each node's row and values, in the order of the node numbers."""
    nodes: dict[int, tuple[Line, list[float]]] = {}
    for row in file.rows(section, size):
        number, *words = row.fields("node", *columns)
        node = row.index(number, "node", 1, size)
        if node in nodes:
            raise row.error(f"node {node + 1} is listed twice in {section}")
        nodes[node] = (
            row,
            [row.value(word, what, what in ("x", "y")) for word, what in zip(words, columns, strict=True)],
        )
    return [nodes[node] for node in range(size)]


def _per_node(file: Keywords, section: str, size: int, *columns: str) -> list[list[float]]:
    return [values for _, values in _node_rows(file, section, size, *columns)]


def _demands(file: Keywords, size: int, depot: int) -> list[float]:
    rows = _node_rows(file, "DEMAND_SECTION", size, "demand")
    if rows[depot][1] != [0]:
        raise rows[depot][0].error(f"the depot, node {depot + 1}, must have demand 0")
    return [values[0] for _, values in rows]


def _windows(file: Keywords, size: int) -> list[tuple[float, float]]:
    return [row.window(*values) for row, values in _node_rows(file, "TIME_WINDOW_SECTION", size, "ready", "due")]


def _service(file: Keywords, size: int, depot: int) -> list[float] | None:
    if "SERVICE_TIME_SECTION" in file:
        _refuse(file, "a file with a SERVICE_TIME_SECTION", "SERVICE_TIME")
        return [values[0] for values in _per_node(file, "SERVICE_TIME_SECTION", size, "service time")]
    if "SERVICE_TIME" not in file:
        return None
    time = file["SERVICE_TIME"].value(file["SERVICE_TIME"].text, "service time")
    return [0 if node == depot else time for node in range(size)]


def _matrix(file: Keywords, size: int) -> Floats:
    line = file["EDGE_WEIGHT_FORMAT"]
    if line.text.upper() == "FULL_MATRIX":
        return _stream(file, "EDGE_WEIGHT_SECTION", size * size, "distance").reshape(size, size)
    if line.text.upper() not in _TRIANGLES:
        raise line.error(f"EDGE_WEIGHT_FORMAT {quoted(line.text)} is not FULL_MATRIX or a triangle such as LOWER_ROW")
    indices, offset = _TRIANGLES[line.text.upper()]
    values = _stream(file, "EDGE_WEIGHT_SECTION", size * (size + 1) // 2 - size * abs(offset), "distance")
    rows, columns = indices(size, offset)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = values
    return matrix


def _stream(file: Keywords, section: str, count: int, what: str, signed: bool = False) -> Floats:
    """The numbers of a section, wherever its lines are wrapped."""
    rows = file.rows(section)
    parts = [row.values(row.words, what, signed) for row in rows]
    found = sum(map(len, parts))
    if found != count:
        raise (rows[-1] if rows else file[section]).error(f"{section} has {found} values, but {count} are needed")
    return np.concatenate([np.zeros(0), *parts])
