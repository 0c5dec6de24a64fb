"""The vehicles of a VRPLIB file. In PyVRP's dialect a section has a row for each, and equal ones become one kind."""

from collections import Counter
from dataclasses import replace
from typing import Any

from bnp.instances.formats.benchmarks.keywords import Keywords, limit
from bnp.instances.formats.line import Line
from bnp.instances.formats.options import Options
from bnp.instances.formats.sites import Sites
from bnp.instances.model.limits import check_size
from bnp.instances.model.vehicle import Vehicle

# Each states a field of Vehicle: for all vehicles, or with _SECTION for each.
_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "depot",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
}
_ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
FLEET_VALUES = tuple(keyword for keyword in _FIELDS if keyword != "CAPACITY")
FLEET_SECTIONS = (*(f"{keyword}_SECTION" for keyword in _FIELDS), _ALLOWED)


def with_fleet(sites: Sites, file: Keywords, usual: Vehicle, size: int, depots: list[int], options: Options) -> Sites:
    """The sites with the file's capacity and kinds of vehicle. ``usual`` has what no keyword here states."""
    shared = {
        field: _field(file[keyword], file[keyword].words, field, size, depots)
        for keyword, field in _FIELDS.items()
        if keyword in file and not (field == "capacity" and options.capacity is not None)
    }
    if sites.demand is not None and options.capacity is None and "CAPACITY_SECTION" not in file:
        line = file["CAPACITY"]
        sites = replace(sites, capacity=shared.pop("capacity") if len(line.words) > 1 else line.capacity(line.text))
    shared.pop("capacity", None)
    usual = replace(usual, **shared)
    if len(depots) > 1 and "VEHICLES_DEPOT" not in file and "VEHICLES_DEPOT_SECTION" not in file:
        note = "no VEHICLES_DEPOT_SECTION is given, so every vehicle starts at the first depot, as in PyVRP"
        sites = replace(sites, notes=(*sites.notes, note))
    if not (sections := [section for section in FLEET_SECTIONS if section in file]):
        return sites if usual == Vehicle() else replace(sites, kinds=[usual])

    count = file.whole("VEHICLES") if "VEHICLES" in file else len(file.rows(sections[0]))
    if count == 0:
        raise file[sections[0]].error(f"{sections[0]} needs at least one vehicle")
    vehicles = list(zip(*(_column(file, section, count, size, depots) for section in sections), strict=True))
    return _grouped(sites, usual, [dict(vehicle) for vehicle in vehicles], size)


def _grouped(sites: Sites, usual: Vehicle, vehicles: list[dict[str, Any]], size: int) -> Sites:
    keys = [tuple(vehicle.items()) for vehicle in vehicles]
    counts = Counter(keys)
    check_size(len(counts), "kinds of vehicle")
    kinds, clients = [], {}
    for number, (key, count) in enumerate(counts.items(), 1):
        fields = dict(key)
        clients[f"type {number}"] = fields.pop("clients", range(size))
        kinds.append(replace(usual, name=f"type {number}", count=count, **fields))
    allowed = {site: [name for name, served in clients.items() if site in served] for site in range(size)}
    index = {key: place for place, key in enumerate(counts)}
    return replace(
        sites,
        vehicles=None,
        kinds=kinds,
        lineup=[index[key] for key in keys],
        allowed={site: names for site, names in allowed.items() if len(names) < len(kinds)},
    )


def _column(file: Keywords, section: str, count: int, size: int, depots: list[int]) -> list[tuple[str, Any]]:
    """The name of the section's field and its value, for each vehicle."""
    rows = file.numbered(section, count, "vehicle")
    if section == _ALLOWED:
        return [("clients", frozenset(row.index(word, "node", 1, size) for word in row.words[1:])) for row in rows]
    keyword = section.removesuffix("_SECTION")
    file.refuse(f"a file with a {section}", keyword)
    return [(_FIELDS[keyword], _field(row, row.words[1:], _FIELDS[keyword], size, depots)) for row in rows]


def _field(line: Line, words: list[str], field: str, size: int, depots: list[int]) -> Any:
    what = field.replace("_", " ")
    if field == "capacity":
        return tuple(limit(line, word, what) for word in words or [""])
    if len(words) != 1:
        raise line.error(f"expected one {what}, but found {len(words)}")
    if field == "depot":
        if (depot := line.index(words[0], "depot", 1, size)) not in depots:
            raise line.error(f"node {depot + 1} is not in the DEPOT_SECTION")
        return depot
    return limit(line, words[0], what) if field.startswith("max") else line.value(words[0], what)
