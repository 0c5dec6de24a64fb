"""The labels of a table's rows. Two orders may share a name, but a plan must tell them apart."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bnp.instances.errors import quoted
from bnp.instances.formats.sheets.table import TOTAL, Table


class Names(NamedTuple):
    """``labels`` are the ``written`` names, with ``Hotel (2)`` for a second ``Hotel``."""

    written: list[str]
    labels: list[str]

    @classmethod
    def of(cls, table: Table) -> "Names":
        if "name" not in table.places:
            numbers = [str(row) for row in range(len(table.rows))]
            return cls(numbers, numbers)
        written = [table.label(row, "name") for row in table.rows]
        if TOTAL.fullmatch(written[-1]):
            raise table.rows[-1].line.error(
                f"the last row, {quoted(written[-1])}, looks like a sum; remove it or rename the customer"
            )
        return cls(written, numbered(written))

    @property
    def notes(self) -> tuple[str, ...]:
        renamed = [(name, label) for name, label in zip(self.written, self.labels, strict=True) if name != label]
        return tuple(
            f"rows that share a name are stops of their own: a further {quoted(name)} is called {quoted(label)}"
            for name, label in renamed[:1]
        )

    def refuse_repeats(self, table: Table, rows: Sequence[int], why: str) -> None:
        """Refuses the first of these rows whose name another row has too."""
        counts = Counter(self.written)
        for name in (self.written[row] for row in rows if counts[self.written[row]] > 1):
            first, second = [row.line for row, each in zip(table.rows, self.written, strict=True) if each == name][:2]
            raise second.error(f"the name {quoted(name)} was already used in line {first.number}, {why}")


def numbered(names: Sequence[str]) -> list[str]:
    """The names, each repeat with the next number that makes it new."""
    taken, last = set(names), dict[str, int]()
    labels = []
    for name in names:
        label = name
        if name in last:
            while label in taken:
                last[name] += 1
                label = f"{name} ({last[name]})"
            taken.add(label)
        last.setdefault(name, 1)
        labels.append(label)
    return labels


def unnumbered(label: str) -> str:
    return re.sub(r" \(\d+\)$", "", label)
