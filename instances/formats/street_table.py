"""A table with one row for each street, and one for each junction that must be served."""

import re
import unicodedata
from dataclasses import replace
from math import inf

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import is_on_earth
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Choice, Layout, listed
from bnp.instances.formats.sheets.quantities import amount, length_unit
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.street_options import STREET_OPTIONS, Units, need_capacity, whole_labels, with_vehicles
from bnp.instances.formats.street_rows.directions import Street, quantity, read_street, reversible_notes, with_one_cost
from bnp.instances.formats.street_rows.opposite_rows import Network, joined
from bnp.instances.formats.tables.contents import Times, says_nothing
from bnp.instances.formats.tables.rules import refuse_choice_of_vehicle, refuse_rules, refuse_times
from bnp.instances.formats.tables.spellings import LOAD
from bnp.instances.model.carp import CARP
from bnp.instances.model.limits import LIMITS

_ENDS = ("from", "to")
_FIRST, _SECOND = "(from|start|source|u)", "(to|end|target|v)"
_COST = "(cost|length|distance)"
_HEADINGS = {
    "name": ("name", "streetname", "street", "road(name)?|trail(name)?", "id"),
    "from": ("from", "from(node|junction|id)|startnode", "u", "source", "start", "tail", "node1"),
    "to": ("to", "to(node|junction|id)|endnode", "v", "target", "end", "head", "node2"),
    "cost": ("cost", "forwardcost"),
    "reverse_cost": (f"(reverse|rev|back|backwards?|return){_COST}|{_COST}(reverse|rev|back|backwards?|return)",),
    "demand": ("demand", "quantity", "qty", "load"),
    "required": ("required", "serve|mustserve"),
    "oneway": ("oneway(street)?|isoneway|einbahn(strasse)?", "directed", "direction"),
    "from_x": ("fromx", "x1"),
    "from_y": ("fromy", "y1"),
    "to_x": ("tox", "x2"),
    "to_y": ("toy", "y2"),
    "from_lon": (f"{_FIRST}(lon|lng|long|longitude)|(lon|lng|longitude)1",),
    "from_lat": (f"{_FIRST}lat(itude)?|lat(itude)?1",),
    "to_lon": (f"{_SECOND}(lon|lng|long|longitude)|(lon|lng|longitude)2",),
    "to_lat": (f"{_SECOND}lat(itude)?|lat(itude)?2",),
}
_GUESSES = {"cost": ("length", "distance"), "demand": (LOAD,)}
_RULES = {
    "a prize for a street": r"\b(prizes?|penalty)\b",
    "a choice of vehicles for a street": r"^(allowed |permitted )?vehicles( allowed)?$",
    "a time window": r"window|deadline|^(ready|due|earliest|latest)( time)?$",
    "a cost of its own for serving": r"^serv(ice|ing) cost$",
    "a number of passes": r"\b(passes|sides|both ?sides?|beidseitig|durchgange)\b|^(frequency|times|visits|repeats?)$",
    "a turn restriction": r"\bturns?\b",
    "a direction under a heading other than 'oneway'": r"(one|two|both) ?ways?\b|bidirectional|sens unique|^dir$",
}

STREETS = Layout(
    "streets",
    _HEADINGS,
    lambda roles: {"from", "to", "cost"} <= set(roles),
    LIMITS["edges"],
    _GUESSES,
    several=("cost", "reverse_cost", "oneway"),
)


def read_street_table(table: Table, options: Options) -> CARP:
    options.allow("a table of streets", *STREET_OPTIONS, "demand")
    table = _with_units(_with_demand(with_one_cost(table), options.demand))
    table.refuse_faults()
    refuse_rules(table, _RULES)
    refuse_times(table, {Times.SPAN: (), Times.CLOCK: ()}, with_words=False)
    table, streets, notes = _open_streets(table, options)
    vertex = _vertices(table)
    by_length = "demand" in table.places and table.places["demand"] == table.places["cost"]
    network = Network(streets, _tasks(table, streets, by_length, options.demand == "length"), notes)
    streets, tasks, notes = joined(table, network, by_length or options.demand == "length")
    street_rows = [street.row for street in streets]
    junction_rows = [row for row in table.rows if row.line.number in tasks and _is_junction(table, row)]
    places = {row.line.number: place for place, row in enumerate(table.rows)}
    kept = [places[row.line.number] for row in street_rows + junction_rows]
    named = "name" in table.places
    instance = CARP(
        len(vertex),
        [(vertex[street.tail], vertex[street.head]) for street in streets],
        [street.cost for street in streets],
        [tasks.get(row.line.number, 0) for row in street_rows],
        required=[row.line.number in tasks for row in street_rows],
        name=table.name,
        labels=whole_labels(vertex),
        edge_names=[table.cell(row, "name") for row in street_rows] if named else None,
        coordinates=_coordinates(table, vertex),
        notes=[*table.notes(), *notes],
        oneway=[street.oneway and not options.two_way for street in streets],
        reverse_cost=[street.reverse_cost for street in streets],
        junctions=[vertex[table.cell(row, "from")] for row in junction_rows],
        junction_demand=[tasks[row.line.number] for row in junction_rows],
        junction_names=[table.cell(row, "name") for row in junction_rows] if named and junction_rows else None,
        geographic="from_lat" in table.places,
        columns={heading: [cells[place] for place in kept] for heading, cells in table.others().items()},
        sources=table.sources,
        not_considered=table.not_considered(),
    )
    unit = length_unit(table.unit("cost")) or options.distance_unit or ""
    instance = with_vehicles(instance, options, units=Units(unit, table.unit("demand") or unit * by_length))
    fleet = options.fleet if isinstance(options.fleet, Table) else None
    refuse_choice_of_vehicle(table, fleet, [kind.name for kind in instance.vehicles], roles=())
    if "demand" not in table.places and any(kind.capacity[0] < inf for kind in instance.kinds):
        raise table.lacks("demand", ", or take each street's length with --demand length")
    return need_capacity(instance, options)


