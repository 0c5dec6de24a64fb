"""TSPLIB and VRPLIB files, with PyVRP's dialect for fleets, and SPPRCLIB's files in the same style."""

import re
from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from bnp.instances.errors import quoted
from bnp.instances.formats.benchmarks.keywords import Keywords, limit
from bnp.instances.formats.benchmarks.tsplib_fleet import FLEET_SECTIONS, FLEET_VALUES, with_fleet
from bnp.instances.formats.benchmarks.tsplib_matrix import distance_rule, matrix
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.formats.text import Text
from bnp.instances.model.distances import from_degrees_and_minutes
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.limits import check_size
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP

_VALUES = {
    name: name
    for name in (
        *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE", "DISTANCE"),
        *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", *FLEET_VALUES),
    )
} | {"BEST_KNOWN": "COMMENT", "OPTIMAL_VALUE": "COMMENT"}
_SECTIONS = {
    name: name
    for name in (
        *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "NODE_WEIGHT_SECTION", "DEPOT_SECTION"),
        *("DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "PRIZE_SECTION", *FLEET_SECTIONS),
    )
} | {"LINEHAUL_SECTION": "DEMAND_SECTION"}
_UNMODELLED = {
    keyword + ending: rule
    for keyword, rule in {
        "BACKHAUL": "backhauls or pickups",
        "PICKUP": "pickups",
        "PICKUP_AND_DELIVERY": "pickups and deliveries",
        "RELEASE_TIME": "release times",
        "VEHICLES_RELOAD_DEPOT": "reloads",
        "VEHICLES_MAX_RELOADS": "reloads",
        "MUTUALLY_EXCLUSIVE_GROUP": "groups of customers",
        "FIXED_EDGES": "fixed edges",
    }.items()
    for ending in ("", "_SECTION")
}

_TOURS = ("TSP", "ATSP")
# Asymmetric, capacitated, distance-limited, mixed fleet, several depots, site-dependent, prize-collecting, open.
_ROUTING_TYPE = re.compile(r"(?:[ACDO]|HF?|FSM|MD|SD|PC)*VRP(?:TW)?|A?TSP|SPPCC")
_UNMODELLED_TYPES = {
    r"VRPM?B(TW)?$": "backhauls",
    r"PD|VRPSPD": "pickups and deliveries",
    r"^MT.*VRP": "reloads",
    r"^G(TSP|VRP)": "groups of customers",
}


def is_tsplib(text: Text) -> bool:
    return text.has_keyword("DIMENSION", *_SECTIONS)


def read_tsplib(text: Text, options: Options) -> VRP | ESPPCC:
    file = Keywords(text, _VALUES, _SECTIONS, _UNMODELLED)
    kind = _type(file)
    size = file.whole("DIMENSION")
    if size == 0:
        raise file["DIMENSION"].error("DIMENSION counts the depot, so it is at least 1")
    depots = _depots(file, size)
    check_size(len(depots), "depots", file["DIMENSION"].number)
    check_size(size - len(depots), "customers", file["DIMENSION"].number)
    if kind == "SPPCC":
        instance: VRP | ESPPCC = _path_problem(file, size, depots, text.stem, options)
    else:
        options.allow("a TSPLIB file", "customers", "rounding", "vehicles", "capacity")
        sites = _sites(file, kind, size, depots, text.stem)
        sites = with_fleet(sites, file, _usual_vehicle(file, kind, sites), size, depots, options)
        instance = replace(sites, notes=(*sites.notes, *_notes(file, sites, depots, options))).instance(options)
    if kind.endswith("TW"):
        file.rows("TIME_WINDOW_SECTION")
    if text.ends_abruptly and file.ends_in_a_row and text.lines[-1].words[-1] != "-1":
        raise text.lines[-1].error("the file seems cut short; if it is whole, end it with a line EOF")
    return instance


