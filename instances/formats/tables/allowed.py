"""The column that lists the vehicle types that may serve each customer."""

import re
from collections.abc import Sequence

from bnp.instances.errors import quoted
from bnp.instances.formats.sheets.headings import IGNORE, Choice, listed
from bnp.instances.formats.sheets.table import Table
from bnp.instances.model.vehicle import Vehicle

_EVERY_KIND = ("all", "any", "*")


def read_allowed(
    table: Table, kinds: Sequence[Vehicle], groups: dict[str, list[str]], depots: list[int]
) -> dict[int, list[str]]:
    """``groups`` are further names, each of which stands for several kinds."""
    names = [kind.name for kind in kinds if kind.name]
    known = {name: members for name, members in groups.items() if name} | {name: [name] for name in names}
    known = {name.casefold(): members for name, members in known.items()} | known

    def kind(text: str) -> list[str]:
        return known.get(text) or known.get(text.casefold(), [])

    allowed = {}
    for site, row in enumerate(table.rows):
        cell = table.cell(row, "vehicles")
        if site in depots or (not kind(cell) and (cell.casefold() in _EVERY_KIND or not cell.strip("-"))):
            continue
        parts = (
            [cell]
            if kind(cell)
            else [part.strip() for part in re.split(r"[,;|/+&\n]| or | and ", cell.strip("[]")) if part.strip()]
        )
        parts = [part if kind(part) else part.strip("'\".") for part in parts]
        parts = [
            word
            for part in parts
            for word in ([part] if kind(part) or not all(map(kind, part.split())) else part.split())
        ]
        for part in parts:
            if not kind(part):
                known_kinds = f"the kinds are {listed(names)}" if names else "name the kinds in a table, with --fleet"
                raise row.line.error(
                    f"the column {quoted(table.heading('vehicles'))} names the vehicle {quoted(part)}, but "
                    f"{known_kinds}; if it is no rule, add {Choice(IGNORE, table.heading('vehicles'))}"
                )
        allowed[site] = list(dict.fromkeys(name for part in parts for name in kind(part)))
    return allowed