def _open_streets(table: Table, options: Options) -> tuple[Table, list[Street], tuple[str, ...]]:
    """The table without the streets that are closed both ways, the other streets, and notes."""
    rows = [row for row in table.rows if not _is_junction(table, row)]
    for row in rows:
        table.label(row, "to")
    found = {row.line.number: read_street(table, row, bool(options.two_way)) for row in rows}
    closed = [row for row in rows if found[row.line.number] is None]
    for row in closed:
        has_demand = options.demand != "length" and not says_nothing(table.cell(row, "demand"))
        if has_demand or table.flag(row, "required"):
            raise row.line.error("the street must be served, but its negative costs close it both ways")
    if len(closed) == len(rows):
        raise table.header.line.error("no street follows the header")
    notes = [
        f"the streets whose costs are negative both ways were left out: {len(closed)}, from line {row.line.number} on"
        for row in closed[:1]
    ]
    table = replace(table, rows=[row for row in table.rows if found.get(row.line.number, row) is not None])
    return table, list(filter(None, found.values())), (*notes, *reversible_notes(table))


def _with_demand(table: Table, heading: str | None) -> Table:
    """Gives the role of demand to the column that ``--demand`` names. It may be the column of costs as well."""
    if heading is None:
        return table
    places = Choice("demand", heading).places(table.header.cells)
    if not places and heading != "length":
        raise InputError(f"--demand: no column is headed {quoted(heading)}; there are {listed(table.header.cells)}")
    return replace(table, places=table.places | {"demand": places[:1] or table.places["cost"]})


def _with_units(table: Table) -> Table:
    """Where a heading states no unit, the first cell that has one does."""
    units = list(table.units)
    for role in filter(table.places.__contains__, ("cost", "demand")):
        cells = ((row.line, table.cell(row, role)) for row in table.rows)
        borne = (amount(line, cell, role)[1] for line, cell in cells if cell[-1:].isalpha())
        units[table.places[role][0]] = table.unit(role) or next(filter(None, borne), "")
    return replace(table, units=units)


def _is_junction(table: Table, row: Row) -> bool:
    """A junction has no second end and no cost. A row that has only one of the two is a street with a gap."""
    second, cost = table.cell(row, "to"), table.cell(row, "cost")
    return second in ("", table.cell(row, "from")) and (not cost or not (second or quantity(table, row, "cost")))


def _tasks(table: Table, streets: list[Street], by_cost: bool, by_length: bool) -> dict[int, float]:
    """The demand of each row that must be served, by its line. A length, unlike a demand, does not make it so."""
    # The column of costs is negative where a street can only be driven backwards.
    backward = {each.row.line.number: each.cost for each in streets if table.cell(each.row, "cost").startswith("-")}
    stated = "demand" in table.places and not by_length
    # Where some rows are ticked, the blank ones are not wanted. Where some are only crossed out, they are.
    by_default = not stated and not any(table.flag(row, "required") for row in table.rows)
    tasks = {}
    for row in table.rows:
        required = table.flag(row, "required") if table.cell(row, "required") else None
        expected = stated or (by_length and not _is_junction(table, row))
        needed = (expected and required is not False) or table.cell(row, "demand")
        if by_cost and row.line.number in backward:
            demand = backward[row.line.number]
        else:
            demand = quantity(table, row, "demand") if needed else 0
        if stated and demand and required is False:
            raise row.line.error("a street that is not required cannot have a demand")
        if required or (required is None and (demand if stated else by_default)):
            tasks[row.line.number] = demand
    return tasks


def _coordinates(table: Table, vertex: dict[str, int]) -> list[tuple[float, float]] | None:
    given = {role.partition("_")[2] for role in table.places}
    axes = next((pair for pair in (("lon", "lat"), ("x", "y")) if given.intersection(pair)), None)
    if axes is None:
        return None
    table.need(*(f"{end}_{axis}" for end in _ENDS for axis in axes))
    points: dict[str, tuple[float, float]] = {}
    for row in table.rows:
        is_junction = _is_junction(table, row)
        for end in _ENDS[: 2 - is_junction]:
            label = table.cell(row, end)
            if is_junction and not table.cell(row, f"from_{axes[0]}"):
                continue
            x, y = (table.value(row, f"{end}_{axis}", signed=True) for axis in axes)
            if "lat" in axes and not is_on_earth((x, y)):
                raise row.line.error(f"latitude {y:g} and longitude {x:g} are not a place on Earth")
            if points.setdefault(label, (x, y)) != (x, y):
                raise row.line.error(f"the junction {quoted(label)} had other coordinates before")
    return [points[label] for label in vertex]


def _vertices(table: Table) -> dict[str, int]:
    """Numbers the junctions. Two spellings of one name would silently cut the streets apart there."""
    vertex: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        for label in () if _is_junction(table, row) else (table.label(row, end) for end in _ENDS):
            if label not in vertex:
                plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
                other = spellings.setdefault(re.sub(r"^0+(?=\d)|\.0?$", "", plain), label)
                if other != label:
                    raise row.line.error(
                        f"is {quoted(label)} the junction {quoted(other)}? Spell both alike, or rename one"
                    )
                vertex[label] = len(vertex)
    for row in table.rows:
        if table.label(row, "from") not in vertex:
            raise row.line.error(f"no street ends at the junction {quoted(table.cell(row, 'from'))}")
    return vertex
