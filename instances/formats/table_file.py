"""From the sheets of a file to an instance: which is the table, which the fleet, and which holds distances."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import find_table, is_path, named_sheet, unread
from bnp.instances.formats.sheets.finding import find_header, is_square, read_table
from bnp.instances.formats.sheets.headings import IGNORE, Choice, listed
from bnp.instances.formats.sheets.sheet import Sheet
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.street_table import STREETS, read_street_table
from bnp.instances.formats.tables.customers import CUSTOMERS, read_customer_table
from bnp.instances.formats.tables.fleet import fleet_in, is_fleet_sheet
from bnp.instances.formats.tables.matrix import matrix_kind
from bnp.instances.model.carp import CARP
from bnp.instances.model.vrp import VRP

_LAYOUTS = (STREETS, CUSTOMERS)


@dataclass(frozen=True)
class Tables:
    """The options of ``read``, with the two that only tables have: the columns that were given, and the sheet."""

    options: Options
    given: Sequence[Choice]
    title: str | None

    def is_in(self, sheets: Sequence[Sheet]) -> bool:
        return any(find_header(sheet, layout, self.given) for sheet in sheets for layout in _LAYOUTS)

    def absent(self) -> Options:
        """The options for a file that is no table. ``--column ignore=`` may name its properties and tags."""
        if self.title is not None:
            raise InputError("the option 'sheet' applies only to a workbook")
        roles = [choice for choice in self.given if not choice.ignores]
        if roles and not isinstance(self.options.fleet, Table):
            raise InputError("the option 'column' applies only to a table")
        replace(self, given=roles)._check_given(self.options)
        return self.options

    def read(self, sheets: Sequence[Sheet]) -> VRP | CARP:
        if self.title is not None:
            candidates = [named_sheet(sheets, self.title)]
        else:
            candidates = [sheet for sheet in sheets if not is_fleet_sheet(sheet, self.given)]
            candidates = [sheet for sheet in candidates if not matrix_kind(sheet)] or candidates or list(sheets)
        table = find_table(candidates, _LAYOUTS, self.given, "choose one with --sheet") or self._bare(candidates)
        if table is None:
            raise self._no_table(candidates)
        others = [sheet for sheet in sheets if sheet is not table.sheet]
        options = self._with_sheets(table, others)
        if isinstance(fleet := options.fleet, Table) and _is_file_of(table, *fleet.sources):
            options = replace(options, fleet=replace(fleet, unread=()))
        table = replace(table, unread=unread(sheet for sheet in others if not self._is_used(sheet, table, options)))
        with in_file(table.sheet.origin):
            self._check_given(options, table)
            return (read_street_table if table.layout is STREETS else read_customer_table)(table, options)

    def _bare(self, sheets: Sequence[Sheet]) -> Table | None:
        """Customers without demands or coordinates: only names, with their distances beside them or elsewhere."""
        has_matrix = any(each is not None for each in (self.options.matrix, self.options.durations, self.options.roads))
        for sheet in sheets:
            for start in sheet.starts():
                if (has_matrix and "name" in CUSTOMERS.match(start.cells, self.given)) or is_square(
                    start, CUSTOMERS.limit
                ):
                    return read_table(sheet, start, CUSTOMERS, self.given)
        for sheet in sheets:
            for start in sheet.starts():
                if {"from", "to"} <= STREETS.match(start.cells, self.given).keys():
                    with in_file(sheet.origin):
                        raise read_table(sheet, start, STREETS, self.given).lacks("cost")
        return None

    def _with_sheets(self, table: Table, others: list[Sheet]) -> Options:
        """What no option gives is taken from the workbook's other sheets."""
        options = self.options
        if options.fleet is None:
            options = replace(options, fleet=fleet_in(others, self.given))
        if table.layout is CUSTOMERS:
            if options.matrix is None and options.roads is None:
                options = replace(options, matrix=_matrix_sheet(others, "matrix"))
            if options.durations is None and options.speed is None and options.roads is None:
                options = replace(options, durations=_matrix_sheet(others, "durations"))
        return options

    def _is_used(self, sheet: Sheet, table: Table, options: Options) -> bool:
        """Whether another sheet of the table's workbook is read, or is one that ``--sheet`` chose against."""
        fleet = options.fleet
        if isinstance(fleet, Table) and sheet.title == fleet.sheet.title and _is_file_of(table, *fleet.sources):
            return True
        source: Any = {"matrix": options.matrix, "durations": options.durations}.get(matrix_kind(sheet) or "")
        if source is sheet or (is_path(source) and _is_file_of(table, source)):
            return True
        return self.title is not None and find_header(sheet, table.layout, self.given) is not None

    def _check_given(self, options: Options, *tables_found: Table) -> None:
        """Refuses a ``--column`` that none of the tables took."""
        tables = [source for source in (*tables_found, options.fleet) if isinstance(source, Table)]
        sheets = [name for table in tables for name in table.unread]
        # What is to be ignored may also be a tag on the map, or a column in a list of trips.
        further = any(source is not None for source in (options.roads, options.matrix, options.durations))
        for choice in (choice for choice in self.given if not (choice.ignores and further)):
            if not any(choice in table.given for table in tables) and not (choice.ignores and choice.places(sheets)):
                if fitting := [table for table in tables if table.layout.role(choice.role)]:
                    headings = listed(cell for table in fitting for cell in table.header.cells)
                    raise InputError(f"{choice}: no column is headed {quoted(choice.heading)}; there are {headings}")
                roles = dict.fromkeys(role for table in tables for role in (*table.layout.headings, IGNORE))
                raise InputError(f"{choice}: there is no role {quoted(choice.role)}; there are {', '.join(roles)}")

    def _no_table(self, sheets: Sequence[Sheet]) -> InputError:
        starts = [(sheet, start) for sheet in sheets for start in sheet.starts()]
        if not starts:
            return InputError("the file is empty" if not any(sheet.title for sheet in sheets) else "no sheet has cells")
        sheet, start = max(starts, key=lambda pair: sum(bool(cell) and not is_number(cell) for cell in pair[1].cells))
        headings = [cell for cell in start.cells if cell and not is_number(cell)]
        cause = (
            "no line is the header of a table of customers (name, x, y, demand) or of streets (from, to, cost, demand)"
        )
        if len(headings) < 2:
            top = [each for sheet, each in starts if sheet is starts[0][0] and each.line == starts[0][1].line]
            first = quoted(" ".join(top[-1].cells))
            return InputError(f"{first} does not start a Solomon, TSPLIB or CARP file, and {cause}", starts[0][1].line)
        example = f"{Choice('name', headings[0])} {Choice('demand', headings[-1])}"
        advice = f"If {listed(headings, 8)} are the headings, say what each is, as in {example}"
        return InputError(f"{cause}. {advice}", start.line, sheet.origin)


def _is_file_of(table: Table, *paths: FilePath) -> bool:
    return any(os.path.samefile(path, source) for path in paths if os.path.exists(path) for source in table.sources)


def _matrix_sheet(sheets: list[Sheet], kind: str) -> Sheet | None:
    found = [sheet for sheet in sheets if matrix_kind(sheet) == kind and not sheet.hidden]
    if len(found) > 1:
        raise InputError(f"the sheets {listed(sheet.title for sheet in found)} could each be the {kind}; rename one")
    return found[0] if found else None
