"""Which rows of a table of customers are depots."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.options import Options
from bnp.instances.formats.positions import position
from bnp.instances.formats.sheets.headings import IGNORE, Choice, key, listed, words
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import YES, Table
from bnp.instances.formats.tables.contents import says_nothing
from bnp.instances.formats.tables.fleet import in_row, named_depots

_DEPOT = re.compile(r"depots?|warehouse|dc|hub|lager|deposito|entrepot")
_NOT_DELIVERED = re.compile(r"pick ?up|backhaul|reload", re.IGNORECASE)


@dataclass(frozen=True)
class Depots:
    """The rows of the depots, and of those where the kinds start that name none."""

    names: Sequence[str]
    rows: list[int]
    usual: list[int]
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, table: Table, names: Sequence[str], idle: list[int], options: Options) -> "Depots":
        """``idle`` lists the rows without a demand."""
        _refuse_pickups(table)
        starts, ends = (_of_fleet(options.fleet, role, names) for role in ("depot", "end"))
        marked = _marked(table)
        notes: tuple[str, ...] = ()
        usual = _given(options.depot, names) or marked
        if not usual and (not isinstance(options.fleet, Table) or len(starts) < len(options.fleet.rows)):
            usual, notes = _guessed(table, names, [row for row in idle if row not in ends] or idle, starts)
        # A depot that no kind uses is still no customer.
        unused = [row for row in idle if _is_called_depot(names[row])] if starts else []
        rows = sorted({*usual, *marked, *starts, *ends, *unused})
        for row in set(rows).difference(idle):
            raise table.rows[row].line.error(f"the depot {quoted(names[row])} must have demand 0")
        _refuse_assignments(table, [names[row] for row in rows])
        if "demand" in table.places:
            for row in [row for row in idle if row not in rows and _is_called_depot(names[row])][:1]:
                notes += (f"{quoted(names[row])} was read as a customer; if it is a depot, name each with --depot",)
        return cls(names, rows, usual, notes)

    def find(self, name: str) -> int:
        return _row(name, self.names)


def with_depot_row(table: Table, options: Options) -> tuple[Table, Options]:
    """A depot that is given as ``LAT,LON`` becomes the first row."""
    texts = [str(part) for part in options.depot] if isinstance(options.depot, list | tuple) else [str(options.depot)]
    point, names = position(", ".join(texts)), [table.cell(row, "name") for row in table.rows]
    if point is None or not table.places.keys() & {"latitude", "position"} or "matrix" in table.places:
        return table, options
    if texts[0] in names or all(part.strip() in names for part in ",".join(texts).split(",")):
        return table, options
    name = "Depot" if not _rows("Depot", names) else f"Depot at {point[0]}, {point[1]}"
    given = {"name": name, "latitude": str(point[0]), "longitude": str(point[1])}
    given["position"] = f"{abs(point[0])} {'NS'[point[0] < 0]}, {abs(point[1])} {'EW'[point[1] < 0]}"
    cells = {table.columns[role]: cell for role, cell in given.items() if role in table.places}
    row = Row(table.header.line, [cells.get(place, "") for place in range(len(table.header.cells))])
    return replace(table, rows=[row, *table.rows]), replace(options, depot=name if "name" in table.places else "0")


def marks_depots(cells: list[str]) -> bool:
    """Whether a column such as ``type`` says which rows are depots, or pickups."""
    return any(_DEPOT.fullmatch(key(cell)) or _NOT_DELIVERED.fullmatch(cell) for cell in cells)


def _row(name: str, names: Sequence[str]) -> int:
    if len(found := _rows(name, names)) != 1:
        raise InputError(f"no row is named {quoted(name)}; the first is {quoted(names[0])}")
    return found[0]


def _rows(wanted: str, names: Sequence[str]) -> list[int]:
    found = [row for row, name in enumerate(names) if name == wanted]
    return found or [row for row, name in enumerate(names) if name.casefold() == wanted.casefold()]


def _given(depot: object, names: Sequence[str]) -> list[int]:
    if depot is None:
        return []
    if not isinstance(depot, list | tuple):
        depot = [depot] if _rows(str(depot).strip(), names) else str(depot).split(",")
    return sorted({_row(str(name).strip(), names) for name in depot})


def _of_fleet(fleet: object, role: str, names: Sequence[str]) -> list[int]:
    rows = []
    if isinstance(fleet, Table):
        for row, name in named_depots(fleet, role):
            with in_row(fleet, row):
                if not _rows(name, names):
                    raise InputError(f"the {role} {quoted(name)} is no row of the customers' table; add one for it")
                rows.append(_row(name, names))
    return rows


def ticks_depots(table: Table) -> bool:
    """Whether the column ``depot`` says yes or no."""
    flags = [table.cell(row, "depot").casefold() for row in table.rows]
    return all(flag in YES or says_nothing(flag) for flag in flags) and any(map(says_nothing, flags))


def _marked(table: Table) -> list[int]:
    """By a column ``type`` that says ``depot``, or a column ``depot`` that says yes."""
    is_flag = ticks_depots(table)
    return [
        site
        for site, row in enumerate(table.rows)
        if _DEPOT.fullmatch(key(table.cell(row, "type"))) or (is_flag and table.cell(row, "depot").casefold() in YES)
    ]


def _guessed(
    table: Table, names: Sequence[str], idle: list[int], starts: list[int]
) -> tuple[list[int], tuple[str, ...]]:
    """The row named ``depot``, the only one without a demand, the only such one called like a depot, or the first."""
    for found in (_rows("depot", names), idle, sorted(set(starts))):
        if len(found) == 1:
            return found, ()
    if starts:
        return sorted(set(starts)), ()
    called = [row for row in idle if _is_called_depot(names[row])]
    if len(called) == 1 or (not called and "demand" not in table.places):
        row = called[0] if called else 0
        return [row], (f"{quoted(names[row])} was taken as the depot; name another with --depot",)
    if not idle:
        raise table.header.line.error("every row has a demand; add a row for the depot, or give --depot LAT,LON")
    raise table.header.line.error(
        f"{len(idle)} rows have no demand, so the depot is unclear; name it with --depot, once for each if there are "
        f"several. The rows are {listed((names[row] for row in idle), 4)}"
    )


def _is_called_depot(name: str) -> bool:
    return any(_DEPOT.fullmatch(word.rstrip("0123456789")) for word in words(name))


def _refuse_pickups(table: Table) -> None:
    for row in table.rows:
        if _NOT_DELIVERED.fullmatch(kind := table.cell(row, "type")):
            raise row.line.error(
                f"a stop of the type {quoted(kind)} is not modelled; to treat all stops alike add "
                f"{Choice(IGNORE, table.heading('type'))}"
            )


def _refuse_assignments(table: Table, depots: list[str]) -> None:
    for row in table.rows if len(depots) > 1 else ():
        if (cell := table.cell(row, "depot")) in depots and table.cell(row, "name") not in depots:
            raise row.line.error(
                f"a customer that belongs to the depot {quoted(cell)} is not modelled; list that depot's kinds of "
                f"vehicle in a column 'vehicles', and add {Choice(IGNORE, table.heading('depot'))}"
            )