def _type(file: Keywords) -> str:
    """Some files follow it with a remark in brackets."""
    stated = file.text("TYPE", "SPPCC" if "NODE_WEIGHT_SECTION" in file else "VRP")
    kind = re.sub(r"\(.*|[\s_-]", "", stated.upper())
    if kind.endswith(("SDVRP", "SDCVRP")) and "VEHICLES_ALLOWED_CLIENTS_SECTION" not in file:
        raise file["TYPE"].error(f"the TYPE {quoted(stated)} states split deliveries, which bnp does not model")
    if _ROUTING_TYPE.fullmatch(kind):
        return kind
    for pattern, rule in _UNMODELLED_TYPES.items():
        if re.search(pattern, kind):
            raise file["TYPE"].error(f"the TYPE {quoted(stated)} states {rule}, which bnp does not model")
    raise file["TYPE"].error(f"the TYPE {quoted(stated)} is not supported, only such as CVRP, VRPTW, HFVRP and TSP")


def _sites(file: Keywords, kind: str, size: int, depots: list[int], stem: str) -> Sites:
    file.refuse("a vehicle routing file", "NODE_WEIGHT_SECTION")
    explicit = file.text("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in file else "").upper() == "EXPLICIT"
    if explicit:
        file.refuse("a file with a matrix", "SCALE")
        drawing = next((name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in file), None)
    else:
        file.refuse("a file whose EDGE_WEIGHT_TYPE is not EXPLICIT", "EDGE_WEIGHT_SECTION")
        drawing = "NODE_COORD_SECTION"
    distances = matrix(file, size) if explicit else None
    rule = "none" if explicit else distance_rule(file)
    points = _per_node(file, drawing, size, "x", "y") if drawing else None
    if rule == "GEO" and points is not None:
        points = from_degrees_and_minutes(points[:, ::-1])
    # Without its end mark, a file that lacks demands may have been cut short.
    unloaded = (kind in _TOURS or file.ended) and not any(
        name in file for name in ("DEMAND_SECTION", "CAPACITY", "CAPACITY_SECTION")
    )
    return Sites(
        file.text("NAME", stem),
        matrix=distances,
        rounding=rule,
        coordinates=points,
        geographic=rule == "GEO",
        demand=None if unloaded else _demands(file, size, depots),
        depot=depots,
        vehicles=file.whole("VEHICLES") if "VEHICLES" in file else 1 if kind in _TOURS else None,
        windows=_windows(file, size) if "TIME_WINDOW_SECTION" in file else None,
        service=_service(file, size, depots),
        prize=_prizes(file, size) if "PRIZE_SECTION" in file else None,
        labels=list(range(1, size + 1)) if depots != list(range(len(depots))) else None,
    )


def _usual_vehicle(file: Keywords, kind: str, sites: Sites) -> Vehicle:
    """What ``TYPE`` and ``DISTANCE`` say of every vehicle."""
    vehicle = Vehicle(end=None) if "O" in kind else Vehicle()
    if "DISTANCE" not in file:
        return vehicle
    longest = limit(file["DISTANCE"], file["DISTANCE"].text, "DISTANCE") or inf  # Some files write 0 for no limit.
    counts_service = sites.windows is None and np.any(sites.service or 0)
    own = "VEHICLES_MAX_DURATION" if counts_service else "VEHICLES_MAX_DISTANCE"
    file.refuse("a file with DISTANCE", own, f"{own}_SECTION")
    return replace(vehicle, max_duration=longest) if counts_service else replace(vehicle, max_distance=longest)


def _notes(file: Keywords, sites: Sites, depots: list[int], options: Options) -> Iterator[str]:
    """Where other programs read the same file otherwise."""
    rule = file.text("EDGE_WEIGHT_TYPE", "").upper()
    if rule == "EXACT_2D" and options.rounding is None:
        yield "EXACT_2D was read as unrounded distances; PyVRP and LKH multiply them by 1,000 and round"
    dialect = len(depots) > 1 or any(name in file for name in (*FLEET_VALUES, *FLEET_SECTIONS, "PRIZE_SECTION"))
    if rule == "EUC_2D" and options.rounding is None and dialect:
        yield "EUC_2D rounds distances to whole numbers; the published values of PyVRP's files need --rounding none"
    if sites.service is not None and np.asarray(sites.service)[depots].any():
        yield "the depot's service time is spent before leaving; PyVRP ignores it"
    if "DISTANCE" in file and np.any(sites.service or 0):
        counted = "plus its service times, as in CVRPLIB" if sites.windows is None else "without service and waiting"
        yield f"DISTANCE limits a route's length {counted}"


def _path_problem(file: Keywords, size: int, depots: list[int], name: str, options: Options) -> ESPPCC:
    options.allow("a shortest-path file", "capacity")
    others = ("TIME_WINDOW_SECTION", "VEHICLES", "SCALE", "DISTANCE", "PRIZE_SECTION", *FLEET_VALUES, *FLEET_SECTIONS)
    file.refuse("a shortest-path file", *others)
    if depots != [0]:
        raise file["DEPOT_SECTION"].error("the depot of a shortest-path file must be node 1")
    distance = matrix(file, size)
    weight = file.stream("NODE_WEIGHT_SECTION", size, lambda row: row.values(row.words, "node weight", signed=True))
    capacity = file["CAPACITY"].capacity(file["CAPACITY"].text) if options.capacity is None else options.capacity
    return ESPPCC(distance, weight, _demands(file, size, depots), capacity, name)


def _depots(file: Keywords, size: int) -> list[int]:
    if "DEPOT_SECTION" not in file:
        return [0]
    rows = file.rows("DEPOT_SECTION")
    depots = [row.index(word, "depot", 1, size) for row in rows for word in row.words if word != "-1"]
    if not depots or len(set(depots)) < len(depots):
        raise file["DEPOT_SECTION"].error("DEPOT_SECTION must name at least one depot, and each only once")
    return depots


def _values(row: Line, *columns: str) -> list[float]:
    _, *words = row.fields("node", *columns)
    return [row.value(word, what, what in ("x", "y")) for word, what in zip(words, columns, strict=True)]


def _per_node(file: Keywords, section: str, size: int, *columns: str) -> Floats:
    return np.array([_values(row, *columns) for row in file.numbered(section, size, "node")])


def _demands(file: Keywords, size: int, depots: list[int]) -> Floats:
    """With as many loads as the first node has."""
    rows = file.numbered("DEMAND_SECTION", size, "node")
    demands = np.array([_values(row, *["demand"] * max(len(rows[0].words) - 1, 1)) for row in rows])
    for depot in depots:
        if demands[depot].any():
            raise rows[depot].error(f"the depot, node {depot + 1}, must have demand 0")
    return demands[:, 0] if demands.shape[1] == 1 else demands


def _windows(file: Keywords, size: int) -> list[tuple[float, float]]:
    windows = []
    for row in file.numbered("TIME_WINDOW_SECTION", size, "node"):
        _, ready, due = row.fields("node", "ready", "due")
        windows.append(row.window(row.value(ready, "ready"), limit(row, due, "due")))
    return windows


def _service(file: Keywords, size: int, depots: list[int]) -> list[float] | None:
    if "SERVICE_TIME_SECTION" in file:
        file.refuse("a file with a SERVICE_TIME_SECTION", "SERVICE_TIME")
        return [float(time) for (time,) in _per_node(file, "SERVICE_TIME_SECTION", size, "service time")]
    if "SERVICE_TIME" not in file:
        return None
    time = file["SERVICE_TIME"].value(file["SERVICE_TIME"].text, "service time")
    return [0 if node in depots else time for node in range(size)]


def _prizes(file: Keywords, size: int) -> Floats:
    """As in PyVRP, a customer with a prize of 0 must be served."""
    prizes = _per_node(file, "PRIZE_SECTION", size, "prize")[:, 0]
    return np.where(prizes == 0, inf, prizes)
