"""Refuses the columns that have no role, but state a rule: by their heading, or by their cells."""

import re
from collections.abc import Collection, Mapping, Sequence

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.sheets.headings import IGNORE, Choice, key, words
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.tables import vocabulary
from bnp.instances.formats.tables.contents import Column, Times, items, says_nothing

_LIST_VEHICLES = "list the vehicles that may serve each stop in a column 'vehicles', and add"


def refuse_rules(table: Table, rules: Mapping[str, str]) -> None:
    """Refuses a column whose heading names a rule, unless its cells say that there is none.

    Args:
        rules: For each rule's name, a pattern that is sought in the words of a heading.
    """
    for place in table.spare():
        heading = table.header.cells[place]
        for rule, pattern in rules.items():
            if re.search(pattern, " ".join(words(heading))) and not all(map(says_nothing, table.cells(place))):
                raise table.header.line.error(
                    f"the column {quoted(heading)} looks like {rule}, which is not modelled; to plan without it add "
                    f"{Choice(IGNORE, heading)}, or say what it is with --column"
                )


def refuse_times(table: Table, roles: Mapping[Times, Sequence[str]], with_words: bool = True) -> None:
    """Refuses a column whose cells are times.

    Args:
        roles: The kinds of time that would be a rule in this table, each with the roles that could read it.
        with_words: Whether a cell such as ``before 10:00`` counts.
    """
    for column in _spare(table):
        if (kind := column.times(with_words)) is not None and kind in roles:
            raise _refusal(table, column, f"holds {kind.value}, such as {quoted(column.values[0])}", roles[kind])


def refuse_distances(fleet: Table) -> None:
    """Kilometres beside a vehicle are its range, unless they are what it has driven so far."""
    for column in _spare(fleet):
        is_far = column.unit in ("km", "mi", "miles") and not column.is_headed(vocabulary.PAST)
        if is_far and not column.only_describes and all(map(is_number, column.values)):
            raise _refusal(fleet, column, "holds distances", ["max_distance"])


def refuse_pickups(table: Table, customers: Sequence[int]) -> None:
    """Where every stop is a pickup, the loads add up as deliveries do."""
    kinds = [Column.of(table, place) for place in table.places.get("type", [])]
    for column in _spare(table) + kinds:
        pickups = column.pickups()
        if found := [row for row in customers if pickups[row]]:
            cells = {key(column.cells[row]) for row in customers}
            if len(cells) > 1 or len(items(column.cells[found[0]])) > 1 or cells == {"both"}:
                cell = quoted(column.cells[found[0]])
                raise _refusal(table, column, f"marks pickups, as with {cell}, and those are not modelled")


def refuse_depots(
    table: Table, rows: Sequence[int], depots: Collection[str], roles: Sequence[str] = (), usual: Collection[str] = ()
) -> None:
    """Refuses a column whose cells in these rows name depots, other than the ``usual`` ones."""
    known = set(map(key, depots))
    for column in _spare(table):
        cells = [cell for row in rows if (cell := column.cells[row]) and key(cell) not in map(key, usual)]
        if cells and all(key(cell) in known and not is_number(cell) for cell in cells) and not column.only_describes:
            advice = "" if roles else _LIST_VEHICLES
            raise _refusal(table, column, f"names depots, such as {quoted(cells[0])}", roles, advice)


def refuse_choice_of_vehicle(table: Table, fleet: Table | None, names: Sequence[str], roles: Sequence[str]) -> None:
    """Refuses a column that ties rows to vehicles: by their names, or by something that the fleet has too.

    Args:
        names: Of the vehicle types.
        roles: Those that could read a column of such names.
    """
    theirs = [column for column in _spare(fleet, with_empty=True) if not column.only_describes] if fleet else []
    for column in _spare(table) if theirs or len(names) > 1 else ():
        if _names_vehicles(column, names):
            raise _refusal(table, column, f"names the fleet's vehicles, as with {quoted(column.values[0])}", roles)
        for other in theirs:
            if not column.only_describes and _belong_together(column, other):
                cause = f"goes with the fleet's {quoted(other.heading)}, and such a rule is not modelled"
                raise _refusal(table, column, cause, advice=_LIST_VEHICLES if roles else "")


def _spare(table: Table, with_empty: bool = False) -> list[Column]:
    columns = (Column.of(table, place) for place in table.spare())
    return [column for column in columns if with_empty or column.values]


def _names_vehicles(column: Column, names: Sequence[str]) -> bool:
    known = {item for name in names for item in items(name)}
    # A number or a letter may be anything.
    if not column.is_headed(vocabulary.VEHICLE):
        known = {name for name in known if not name.isdecimal()}
    rows = list(filter(None, Column(column.heading, column.values).terms()))
    named = [terms for terms in rows if terms <= known]
    is_vague = column.only_describes or all(len(term) < 3 for terms in named for term in terms)
    return len(names) > 1 and bool(named) and len(named) >= len(rows) / (1 if is_vague else 2)


def _belong_together(ours: Column, theirs: Column) -> bool:
    if not ours.is_flag and not theirs.values:
        return False
    asked, offered = ours.all_terms, theirs.terms()
    if all(asked <= terms for terms in offered) or (ours.is_flag and theirs.is_flag and all(offered)):
        return False
    if ours.subject == theirs.subject and not vocabulary.GENERAL.fullmatch(key(ours.heading)):
        return True
    # ``Refrigerated`` and ``Refrigeration``.
    if ours.is_flag and theirs.is_flag and theirs.values and ours.subject[:4] == theirs.subject[:4]:
        return True
    return any(len(term) > 2 and not term.isdecimal() for terms in offered for term in asked & terms)


def _refusal(table: Table, column: Column, cause: str, roles: Sequence[str] = (), advice: str = "") -> InputError:
    if roles:
        choices = " or ".join(str(Choice(role, column.heading)) for role in roles)
        advice = f"say what it is with {choices}; if it is no rule, add"
    return InputError(
        f"the column {quoted(column.heading)} {cause}; {advice or 'to plan without it add'} "
        f"{Choice(IGNORE, column.heading)}",
        table.header.line.number,
        table.sheet.origin,
    )
