"""The columns that hold the customers' demands, each paired with the fleet's column for its capacity."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnp.instances.errors import InputError, in_file, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import IGNORE, Choice, keys, listed, words
from bnp.instances.formats.sheets.quantities import amount, converted, measure
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.tables.contents import Column, says_nothing
from bnp.instances.formats.tables.fleet import LIMIT_WORDS, Limit
from bnp.instances.formats.tables.spellings import LOAD
from bnp.instances.formats.tables.vocabulary import GENERAL, NO_SUM
from bnp.instances.model.validation import Floats

# Numbers that both tables may hold under one heading, and that are no load.
_NO_LOAD = re.compile(
    r"(phone|tel|mobile|fax|zip|post|plz|note|comment|remark|year|zone|region|area|prio).*|.*(id|code|no|nr)"
)
_MONEY = ("eur", "euro", "euros", "usd", "gbp")
_WEIGHT_LIMIT = re.compile(r"\bmax(imum)? (weight|gewicht)|weight limit")
_MASS, _VOLUME = re.compile("weight|gewicht|poid|peso|mas$"), re.compile("vol")


class Loads(NamedTuple):
    """The two tables with the role ``demand`` or ``capacity`` given to one column for each load, in the same order."""

    customers: Table
    fleet: Table | None
    notes: tuple[str, ...] = ()


def find_loads(table: Table, options: Options) -> Loads:
    if not table.is_given("demand"):
        found = table.places.get("demand", [])
        table = table.with_role("demand", [place for place in found if table.units[place] not in _MONEY])
    fleet = options.fleet if isinstance(options.fleet, Table) else None
    if fleet is not None and (pairs := _pairs(table, fleet, options)):
        demands, capacities = map(list, zip(*pairs, strict=True))
        return Loads(table.with_role("demand", demands), fleet.with_role("capacity", capacities))
    places = table.places.get("demand", [])
    if not places and (options.capacity is not None or (options.vehicles is None and options.fleet is None)):
        raise table.lacks("demand", "" if options.capacity is not None else ", or give --vehicles if there are none")
    kinds = options.fleet if isinstance(options.fleet, tuple) else ()
    count = max([np.size(options.capacity), *(len(kind.capacity) for kind in kinds)])
    if count > 1:
        places = places if table.is_given("demand") else sorted(places + list(_other_loads(table)))
        if len(places) != count:
            loads = listed(table.header.cells[place] for place in places) or "none"
            raise InputError(f"there are {count} capacities, but the loads are {loads}; name each with --column")
        return Loads(table.with_role("demand", places), fleet)
    if len(places) > 1 and (options.capacity is not None or options.vehicles is None):
        raise table.unclear("demand", places, "; to limit both, give --fleet with a capacity for each")
    others = listed(table.header.cells[place] for place in _other_loads(table))
    note = f"{others} may be a further load, but was NOT limited; to limit it, give --fleet with a capacity for each"
    return Loads(table, fleet, (note,) if others and not table.is_given("demand") else ())


def read_demands(table: Table) -> tuple[Floats, list[str]]:
    """A column for each load, with ``nan`` for an empty cell, and the unit of each load."""
    places = table.places.get("demand", [])
    demands, units = np.full((len(table.rows), len(places)), np.nan), []
    for load, place in enumerate(places):
        wanted = table.units[place]
        for site, (line, cells) in enumerate(table.rows):
            if cells[place].strip("-\u2013\u2014"):
                value, unit = amount(line, cells[place], "demand")
                wanted = wanted or unit
                demands[site, load] = converted(line, value, unit, wanted)
        units.append(wanted)
    return demands, units


def limits(fleet: Table, units: list[str]) -> list[Limit]:
    return list(map(Limit, fleet.places.get("capacity", []), units))


def _pairs(table: Table, fleet: Table, options: Options) -> list[tuple[int, int]]:
    """Columns with the same name or measure belong together, and then the last one of each table."""
    demands = table.places.get("demand", []) + ([] if table.is_given("demand") else list(_other_loads(table)))
    capacities = list(fleet.places.get("capacity", []))
    if not fleet.is_given("capacity"):
        capacities += _other_loads(fleet)
    pairs: dict[int, int] = {}
    # Beside a column ``Drops`` of the customers, ``Max drops`` limits their sum.
    counts = [] if fleet.is_given("max_stops") else fleet.places.get("max_stops", [])
    ours, theirs = demands + _numeric(table), capacities + _numeric(fleet) + counts
    for trait, left, right in ((_name, ours, theirs), (_measure, demands, capacities)):
        for place in dict.fromkeys(left):
            alike = {other for other in right if trait(fleet, other) == trait(table, place) != ""} - {*pairs.values()}
            if len(alike) == 1 and place not in pairs:
                pairs[place] = alike.pop()
    for place in pairs.keys() - demands:
        _refuse_ticks(table, Column.of(table, place), Column.of(fleet, pairs[place]))
    demands = [place for place in demands if place not in pairs]
    capacities = [place for place in capacities if place not in pairs.values()]
    if len(demands) == len(capacities) == 1 and _may_agree(table, demands[0], fleet, capacities[0]):
        pairs[demands.pop()] = capacities.pop()
    if demands and not capacities and fleet.is_guessed("count"):
        # A fleet's ``Quantity`` counts vehicles, unless a load of that name has no other capacity.
        for place in [place for place in demands if _name(table, place) == _name(fleet, fleet.columns["count"])][:1]:
            if pairs or options.capacity is None:
                pairs[place] = fleet.columns["count"]
                demands.remove(place)
    if not pairs and not capacities:
        if demands and options.capacity is None:
            with in_file(fleet.sheet.origin):
                raise fleet.lacks("capacity", ", or give --capacity")
        return []
    for place in demands:
        heading = table.header.cells[place]
        raise table.header.line.error(
            f"the fleet has no capacity for the load {quoted(heading)}; its headings are {listed(fleet.header.cells)}. "
            f"Give it a column of that name, or add {Choice(IGNORE, heading)}"
        )
    if capacities and (pairs or _numeric(table)):
        heading = fleet.header.cells[capacities[0]]
        raise table.lacks("demand", f", or add {Choice(IGNORE, heading)}: the fleet's {quoted(heading)} limits no load")
    return sorted(pairs.items())


def _refuse_ticks(table: Table, ours: Column, theirs: Column) -> None:
    """With only 0 and 1 in both tables, a tail lift cannot be told from a place for a wheelchair."""
    if ours.is_flag and theirs.is_flag:
        raise table.header.line.error(
            f"the column {quoted(ours.heading)} and the fleet's {quoted(theirs.heading)} hold only 0 and 1. If that is "
            f"a load, name each load as in {Choice('demand', ours.heading)}; otherwise list the vehicles that may "
            f"serve each stop in a column 'vehicles', and add {Choice(IGNORE, ours.heading)}"
        )


def _other_loads(table: Table) -> Iterator[int]:
    for place in _numeric(table):
        forms = (*keys(table.header.cells[place]), _name(table, place), f"{_name(table, place)}s")
        if any(re.fullmatch(rf"({LOAD}|demand|load|quantity|qty)\d?", form) for form in forms):
            yield place


def _numeric(table: Table) -> list[int]:
    """The columns without a role that could hold amounts."""
    return [
        place
        for place in table.spare()
        if any(is_number(cell.split()[0]) for cell in table.cells(place) if not says_nothing(cell))
        and _could_be_load(table, place)
    ]


def _could_be_load(table: Table, place: int) -> bool:
    column, name, is_capacity = Column.of(table, place), _name(table, place), "capacity" in table.layout.headings
    # Beside a demand, a heading that names no goods, such as ``Total`` or ``CAP``, is a price or a postcode.
    if name == "demand" and "demand" in table.places and "demand" not in words(column.heading):
        return False
    if re.fullmatch(LOAD, name):
        # At a stop, ``Max weight`` is what its road bears.
        return column.unit not in _MONEY and (is_capacity or not column.is_headed(_WEIGHT_LIMIT))
    return not (
        _NO_LOAD.fullmatch(name)
        or GENERAL.fullmatch(name)
        or column.unit in _MONEY
        or column.is_headed(NO_SUM)
        or column.holds_phone_numbers
    )


def _name(table: Table, place: int) -> str:
    """``Max weight (kg)``, ``Weight demand`` and ``weight`` are one name."""
    heading = re.sub(r"(?i)(?<=demand)(?=\d)|(?<=capacity)(?=\d)", " ", table.header.cells[place])
    parts = [word for word in words(heading) if word not in (*LIMIT_WORDS, "demand", "total", "in")]
    return "".join([word for word in parts if word != table.units[place]] or parts).removesuffix("s") or "demand"


def _measure(table: Table, place: int) -> str:
    name = _name(table, place)
    return measure(table.units[place]) or ("mass" if _MASS.search(name) else "volume" if _VOLUME.search(name) else "")


def _may_agree(table: Table, demand: int, fleet: Table, capacity: int) -> bool:
    """Whether one heading says nothing of what is counted. ``Pallets`` are not limited by ``Max weight``."""
    general = re.compile(r"(vehicle)?(demand|load|quantity|qty|amount|size|menge|kapazitat|capaci.*|nutzlast)?")
    sides = [(table, demand, "demand"), (fleet, capacity, "capacity")]
    return any(each.is_given(role) or general.fullmatch(_name(each, place)) for each, place, role in sides)
