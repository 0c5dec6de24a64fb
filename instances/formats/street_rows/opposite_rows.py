"""Joins the rows of a table that lists each two-way street once in each direction, as directed graphs are saved."""

from collections import defaultdict
from typing import NamedTuple

from bnp.instances.formats.sheets.headings import key, words
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.street_rows.directions import Street

# If this share of the two-way rows has an opposite, the others may be one-way streets that are not marked.
_MOST_PAIRED = 2 / 3


class Network(NamedTuple):
    """``tasks`` has the demand of each row that must be served, by its line."""

    streets: list[Street]
    tasks: dict[int, float]
    notes: tuple[str, ...] = ()


def joined(table: Table, network: Network, demands_are_lengths: bool) -> Network:
    """One street for two opposite rows, if every two-way row has its opposite. Otherwise each row is a street."""
    two_way = [street for street in network.streets if not street.oneway]
    pairs = _pairs(two_way)
    paired = {street.row.line.number for pair in pairs for street in pair}
    lone = [street for street in two_way if street.row.line.number not in paired and street.tail != street.head]
    proper = [(first, second) for first, second in pairs if first.tail != first.head]
    alike = [(first, second) for first, second in proper if first.cost == second.cost]
    if lone or not (alike or len(proper) > 1) or _are_named_apart(table, proper):
        if (
            lone
            and len(alike) > 1
            and 2 * len(alike) >= _MOST_PAIRED * len(two_way)
            and not _are_named_apart(table, alike)
        ):
            raise lone[0].row.line.error(
                f"this street is listed once, but most are listed in both directions, as in {_lines(*alike[0])}. If "
                "opposite rows are one street, add this one's opposite or mark it in a column 'oneway'; if they are "
                "two streets, write both in the same direction"
            )
        return network._replace(notes=network.notes + _repeats(two_way))
    tasks, back = dict(network.tasks), {}
    for first, second in pairs:
        demands = [tasks.pop(street.row.line.number) for street in (first, second) if street.row.line.number in tasks]
        if len(set(demands) - {0}) > 1 and not demands_are_lengths:
            raise second.row.line.error(
                f"{_lines(first, second)} seem to be one street, but their demands differ; write its demand in one "
                "of them, or mark both in a column 'oneway' to have each direction served"
            )
        if demands:
            tasks[first.row.line.number] = max(demands)
        back[first.row.line.number] = second.cost
    streets = [
        street._replace(reverse_cost=back.get(street.row.line.number, street.reverse_cost))
        for street in network.streets
        if street.row.line.number in back or street.row.line.number not in paired
    ]
    note = (
        f"each two-way street is listed in both directions, as in {_lines(*proper[0])}; two such rows were read as one "
        "street, which is served once, and a demand that stands in both counts once"
    )
    return Network(streets, tasks, (*network.notes, note))


def _pairs(streets: list[Street]) -> list[tuple[Street, Street]]:
    """Opposite rows, the earlier one first. Among parallel streets, the cheapest of each direction go together."""
    waiting: dict[tuple[str, str], list[Street]] = defaultdict(list)
    pairs = []
    for street in sorted(streets, key=lambda street: street.cost):
        opposite = waiting[street.head, street.tail]
        if opposite and _may_be_one(opposite[0], street):
            first, second = sorted((opposite.pop(0), street), key=lambda each: each.row.line.number)
            pairs.append((first, second))
        else:
            waiting[street.tail, street.head].append(street)
    return sorted(pairs, key=lambda pair: pair[0].row.line.number)


def _may_be_one(one: Street, other: Street) -> bool:
    """A row that states another cost for its way back is a street of its own, and so is a loop of another length."""
    if one.tail == one.head:
        return one.cost == other.cost
    return one.reverse_cost in (one.cost, other.cost) and other.reverse_cost in (one.cost, other.cost)


def _are_named_apart(table: Table, pairs: list[tuple[Street, Street]]) -> bool:
    """Whether most opposite rows have different names. Numbers, ids and ``A-B`` beside ``B-A`` say nothing."""
    if "name" not in table.places or key(table.heading("name")) == "id":
        return False

    def name(street: Street) -> list[str]:
        return sorted(word for word in words(table.cell(street.row, "name")) if word.isalpha())

    return 2 * sum(bool(name(one) and name(other)) and name(one) != name(other) for one, other in pairs) > len(pairs)


def _repeats(streets: list[Street]) -> tuple[str, ...]:
    """Parallel streets of one cost are valid, but may be one street that is listed twice."""
    seen: dict[tuple[frozenset[str], float], Street] = {}
    for street in streets:
        if (first := seen.setdefault((frozenset((street.tail, street.head)), street.cost), street)) is not street:
            return (f"{_lines(first, street)} have the same ends and cost, and were read as two streets",)
    return ()


def _lines(first: Street, second: Street) -> str:
    return f"lines {first.row.line.number} and {second.row.line.number}"
