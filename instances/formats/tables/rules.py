"""Refuses the columns that state a rule which is not modelled."""

import re
from collections.abc import Mapping

from bnp.instances.errors import quoted
from bnp.instances.formats.sheets.headings import IGNORE, Choice, words
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import is_open

_NOTHING = re.compile(r"0([.,:]0+)*|no|n|false", re.IGNORECASE)


def refuse_rules(table: Table, rules: Mapping[str, str]) -> None:
    """Refuses a column without a role whose heading names a rule, unless its cells say that there is none.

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


def says_nothing(cell: str) -> bool:
    return is_open(cell) or _NOTHING.fullmatch(cell) is not None
