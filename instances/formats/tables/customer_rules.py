"""Which columns without a role are rules in a table of customers."""

import re
from collections.abc import Sequence

from bnp.instances.errors import quoted
from bnp.instances.formats.sheets.headings import IGNORE, Choice
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.tables.contents import Column, Times
from bnp.instances.formats.tables.depots import Depots
from bnp.instances.formats.tables.fleet import TIMES
from bnp.instances.formats.tables.rules import (
    refuse_choice_of_vehicle,
    refuse_depots,
    refuse_pickups,
    refuse_rules,
    refuse_times,
)
from bnp.instances.formats.tables.spellings import CUSTOMER_RULES
from bnp.instances.formats.tables.vocabulary import DESCRIPTION
from bnp.instances.model.vehicle import Vehicle

_ABOUT_TIME = re.compile(r"time|window|ready|earliest|service|duration|^(tw|due|open|clos|start|end|until)|^(from|to)$")


def refuse_by_headings(table: Table) -> None:
    refuse_rules(table, CUSTOMER_RULES)
    for column in (Column.of(table, place) for place in table.spare()):
        heading = column.heading
        if not _ABOUT_TIME.search(heading.casefold()) or not re.search(r"\d", "".join(column.cells)):
            continue
        if not column.is_record and not (column.holds_phone_numbers and column.is_headed(DESCRIPTION)):
            raise table.header.line.error(
                f"call the column {quoted(heading)} ready, due, window or service, say which it is as in "
                f"{Choice('due', heading)}, or add {Choice(IGNORE, heading)}"
            )


def refuse_by_cells(table: Table, fleet: Table | None, kinds: Sequence[Vehicle], depots: Depots) -> None:
    roles = {Times.SPAN: ["window"], Times.CLOCK: ["ready", "due"]}
    # Beside whole windows, a date with a time says when something else happened.
    if "window" not in table.places and not {"ready", "due"} <= table.places.keys():
        roles[Times.DATED] = ["ready", "due"]
    # The time spent at a stop changes no plan unless something limits time.
    if any(source.places.keys() & set(TIMES) for source in (table, fleet) if source):
        roles[Times.LENGTH] = ["service"]
    refuse_times(table, roles)
    customers = sorted(set(range(len(table.rows))).difference(depots.rows))
    refuse_choice_of_vehicle(table, fleet, [kind.name for kind in kinds], ["vehicles"])
    refuse_pickups(table, customers)
    names = [depots.names[row] for row in depots.rows]
    if len(names) > 1:
        refuse_depots(table, customers, names)
    if fleet is not None and "depot" not in fleet.places:
        refuse_depots(fleet, range(len(fleet.rows)), depots.names, ["depot"], usual=names)
